#include "linalg/band.hpp"
#include "problem/linear_system.hpp"

namespace abut::detail {
namespace {

template <class S>
Work solve_work(const Columns<S>& band) {
  return passes(4 * band.bandwidth + 16, band.n);
}

}  // namespace

template <class S>
BandSystem<S>::BandSystem(Instance<S>& instance, const ProblemData<S>& problem)
    : instance_(instance),
      band_(band_columns(problem.M)),
      entries_(instance.arena.take((std::ptrdiff_t{3} * band_.bandwidth + 1) * instance.n)),
      symmetric_(instance.budget.spend(passes(band_.width() + 4, instance.n)) &&
                 nearly_symmetric(band_)) {
  instance.arena.carve(Carved<carved::band_system>{instance.n}, row_scales_, swaps_);
}

template <class S>
Work BandSystem<S>::work(int /*rows*/) const {
  const int k = band_.bandwidth;
  return (symmetric_ ? band_ldlt_work(instance_.n, k) : band_lu_work(instance_.n, k)) +
         solve_work(band_);
}

template <class S>
bool BandSystem<S>::factor(const S* shift) {
  const int n = instance_.n;
  const int k = band_.bandwidth;
  used_ldlt_ = symmetric_ && instance_.budget.spend(band_ldlt_work(n, k)) &&
               detail::factor(BandLdlt<S>{entries_, n, k}, band_, shift);
  if (used_ldlt_ || !instance_.budget.spend(band_lu_work(n, k))) {
    return used_ldlt_;
  }
  for (int i = 0; i < n; ++i) {
    row_scales_[i] = shift[i] < infinity<S> ? 1 / power_of_two(max(instance_.d[i], shift[i])) : 0;
  }
  return detail::factor(BandLu<S>{entries_, swaps_, n, k}, band_, shift, row_scales_);
}

template <class S>
bool BandSystem<S>::solve(S* x, S /*allowed*/) {
  if (!instance_.budget.spend(solve_work(band_))) {
    return false;
  }
  if (used_ldlt_) {
    detail::solve(BandLdlt<S>{entries_, instance_.n, band_.bandwidth}, x);
    return true;
  }
  for (int i = 0; i < instance_.n; ++i) {
    x[i] *= row_scales_[i];
  }
  detail::solve(BandLu<S>{entries_, swaps_, instance_.n, band_.bandwidth}, x);
  return true;
}

template <class S>
bool BandSystem<S>::solve(const Block<S>& block) {
  const typename Arena<S>::Scope scope(instance_.arena);
  S* shift = nullptr;
  S* x = nullptr;
  instance_.arena.carve(Carved<carved::band_block>{instance_.n}, shift, x);
  fill(instance_.n, infinity<S>, shift);
  fill(instance_.n, S(0), x);
  for (int k = 0; k < block.count; ++k) {
    shift[block.rows[k]] = block.shift[k];
    x[block.rows[k]] = block.b[k];
  }
  if (!factor(shift) || !solve(x, 0)) {
    return false;
  }
  for (int k = 0; k < block.count; ++k) {
    block.x[k] = x[block.rows[k]];
  }
  return true;
}

template class BandSystem<float>;
template class BandSystem<double>;

}  // namespace abut::detail
