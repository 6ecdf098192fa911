#include "linalg/vector.hpp"
#include "problem/slack_map.hpp"

namespace abut::detail {
namespace {

/// Four columns at a time. The last four overlap those before, and with fewer all four are one.
template <class S>
void copy_columns(const MatrixData<S>& M, S* entries) {
  constexpr std::ptrdiff_t width = takes_shortcuts ? 4 : 1;
  const std::ptrdiff_t n = M.rows;
  const std::ptrdiff_t apart = takes_shortcuts && n >= 4 ? 1 : 0;
  const std::ptrdiff_t across = apart * M.col_stride;
  const std::ptrdiff_t down = M.row_stride;
  for (std::ptrdiff_t next = 0; next < n; next += 1 + 3 * apart) {
    const std::ptrdiff_t j = min(next, n - 1 - 3 * apart);
    const S* from = M.data + j * M.col_stride;
    S* to = entries + j * n;
    for (std::ptrdiff_t i = 0; i < n; ++i) {
      ABUT_UNROLL for (std::ptrdiff_t k = 0; k < width; ++k) {
        std::memcpy(to + k * apart * n + i, from + k * across + i * down, sizeof(S));
      }
    }
  }
}

/// The kernels walk down columns, so any other layout is copied. The bits are then the same.
template <class S>
Columns<S> dense_columns(const MatrixData<S>& M, Arena<S>& arena) {
  const int n = M.rows;
  if (M.row_stride == 1) {
    return {M.data, M.col_stride, n, n};
  }
  S* entries = arena.take(std::ptrdiff_t{n} * n);
  copy_columns(M, entries);
  return {entries, n, n, n};
}

}  // namespace

template <class S>
StoredMap<S>::StoredMap(const ProblemData<S>& problem, Form form, Arena<S>& arena) {
  this->M = form == Form::Banded ? band_columns(problem.M) : dense_columns(problem.M, arena);
  this->q = contiguous(problem.q, arena);
  this->terms = this->M.width();
  this->work = passes(this->terms + (this->M.dense() ? 1 : 8), problem.n);
  this->refine_work = 8 * this->work;
}

template <class S>
Flaw StoredMap<S>::survey(const S* z, S* w, S* row_magnitudes, Budget& /*budget*/) {
  detail::survey(this->M, z, this->q, w, row_magnitudes);
  return {};
}

template <class S>
ABUT_RARE Flaw StoredMap<S>::diagnose() const {
  const int n = this->M.n;
  if (const int row = first_non_finite_row(this->M); row < n) {
    return {Fault::NonFiniteMatrix, row};
  }
  if (const int row = first_non_finite(n, this->q); row < n) {
    return {Fault::NonFiniteVector, row};
  }
  return {};  // The data are fine, and the guess overflows.
}

template <class S>
void StoredMap<S>::evaluate(const S* z, S* w) {
  multiply(this->M, z, this->q, w);
}

template <class S>
S StoredMap<S>::refine(const S* z, S* w, S error, S* scratch) {
  multiply_closely(this->M, z, this->q, w, scratch);
  return compensated_error(error, this->terms);
}

template class StoredMap<float>;
template class StoredMap<double>;

}  // namespace abut::detail
