#include "linalg/ldlt.hpp"
#include "linalg/lu.hpp"
#include "linalg/vector.hpp"
#include "problem/linear_system.hpp"

namespace abut::detail {
namespace {

constexpr Work solve_work(int rows, int n) {
  return passes(padded(rows) + 4, padded(rows)) + passes(2, n);
}

}  // namespace

template <class S>
DenseSystem<S>::DenseSystem(Instance<S>& instance, const ProblemData<S>& /*problem*/,
                            Symmetry symmetry)
    : DefiniteSystem<S>(instance),
      // A Jacobian changes from one factorization to the next.
      symmetric_(instance.map.q != nullptr && seems_symmetric(instance.map.M)) {
  instance.arena.carve(Carved<carved::dense_system>{padded(instance.n)}, packed_, rows_);
  instance.arena.carve(Carved<carved::dense_swaps>{instance.n}, swaps_);
  if (symmetry == Symmetry::Checked) {
    DenseSystem::revise();
  }
}

template <class S>
bool DenseSystem<S>::revise() {
  if (!symmetric_ || !presumed_ || !instance_.budget.spend(2 * instance_.map.work)) {
    return false;
  }
  presumed_ = false;
  symmetric_ = nearly_symmetric(instance_.map.M);
  return !symmetric_;
}

template <class S>
Work DenseSystem<S>::work(int rows) const {
  const int n = instance_.n;
  return passes(2, n) + (symmetric_ ? ldlt_work(rows) : lu_work(rows)) + solve_work(rows, n);
}

template <class S>
bool DenseSystem<S>::factor(const S* shift) {
  if (!instance_.budget.spend(passes(2, instance_.n))) {
    return false;
  }
  const int n = instance_.n;
  int count = 0;
  for (int i = 0; i < n; ++i) {
    const S added = shift[i];
    rows_[count] = i;
    packed_[count] = added;
    count += added < infinity<S> ? 1 : 0;  // No branch, since none could be predicted.
  }
  factors_.m = count_ = count;
  for (int k = count; k < padded(count); ++k) {
    rows_[k] = rows_[0];
    packed_[k] = 0;
  }
  used_ldlt_ = symmetric_ && instance_.budget.spend(ldlt_work(count)) &&
               detail::factor(factors_, instance_.map.M, rows_, packed_);
  return used_ldlt_ || factor_unsymmetric({rows_, packed_, nullptr, nullptr, count, 0});
}

template <class S>
bool DenseSystem<S>::solve(S* x, S /*allowed*/) {
  if (!instance_.budget.spend(solve_work(count_, instance_.n))) {
    return false;
  }
  for (int k = 0; k < count_; ++k) {
    packed_[k] = x[rows_[k]];
  }
  if (used_ldlt_) {
    detail::solve(factors_, packed_);
  } else if (!solve_unsymmetric(packed_, packed_, count_)) {
    return false;
  }
  fill(instance_.n, S(0), x);
  for (int k = 0; k < count_; ++k) {
    x[rows_[k]] = packed_[k];
  }
  return true;
}

/// The LU takes the room of the L D L', and the scales of its rows that of the pivots.
template <class S>
ABUT_OWN_FRAME bool DenseSystem<S>::factor_unsymmetric(const Block<S>& block) {
  if (!instance_.budget.spend(lu_work(block.count))) {
    return false;
  }
  const Lu<S> lu{storage(), swaps_, block.count};
  S* scales = factors_.inverse_pivots;
  for (int k = 0; k < lu.m; ++k) {
    scales[k] = 1 / power_of_two(max(instance_.d[block.rows[k]], block.shift[k]));
  }
  for (int j = 0; j < lu.m; ++j) {
    const S* from = instance_.map.M.column(block.rows[j]);
    S* to = lu.column(j);
    for (int k = 0; k < lu.m; ++k) {
      to[k] = from[block.rows[k]] * scales[k];
    }
    to[j] += block.shift[j] * scales[j];
  }
  return detail::factor(lu);
}

template <class S>
ABUT_OWN_FRAME bool DenseSystem<S>::solve_unsymmetric(const S* b, S* x, int count) {
  if (!instance_.budget.spend(solve_work(count, 0))) {
    return false;
  }
  for (int k = 0; k < count; ++k) {
    x[k] = b[k] * factors_.inverse_pivots[k];
  }
  detail::solve(Lu<S>{storage(), swaps_, count}, x);
  return true;
}

template class DenseSystem<float>;
template class DenseSystem<double>;

}  // namespace abut::detail
