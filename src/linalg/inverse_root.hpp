// K, the inverse of the Cholesky factor of H, so that K H K' = I. With the inverse at hand, a
// sparse right-hand side costs only its own columns, and no step waits for the one before. Until
// it is inverted, the factor gives the same products by substitution.
#pragma once

#include <cstdint>

#include "linalg/panels.hpp"

namespace abut::detail {

/// A lower triangle in panels of four rows. Each column of a panel is a quad.
template <class S>
struct InverseRoot {
  S* entries;
  int size;  ///< A multiple of four.
  bool inverted = true;

  static constexpr std::ptrdiff_t scalars(int size) {
    return std::ptrdiff_t{size >> 1} * (size + 4);
  }
  [[nodiscard]] S* panel(int first_row) const { return entries + scalars(first_row); }
};

/// Of factor or invert.
constexpr std::int64_t root_work(int size) {
  return std::int64_t{size} * size * (size + 9) / 6;
}

/// The first half: the Cholesky factor of H + diag(shift), from H's lower triangle. The padding of
/// `shift` is 1. False unless each pivot is above `least_share` of its diagonal entry.
template <class S>
bool factor(InverseRoot<S>& K, const Panels<S>& H, const S* shift, S least_share);

/// The second half.
template <class S>
void invert(InverseRoot<S>& K);

template <class S>
void set_identity(InverseRoot<S>& K);

/// y = K x
template <class S>
void multiply(const InverseRoot<S>& K, const SparseRow<S>& x, S* y);

/// y = K' x
template <class S>
void multiply_transposed(const InverseRoot<S>& K, const S* x, S* y);

}  // namespace abut::detail
