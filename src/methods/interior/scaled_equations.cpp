#include "linalg/vector.hpp"
#include "methods/interior/equations.hpp"

namespace abut::detail {

template <class S>
ScaledEquations<S>::ScaledEquations(const Scaling<S>& scaling, LinearSystem<S>& system)
    : Equations<S>(scaling.run, scaling.run.n), scaling_(scaling), system_(system) {
  scaling.run.arena.carve(Carved<carved::scaled_equations>{scaling.run.n}, shift_);
  this->lo = scaling.lo;
  this->hi = scaling.hi;
  S least = largest<S>;
  for (int i = 0; i < this->n; ++i) {
    least = min(least, scaling.row[i]);
  }
  this->tolerance = least * scaling.run.allowed();
}

template <class S>
bool ScaledEquations<S>::evaluate(const S* x, S* f) {
  return this->run.budget.spend(passes(4, this->n)) && scaling_.verify(x, f);
}

template <class S>
bool ScaledEquations<S>::linearize(const S* x, const S* f) {
  return this->run.map.linearize(x, f,
                                 this->run.budget);  // Only nonlinear maps, never scaled, act.
}

template <class S>
bool ScaledEquations<S>::factor(const S* shift) {
  if (!this->run.budget.spend(passes(2, this->n))) {
    return false;
  }
  for (int i = 0; i < this->n; ++i) {
    shift_[i] = shift[i] / scaling_.row[i] / scaling_.column[i];
  }
  return system_.factor(shift_);
}

template <class S>
bool ScaledEquations<S>::solve(S* x, S share) {
  Run<S>& run = this->run;
  if (!run.budget.spend(passes(4, this->n))) {
    return false;
  }
  for (int i = 0; i < this->n; ++i) {
    x[i] /= scaling_.row[i];
  }
  // A centred start can be far more wrong than the origin. An error as large as that would hide q
  // from the step, while the products fell.
  const S violation = min(run.latest().violation.value, run.reference());
  if (!system_.solve(x, max(share * violation, run.allowed() / 4))) {
    return false;
  }
  for (int i = 0; i < this->n; ++i) {
    x[i] /= scaling_.column[i];
  }
  return all_finite(this->n, x);
}

/// Further solves with the same factors remove what the shift and rounding left, for as long as
/// they shrink and the point keeps within its bounds.
template <class S>
void ScaledEquations<S>::solve_face(S* x, S* shift, S* step) {
  constexpr int most_solves = 6;
  constexpr S tolerated = S(1) / 1024;  // Of a step; degenerate rows overshoot by a hair.
  if (!evaluate(x, step) || this->run.over() || !linearize(x, step) || !factor(shift)) {
    return;
  }
  S previous = infinity<S>;
  for (int k = 0; k < most_solves && this->run.budget.spend(passes(6, this->n)) && solve(step, 0);
       ++k) {
    const S length = max_abs(this->n, step);
    S overshoot = 0;
    for (int i = 0; i < this->n; ++i) {
      const S wanted = x[i] - step[i];
      x[i] = clamp(wanted, this->lo[i], this->hi[i]);
      overshoot = max(overshoot, abs(wanted - x[i]));
    }
    if (!evaluate(x, step) || this->run.over() || !(4 * length < previous) ||
        overshoot > tolerated * length) {
      return;
    }
    previous = length;
  }
}

template <class S>
Work ScaledEquations<S>::work(int rows) const {
  return system_.work(rows);
}

template <class S>
bool ScaledEquations<S>::multiply_transposed(const S* y, S* out) {
  const SlackMap<S>& map = this->run.map;
  if (map.M.data == nullptr || !this->run.budget.spend(2 * map.work + passes(4, this->n))) {
    return false;
  }
  for (int i = 0; i < this->n; ++i) {
    shift_[i] = scaling_.row[i] * y[i];
  }
  detail::multiply_transposed(map.M, shift_, out);
  for (int i = 0; i < this->n; ++i) {
    out[i] *= scaling_.column[i];
  }
  return true;
}

template class ScaledEquations<float>;
template class ScaledEquations<double>;

}  // namespace abut::detail
