#include "methods/pivoting/tableau.hpp"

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

}  // namespace

template <class S>
Tableau<S>::Tableau(Run<S>& run, S cover)
    : run_(run),
      n_(run.n),
      height_(padded(n_ + 1)),
      cover_(cover),
      entries_(run.arena.take_aligned(std::ptrdiff_t{height_} * (n_ + 1))) {
  run.arena.carve(Carved<carved::tableau_rows>{height_}, values_, lower_.offsets, lower_.tilts,
                  upper_.offsets, upper_.tilts, gaps_, speeds_);
  run.arena.carve(Carved<carved::tableau_pairs>{n_ + 1}, slopes_, anchors_, segments_, places_);
  // Each further four rows leave more to spare.
  constexpr auto fits = [](int n) {
    const int taken =
        padded(n + 1) * (n + 1 + carved::tableau_rows) + carved::tableau_pairs * (n + 1);
    return taken <= scalars_for(LemkeMethod::needs, n);
  };
  static_assert(fits(1) && fits(2) && fits(3) && fits(4));
}

/// One coordinate of a corner. The offset is infinite if the staircase has no such corner.
template <class S>
inline typename Tableau<S>::Line Tableau<S>::corner(int row, int index, bool of_z) const {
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
    const Ends& ends = end == 0 ? lower_ : upper_;
    ends.offsets[row] = line.offset;
    ends.tilts[row] = line.slope - slope;
  }
}

template <class S>
void Tableau<S>::anchor_at_latest() {
  const auto& from = run_.latest();
  S* scales = gaps_;
  for (int i = 0; i < n_; ++i) {
    scales[i] = -1 / power_of_two(run_.d[i]);
    values_[i] = scales[i] * from.w[i];
    anchors_[i] = from.z[i];
    enter_segment(i, 2, 0);
  }
  for (int j = 0; j < n_; ++j) {
    places_[j] = j;
    S* to = column(j);
    fill(4, S(0), to + height_ - 4);
    sweep<S>(n_, [=, M = run_.map.M.column(j)](auto at) { at.set(to, at(scales) * at(M)); });
  }
  places_[n_] = n_;
  fill(height_, S(0), column(n_));
  column(n_)[n_] = 1;
  // t stops at 0. The padding after it never moves.
  for (int i = n_; i < height_; ++i) {
    values_[i] = lower_.offsets[i] = lower_.tilts[i] = upper_.tilts[i] = 0;
    upper_.offsets[i] = infinity<S>;
  }
  signature_ = 0;
}

template <class S>
void Tableau<S>::advance(int j, S length) {
  totals_over<S>(height_, [length, values = values_, rates = column(j)](auto at) {
    at.set(values, at(values) + at(rates) * length);
    return Totals{at.all(0), at.all(0)};
  });
}

template <class S>
void Tableau<S>::anchor(int row, S z) {
  advance(row, z - anchors_[row]);
  anchors_[row] = z;
  enter_segment(row, 2, 0);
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
  for (int j = 0; j < n_; ++j) {
    gaps_[j] = j == row ? 1 / pivot : -column(j)[row] / pivot;
  }
  exchange(entries_, height_, n_ + 1, row, row, S(0));
  for (int j = 0; j < n_; ++j) {
    column(j)[row] = gaps_[j];
  }
  anchors_[row] = std::numeric_limits<S>::quiet_NaN();
  enter_segment(row, 1, 0);
}

template <class S>
void Tableau<S>::raise_artificial() {
  S most = 0;
  for (int i = 0; i < n_; ++i) {
    most = max(max(lower_.offsets[i] - values_[i], values_[i] - upper_.offsets[i]), most);
  }
  overshoot(2 * most);
}

template <class S>
void Tableau<S>::overshoot(S length) {
  advance(n_, length);
  direction_ = -1;
  tie_ = max(tie_share<S> * length, smallest<S>);
}

/// Swaps the row's column with the driver's, and makes the row, which is 0, that of the new driver.
template <class S>
void Tableau<S>::make_driver(int row) {
  std::swap(places_[row], places_[n_]);
  column(n_)[row] = 1;
}

template <class S>
void Tableau<S>::drop_label(int row) {
  for (int j = 0; j <= n_; ++j) {
    column(j)[n_] = -column(j)[row];
    column(j)[row] = 0;
  }
  values_[n_] = -values_[row];
  make_driver(row);
  values_[row] = anchors_[row];
  enter_segment(row, 3, 0);
}

/// Returns the reciprocal of the longest move that oversteps no end by more than rounding.
template <class S>
S Tableau<S>::measure_approaches() {
  const S* driver = column(n_);
  const S least_speed = least_pivot<S> * max_abs(height_, driver);
  const auto measure = [=, t = values_[n_], t_rate = driver[n_]](auto at) {
    const auto zero = at.all(0);
    const auto fall = (at(lower_.tilts) * t_rate - at(driver)) * direction_;
    const auto rise = (at(driver) - at(upper_.tilts) * t_rate) * direction_;
    const auto below = max((at(values_) - at(lower_.offsets)) - at(lower_.tilts) * t, zero);
    const auto above = max((at(upper_.offsets) - at(values_)) + at(upper_.tilts) * t, zero);
    const auto down = if_less(at.all(least_speed), fall, fall / (below + at.all(tie_)), zero);
    const auto up = if_less(at.all(least_speed), rise, rise / (above + at.all(tie_)), zero);
    const auto urgency = max(down, up);
    at.set(gaps_, if_less(zero, urgency, if_less(down, up, above, below), at.all(infinity<S>)));
    at.set(speeds_, if_less(down, up, rise, zero - fall));
    return Totals{urgency, zero};
  };
  return min(totals_over<S>(height_, measure).most, largest<S>) * (1 - 4 * epsilon<S>);
}

/// Which of two tied rows would block first if the k-th starting basic variable were raised by
/// epsilon^k. No two rows tie under that change, so no basis can return.
template <class S>
bool Tableau<S>::precedes(int row, int other) const {
  for (int k = 0; k < n_; ++k) {
    const bool still_basic = z_is_basic(segments_[k]) == std::isnan(anchors_[k]);
    const auto delay = [&](int i) {
      return (still_basic ? (i == k ? -1 : 0) : column(k)[i] - tilt(i) * column(k)[n_]) /
             speeds_[i];
    };
    const S first = delay(row);
    const S second = delay(other);
    if (abs(first - second) > least_pivot<S> * (abs(first) + abs(second) + 1 / abs(speeds_[row]))) {
      return first < second;
    }
  }
  return abs(speeds_[row]) > abs(speeds_[other]);
}

/// In two passes, after Harris: the longest move, then the choice among the rows that block within
/// it.
template <class S>
int Tableau<S>::find_blocking_row() {
  const S urgency = measure_approaches();
  int chosen = absent;
  S fastest = 0;
  for (int row = n_; row >= 0 && chosen != n_; --row) {
    const S speed = abs(speeds_[row]);
    if (!(gaps_[row] * urgency <= speed)) {
      continue;
    }
    fastest = max(fastest, speed);
    const S least = least_tied_pivot<S> * fastest;
    if (chosen == absent || abs(speeds_[chosen]) < least ||
        (speed >= least && run_.budget.spend(passes(6, n_)) && precedes(row, chosen))) {
      chosen = row;
    }
  }
  return chosen;
}

template <class S>
void Tableau<S>::pivot(int row) {
  advance(n_, direction_ * gaps_[row] / abs(speeds_[row]));
  if (row == n_) {
    values_[n_] = 0;
    return;
  }
  exchange(entries_, height_, n_ + 1, row, places_[n_], tilt(row));
  make_driver(row);
  direction_ = speeds_[row] > 0 ? 1 : -1;
  const int left = segments_[row];
  const int entered = direction_ > 0 ? left + 1 : left - 1;
  const Line start = corner(row, min(left, entered), z_is_basic(entered));
  values_[row] = start.offset;
  enter_segment(row, entered, start.slope);

  auto mixed = static_cast<std::uint32_t>(4 * row + min(left, entered) + 1) * 0x9E3779B1U;
  mixed *= mixed ^ (mixed >> 15U);
  signature_ ^= mixed;
}

template <class S>
S* Tableau<S>::point() const {
  for (int i = 0; i < n_; ++i) {
    const int segment = segments_[i];
    gaps_[i] = z_is_basic(segment) ? values_[i] + slopes_[i] * values_[n_]
                                   : corner(i, max(segment - 1, 0), true).offset;
  }
  return gaps_;
}

template <class S>
S* Tableau<S>::ray() const {
  const S* driver = column(n_);
  const S noise = least_pivot<S> * max_abs(n_ + 1, driver);
  for (int i = 0; i < n_; ++i) {
    gaps_[i] = z_is_basic(segments_[i]) && abs(driver[i]) > noise ? direction_ * driver[i] : 0;
  }
  return gaps_;
}

template class Tableau<float>;
template class Tableau<double>;

}  // namespace abut::detail
