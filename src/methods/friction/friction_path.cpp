#include "methods/friction/friction_path.hpp"

#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

/// A row this near its bound, as a share of the bound, is at it: projection rounds inwards.
template <class S>
constexpr S touching = 16 * epsilon<S>;

/// The friction of an open contact takes this share of the margin: enough to break ties, and too
/// little to decide which way it slides.
template <class S>
constexpr S open_margin = static_cast<S>(1e-3);

/// Updated factors are replaced once they would leave this share of what is left to remove.
template <class S>
constexpr S drift = static_cast<S>(1e-4);

/// Brent's test for a loop, on a hash of the active set: a path visits none twice.
class LoopWatch {
 public:
  bool returns(int row, int change) {
    std::uint32_t key = static_cast<std::uint32_t>(row + 1) * 0x9E3779B1U;
    key = (key ^ (key >> 15U)) * 0x85EBCA6BU;
    hash_ += (key ^ (key >> 13U)) * static_cast<std::uint32_t>(change);
    if (hash_ == remembered_) {
      return true;
    }
    ++count_;
    remembered_ = (count_ & (count_ - 1)) == 0 ? hash_ : remembered_;
    return false;
  }

 private:
  std::uint32_t hash_ = 0;
  std::uint32_t remembered_ = 0;
  std::uint32_t count_ = 0;
};

}  // namespace

template <class S>
FrictionPath<S>::FrictionPath(Run<S>& run, const FrictionRows<S>& rows, const S* stiffness)
    : run_(run),
      n_(run.n),
      rows_(rows),
      stiffness_(stiffness),
      basis_(run, rows.normal, stiffness) {
  run.arena.carve(Carved<carved::friction_path>{n_}, z, w, side_, sense_, r_, dz_, dw_, offset_);
}

/// A friction row's limit is this times its normal row's z.
template <class S>
S FrictionPath<S>::coefficient(int row) const {
  return abs(rows_.hi[row]) * static_cast<S>(sense_[rows_.normal[row]]);
}

template <class S>
typename FrictionBasis<S>::Equation FrictionPath<S>::equation(int row) const {
  const bool slides = side_[row] != 0 && rows_.normal[row] >= 0;
  return {side_[row] != 0, slides ? static_cast<S>(side_[row]) * coefficient(row) : 0};
}

template <class S>
void FrictionPath<S>::choose_active_set(S proximity) {
  proximity_ = proximity;
  factored_ = false;
  fill(n_, 0, sense_);
  for (int i = 0; i < n_; ++i) {
    const bool at_lower = z[i] - rows_.lower(i, z) <= touching<S> * abs(z[i]);
    const bool at_upper = rows_.upper(i, z) - z[i] <= touching<S> * abs(z[i]);
    side_[i] = at_lower && (!at_upper || w[i] > 0) ? -1 : at_upper ? 1 : 0;
    if (const int normal = rows_.normal[i]; normal >= 0) {
      sense_[normal] = z[normal] < 0 || rows_.hi[normal] <= 0 ? -1 : 1;
    }
  }
}

/// Splits w into the slack that the active set allows and what is left, -r. Returns the size of r.
template <class S>
S FrictionPath<S>::cover(S margin) {
  S size = 0;
  for (int i = 0; i < n_; ++i) {
    S slack = 0;
    if (side_[i] != 0) {
      // Uneven margins keep rows from reaching their corners together.
      noise_ = noise_ * 1664525U + 1013904223U;
      const S uneven = 1 + static_cast<S>(noise_ >> 16U) * S(0x1p-16);
      const bool open = rows_.normal[i] >= 0 && z[rows_.normal[i]] == 0;
      if (open) {
        side_[i] = w[i] > 0 ? -1 : 1;
      }
      const S room = (open ? open_margin<S> : 1) * margin * uneven * stiffness_[i];
      slack = static_cast<S>(-side_[i]) * (abs(w[i]) + room);
      slack = rows_.fixed(i) ? w[i] : slack;
    }
    r_[i] = slack - w[i];
    w[i] = slack;
    size = max(size, abs(r_[i]));
  }
  return size;
}

/// Finds dz, if the factors are new, and dw, and heads away from the corner just passed.
template <class S>
bool FrictionPath<S>::find_direction(Corner passed) {
  if (!factored_) {
    for (int i = 0; i < n_; ++i) {
      basis_.set(i, equation(i));
    }
    if (!run_.budget.spend(basis_.factor_work()) || !basis_.factor(proximity_)) {
      return false;
    }
  }
  if (!factored_ || passed.row < 0) {
    if (!run_.budget.spend(basis_.solve_work())) {
      return false;
    }
    basis_.solve(r_, dz_);
  }
  factored_ = true;
  for (int i = 0; i < n_; ++i) {
    offset_[i] = proximity_ * stiffness_[i] * dz_[i] - r_[i];
  }
  multiply(run_.map.M, dz_, offset_, dw_);
  if (const int i = passed.row; i >= 0) {
    const S side = static_cast<S>(passed.side);
    const S limit_rate = rows_.normal[i] < 0 ? 0 : coefficient(i) * dz_[rows_.normal[i]];
    const S gap_rate = side_[i] != 0 ? -side * dw_[i] : limit_rate - side * dz_[i];
    heading_ = gap_rate < 0 ? S(-1) : gap_rate > 0 ? S(1) : heading_;
  }
  return true;
}

template <class S>
typename FrictionPath<S>::Corner FrictionPath<S>::next_corner() const {
  Corner next{-1, 0, infinity<S>};
  const auto consider = [&](int row, int side, S gap, S rate) {
    const S closing = -heading_ * rate;
    if (gap < next.distance * closing && closing > 0) {
      next = {row, side, max(gap, S(0)) / closing};
    }
  };
  for (int i = 0; i < n_; ++i) {
    if (side_[i] != 0) {
      const S inwards = rows_.fixed(i) ? 0 : static_cast<S>(-side_[i]);
      consider(i, side_[i], inwards * w[i], inwards * dw_[i]);
    } else if (const int normal = rows_.normal[i]; normal >= 0) {
      const S limit = coefficient(i) * z[normal];
      const S limit_rate = coefficient(i) * dz_[normal];
      consider(i, -1, limit + z[i], limit_rate + dz_[i]);
      consider(i, 1, limit - z[i], limit_rate - dz_[i]);
    } else {
      // The limits of friction have a kink where their normal row's z changes sign.
      consider(i, -1, z[i] - (sense_[i] > 0 ? max(rows_.lo[i], S(0)) : rows_.lo[i]), dz_[i]);
      consider(i, 1, (sense_[i] < 0 ? min(rows_.hi[i], S(0)) : rows_.hi[i]) - z[i], -dz_[i]);
    }
  }
  return next;
}

/// Whether going this far leaves the free rows' slack near 0, as it would be without rounding.
template <class S>
bool FrictionPath<S>::accurate(S distance, S size) const {
  S error = 0;
  for (int i = 0; i < n_; ++i) {
    error = max(side_[i] == 0 ? abs(dw_[i]) : 0, error);
  }
  return error * distance <= size * drift<S>;
}

template <class S>
bool FrictionPath<S>::change_equation(int row) {
  if (factored_ && !basis_.full()) {
    if (!run_.budget.spend(basis_.solve_work())) {
      return false;
    }
    factored_ = basis_.replace(row, equation(row), r_, dz_);
  } else {
    factored_ = false;
  }
  return true;
}

template <class S>
bool FrictionPath<S>::turn(Corner corner) {
  const int i = corner.row;
  if (side_[i] != 0) {
    side_[i] = 0;
    w[i] = 0;
    // Friction may have turned round while the contact was open.
    for (int k = 0; sense_[i] != 0 && k < n_; ++k) {
      if (rows_.normal[k] == i && basis_.slope(k) != equation(k).slope && !change_equation(k)) {
        return false;
      }
    }
    return change_equation(i);
  }
  const S bound = corner.side < 0 ? rows_.lower(i, z) : rows_.upper(i, z);
  if (sense_[i] == -corner.side && static_cast<S>(sense_[i]) * bound < 0) {
    sense_[i] = corner.side;
    z[i] = 0;
    factored_ = false;
    return true;
  }
  side_[i] = corner.side;
  z[i] = bound;
  w[i] = 0;
  return change_equation(i);
}

template <class S>
ABUT_OWN_FRAME bool FrictionPath<S>::follow(S margin, S highest) {
  const int most_corners = 20 * n_ + 50;  // Paths that arrive take about n.
  const S size = cover(margin);
  S t = 1;
  heading_ = 1;
  Corner passed{-1, 0, 0};
  LoopWatch watch;
  bool straight_on = false;
  for (int corners = 0; corners <= most_corners; ++corners) {
    const bool ready = straight_on ? run_.budget.spend(passes(16, n_))
                                   : run_.begin_iteration(run_.map.work + passes(24, n_), 0) &&
                                         find_direction(passed);
    if (!ready) {
      return false;
    }
    const Corner corner = next_corner();
    const bool arrives = heading_ > 0 && corner.distance >= t;
    const S distance = arrives ? t : corner.distance;
    if (heading_ < 0 && !(t + distance <= highest)) {
      return false;
    }
    if (basis_.updated() && !accurate(distance, t * size)) {
      factored_ = straight_on = false;
      continue;
    }
    add_scaled(n_, heading_ * distance, dz_, z);
    add_scaled(n_, heading_ * distance, dw_, w);
    t -= heading_ * distance;
    run_.show(z);
    if (arrives || t * size <= run_.allowed() / 4) {
      return true;
    }
    const int i = corner.row;
    const int state = side_[i] + 4 * sense_[i];
    const int sense = sense_[i];
    // The friction of an open contact only turns round, which changes no equation.
    const int normal = rows_.normal[i];
    straight_on = side_[i] != 0 && normal >= 0 && side_[normal] != 0 && z[normal] == 0;
    if (straight_on) {
      side_[i] = -side_[i];
    } else if (turn(corner)) {
      passed = {i, sense == sense_[i] ? corner.side : -corner.side, 0};
    } else {
      return false;
    }
    if (watch.returns(i, side_[i] + 4 * sense_[i] - state)) {
      return false;
    }
  }
  return false;
}

template class FrictionPath<float>;
template class FrictionPath<double>;

}  // namespace abut::detail
