#include "methods/tableau.hpp"

#include <utility>

#include "linalg/lu.hpp"
#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

/// An entry below this share of its column's largest is what rounding left of a 0.
template <class S>
constexpr S least_pivot = by_precision<S>(4e-6F, 1e-11);

/// The starting basis may leave a row out, so it can afford to be choosier.
template <class S>
constexpr S least_starting_pivot = by_precision<S>(3e-4F, 1e-7);

/// Gaps below this share of the first t count as tied.
template <class S>
constexpr S tie_share = by_precision<S>(2e-6F, 1e-12);

/// Of tied rows, one whose pivot is below this share of the largest is passed over.
template <class S>
constexpr S least_tied_pivot = by_precision<S>(1e-2F, 1e-4);

constexpr bool z_is_basic(int segment) {
  return segment % 2 == 1;
}

template <class S>
int end_index(int row, S side) {
  return 2 * row + (side > 0 ? 1 : 0);
}

}  // namespace

template <class S>
Tableau<S>::Tableau(Run<S>& run, S cover)
    : run_(run),
      n_(run.n),
      height_(padded(n_ + 1)),
      cover_(cover),
      entries_(run.arena.take_aligned(std::ptrdiff_t{height_} * (n_ + 1))),
      values_(run.arena.take(n_ + 1)),
      slopes_(run.arena.take(n_)),
      ends_(run.arena.take(2 * n_ + 2)),
      tilts_(run.arena.take(2 * n_ + 2)),
      anchors_(run.arena.take(n_)),
      scratch_(run.arena.take(n_ + 1)),
      segments_(run.arena.take_ints(n_)),
      candidates_(run.arena.take_ints(2 * n_ + 2)) {}

/// One coordinate of a corner. The offset is infinite if the staircase has no such corner.
template <class S>
typename Tableau<S>::Line Tableau<S>::corner(int row, int index, bool of_z) const {
  const S lo = run_.conditions.lo[row];
  const S hi = run_.conditions.hi[row];
  const S at = anchors_[row];
  if (std::isnan(at)) {
    const S side = index < 1 ? -1 : 1;
    return index < 0 || index > 1 ? Line{side * infinity<S>, 0}
           : of_z                 ? Line{index == 0 ? lo : hi, side * cover_}
                                  : Line{0, 0};
  }
  const S side = index < 2 ? -1 : 1;
  const S bound = index < 2 ? lo : hi;
  return of_z                                    ? Line{index == 1 || index == 2 ? at : bound, 0}
         : index < 0 || index > 3 || at == bound ? Line{side * infinity<S>, 0}
                                                 : Line{0, side * cover_};
}

template <class S>
void Tableau<S>::enter_segment(int row, int segment, S slope) {
  segments_[row] = segment;
  slopes_[row] = slope;
  for (int end = 0; end < 2; ++end) {
    const Line line = corner(row, segment - 1 + end, z_is_basic(segment));
    ends_[2 * row + end] = line.offset;
    tilts_[2 * row + end] = line.slope - slope;
  }
}

template <class S>
void Tableau<S>::anchor_at_latest() {
  const auto& from = run_.latest();
  for (int i = 0; i < n_; ++i) {
    scratch_[i] = -1 / power_of_two(run_.d[i]);
    values_[i] = scratch_[i] * from.w[i];
    anchors_[i] = from.z[i];
    enter_segment(i, 2, 0);
  }
  for (int j = 0; j <= n_; ++j) {
    const int filled = j < n_ ? n_ : 0;
    for (int i = 0; i < filled; ++i) {
      column(j)[i] = scratch_[i] * run_.map.M(i, j);
    }
    fill(height_ - filled, S(0), column(j) + filled);
  }
  column(n_)[n_] = 1;
  values_[n_] = ends_[2 * n_] = tilts_[2 * n_] = tilts_[2 * n_ + 1] = 0;
  ends_[2 * n_ + 1] = infinity<S>;
  signature_ = 0;
}

template <class S>
void Tableau<S>::advance(int j, S length) {
  add_scaled(n_ + 1, length, column(j), values_);
}

template <class S>
void Tableau<S>::anchor(int row, S z) {
  advance(row, z - anchors_[row]);
  anchors_[row] = z;
  enter_segment(row, 2, 0);
}

/// Leaves the row, less tilt times that of t, in the scratch.
template <class S>
void Tableau<S>::read_row(int row, S tilt) {
  for (int j = 0; j <= n_; ++j) {
    scratch_[j] = column(j)[row] - tilt * column(j)[n_];
  }
}

/// The variable whose row is in the scratch takes the place of a column's.
template <class S>
void Tableau<S>::eliminate_with(int j) {
  const S inverse = 1 / scratch_[j];
  S* pivot_column = column(j);
  for (int i = 0; i <= n_; ++i) {
    pivot_column[i] *= inverse;
  }
  scratch_[j] = 0;
  eliminate(entries_, height_, n_ + 1, pivot_column, scratch_);
}

template <class S>
void Tableau<S>::make_basic(int row) {
  const S pivot = column(row)[row];
  if (!(abs(pivot) > least_starting_pivot<S> * max(max_abs(n_, column(row)), S(1)))) {
    return;
  }
  const S move = -values_[row] / pivot;
  advance(row, move);
  values_[row] = anchors_[row] + move;
  read_row(row, 0);
  for (int j = 0; j < n_; ++j) {
    column(j)[row] = j == row ? 1 : 0;
  }
  eliminate_with(row);
  anchors_[row] = std::numeric_limits<S>::quiet_NaN();
  enter_segment(row, 1, 0);
}

template <class S>
void Tableau<S>::raise_artificial() {
  S most = 0;
  for (int i = 0; i < n_; ++i) {
    most = max(max(ends_[2 * i] - values_[i], values_[i] - ends_[2 * i + 1]), most);
  }
  overshoot(2 * most);
}

template <class S>
void Tableau<S>::overshoot(S length) {
  advance(n_, length);
  direction_ = -1;
  tie_ = tie_share<S> * length;
}

/// Swaps the row's column with the driver's, and makes the row that of the new driver.
template <class S>
void Tableau<S>::make_driver(int row) {
  for (int i = 0; i <= n_; ++i) {
    std::swap(column(row)[i], column(n_)[i]);
  }
  for (int j = 0; j <= n_; ++j) {
    column(j)[row] = j == n_ ? 1 : 0;
  }
}

template <class S>
void Tableau<S>::drop_label(int row) {
  for (int j = 0; j <= n_; ++j) {
    column(j)[n_] = -column(j)[row];
  }
  values_[n_] = -values_[row];
  make_driver(row);
  values_[row] = anchors_[row];
  enter_segment(row, 3, 0);
}

template <class S>
S Tableau<S>::tilt(int row, S side) const {
  return tilts_[end_index(row, side)];
}

/// How far a row is from one end of its segment, and how fast the driver takes it there.
template <class S>
ABUT_INLINE typename Tableau<S>::Approach Tableau<S>::approach(int row, S side) const {
  const int end = end_index(row, side);
  const S* driver = column(n_);
  return {side * ((ends_[end] - values_[row]) + tilts_[end] * values_[n_]),
          side * direction_ * (driver[row] - tilts_[end] * driver[n_]), side};
}

/// Which of two tied rows would block first if the k-th starting basic variable were raised by
/// epsilon^k. No two rows tie under that change, so no basis can return.
template <class S>
bool Tableau<S>::precedes(int row, const Approach& a, int other, const Approach& b) const {
  for (int k = 0; k < n_; ++k) {
    const bool still_basic = z_is_basic(segments_[k]) == std::isnan(anchors_[k]);
    const auto delay = [&](int i, const Approach& at) {
      const S of_gap =
          still_basic ? (i == k ? -1 : 0) : column(k)[i] - tilt(i, at.side) * column(k)[n_];
      return at.side * of_gap / at.speed;
    };
    const S first = delay(row, a);
    const S second = delay(other, b);
    if (abs(first - second) > least_pivot<S> * (abs(first) + abs(second) + 1 / a.speed)) {
      return first < second;
    }
  }
  return a.speed > b.speed;
}

/// In two passes, after Harris: the longest move that oversteps no end by more than rounding, then
/// the choice among the rows that block within it.
template <class S>
typename Tableau<S>::Block Tableau<S>::find_block() const {
  const S least_speed = least_pivot<S> * max_abs(n_ + 1, column(n_));
  S longest = infinity<S>;
  int count = 0;
  for (int row = n_; row >= 0; --row) {
    for (const S side : {S(-1), S(1)}) {
      const Approach at = approach(row, side);
      if (at.gap < infinity<S> && at.speed > least_speed && at.gap <= longest * at.speed) {
        longest = min(longest, (max(at.gap, S(0)) + tie_) / at.speed);
        candidates_[count++] = end_index(row, side);
      }
    }
  }
  const auto candidate = [&](int k) {
    return approach(candidates_[k] / 2, candidates_[k] % 2 == 1 ? 1 : -1);
  };
  S fastest = 0;
  for (int k = 0; k < count; ++k) {
    const Approach at = candidate(k);
    fastest = at.gap <= longest * at.speed ? max(fastest, at.speed) : fastest;
  }
  Block block;
  Approach chosen{};
  for (int k = 0; k < count && block.row != n_; ++k) {
    const Approach at = candidate(k);
    const int row = candidates_[k] / 2;
    if (at.gap <= longest * at.speed && (row == n_ || at.speed >= least_tied_pivot<S> * fastest) &&
        (block.row == absent ||
         (run_.budget.spend(passes(12, n_)) && precedes(row, at, block.row, chosen)))) {
      chosen = at;
      block = {row, at.side, max(at.gap, S(0)) / at.speed};
    }
  }
  return block;
}

template <class S>
void Tableau<S>::pivot(const Block& block) {
  const int row = block.row;
  advance(n_, direction_ * block.length);
  if (row == n_) {
    values_[n_] = 0;
    return;
  }
  read_row(row, tilt(row, block.side));
  eliminate_with(n_);
  make_driver(row);
  const int left = segments_[row];
  const int entered = block.side > 0 ? left + 1 : left - 1;
  const Line start = corner(row, min(left, entered), z_is_basic(entered));
  values_[row] = start.offset;
  enter_segment(row, entered, start.slope);
  direction_ = block.side;

  auto mixed = static_cast<std::uint32_t>(4 * row + min(left, entered) + 1) * 0x9E3779B1U;
  mixed *= mixed ^ (mixed >> 15U);
  signature_ ^= mixed;
}

template <class S>
S* Tableau<S>::point() const {
  for (int i = 0; i < n_; ++i) {
    const int segment = segments_[i];
    scratch_[i] = z_is_basic(segment) ? values_[i] + slopes_[i] * values_[n_]
                                      : corner(i, max(segment - 1, 0), true).offset;
  }
  return scratch_;
}

template <class S>
S* Tableau<S>::ray() const {
  const S* driver = column(n_);
  const S noise = least_pivot<S> * max_abs(n_ + 1, driver);
  for (int i = 0; i < n_; ++i) {
    scratch_[i] = z_is_basic(segments_[i]) && abs(driver[i]) > noise ? direction_ * driver[i] : 0;
  }
  return scratch_;
}

template class Tableau<float>;
template class Tableau<double>;

}  // namespace abut::detail
