// A square matrix with contiguous columns, dense or banded, and its products.
#pragma once

#include <cstddef>

#include "linalg/scalar.hpp"

namespace abut::detail {

template <class S>
struct Columns {
  const S* data = nullptr;  ///< Entry (i, j) is at data[i + j * stride].
  std::ptrdiff_t stride = 0;
  int n = 0;
  int bandwidth = 0;  ///< At least n - 1 if dense.

  [[nodiscard]] const S* column(int j) const { return data + j * stride; }
  S operator()(int i, int j) const { return column(j)[i]; }
  /// Column j holds the rows from first(j) up to, not including, end(j).
  [[nodiscard]] int first(int j) const { return j > bandwidth ? j - bandwidth : 0; }
  [[nodiscard]] int end(int j) const { return n - j > bandwidth ? j + bandwidth + 1 : n; }
  [[nodiscard]] bool dense() const { return bandwidth >= n - 1; }
  /// The most entries in a row.
  [[nodiscard]] int width() const { return n / 2 > bandwidth ? 2 * bandwidth + 1 : n; }
};

/// y = M x + offset. Each row is summed in column order, and the offset comes last.
template <class S>
void multiply(const Columns<S>& M, const S* x, const S* offset, S* y);

/// As multiply, and in the same pass the largest magnitude in each row. A NaN or an infinity in M
/// always shows in y.
template <class S>
void survey(const Columns<S>& M, const S* x, const S* offset, S* y, S* row_magnitudes);

/// y = M x + offset as if in twice the precision, rounded once. `low` is scratch.
template <class S>
void multiply_closely(const Columns<S>& M, const S* x, const S* offset, S* y, S* low);

/// y = M' x
template <class S>
void multiply_transposed(const Columns<S>& M, const S* x, S* y);

/// The rounding that forming J W J' leaves, as a share of the diagonal.
template <class S>
constexpr S mirror_slack = by_precision<S>(8, 4096) * epsilon<S>;

template <class S>
inline bool nearly_equal_to_mirror(const Columns<S>& M, int i, int j) {
  // Against the smaller diagonal entry, so that unevenly scaled rows do not pass for symmetric.
  return M(i, j) == M(j, i) || abs(M(i, j) - M(j, i)) <= mirror_slack<S> * min(M(i, i), M(j, j));
}

/// A glance at two corners, which most unsymmetric matrices fail.
template <class S>
inline bool seems_symmetric(const Columns<S>& M) {
  return M.n < 2 ||
         (nearly_equal_to_mirror(M, 1, 0) && nearly_equal_to_mirror(M, M.n - 1, M.n - 2));
}

template <class S>
bool nearly_symmetric(const Columns<S>& M);

/// The first row with a NaN or an infinity, or n.
template <class S>
int first_non_finite_row(const Columns<S>& M);

}  // namespace abut::detail
