#include "linalg/vector.hpp"
#include "problem/function_calls.hpp"
#include "problem/slack_map.hpp"

namespace abut::detail {
namespace {

template <class S>
constexpr S root_epsilon = by_precision<S>(0x1p-12F, 0x1p-26);

/// A step for a forward difference, after one of `size` has changed F by `change`. Where F is so
/// steep that z cannot be in units near 1, as with a stiff contact in metres, a shorter step still
/// changes it by far more than its rounding, and sees less of its curvature.
template <class S>
S step_for_steepness(S size, S change, S z, S w) {
  const S enough = 64 * root_epsilon<S> * max(w, S(1));
  return change > enough ? max(size * (enough / change), 16 * root_epsilon<S> * abs(z)) : size;
}

template <class S>
S lower(const ProblemData<S>& problem, int j) {
  const bool free = problem.first_free <= j && j < problem.end_free;
  return problem.lo.given() ? problem.lo[j] : free ? -infinity<S> : 0;
}

template <class S>
S upper(const ProblemData<S>& problem, int j) {
  return problem.hi.given() ? problem.hi[j] : infinity<S>;
}

}  // namespace

template <class S>
void call_value(const Callbacks<S>& callbacks, int n, const S* z, S* w, S* scratch) {
  const int variables = n - callbacks.multipliers;
  fill(n, S(0), w);  // An entry that the caller skips must not show an earlier solve.
  callbacks.value(callbacks.context, variables, z, w);
  for (int i = variables; i < n; ++i) {
    fill(variables, S(0), scratch);
    w[i] = -callbacks.constraint(callbacks.context, i - variables, variables, z, scratch);
    add_scaled(variables, z[i], scratch, w);
  }
}

template <class S>
void call_jacobian(const Callbacks<S>& callbacks, int n, const S* z, S* J) {
  const auto column = [=](int j) { return J + std::ptrdiff_t{j} * n; };
  const int variables = n - callbacks.multipliers;
  for (int j = 0; j < n; ++j) {
    fill(n, S(0), column(j));
    if (callbacks.jacobian == nullptr && j < variables) {
      column(j)[0] = std::numeric_limits<S>::quiet_NaN();
    }
  }
  if (callbacks.jacobian != nullptr) {
    callbacks.jacobian(callbacks.context, n, z, J);
  }
  for (int i = variables; i < n; ++i) {
    callbacks.constraint(callbacks.context, i - variables, variables, z, column(i));
    for (int j = 0; j < variables; ++j) {
      column(j)[i] = -column(i)[j];
    }
  }
}

template <class S>
FunctionMap<S>::FunctionMap(const ProblemData<S>& problem, Form /*form*/, Arena<S>& arena)
    : problem_(problem),
      jacobian_(arena.take(std::ptrdiff_t{problem.n} * problem.n)),
      probe_(
          arena.take(std::ptrdiff_t{carved::probe} * problem.n)) {  // And scratch for call_value.
  this->M = {jacobian_, problem.n, problem.n, problem.n};
  this->work = passes(problem.n + 1, problem.n);  // As for a product.
}

template <class S>
Flaw FunctionMap<S>::survey(const S* z, S* w, S* row_magnitudes, Budget& /*budget*/) {
  const int n = problem_.n;
  fill(n, S(1), row_magnitudes);
  evaluate(z, w);
  const int row = first_non_finite(n, w);
  return row < n ? Flaw{Fault::NonFiniteFunction, row} : Flaw{};
}

template <class S>
void FunctionMap<S>::evaluate(const S* z, S* w) {
  ++this->value_calls;
  call_value(*problem_.callbacks, problem_.n, z, w, probe_ + problem_.n);
}

template <class S>
S FunctionMap<S>::refine(const S* /*z*/, S* /*w*/, S error, S* /*scratch*/) {
  return error;
}

/// Differences replace each column that is not given or not finite. A root's slope is infinite at
/// 0, where its value is fine, and automatic differentiation often gives a NaN there.
template <class S>
bool FunctionMap<S>::linearize(const S* z, const S* w, Budget& budget) {
  const int n = problem_.n;
  if (!budget.spend(3 * this->work)) {
    return false;
  }
  this->jacobian_calls += problem_.callbacks->jacobian != nullptr ? 1 : 0;
  call_jacobian(*problem_.callbacks, n, z, jacobian_);
  Work missing = 0;
  for (int j = 0; j < n; ++j) {
    missing += all_finite(n, this->M.column(j)) ? 0 : 1;
  }
  if (missing > 0) {
    if (!budget.spend(2 * missing * this->work)) {  // Each may take a second try.
      return false;
    }
    take_differences(z, w);
  }
  return true;
}

/// Sets column j to the change in F when z_j goes to `value`, or to the bound before that.
template <class S>
void FunctionMap<S>::change_over(int j, S value, const S* w) {
  S* column = jacobian_ + std::ptrdiff_t{j} * problem_.n;
  probe_[j] =
      clamp(value, max(lower(problem_, j), -largest<S>), min(upper(problem_, j), largest<S>));
  evaluate(probe_, column);
  add_scaled(problem_.n, S(-1), w, column);
}

/// One-sided, and within the bounds.
template <class S>
void FunctionMap<S>::take_differences(const S* z, const S* w) {
  const int n = problem_.n;
  const S w_size = max_abs(n, w);
  copy(n, z, probe_);
  for (int j = 0; j < n; ++j) {
    S* column = jacobian_ + std::ptrdiff_t{j} * n;
    if (all_finite(n, column)) {
      continue;
    }
    const S size = root_epsilon<S> * max(abs(z[j]), S(1));
    const S sign = upper(problem_, j) - z[j] >= min(size, z[j] - lower(problem_, j)) ? 1 : -1;
    change_over(j, z[j] + sign * size, w);
    if (!all_finite(n, column)) {
      change_over(j, z[j] - sign * size, w);
    } else if (const S shorter = step_for_steepness(size, max_abs(n, column), z[j], w_size);
               shorter < size / 4) {
      change_over(j, z[j] + sign * shorter, w);
    }
    const S step = probe_[j] - z[j];
    for (int i = 0; i < n; ++i) {
      const S slope = column[i] / step;
      column[i] = is_finite(slope) ? slope : 0;  // As for a z that its bounds fix.
    }
    probe_[j] = z[j];
  }
}

template void call_value(const Callbacks<float>&, int, const float*, float*, float*);
template void call_value(const Callbacks<double>&, int, const double*, double*, double*);
template void call_jacobian(const Callbacks<float>&, int, const float*, float*);
template void call_jacobian(const Callbacks<double>&, int, const double*, double*);
template class FunctionMap<float>;
template class FunctionMap<double>;

}  // namespace abut::detail
