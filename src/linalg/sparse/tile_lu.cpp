// A diagonal tile holds its own L D U, with D left in both triangles. A tile below it holds L D,
// and one to its right (D U)', so that the two are computed and used alike.
#include "linalg/sparse/tile_lu.hpp"

#include <array>

#if defined(__GNUC__)
#define ABUT_UNROLL_TILE _Pragma("GCC unroll 6")
#else
#define ABUT_UNROLL_TILE
#endif

namespace abut::detail {
namespace {

/// `inverse_pivots` comes in holding the diagonal as it was before any elimination.
template <class S>
bool factor_diagonal_tile(S* tile, S* inverse_pivots) {
  S finite = 0;
  ABUT_UNROLL_TILE for (int k = 0; k < tile_rows; ++k) {
    const S* column = tile + k * tile_rows;
    const S least = max(epsilon<S> * abs(inverse_pivots[k]), smallest<S>);
    const S inverse = inverse_pivots[k] = 1 / (abs(column[k]) < least ? least : column[k]);
    finite += nan_unless_finite(column[k]);
    ABUT_UNROLL_TILE for (int j = k + 1; j < tile_rows; ++j) {
      const S multiplier = tile[k + j * tile_rows] * inverse;
      ABUT_UNROLL_TILE for (int i = k + 1; i < tile_rows; ++i) {
        tile[i + j * tile_rows] -= column[i] * multiplier;
      }
    }
  }
  return finite == 0;
}

/// tile = tile U^-1, where the unit triangle U has multipliers[k + 6 j] at (k, j).
template <class Q, class S>
ABUT_INLINE void divide_by_triangle(S* tile, const S* multipliers) {
  std::array<Six<Q>, tile_rows> column;
  ABUT_UNROLL_TILE for (std::size_t j = 0; j < tile_rows; ++j) {
    column[j] = Six<Q>::load(tile + j * tile_rows);
    ABUT_UNROLL_TILE for (std::size_t k = 0; k < j; ++k) {
      column[j].subtract(column[k], multipliers[k + j * tile_rows]);
    }
    column[j].store(tile + j * tile_rows);
  }
}

/// C -= A B'. Half of C's columns at a time fit in the registers.
template <class Q, class S>
ABUT_INLINE void subtract_tile_product(const S* A, const S* B, S* C) {
  ABUT_UNROLL_TILE for (int j = 0; j < tile_rows; j += 3) {
    S* to = C + j * tile_rows;
    Six<Q> first = Six<Q>::load(to);
    Six<Q> second = Six<Q>::load(to + tile_rows);
    Six<Q> third = Six<Q>::load(to + 2 * tile_rows);
    ABUT_UNROLL_TILE for (int k = 0; k < tile_entries; k += tile_rows) {
      const Six<Q> column = Six<Q>::load(A + k);
      first.subtract(column, B[k + j]);
      second.subtract(column, B[k + j + 1]);
      third.subtract(column, B[k + j + 2]);
    }
    first.store(to);
    second.store(to + tile_rows);
    third.store(to + 2 * tile_rows);
  }
}

}  // namespace

template <class S>
void TileLu<S>::set_identity() {
  fill(static_cast<int>(inverse_pivots_ - lower_), S(0), lower_);
  for (int j = 0; j < pattern_.columns; ++j) {
    for (int k = 0; k < tile_entries; k += tile_rows + 1) {
      lower(pattern_.start[j])[k] = 1;
    }
  }
}

template <class S>
template <class Q>
ABUT_INLINE bool TileLu<S>::factor_column(int k) {
  const int first = pattern_.start[k];
  const int end = pattern_.start[k + 1];
  S* inverse = inverse_pivots_ + k * tile_rows;
  if (!factor_diagonal_tile(lower(first), inverse)) {
    return false;
  }
  std::array<S, tile_entries> scaled;
  // Works on the lower triangle, whose mirror is the upper one, and then the other way round.
  const int sides = symmetric() ? 1 : 2;
  for (int side = 0; side < sides; ++side) {
    for (int j = 1; j < tile_rows; ++j) {
      for (int i = 0; i < j; ++i) {
        const S entry = lower(first)[side == 0 ? i + j * tile_rows : j + i * tile_rows];
        scaled.data()[i + j * tile_rows] = entry * inverse[i];
      }
    }
    for (int a = first + 1; a < end; ++a) {
      divide_by_triangle<Q>(side == 0 ? lower(a) : upper(a), scaled.data());
    }
  }
  for (int side = 0; side < sides; ++side) {
    S* const own = side == 0 ? lower_ : upper_;
    for (int b = first + 1; b + side < end; ++b) {
      const S* mirror = side == 0 ? upper(b) : lower(b);
      ABUT_UNROLL_TILE for (int j = 0; j < tile_rows; ++j) {
        const Six<Q> column = Six<Q>::load(mirror + j * tile_rows);
        Six<Q>{column.head * inverse[j], column.tail * inverse[j]}.store(scaled.data() +
                                                                         j * tile_rows);
      }
      int target = pattern_.start[pattern_.row[b]];
      for (int a = b + side; a < end; ++a) {
        while (pattern_.row[target] != pattern_.row[a]) {
          ++target;
        }
        subtract_tile_product<Q>(own + std::ptrdiff_t{a} * tile_entries, scaled.data(),
                                 own + std::ptrdiff_t{target} * tile_entries);
      }
    }
  }
  return true;
}

template <class S>
bool TileLu<S>::factor() {
  for (int i = 0; i < rows(); ++i) {
    inverse_pivots_[i] = lower(pattern_.start[i / tile_rows])[i % tile_rows * (tile_rows + 1)];
  }
  return vectorized<S>([this](auto use) {
    int k = 0;
    while (k < pattern_.columns && this->template factor_column<typename decltype(use)::type>(k)) {
      ++k;
    }
    return k == pattern_.columns;
  });
}

template <class S>
void TileLu<S>::transpose() {
  for (int k = 0; !symmetric() && k < pattern_.columns; ++k) {
    const int first = pattern_.start[k];
    for (int j = 1; j < tile_rows; ++j) {
      for (int i = 0; i < j; ++i) {
        std::swap(lower(first)[i + j * tile_rows], lower(first)[j + i * tile_rows]);
      }
    }
    for (S *a = lower(first + 1), *b = upper(first + 1); a != lower(pattern_.start[k + 1]);) {
      std::swap(*a++, *b++);
    }
  }
}

/// Leaves D^-1 L^-1 x in tile k.
template <class S>
template <class Q>
ABUT_INLINE void TileLu<S>::solve_lower(int k, S* x) const {
  const S* diagonal = lower(pattern_.start[k]);
  std::array<S, tile_rows> y;
  ABUT_UNROLL_TILE for (int i = 0; i < tile_rows; ++i) {
    S entry = x[k * tile_rows + i];
    ABUT_UNROLL_TILE for (int j = 0; j < i; ++j) {
      entry -= diagonal[i + j * tile_rows] * y.data()[j];
    }
    x[k * tile_rows + i] = y.data()[i] = entry * inverse_pivots_[k * tile_rows + i];
  }
  for (int a = pattern_.start[k] + 1; a < pattern_.start[k + 1]; ++a) {
    S* to = x + pattern_.row[a] * tile_rows;
    Six<Q> sum = Six<Q>::load(to);
    ABUT_UNROLL_TILE for (int j = 0; j < tile_rows; ++j) {
      sum.subtract(Six<Q>::load(lower(a) + j * tile_rows), y.data()[j]);
    }
    sum.store(to);
  }
}

template <class S>
template <class Q>
ABUT_INLINE void TileLu<S>::solve_upper(int k, S* x) const {
  std::array<Q, tile_rows> lanes;
  lanes.fill(Q::zero());
  for (int a = pattern_.start[k] + 1; a < pattern_.start[k + 1]; ++a) {
    const S* known = x + pattern_.row[a] * tile_rows;
    const Q head = Q::load(known);
    const Q last_two = Q::of(0, 0, known[4], known[5]);
    ABUT_UNROLL_TILE for (std::size_t j = 0; j < tile_rows; ++j) {
      const Six<Q> column = Six<Q>::load(upper(a) + j * tile_rows);
      lanes[j] = lanes[j] + (column.head * head + column.tail * last_two);
    }
  }
  const S* diagonal = lower(pattern_.start[k]);
  S* own = x + k * tile_rows;
  ABUT_UNROLL_TILE for (int i = tile_rows - 1; i >= 0; --i) {
    S sum = lanes.data()[i].sum();
    ABUT_UNROLL_TILE for (int j = tile_rows - 1; j > i; --j) {
      sum += diagonal[i + j * tile_rows] * own[j];
    }
    own[i] -= sum * inverse_pivots_[k * tile_rows + i];
  }
}

template <class S>
void TileLu<S>::solve(S* x) const {
  vectorized<S>([this, x](auto use) {
    using Q = typename decltype(use)::type;
    for (int k = 0; k < pattern_.columns; ++k) {
      this->template solve_lower<Q>(k, x);
    }
    for (int k = pattern_.columns - 1; k >= 0; --k) {
      this->template solve_upper<Q>(k, x);
    }
  });
}

template class TileLu<float>;
template class TileLu<double>;

}  // namespace abut::detail
