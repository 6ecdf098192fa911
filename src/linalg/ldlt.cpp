// Left-looking, by tiles of four rows and four columns. Column j of a tile is a quad. Each row of
// tiles is stored whole: its tiles of L, the diagonal one, then its tiles of L D, so that an update
// loads a quad from one and four scalars from the other. No row's place depends on the later rows.
#include "linalg/ldlt.hpp"

#include "linalg/quad.hpp"

namespace abut::detail {
namespace {

template <class Q>
struct Tile {
  Q c0, c1, c2, c3;
};

template <class S>
ABUT_INLINE S* tile_of_l(S* tiles, std::ptrdiff_t i, std::ptrdiff_t j) {
  return tiles + i * i + 4 * j;
}

template <class S>
ABUT_INLINE S* tile_of_ld(S* tiles, std::ptrdiff_t i, std::ptrdiff_t j) {
  return tile_of_l(tiles, i, i + 4 + j);
}

/// A copy that no store can alias. A copy of the whole struct, so soon after it was written,
/// stalls.
template <class S>
ABUT_INLINE Ldlt<S> by_member(const Ldlt<S>& f) {
  return {f.tiles, f.inverse_pivots, f.m};
}

template <class Q, class S>
ABUT_INLINE Tile<Q> load_tile(const S* from) {
  return {Q::load(from), Q::load(from + 4), Q::load(from + 8), Q::load(from + 12)};
}

template <class Q, class S>
ABUT_INLINE void store_tile(const Tile<Q>& tile, S* to) {
  tile.c0.store(to);
  tile.c1.store(to + 4);
  tile.c2.store(to + 8);
  tile.c3.store(to + 12);
}

template <class Q, class S>
ABUT_INLINE Tile<Q> load_transposed(const S* from) {
  auto t = load_tile<Q>(from);
  Q::transpose(t.c0, t.c1, t.c2, t.c3);
  return t;
}

template <class Q, class S>
ABUT_INLINE Q gather(const S* column, const int* rows) {
  return Q::of(column[rows[0]], column[rows[1]], column[rows[2]], column[rows[3]]);
}

/// The tile of M at (i, j), less what the columns before j contribute.
template <class Q, class S>
ABUT_INLINE Tile<Q> reduced_tile(const Columns<S>& M, const int* rows, const S* tiles, int i,
                                 int j) {
  Tile<Q> t{gather<Q>(M.column(rows[j]), rows + i), gather<Q>(M.column(rows[j + 1]), rows + i),
            gather<Q>(M.column(rows[j + 2]), rows + i), gather<Q>(M.column(rows[j + 3]), rows + i)};
  const S* ld = tile_of_ld(tiles, j, 0);
  for (const S *l = tile_of_l(tiles, i, 0), *end = l + 4 * j; l != end; l += 4, ld += 4) {
    const Q column = Q::load(l);
    S by0, by1, by2, by3;
    load_pair(ld, by0, by1);
    load_pair(ld + 2, by2, by3);
    t = {t.c0 - column * by0, t.c1 - column * by1, t.c2 - column * by2, t.c3 - column * by3};
  }
  return t;
}

/// The strict lower triangle of a diagonal tile of L.
template <class S>
struct Triangle {
  S l10, l20, l30, l21, l31, l32;

  ABUT_INLINE static Triangle load(const S* t) {
    Triangle l;
    load_pair(t, l.l10, l.l20), load_pair(t + 2, l.l30, l.l21), load_pair(t + 4, l.l31, l.l32);
    return l;
  }
  ABUT_INLINE void store(S* t) const {
    t[0] = l10, t[1] = l20, t[2] = l30, t[3] = l21, t[4] = l31, t[5] = l32;
  }
};

/// Only the first `live` rows are real. The others get the inverse pivot 0, which cuts them off.
/// The entry that the next pivot waits for is divided, which is sooner done than by the inverse.
template <class Q, class S>
ABUT_INLINE bool factor_diagonal(const Tile<Q>& t, const S* shift, int live, Triangle<S>& l,
                                 S* inverse) {
  const S d0 = t.c0[0] + shift[0];
  const S i0 = 1 / d0;
  l.l10 = t.c0[1] / d0, l.l20 = t.c0[2] * i0, l.l30 = t.c0[3] * i0;

  const S d1 = live > 1 ? (t.c1[1] + shift[1]) - l.l10 * t.c0[1] : infinity<S>;
  const S a21 = t.c1[2] - l.l20 * t.c0[1];
  const S a31 = t.c1[3] - l.l30 * t.c0[1];
  const S i1 = 1 / d1;
  l.l21 = a21 / d1, l.l31 = a31 * i1;

  const S d2 = live > 2 ? ((t.c2[2] + shift[2]) - l.l20 * t.c0[2]) - l.l21 * a21 : infinity<S>;
  const S a32 = (t.c2[3] - l.l30 * t.c0[2]) - l.l31 * a21;
  const S i2 = 1 / d2;
  l.l32 = a32 / d2;

  const S d3 = live > 3 ? (((t.c3[3] + shift[3]) - l.l30 * t.c0[3]) - l.l31 * a31) - l.l32 * a32
                        : infinity<S>;
  inverse[0] = i0, inverse[1] = i1, inverse[2] = i2, inverse[3] = 1 / d3;
  return d0 > 0 && d1 > 0 && d2 > 0 && d3 > 0;
}

/// Calls finished(j) as soon as row j of the tiles is whole.
template <class Q, class S, class Finished>
ABUT_INLINE bool factor_tiles(const Ldlt<S>& factors, const Columns<S>& matrix, const int* rows,
                              const S* shift, int first, Finished finished) {
  const Columns<S> M{matrix.data, matrix.stride};
  const int size = padded(factors.m);
  for (int j = 0; j < size; j += 4) {
    S* inverse = factors.inverse_pivots + j;
    S* diagonal = tile_of_l(factors.tiles, j, j);
    Triangle<S> l{};
    if (j < first) {
      l = Triangle<S>::load(diagonal);
    } else if (factor_diagonal(reduced_tile<Q>(M, rows, factors.tiles, j, j), shift + j,
                               factors.m - j, l, inverse)) {
      l.store(diagonal);
    } else {
      return false;
    }
    for (int i = max(j + 4, first); i < size; i += 4) {
      Tile<Q> t = reduced_tile<Q>(M, rows, factors.tiles, i, j);
      t.c1 = t.c1 - t.c0 * l.l10;
      t.c2 = (t.c2 - t.c0 * l.l20) - t.c1 * l.l21;
      t.c3 = ((t.c3 - t.c0 * l.l30) - t.c1 * l.l31) - t.c2 * l.l32;
      store_tile(t, tile_of_ld(factors.tiles, i, j));
      store_tile(
          Tile<Q>{t.c0 * inverse[0], t.c1 * inverse[1], t.c2 * inverse[2], t.c3 * inverse[3]},
          tile_of_l(factors.tiles, i, j));
    }
    finished(j);
  }
  return true;
}

/// Four entries, from i on, of the y with L y = b. `y` may be `b`.
template <class Q, class S>
ABUT_INLINE void substitute_forward(const S* tiles, int i, const S* b, S* y) {
  Q left = Q::of(b[i], b[i + 1], b[i + 2], b[i + 3]);
  for (int j = 0; j < i; j += 4) {
    const auto t = load_tile<Q>(tile_of_l(tiles, i, j));
    left = left - ((t.c0 * y[j] + t.c1 * y[j + 1]) + (t.c2 * y[j + 2] + t.c3 * y[j + 3]));
  }
  const auto l = Triangle<S>::load(tile_of_l(tiles, i, i));
  const S y0 = left[0];
  const S y1 = left[1] - l.l10 * y0;
  const S y2 = (left[2] - l.l20 * y0) - l.l21 * y1;
  const S y3 = ((left[3] - l.l30 * y0) - l.l31 * y1) - l.l32 * y2;
  y[i] = y0, y[i + 1] = y1, y[i + 2] = y2, y[i + 3] = y3;
}

/// Replaces y by the x with D L' x = y.
template <class Q, class S>
ABUT_INLINE void substitute_backward(const Ldlt<S>& factors, S* x) {
  const int size = padded(factors.m);
  for (int j = size - 4; j >= 0; j -= 4) {
    const S* inverse = factors.inverse_pivots + j;
    Q left = Q::of(x[j] * inverse[0], x[j + 1] * inverse[1], x[j + 2] * inverse[2],
                   x[j + 3] * inverse[3]);
    for (int i = size - 4; i > j; i -= 4) {
      const auto t = load_transposed<Q>(tile_of_l(factors.tiles, i, j));
      left = (left - ((t.c3 * x[i + 3] + t.c2 * x[i + 2]) + t.c1 * x[i + 1])) - t.c0 * x[i];
    }
    const auto l = Triangle<S>::load(tile_of_l(factors.tiles, j, j));
    const S x3 = left[3];
    const S x2 = left[2] - l.l32 * x3;
    const S x1 = (left[1] - l.l31 * x3) - l.l21 * x2;
    const S x0 = ((left[0] - l.l30 * x3) - l.l20 * x2) - l.l10 * x1;
    x[j] = x0, x[j + 1] = x1, x[j + 2] = x2, x[j + 3] = x3;
  }
}

template <class S>
void substitute(const Ldlt<S>& factors, const S* b, S* x) {
  vectorized_in_place<S>([given = &factors, b, x](auto use) {
    using Q = typename decltype(use)::type;
    const Ldlt<S> factors = by_member(*given);
    for (int i = 0; i < factors.m; i += 4) {
      substitute_forward<Q>(factors.tiles, i, b, x);
    }
    substitute_backward<Q>(factors, x);
  });
}

}  // namespace

template <class S>
bool factor(const Ldlt<S>& factors, const Columns<S>& M, const int* rows, const S* shift,
            int first) {
  return vectorized_in_place<S>([&factors, &M, rows, shift, first](auto use) {
    using Q = typename decltype(use)::type;
    return factor_tiles<Q>(by_member(factors), M, rows, shift, first, [](int /*row*/) {});
  });
}

template <class S>
void solve(const Ldlt<S>& factors, S* x) {
  substitute(factors, x, x);
}

template <class S>
bool factor_and_solve(const Ldlt<S>& factors, const Columns<S>& M, const int* rows, const S* shift,
                      int first, const S* b, S* x) {
  if constexpr (has_vector_unit<S>) {  // The forward half runs while the pivots are divided.
    return vectorized_in_place<S>([given = &factors, &M, rows, shift, first, b, x](auto use) {
      using Q = typename decltype(use)::type;
      const Ldlt<S> factors = by_member(*given);
      const auto forward = [&](int i) { substitute_forward<Q>(factors.tiles, i, b, x); };
      const bool definite = factor_tiles<Q>(factors, M, rows, shift, first, forward);
      if (definite) {
        substitute_backward<Q>(factors, x);
      }
      return definite;
    });
  } else {
    const bool definite = factor(factors, M, rows, shift, first);
    if (definite) {
      substitute(factors, b, x);
    }
    return definite;
  }
}

template bool factor(const Ldlt<float>&, const Columns<float>&, const int*, const float*, int);
template bool factor(const Ldlt<double>&, const Columns<double>&, const int*, const double*, int);
template void solve(const Ldlt<float>&, float*);
template void solve(const Ldlt<double>&, double*);
template bool factor_and_solve(const Ldlt<float>&, const Columns<float>&, const int*, const float*,
                               int, const float*, float*);
template bool factor_and_solve(const Ldlt<double>&, const Columns<double>&, const int*,
                               const double*, int, const double*, double*);

}  // namespace abut::detail
