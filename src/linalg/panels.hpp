// A rectangular matrix, padded so that it is read in panels of four rows. Each panel
// skips the columns of zeros at its two ends, which makes banded and triangular matrices cheap.
#pragma once

#include <cstddef>

#include "linalg/padded.hpp"

namespace abut::detail {

/// Entries first to end of a row are at entries[j * stride]; the others are 0.
template <class S>
struct SparseRow {
  const S* entries;
  std::ptrdiff_t stride;
  Extent extent;

  S operator[](int j) const { return entries[j * stride]; }
};

template <class S>
struct Panels {
  const S* entries;  ///< By columns.
  int height;        ///< A multiple of four. The rows of padding are 0.
  int cols;
  Extent* extents;  ///< One for each panel, or null if no column is skipped.

  const S& operator()(int i, int j) const { return entries[i + std::ptrdiff_t{j} * height]; }
  [[nodiscard]] Extent extent(int i) const {
    const unsigned panel = static_cast<unsigned>(i) / 4;
    return {extents ? extents[panel].first : 0, extents ? extents[panel].end : cols};
  }
  [[nodiscard]] SparseRow<S> row(int i) const { return {entries + i, height, extent(i)}; }
};

/// Whether the caller's own matrix can be read as panels, with no copy.
template <class S>
bool lies_in_panels(const MatrixData<S>& M) {
  return M.rows % 4 == 0 && M.row_stride == 1 && M.col_stride == M.rows;
}

/// Whether the triangles of a square matrix have the same bits.
template <class S>
bool is_symmetric(const Panels<S>& M);

/// Copies `from` to columns that are `height` apart.
template <class S>
void copy_rows(const MatrixData<S>& from, S* to, int height);

/// Whether the rows from `first_row` on equal `other`.
template <class S>
bool equals_rows(const MatrixData<S>& other, const Panels<S>& M, int first_row);

/// Sets the extents, and the largest magnitude in each row. False if an entry is not finite.
template <class S>
bool survey(const Panels<S>& M, S* row_magnitudes);

/// y = M x
template <class S>
void multiply(const Panels<S>& M, const S* x, S* y);

/// y = M x, and terms = |M| |x|.
template <class S>
void multiply(const Panels<S>& M, const S* x, S* y, S* terms);

/// A sum as if in twice the precision, and the sum of its terms' magnitudes.
template <class S>
struct CloseSum {
  S high = 0;
  S low = 0;
  S terms = 0;

  ABUT_NOINLINE void add(const SparseRow<S>& row, const S* x) {
    for (int j = row.extent.first; j < row.extent.end; ++j) {
      if (row[j] != 0 && x[j] != 0) {
        add_product_closely(row[j], x[j], high, low);
        terms += max(abs(row[j] * x[j]), smallest<S>);
      }
    }
  }
  [[nodiscard]] S value() const { return high + low; }

  /// Whether overflow or underflow may have spoilt it.
  [[nodiscard]] bool out_of_range() const {
    return !is_finite(terms) || (terms > 0 && terms < smallest<S> / epsilon<S>);
  }
};

template <class S>
CloseSum<S> close_dot(const SparseRow<S>& row, const S* x) {
  CloseSum<S> sum;
  sum.add(row, x);
  return sum;
}

}  // namespace abut::detail
