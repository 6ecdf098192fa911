#include "core/scaling.hpp"

#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

template <class S>
S inverse_root(S x) {
  return x > 0 ? 1 / power_of_two(std::sqrt(2 * x)) : 1;
}

}  // namespace

template <class S>
ABUT_OWN_FRAME Scaling<S>::Scaling(Run<S>& solve, Units units) : run(solve) {
  run.arena.carve(Carved<carved::scaling>{run.n}, row, column, lo, hi, z_);
  fill(run.n, S(1), row);
  fill(run.n, S(1), column);
  if (units == Units::Balanced && run.map.q != nullptr &&
      run.budget.spend(run.map.work + passes(20, run.n))) {
    balance_diagonal();
    if (run.map.M.data != nullptr) {
      balance_magnitudes();
    }
    normalize_violation();
  }
  for (int i = 0; i < run.n; ++i) {
    lo[i] = run.conditions.lo[i] / column[i];
    hi[i] = run.conditions.hi[i] / column[i];
  }
}

/// Jacobi's scaling, which alone balances a symmetric semidefinite matrix.
template <class S>
void Scaling<S>::balance_diagonal() {
  for (int i = 0; i < run.n; ++i) {
    const S diagonal = run.map.M.data != nullptr ? run.map.M(i, i) : 0;
    row[i] = column[i] = inverse_root(diagonal > epsilon<S> * run.d[i] ? diagonal : run.d[i]);
  }
}

/// Ruiz's iteration. It treats rows and columns alike, so a monotone matrix whose magnitudes are
/// symmetric, as those of a program's optimality conditions are, stays monotone.
template <class S>
void Scaling<S>::balance_magnitudes() {
  constexpr int most_passes = 8;  // Each halves the exponent of the imbalance.
  const Columns<S>& M = run.map.M;
  S* row_most = lo;
  S* column_most = hi;
  bool balanced = false;
  for (int pass = 0; pass < most_passes && !balanced; ++pass) {
    if (!run.budget.spend(5 * run.map.work + passes(10, run.n))) {
      return;
    }
    fill(run.n, S(0), row_most);
    for (int j = 0; j < run.n; ++j) {
      S most = 0;
      const int end = M.end(j);
      for (int i = M.first(j); i < end; ++i) {
        const S entry = abs((*this)(i, j));
        row_most[i] = max(row_most[i], entry);
        most = max(most, entry);
      }
      column_most[j] = most;
    }
    balanced = true;
    for (int i = 0; i < run.n; ++i) {
      const S row_change = inverse_root(row_most[i]);
      const S column_change = inverse_root(column_most[i]);
      row[i] = power_of_two(row[i] * row_change);
      column[i] = power_of_two(column[i] * column_change);
      balanced = balanced && row_change == 1 && column_change == 1;
    }
  }
}

template <class S>
void Scaling<S>::normalize_violation() {
  S* w = lo;
  run.origin(z_);
  if (max_abs(run.n, z_) == 0) {
    copy(run.n, run.map.q, w);
  } else {
    run.map.evaluate(z_, w);
  }
  S most = 0;
  for (int i = 0; i < run.n; ++i) {
    most = max(row_violation(z_[i], row[i] * w[i], 1 / column[i], run.conditions.lo[i],
                             run.conditions.hi[i]),
               most);
  }
  const S unit = power_of_two(most);
  for (int i = 0; i < run.n; ++i) {
    row[i] = power_of_two(row[i] / unit);
    column[i] = power_of_two(column[i] * unit);
  }
}

template <class S>
S* Scaling<S>::unscaled(const S* x) const {
  for (int i = 0; i < run.n; ++i) {
    z_[i] = column[i] * x[i];
  }
  return z_;
}

template <class S>
bool Scaling<S>::verify(const S* x, S* f) const {
  if (!run.verify(unscaled(x))) {
    return false;
  }
  for (int i = 0; f != nullptr && i < run.n; ++i) {
    f[i] = row[i] * run.latest().w[i];
  }
  return true;
}

template <class S>
void Scaling<S>::latest(S* x, S* f) const {
  for (int i = 0; i < run.n; ++i) {
    x[i] = run.latest().z[i] / column[i];
    f[i] = row[i] * run.latest().w[i];
  }
}

template <class S>
void Scaling<S>::origin(S* x) const {
  for (int i = 0; i < run.n; ++i) {
    x[i] = clamp(S(0), lo[i], hi[i]);
  }
}

template class Scaling<float>;
template class Scaling<double>;

}  // namespace abut::detail
