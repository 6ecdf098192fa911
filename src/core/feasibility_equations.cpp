#include "core/equations.hpp"
#include "linalg/band.hpp"
#include "linalg/vector.hpp"

namespace abut::detail {

template <class S>
FeasibilityEquations<S>::FeasibilityEquations(const Scaling<S>& scaling, S* storage)
    : Equations<S>(scaling.run, 2 * scaling.run.n),
      scaling_(scaling),
      bandwidth_(scaling.run.map.M.width() - 1),
      entries_(storage),
      weights_(scaling.run.arena.take(scaling.run.n)),
      scratch_(scaling.run.arena.take(scaling.run.n)) {
  const int n = this->run.n;
  S* lo = this->run.arena.take(2 * n);
  S* hi = this->run.arena.take(2 * n);
  for (int i = 0; i < n; ++i) {
    lo[i] = scaling.lo[i];
    hi[i] = scaling.hi[i];
    lo[n + i] = lo[i] == -infinity<S> ? -infinity<S> : 0;
    hi[n + i] = hi[i] == infinity<S> ? infinity<S> : 0;
  }
  this->lo = lo;
  this->hi = hi;
}

template <class S>
void FeasibilityEquations<S>::add_product(S sign, const S* x, S* out) const {
  const Columns<S>& M = this->run.map.M;
  for (int j = 0; j < M.n; ++j) {
    const int end = M.end(j);
    for (int i = M.first(j); i < end; ++i) {
      out[i] += scaling_(i, j) * (sign * x[j]);
    }
  }
}

template <class S>
void FeasibilityEquations<S>::add_transposed_product(S sign, const S* y, S* out) const {
  const Columns<S>& M = this->run.map.M;
  for (int j = 0; j < M.n; ++j) {
    S high = 0;
    S low = 0;
    const int end = M.end(j);
    // Closely, since A'y must come to 0 within the last bits of y.
    for (int i = M.first(j); i < end; ++i) {
      add_product_closely(scaling_(i, j), y[i], high, low);
    }
    out[j] += sign * (high + low);
  }
}

template <class S>
bool FeasibilityEquations<S>::evaluate(const S* x, S* f) {
  Run<S>& run = this->run;
  const int n = run.n;
  const S* y = x + n;
  if (!run.budget.spend(12 * run.map.work + passes(12, n))) {
    return false;
  }
  // Entries this far below the largest are what rounding left of a 0.
  const S noise = by_precision<S>(1e-5F, 1e-11) * max_abs(n, y);
  for (int i = 0; i < n; ++i) {
    f[i] = 0;
    f[n + i] = scaling_.row[i] * run.map.q[i] + y[i];
    scratch_[i] = abs(y[i]) > noise ? scaling_.row[i] * y[i] : 0;
  }
  add_transposed_product(-1, y, f);
  add_product(1, x, f + n);
  run.offer_certificate(scratch_);
  return all_finite(2 * n, f);
}

template <class S>
Work FeasibilityEquations<S>::work(int /*rows*/) const {
  const Run<S>& run = this->run;
  return 3 * (bandwidth_ / 2 + 2) * run.map.work + band_ldlt_work(run.n, bandwidth_);
}

/// Eliminates y, which leaves diag(shift) + A' W A. A dense matrix is a band of full width.
template <class S>
bool FeasibilityEquations<S>::factor(const S* shift) {
  const Columns<S>& M = this->run.map.M;
  const int n = M.n;
  if (!this->run.budget.spend(work(n))) {
    return false;
  }
  for (int i = 0; i < n; ++i) {
    weights_[i] = 1 / (1 + shift[n + i]);
  }
  const Columns<S> normal{entries_, bandwidth_, n, bandwidth_};
  for (int j = 0; j < n; ++j) {
    const int end = M.end(j);
    for (int k = M.first(j); k < end; ++k) {
      scratch_[k] = weights_[k] * scaling_(k, j);
    }
    S* column = entries_ + std::ptrdiff_t{j} * bandwidth_;
    for (int i = j; i < normal.end(j); ++i) {
      S sum = 0;
      for (int k = M.first(i); k < end; ++k) {
        sum += scaling_(k, i) * scratch_[k];
      }
      column[i] = sum;
    }
    column[j] *= 1 + static_cast<S>(2 * bandwidth_ + 8) * epsilon<S>;  // Outweighs the rounding.
  }
  return detail::factor(BandLdlt<S>{entries_, n, bandwidth_}, normal, shift);
}

template <class S>
bool FeasibilityEquations<S>::solve(S* x, S /*share*/) {
  const int n = this->run.n;
  S* y = x + n;
  if (!this->run.budget.spend(16 * this->run.map.work + passes(20, n))) {
    return false;
  }
  for (int i = 0; i < n; ++i) {
    scratch_[i] = weights_[i] * y[i];
  }
  add_transposed_product(1, scratch_, x);
  detail::solve(BandLdlt<S>{entries_, n, bandwidth_}, x);
  add_product(-1, x, y);
  for (int i = 0; i < n; ++i) {
    y[i] *= weights_[i];
  }
  return all_finite(2 * n, x);
}

template <class S>
bool FeasibilityEquations<S>::multiply_transposed(const S* y, S* out) {
  const int n = this->run.n;
  if (!this->run.budget.spend(12 * this->run.map.work + passes(4, n))) {
    return false;
  }
  fill(n, S(0), out);
  copy(n, y + n, out + n);
  add_transposed_product(1, y + n, out);
  add_product(-1, y, out + n);
  return true;
}

template class FeasibilityEquations<float>;
template class FeasibilityEquations<double>;

}  // namespace abut::detail
