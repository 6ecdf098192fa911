// Dense LU with partial pivoting, in place.
#pragma once

#include <cstddef>
#include <cstdint>

#include "linalg/quad.hpp"

namespace abut::detail {

/// m columns of padded(m) scalars each. The caller fills the first m rows, scaled so that they
/// compete fairly for the pivot.
template <class S>
struct Lu {
  S* entries;
  int* swaps;
  int m;

  [[nodiscard]] S* column(int j) const { return entries + std::ptrdiff_t{j} * padded(m); }
};

constexpr std::int64_t lu_work(int m) {
  return std::int64_t{padded(m)} * m * (m / 3 + 6) + std::int64_t{16} * m;
}

/// False if a pivot is 0 or not finite.
template <class S>
bool factor(const Lu<S>& factors);

template <class S>
void solve(const Lu<S>& factors, S* x);

/// One Gauss-Jordan step on a tableau whose columns are `height`, a multiple of 4, apart. The
/// variable of `row`, less `tilt` times that of the last row, takes the place of the variable of
/// column `pivot`. The tableau has `size` rows and columns; `row` is left 0.
template <class S>
void exchange(S* entries, int height, int size, int row, int pivot, S tilt);

}  // namespace abut::detail
