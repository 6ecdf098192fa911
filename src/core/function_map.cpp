#include "core/slack_map.hpp"
#include "linalg/vector.hpp"

namespace abut::detail {

template <class S>
FunctionMap<S>::FunctionMap(const ProblemData<S>& problem, Form /*form*/, Arena<S>& arena)
    : problem_(problem),
      jacobian_(arena.take(std::ptrdiff_t{problem.n} * problem.n)),
      probe_(arena.take(problem.n)) {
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
  fill(problem_.n, S(0), w);  // An entry that the caller skips must not show an earlier solve.
  problem_.callbacks->value(problem_.callbacks->context, problem_.n, z, w);
}

template <class S>
S FunctionMap<S>::refine(const S* /*z*/, S* /*w*/, S error, S* /*scratch*/) {
  return error;
}

template <class S>
bool FunctionMap<S>::linearize(const S* z, const S* w, Budget& budget) {
  const int n = problem_.n;
  const Callbacks<S>& callbacks = *problem_.callbacks;
  if (!budget.spend((callbacks.jacobian != nullptr ? 3 : n + 3) * this->work)) {
    return false;
  }
  for (int j = 0; j < n; ++j) {
    fill(n, S(0), jacobian_ + std::ptrdiff_t{j} * n);
  }
  if (callbacks.jacobian != nullptr) {
    ++this->jacobian_calls;
    callbacks.jacobian(callbacks.context, n, z, jacobian_);
  } else {
    take_differences(z, w);
  }
  // A root's slope is infinite at 0 though its value is fine. Any finite slope lets a line search
  // move off that point.
  const S steep = 1 / std::sqrt(epsilon<S>);
  for (S* entry = jacobian_; entry != jacobian_ + std::ptrdiff_t{n} * n; ++entry) {
    if (!is_finite(*entry)) {
      *entry = *entry > 0 ? steep : *entry < 0 ? -steep : 0;
    }
  }
  return true;
}

/// One-sided differences, towards the bound that leaves more room.
template <class S>
void FunctionMap<S>::take_differences(const S* z, const S* w) {
  const int n = problem_.n;
  copy(n, z, probe_);
  for (int j = 0; j < n; ++j) {
    const S lo = problem_.lo.given() ? problem_.lo[j] : 0;
    const S hi = problem_.hi.given() ? problem_.hi[j] : infinity<S>;
    const S size = std::sqrt(epsilon<S>) * max(abs(z[j]), S(1));
    const bool up = hi - z[j] >= min(size, z[j] - lo);
    probe_[j] = up ? min(z[j] + size, hi) : max(z[j] - size, lo);
    const S step = probe_[j] - z[j];
    if (step != 0) {
      S* column = jacobian_ + std::ptrdiff_t{j} * n;
      evaluate(probe_, column);
      for (int i = 0; i < n; ++i) {
        column[i] = (column[i] - w[i]) / step;
      }
    }
    probe_[j] = z[j];
  }
}

template class FunctionMap<float>;
template class FunctionMap<double>;

}  // namespace abut::detail
