#include "linalg/vector.hpp"
#include "problem/linear_system.hpp"

namespace abut::detail {
namespace {

template <class S>
void clear_struck_rows(int n, const S* shift, S* x) {
  for (int i = 0; i < n; ++i) {
    x[i] = shift[i] < infinity<S> ? x[i] : 0;
  }
}

}  // namespace

template <class S>
OperatorSystem<S>::OperatorSystem(Instance<S>& instance, const ProblemData<S>& problem)
    : instance_(instance), callbacks_(*problem.callbacks) {
  instance.arena.carve(Carved<carved::operator_system>{instance.n}, diagonal_);
}

template <class S>
Work OperatorSystem<S>::work(int /*rows*/) const {
  return callbacks_.work + passes(4, instance_.n);
}

template <class S>
bool OperatorSystem<S>::factor(const S* shift) {
  if (!instance_.budget.spend(passes(2, instance_.n))) {
    return false;
  }
  // A diagonal this large strikes a row out, and spares the caller's code an infinity.
  constexpr S overwhelming = 1 / (epsilon<S> * epsilon<S>);
  for (int i = 0; i < instance_.n; ++i) {
    diagonal_[i] = min(shift[i], min(instance_.d[i] * overwhelming, largest<S> / 4));
  }
  shift_ = shift;
  return true;
}

template <class S>
bool OperatorSystem<S>::solve(S* x, S /*allowed*/) {
  if (!instance_.budget.spend(callbacks_.work + passes(2, instance_.n))) {
    return false;
  }
  clear_struck_rows(instance_.n, shift_, x);
  callbacks_.solve(callbacks_.context, instance_.n, diagonal_, x);
  clear_struck_rows(instance_.n, shift_, x);
  return true;
}

template <class S>
ConjugateGradientSystem<S>::ConjugateGradientSystem(Instance<S>& instance,
                                                    const ProblemData<S>& problem)
    : instance_(instance), callbacks_(*problem.callbacks), preconditioner_(instance, problem) {
  instance.arena.carve(Carved<carved::conjugate_gradients>{instance.n}, residual_, direction_,
                       image_);
}

template <class S>
Work ConjugateGradientSystem<S>::work(int rows) const {
  return preconditioner_.work(rows);
}

template <class S>
bool ConjugateGradientSystem<S>::factor(const S* shift) {
  shift_ = shift;
  return preconditioner_.factor(shift);
}

template <class S>
bool ConjugateGradientSystem<S>::solve(S* x, S allowed) {
  // Exact arithmetic needs at most n steps. Rounding delays that, and past this it has won.
  const int n = instance_.n;
  const Work most_steps = Work{10} * n + 20;
  if (!instance_.budget.spend(passes(6, n))) {
    return false;
  }
  clear_struck_rows(n, shift_, x);
  const S unit = power_of_two(max_abs(n, x));  // Keeps the squares in range.
  for (int i = 0; i < n; ++i) {
    residual_[i] = x[i] / unit;
    x[i] = direction_[i] = 0;
  }
  const S target = max(allowed / unit, epsilon<S>);
  S previous = 1;
  for (Work step = 0; step < most_steps && (step == 0 || max_abs(n, residual_) > target); ++step) {
    copy(n, residual_, image_);
    if (!instance_.budget.spend(callbacks_.work + passes(10, n)) ||
        !preconditioner_.solve(image_, 0)) {
      return false;
    }
    const S current = dot(n, residual_, image_);
    const S carried = current / previous;
    for (int i = 0; i < n; ++i) {
      direction_[i] = image_[i] + (step == 0 ? 0 : carried * direction_[i]);
    }
    callbacks_.value(callbacks_.context, n, direction_, image_);
    for (int i = 0; i < n; ++i) {
      image_[i] = shift_[i] < infinity<S> ? image_[i] + shift_[i] * direction_[i] : 0;
    }
    const S curvature = dot(n, direction_, image_);
    if (!(curvature > 0 && current > 0)) {
      break;
    }
    add_scaled(n, current / curvature, direction_, x);
    add_scaled(n, -current / curvature, image_, residual_);
    previous = current;
  }
  for (int i = 0; i < n; ++i) {
    x[i] *= unit;
  }
  return true;
}

template class OperatorSystem<float>;
template class OperatorSystem<double>;
template class ConjugateGradientSystem<float>;
template class ConjugateGradientSystem<double>;

}  // namespace abut::detail
