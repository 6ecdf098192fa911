// A copy of a rectangular matrix, padded so that it is read in panels of four rows. Each panel
// skips the columns of zeros at its two ends, which makes banded and triangular matrices cheap.
#pragma once

#include <cstddef>

#include "abut/detail/call.hpp"
#include "linalg/quad.hpp"

namespace abut::detail {

/// From `first` up to, not including, `end`.
struct Extent {
  int first;
  int end;
};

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
  S* entries;  ///< By columns.
  int height;  ///< A multiple of four. The rows of padding are 0.
  int cols;
  Extent* extents;  ///< One for each panel, or null if no column is skipped.

  S& operator()(int i, int j) const { return entries[i + std::ptrdiff_t{j} * height]; }
  [[nodiscard]] Extent extent(int i) const { return extents ? extents[i / 4] : Extent{0, cols}; }
  [[nodiscard]] SparseRow<S> row(int i) const { return {entries + i, height, extent(i)}; }
};

/// Copies `from` to the rows from `first_row` on.
template <class S>
void copy_rows(const MatrixData<S>& from, const Panels<S>& to, int first_row);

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
        terms += abs(row[j] * x[j]);
      }
    }
  }
  [[nodiscard]] S value() const { return high + low; }
};

template <class S>
CloseSum<S> close_dot(const SparseRow<S>& row, const S* x) {
  CloseSum<S> sum;
  sum.add(row, x);
  return sum;
}

}  // namespace abut::detail
