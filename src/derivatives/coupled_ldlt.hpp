// L D L' of a dense symmetric matrix that passes over tiles of zeros, as between contacts that
// share no body, or steps of a plan that are far apart.
#pragma once

#include "linalg/columns.hpp"
#include "linalg/quad.hpp"

namespace abut::detail::derivative {

/// The lower triangle is kept by rows of tiles, each of four columns of four. A row whose diagonal
/// entry is infinite is padding: its inverse pivot of 0 cuts it off.
template <class S>
struct CoupledLdlt {
  /// For `tiles`. `inverse_pivots` has `size` entries, and `ends` a quarter of that.
  static constexpr std::ptrdiff_t scalars(std::ptrdiff_t size) { return size * size + 1; }

  /// i and j are its first row and column.
  [[nodiscard]] ABUT_INLINE S* tile(std::ptrdiff_t i, std::ptrdiff_t j) const {
    return tiles + i * (i + 4) / 2 + 4 * j;
  }
  [[nodiscard]] ABUT_INLINE S& diagonal(int i) const { return tile(i & ~3, i & ~3)[5 * (i & 3)]; }

  S* tiles;
  S* inverse_pivots;
  int* ends;  ///< For each column of tiles, where its list of those that are not 0 ends.
  int size;   ///< A multiple of 4.
};

/// Whether load is to compare the triangles.
enum class Mirror { Trusted, Compared };

/// Loads `count` rows and columns of M, and pads them. `rows` rises, and its last is repeated as
/// the padding. False if the triangles may differ by more than rounding.
template <Mirror Check, class S>
bool load(const CoupledLdlt<S>& factors, const Columns<S>& M, const int* rows, int count);

/// Eliminates these columns, up to but not including the end, four at a time, as long as each pivot
/// exceeds its entry of `weak`, or 0 if that is null. Returns the first column that is left.
template <class S>
int factor(const CoupledLdlt<S>& factors, int first_column, int end_column,
           const S* weak = nullptr);

/// The padding of x must be finite, and becomes 0.
template <class S>
void solve(const CoupledLdlt<S>& factors, S* x);

}  // namespace abut::detail::derivative
