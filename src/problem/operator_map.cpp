#include "linalg/vector.hpp"
#include "problem/slack_map.hpp"

namespace abut::detail {

template <class S>
OperatorMap<S>::OperatorMap(const ProblemData<S>& problem, Form /*form*/, Arena<S>& arena)
    : problem_(problem) {
  arena.carve(Carved<carved::product>{problem.n}, product_);
  this->q = contiguous(problem.q, arena);
  this->terms = problem.n;
  this->work = problem.callbacks->work + passes(1, problem.n);
  this->refine_work = this->work + passes(6, problem.n);
}

template <class S>
Flaw OperatorMap<S>::survey(const S* z, S* w, S* row_magnitudes, Budget& budget) {
  const int n = problem_.n;
  for (int i = 0; i < n; ++i) {
    row_magnitudes[i] = abs(problem_.callbacks->row_magnitudes[i]);
  }
  if (const int row = first_non_finite(n, row_magnitudes); row < n) {
    return {Fault::NonFiniteMatrix, row};
  }
  if (const int row = first_non_finite(n, this->q); row < n) {
    return {Fault::NonFiniteVector, row};
  }
  if (problem_.M.data != nullptr) {
    if (const int row = first_non_finite_row(band_columns(problem_.M)); row < n) {
      return {Fault::NonFiniteMatrix, row};
    }
  }
  // One product for the guess, and one for the origin.
  if (!budget.spend(2 * problem_.callbacks->work)) {
    return {Fault::BudgetTooSmall};
  }
  evaluate(z, w);
  int row = first_non_finite(n, w);
  if (row < n && !is_finite(max_abs(n, row_magnitudes) * max_abs(n, z) * static_cast<S>(n))) {
    // The guess may only overflow. The product with 0 tells.
    row = n;
    if (budget.spend(this->work)) {
      fill(n, S(0), product_);
      evaluate(product_, w);
      row = first_non_finite(n, w);
      fill(n, infinity<S>, w);
    }
  }
  return row < n ? Flaw{Fault::NonFiniteMatrix, row} : Flaw{};
}

template <class S>
void OperatorMap<S>::evaluate(const S* z, S* w) {
  problem_.callbacks->value(problem_.callbacks->context, problem_.n, z, w);
  add_scaled(problem_.n, S(1), this->q, w);
}

/// The entries are out of sight, so the rounding is measured: the product of a rescaled z rounds
/// differently, and the two differ by about as much as either is wrong. They may agree by chance,
/// so the rounding of the largest term that a row can have is always added.
template <class S>
S OperatorMap<S>::refine(const S* z, S* w, S error, S* scratch) {
  constexpr S rescaling = static_cast<S>(0.7);  // Far from any power of two.
  constexpr S safety = 4;
  const int n = problem_.n;
  for (int i = 0; i < n; ++i) {
    scratch[i] = rescaling * z[i];
  }
  problem_.callbacks->value(problem_.callbacks->context, n, scratch, product_);
  S entry = 0;
  for (int i = 0; i < n; ++i) {
    product_[i] = (product_[i] / rescaling + this->q[i]) - w[i];
    entry = max(entry, abs(problem_.callbacks->row_magnitudes[i]));
  }
  const S estimate = safety * max_abs(n, product_) + epsilon<S> * (entry * max_abs(n, z));
  return all_finite(n, product_) ? min(error, estimate) : error;
}

template class OperatorMap<float>;
template class OperatorMap<double>;

}  // namespace abut::detail
