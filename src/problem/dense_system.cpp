#include "linalg/ldlt.hpp"
#include "linalg/lu.hpp"
#include "linalg/vector.hpp"
#include "problem/linear_system.hpp"

namespace abut::detail {
namespace {

constexpr Work solve_work(int rows, int n) {
  return passes(padded(rows) + 4, padded(rows)) + passes(2, n);
}

/// A glance at two corners, which most unsymmetric matrices fail.
template <class S>
bool seems_symmetric(const Columns<S>& M) {
  return M.n < 2 ||
         (nearly_equal_to_mirror(M, 1, 0) && nearly_equal_to_mirror(M, M.n - 1, M.n - 2));
}

}  // namespace

template <class S>
DenseSystem<S>::DenseSystem(Instance<S>& instance, const ProblemData<S>& /*problem*/,
                            Symmetry symmetry)
    : instance_(instance),
      entries_(
          instance.arena.take_aligned(std::ptrdiff_t{padded(instance.n)} * padded(instance.n))),
      // A Jacobian changes from one factorization to the next.
      symmetric_(instance.map.q != nullptr && seems_symmetric(instance.map.M)) {
  instance.arena.carve(Carved<carved::dense_system>{padded(instance.n)}, inverse_pivots_, packed_,
                       rows_);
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
  return passes(2, instance_.n) + (symmetric_ ? ldlt_work(rows) : lu_work(rows)) +
         solve_work(rows, instance_.n);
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
  count_ = count;
  for (int k = count; k < padded(count); ++k) {
    rows_[k] = rows_[0];
    packed_[k] = 0;
  }
  used_ldlt_ =
      symmetric_ && instance_.budget.spend(ldlt_work(count)) &&
      detail::factor(Ldlt<S>{entries_, inverse_pivots_, count}, instance_.map.M, rows_, packed_);
  return used_ldlt_ || factor_unsymmetric();
}

template <class S>
ABUT_OWN_FRAME bool DenseSystem<S>::factor_unsymmetric() {
  if (!instance_.budget.spend(lu_work(count_))) {
    return false;
  }
  const Lu<S> lu{entries_, swaps_, count_};
  S* scales = inverse_pivots_;
  for (int k = 0; k < count_; ++k) {
    scales[k] = 1 / power_of_two(max(instance_.d[rows_[k]], packed_[k]));
  }
  for (int j = 0; j < count_; ++j) {
    const S* from = instance_.map.M.column(rows_[j]);
    S* to = lu.column(j);
    for (int k = 0; k < count_; ++k) {
      to[k] = from[rows_[k]] * scales[k];
    }
    to[j] += packed_[j] * scales[j];
  }
  return detail::factor(lu);
}

template <class S>
bool DenseSystem<S>::solve(S* x, S /*allowed*/) {
  if (!instance_.budget.spend(solve_work(count_, instance_.n) * (used_ldlt_ ? 1 : 2))) {
    return false;
  }
  if (used_ldlt_ && count_ == instance_.n && count_ % 4 == 0) {  // Nothing to pack or to pad.
    detail::solve(Ldlt<S>{entries_, inverse_pivots_, count_}, x);
    return true;
  }
  for (int k = 0; k < count_; ++k) {
    packed_[k] = x[rows_[k]];
  }
  if (used_ldlt_) {
    detail::solve(Ldlt<S>{entries_, inverse_pivots_, count_}, packed_);
  } else {
    for (int k = 0; k < count_; ++k) {
      packed_[k] *= inverse_pivots_[k];
    }
    detail::solve(Lu<S>{entries_, swaps_, count_}, packed_);
  }
  fill(instance_.n, S(0), x);
  for (int k = 0; k < count_; ++k) {
    x[rows_[k]] = packed_[k];
  }
  return true;
}

template class DenseSystem<float>;
template class DenseSystem<double>;

}  // namespace abut::detail
