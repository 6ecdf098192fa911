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

/// Subtracts multipliers[j] * pivot_column from each column j whose multiplier is not 0. `rows`,
/// a multiple of 4, is also the distance between columns.
template <class S>
void eliminate(S* entries, int rows, int columns, const S* pivot_column, const S* multipliers);

}  // namespace abut::detail
