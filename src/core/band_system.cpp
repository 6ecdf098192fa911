#include "core/linear_system.hpp"
#include "linalg/band.hpp"

namespace abut::detail {
namespace {

template <class S>
Work solve_work(const Columns<S>& band) {
  return passes(4 * band.bandwidth + 16, band.n);
}

}  // namespace

template <class S>
BandSystem<S>::BandSystem(Run<S>& run, const ProblemData<S>& problem)
    : run_(run),
      band_(band_columns(problem.M)),
      entries_(run.arena.take((std::ptrdiff_t{3} * band_.bandwidth + 1) * run.n)),
      row_scales_(run.arena.take(run.n)),
      swaps_(run.arena.take_ints(run.n)),
      symmetric_(run.budget.spend(passes(band_.width() + 4, run.n)) && nearly_symmetric(band_)) {}

template <class S>
Work BandSystem<S>::work(int /*rows*/) const {
  const int k = band_.bandwidth;
  return (symmetric_ ? band_ldlt_work(run_.n, k) : band_lu_work(run_.n, k)) + solve_work(band_);
}

template <class S>
bool BandSystem<S>::factor(const S* shift) {
  const int n = run_.n;
  const int k = band_.bandwidth;
  used_ldlt_ = symmetric_ && run_.budget.spend(band_ldlt_work(n, k)) &&
               detail::factor(BandLdlt<S>{entries_, n, k}, band_, shift);
  if (used_ldlt_ || !run_.budget.spend(band_lu_work(n, k))) {
    return used_ldlt_;
  }
  for (int i = 0; i < n; ++i) {
    row_scales_[i] = shift[i] < infinity<S> ? 1 / power_of_two(max(run_.d[i], shift[i])) : 0;
  }
  return detail::factor(BandLu<S>{entries_, swaps_, n, k}, band_, shift, row_scales_);
}

template <class S>
bool BandSystem<S>::solve(S* x, S /*allowed*/) {
  if (!run_.budget.spend(solve_work(band_))) {
    return false;
  }
  if (used_ldlt_) {
    detail::solve(BandLdlt<S>{entries_, run_.n, band_.bandwidth}, x);
    return true;
  }
  for (int i = 0; i < run_.n; ++i) {
    x[i] *= row_scales_[i];
  }
  detail::solve(BandLu<S>{entries_, swaps_, run_.n, band_.bandwidth}, x);
  return true;
}

template class BandSystem<float>;
template class BandSystem<double>;

}  // namespace abut::detail
