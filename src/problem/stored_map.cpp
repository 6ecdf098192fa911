#include "linalg/vector.hpp"
#include "problem/slack_map.hpp"

namespace abut::detail {
namespace {

/// A row-major M goes four columns at a time, and the last four overlap those before.
template <class S>
void copy_columns(const MatrixData<S>& M, S* entries) {
  const std::ptrdiff_t n = M.rows;
  if (!takes_shortcuts || M.col_stride != 1 || n < 4) {
    for (std::ptrdiff_t j = 0; j < n; ++j) {
      const S* from = M.data + j * M.col_stride;
      for (std::ptrdiff_t i = 0, down = M.row_stride; i < n; ++i) {
        std::memcpy(entries + j * n + i, from + i * down, sizeof(S));
      }
    }
    return;
  }
  for (std::ptrdiff_t next = 0; next < n; next += 4) {
    const std::ptrdiff_t j = min(next, n - 4);
    S* to = entries + j * n;
    for (std::ptrdiff_t i = 0; i < n; ++i) {
      const auto row = Quad<S, sizeof(S)>::load(M.data + i * M.row_stride + j);
      to[i] = row[0], to[n + i] = row[1], to[2 * n + i] = row[2], to[3 * n + i] = row[3];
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
