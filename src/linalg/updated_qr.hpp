// Q R of a set of columns that enter and leave one at a time. Q is kept, and only as wide as the
// set, so that the condition of the columns is not squared as it is in their Gram matrix.
#pragma once

#include <cstddef>

#include "linalg/scalar.hpp"

namespace abut::detail {

template <class S>
struct UpdatedQr {
  S* q;         ///< Columns of `height` entries.
  S* r;         ///< The upper triangle, packed by columns.
  S* inverses;  ///< Of R's diagonal.
  int height;   ///< A multiple of four.

  static constexpr std::ptrdiff_t triangle(int columns) {
    return (std::ptrdiff_t{columns} * (columns + 1)) >> 1;  // Signed division costs more.
  }
  [[nodiscard]] S* q_column(int j) const { return q + std::ptrdiff_t{j} * height; }
  [[nodiscard]] S* r_column(int j) const { return r + triangle(j); }
  [[nodiscard]] S diagonal(int j) const { return r_column(j)[j]; }
};

/// Makes `given`, which may be q_column(j), the one after the first j, and returns its length. If
/// it depends on them, its diagonal entry is 0 or rounding. It starts with at least so many
/// `zeros`. `scratch` has j entries.
template <class S>
S append(const UpdatedQr<S>& qr, int j, const S* given, int zeros, S* scratch);

/// Takes column j out of the first `count`, by plane rotations.
template <class S>
void remove(const UpdatedQr<S>& qr, int j, int count);

/// y = Q' x, for the first `count` columns.
template <class S>
void project(const UpdatedQr<S>& qr, int count, const S* x, S* y);

/// x -= Q y, for the `count` columns from `first` on.
template <class S>
void subtract_columns(const UpdatedQr<S>& qr, int first, int count, const S* y, S* x);

/// Solves R x = y for the first `count` columns. x may be y.
template <class S>
void solve_upper(const UpdatedQr<S>& qr, int count, const S* y, S* x);

/// Replaces x by the solution of R' s = x.
template <class S>
void solve_lower(const UpdatedQr<S>& qr, int count, S* x);

/// Of two vectors whose size is a multiple of four.
template <class S>
S padded_dot(int size, const S* x, const S* y);

}  // namespace abut::detail
