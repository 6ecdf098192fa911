#include "methods/interior/interior_point.hpp"

#include <new>

#include "linalg/vector.hpp"
#include "methods/interior/mehrotra.hpp"

namespace abut::detail {
namespace {

/// A bound this far out stands for infinity, as engines' 1e30 does. Its dual would underflow.
template <class S>
constexpr S remote = 1 / (epsilon<S> * epsilon<S>);

/// An inexact Newton direction may leave this share of the violation (Andreani et al., 5.3).
template <class S>
constexpr S forcing = static_cast<S>(0.01);

/// Bounds too close to hold a point between them.
template <class S>
bool pinned(S lo, S hi) {
  return hi - lo < epsilon<S> * epsilon<S> + 4 * epsilon<S> * min(abs(lo), abs(hi));
}

}  // namespace

template <class S>
InteriorPoint<S>::InteriorPoint(Equations<S>& problem) : equations(problem), n(problem.n) {
  problem.run.arena.carve(Carved<carved::interior_point>{n}, x, f, dx, trial, shift_);
  pairs_ = static_cast<Pair<S>*>(static_cast<void*>(problem.run.arena.take(0)));
  for (int i = 0; i < n; ++i) {
    const S lo = problem.lo[i];
    const S hi = problem.hi[i];
    x[i] = clamp(S(0), lo, hi);
    f[i] = dx[i] = 0;
    for (int side = 0; side < 2 && !pinned(lo, hi); ++side) {
      const S bound = side == 0 ? lo : hi;
      if (abs(x[i] - bound) < remote<S>) {
        new (pairs_ + count++) Pair<S>{bound, 0, 0, 0, i, side == 1, false};
      }
    }
  }
  static_assert(sizeof(Pair<S>) <= carved::pair * sizeof(S));
  problem.run.arena.take(std::ptrdiff_t{count} * std::ptrdiff_t{sizeof(Pair<S>) / sizeof(S)});
}

template <class S>
bool InteriorPoint<S>::pay(int pass_count) const {
  return equations.run.budget.spend(passes(pass_count, n) + passes(pass_count, count));
}

template <class S>
bool InteriorPoint<S>::centre(S size, S ratio) {
  if (!pay(16)) {
    return false;
  }
  copy(n, x, trial);
  for (Pair<S>& p : *this) {
    const S half = p.oriented((x[p.row] - p.bound) - ratio * f[p.row]) / 2;
    const S centred = centred_gap(half, size);
    const S middle = (equations.hi[p.row] - equations.lo[p.row]) / 2;
    p.gap = min(half > 0 ? min(centred, p.oriented(x[p.row] - p.bound) + size) : centred, middle);
    // The nearer bound decides.
    if (p.oriented(x[p.row] - p.bound) <= middle) {
      trial[p.row] = p.bound + p.oriented(p.gap);
    }
  }
  for (Pair<S>& p : *this) {
    p.gap = max(p.gap, p.oriented(trial[p.row] - p.bound));
    p.dual = size / ratio * (size / p.gap);
  }
  copy(n, trial, x);
  return equations.evaluate(x, f);
}

template <class S>
void InteriorPoint<S>::place(S gap, S mu) {
  for (Pair<S>& p : *this) {
    p.gap = min(gap, (equations.hi[p.row] - equations.lo[p.row]) / 2);
    if (p.oriented(x[p.row] - p.bound) < p.gap) {
      x[p.row] = p.bound + p.oriented(p.gap);
    }
  }
  for (Pair<S>& p : *this) {
    p.gap = max(p.gap, p.oriented(x[p.row] - p.bound));
    p.dual = mu / p.gap;
  }
}

/// The proximal term that lets a singular matrix be factored. It outweighs rounding, and on a step
/// as long as x it leaves an error within the tolerance.
template <class S>
void InteriorPoint<S>::reset_shift() {
  const S proximal = max(4 * epsilon<S>, equations.tolerance / (10 * max(S(1), max_abs(n, x))));
  for (int i = 0; i < n; ++i) {
    shift_[i] = pinned(equations.lo[i], equations.hi[i]) ? infinity<S> : proximal;
  }
}

template <class S>
bool InteriorPoint<S>::linearize() {
  return equations.run.begin_iteration(0, equations.work(n)) && equations.linearize(x, f) &&
         factor();
}

template <class S>
bool InteriorPoint<S>::factor() {
  if (!pay(5)) {
    return false;
  }
  reset_shift();
  for (const Pair<S>& p : *this) {
    shift_[p.row] += p.dual / p.gap;
  }
  return equations.factor(shift_);
}

/// Eliminates the duals' changes from J dx - changes = -share H and, for each pair,
/// dual dgap + gap change = target - gap dual.
template <class S>
bool InteriorPoint<S>::solve(S share) {
  if (!pay(8)) {
    return false;
  }
  for (int i = 0; i < n; ++i) {
    dx[i] = -share * f[i];
  }
  for (const Pair<S>& p : *this) {
    dx[p.row] += p.oriented(p.change / p.gap - (1 - share) * p.dual);
  }
  if (!equations.solve(dx, forcing<S>)) {
    return false;
  }
  for (Pair<S>& p : *this) {
    p.change = (p.change - p.dual * p.oriented(dx[p.row])) / p.gap - p.dual;
  }
  return true;
}

template <class S>
bool InteriorPoint<S>::solve(S share, S common_target) {
  for (Pair<S>& p : *this) {
    p.change = common_target;
  }
  return solve(share);
}

template <class S>
S InteriorPoint<S>::step_to_boundary() const {
  S steepest = smallest<S>;
  for (const Pair<S>& p : *this) {
    steepest = max(steepest, max(-p.oriented(dx[p.row]) / p.gap, -p.change / p.dual));
  }
  return 1 / steepest;
}

template <class S>
S InteriorPoint<S>::mean_product(S step) const {
  S sum = 0;
  for (const Pair<S>& p : *this) {
    sum += (p.gap + step * p.oriented(dx[p.row])) * (p.dual + step * p.change);
  }
  return sum / static_cast<S>(max(count, 1));
}

template <class S>
void InteriorPoint<S>::aim(S step) {
  for (int i = 0; i < n; ++i) {
    trial[i] = clamp(x[i] + step * dx[i], equations.lo[i], equations.hi[i]);
  }
  // Of x and its gap, the smaller has the finer bits and corrects the other, here or in accept.
  for (const Pair<S>& p : *this) {
    const S gap = p.gap + step * p.oriented(dx[p.row]);
    if (2 * gap < abs(trial[p.row])) {
      trial[p.row] = p.bound + p.oriented(gap);
    }
  }
}

template <class S>
bool InteriorPoint<S>::try_step(S step) {
  if (!pay(16)) {  // For merit and accept as well.
    return false;
  }
  aim(step);
  return equations.evaluate(trial, f);
}

template <class S>
S* InteriorPoint<S>::infeasibility(S step) {
  for (int i = 0; i < n; ++i) {
    shift_[i] = pinned(equations.lo[i], equations.hi[i]) ? 0 : f[i];
  }
  for (const Pair<S>& p : *this) {
    shift_[p.row] -= p.oriented(p.dual + step * p.change);
  }
  return shift_;
}

template <class S>
S InteriorPoint<S>::merit(S step) {
  const S* H = infeasibility(step);
  S sum = dot(n, H, H);
  for (const Pair<S>& p : *this) {
    const S product = (p.gap + step * p.oriented(dx[p.row])) * (p.dual + step * p.change);
    sum += product * product;
  }
  return std::sqrt(sum);
}

template <class S>
void InteriorPoint<S>::accept(S step) {
  changes = 0;
  copy(n, trial, x);
  for (Pair<S>& p : *this) {
    const S dgap = p.oriented(dx[p.row]);
    // Tapia's indicator: the one that falls faster goes to 0, whatever their units.
    const bool active = dgap * p.dual < p.change * p.gap;
    changes += active != p.active ? 1 : 0;
    p.active = active;
    p.gap += step * dgap;
    p.gap = 2 * p.gap < abs(x[p.row]) ? p.gap : p.oriented(x[p.row] - p.bound);
    p.dual += step * p.change;
  }
}

template <class S>
void InteriorPoint<S>::round() {
  int rows = n;
  for (const Pair<S>& p : *this) {
    rows -= p.active ? 1 : 0;
  }
  if (!equations.run.begin_iteration(0, equations.work(max(rows, 0))) || !pay(5)) {
    return;
  }
  reset_shift();
  copy(n, x, trial);
  for (const Pair<S>& p : *this) {
    if (p.active) {
      trial[p.row] = p.bound;
      shift_[p.row] = infinity<S>;
    }
  }
  equations.solve_face(trial, shift_, dx);
}

template class InteriorPoint<float>;
template class InteriorPoint<double>;

}  // namespace abut::detail
