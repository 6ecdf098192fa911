// A rectangular matrix, padded so that it is read in panels of four rows. Each panel
// skips the columns of zeros at its two ends, which makes banded and triangular matrices cheap.
#pragma once

#include <cstddef>

#include "abut/detail/call.hpp"
#include "linalg/sweep.hpp"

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
  const S* entries;  ///< By columns.
  int height;        ///< A multiple of four. The rows of padding are 0.
  int cols;
  Extent* extents;  ///< One for each panel, or null if no column is skipped.

  const S& operator()(int i, int j) const { return entries[i + std::ptrdiff_t{j} * height]; }
  [[nodiscard]] Extent extent(int i) const {
    return extents ? extents[static_cast<unsigned>(i) / 4] : Extent{0, cols};
  }
  [[nodiscard]] SparseRow<S> row(int i) const { return {entries + i, height, extent(i)}; }
};

/// As sweep, for a multiple of four entries. It goes by quads without a vector unit too, which
/// pays for a short body.
template <class S, class Body>
ABUT_INLINE void padded_sweep(int n, Body body) {
  for (std::ptrdiff_t i = 0; i < n; i += 4) {
    body(AtQuad<S, Quad<S, register_bytes<S>>>{i});
  }
}

/// Lets the body of a sweep skip an entry that needs no work. Quads go on, since a branch costs
/// them more than it saves.
template <class T>
ABUT_INLINE bool skips_within(const T& x, const T& bottom, const T& top) {
  if constexpr (std::is_floating_point_v<T>) {
    return x <= top && x >= bottom;
  } else {
    return false;
  }
}

template <class T>
ABUT_INLINE bool is_plainly_between(const T& x, const T& bottom, const T& top) {
  if constexpr (std::is_floating_point_v<T>) {
    return x < top && x > bottom;
  } else {
    return false;
  }
}

template <class S>
ABUT_INLINE auto bits_of(const S& x) {
  std::conditional_t<sizeof(S) == 4, std::uint32_t, std::uint64_t> bits = 0;
  std::memcpy(&bits, &x, sizeof x);
  return bits;
}

template <class T>
ABUT_INLINE bool is_plainly_zero(const T& x) {
  if constexpr (std::is_floating_point_v<T>) {
    return bits_of(x) << 1U == 0;
  } else {
    return false;
  }
}

/// The first index from i on of an entry that is not 0, or `end`.
template <class S>
ABUT_INLINE int next_nonzero(int i, int end, const S* x) {
  while (i < end && bits_of(x[i]) << 1U == 0) {
    ++i;
  }
  return i;
}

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

// Passes over a multiple of four entries.

/// Passes over NaN.
template <class S>
S padded_max_abs(int size, const S* x);

template <class S>
void padded_copy(int size, const S* from, S* to);

template <class S>
void padded_fill(int size, S value, S* to);

template <class S>
void padded_scale(int size, S factor, S* x);

/// Copies a vector, if it is given, and fills the rest of any `size` with `otherwise`.
template <class S>
void load_padded(const Strided<const S>& from, int size, S otherwise, S* to);

/// Sets `found` to how far each value is outside its window, over its norm, or to no more than 0 if
/// it is inside. Returns the largest.
template <class S>
S find_excesses(int size, const S* values, const S* bottom, const S* top, const S* norms, S* found);

/// The first index of the largest value, or 0 if none is positive.
template <class S>
int index_of_largest(int size, const S* values);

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
