// Right-looking. After the triangle come one column's tiles of L D, and then for each column a list
// of the rows whose tiles are not 0.
#include "derivatives/coupled_ldlt.hpp"

namespace abut::detail::derivative {
namespace {

/// By columns.
template <class Q>
struct Square {
  Q c0, c1, c2, c3;

  template <class S>
  ABUT_INLINE static Square load(const S* from) {
    return {Q::load(from), Q::load(from + 4), Q::load(from + 8), Q::load(from + 12)};
  }
  template <class S>
  ABUT_INLINE void store(S* to) const {
    c0.store(to), c1.store(to + 4), c2.store(to + 8), c3.store(to + 12);
  }
  template <class S>
  [[nodiscard]] ABUT_INLINE Q times(const S* x, std::ptrdiff_t stride) const {
    return (c0 * x[0] + c1 * x[stride]) + (c2 * x[2 * stride] + c3 * x[3 * stride]);
  }
  [[nodiscard]] ABUT_INLINE Q magnitudes() const {
    return (abs(c0) + abs(c1)) + (abs(c2) + abs(c3));
  }
};

/// A copy that no store can alias.
template <class S>
ABUT_INLINE CoupledLdlt<S> unaliased(const CoupledLdlt<S>& f) {
  return {f.tiles, f.inverse_pivots, f.ends, f.size};
}

template <class S>
ABUT_INLINE int* coupled_rows(const CoupledLdlt<S>& f) {
  return static_cast<int*>(static_cast<void*>(f.tile(f.size, f.size - 4)));
}

/// The strict lower triangle of a diagonal tile of L, and the inverse pivots.
template <class S>
struct Corner {
  S l10, l20, l30, l21, l31, l32;
  S i0, i1, i2, i3;

  /// False if a pivot is weak. The entry that the next pivot waits for is divided, which is sooner
  /// done than by the inverse.
  ABUT_INLINE bool factor(const S* t, const S* weak) {
    const S d0 = t[0];
    i0 = 1 / d0, l10 = t[1] / d0, l20 = t[2] * i0, l30 = t[3] * i0;
    const S d1 = t[5] - l10 * t[1];
    const S a21 = t[6] - l20 * t[1], a31 = t[7] - l30 * t[1];
    l21 = a21 / d1, i1 = 1 / d1, l31 = a31 * i1;
    const S d2 = (t[10] - l20 * t[2]) - l21 * a21;
    const S a32 = (t[11] - l30 * t[2]) - l31 * a21;
    l32 = a32 / d2, i2 = 1 / d2;
    const S d3 = ((t[15] - l30 * t[3]) - l31 * a31) - l32 * a32;
    i3 = 1 / d3;
    return d0 > weak[0] && d1 > weak[1] && d2 > weak[2] && d3 > weak[3];
  }
  ABUT_INLINE void store(S* t, S* inverse) const {
    t[1] = l10, t[2] = l20, t[3] = l30, t[6] = l21, t[7] = l31, t[11] = l32;
    inverse[0] = i0, inverse[1] = i1, inverse[2] = i2, inverse[3] = i3;
  }
};

}  // namespace

template <Mirror Check, class S>
bool load(const CoupledLdlt<S>& factors, const Columns<S>& M, const int* rows, int count) {
  const bool symmetric = vectorized<S>([&factors, matrix = &M, rows, count](auto use) {
    using Q = typename decltype(use)::type;
    const Columns<S> M{matrix->data, matrix->stride};
    Q gaps = Q::zero();
    S least = infinity<S>;
    S* to = factors.tiles;
    for (int i = 0; i < count; i += 4) {
      const int r0 = rows[i], r1 = rows[i + 1], r2 = rows[i + 2], r3 = rows[i + 3];
      const S *c0 = M.column(r0), *c1 = M.column(r1), *c2 = M.column(r2), *c3 = M.column(r3);
      const auto load_row = [&](auto entries_of) {
        for (const int *next = rows, *end = rows + i + 4; next != end; next += 4) {
          ABUT_UNROLL for (int c = 0; c < 4; ++c, to += 4) {
            const int j = next[c];
            const Q entries = entries_of(M.column(j));
            if constexpr (Check == Mirror::Compared) {
              gaps = gaps + abs(entries - Q::of(c0[j], c1[j], c2[j], c3[j]));
            }
            entries.store(to);
          }
        }
      };
      if (r3 == r0 + 3 && i + 4 <= count) {
        load_row([=](const S* from) { return Q::load(from + r0); });
      } else {
        load_row([=](const S* from) { return Q::of(from[r0], from[r1], from[r2], from[r3]); });
      }
      least = min(least, min(min(c0[r0], c1[r1]), min(c2[r2], c3[r3])));
    }
    return Check == Mirror::Trusted || gaps.sum() <= least * mirror_slack<S>;
  });
  for (int k = count; k % 4 != 0; ++k) {
    factors.diagonal(k) = infinity<S>;
  }
  return symmetric;
}

template <class S>
int factor(const CoupledLdlt<S>& factors, int first_column, int end_column, const S* weak) {
  return vectorized<S>([&factors, first_column, end_column, weak](auto use) {
    using Q = typename decltype(use)::type;
    static constexpr std::array<S, 4> zeros{};
    const CoupledLdlt<S> f = unaliased(factors);
    const int size = f.size;
    S* const undivided = f.tile(size, 0);
    int* const list = coupled_rows(f);
    int end = first_column > 0 ? f.ends[first_column / 4 - 1] : 0;
    for (int j = first_column; j < end_column; j += 4) {
      Corner<S> l;
      if (!l.factor(f.tile(j, j), weak != nullptr ? weak + j : zeros.data())) {
        return j;
      }
      l.store(f.tile(j, j), f.inverse_pivots + j);
      const int first = end;
      for (int i = j + 4; i < size; i += 4) {
        auto t = Square<Q>::load(f.tile(i, j));
        if (t.c0[0] == 0 && t.magnitudes().sum() == 0) {
          continue;
        }
        t.c1 = t.c1 - t.c0 * l.l10;
        t.c2 = (t.c2 - t.c0 * l.l20) - t.c1 * l.l21;
        t.c3 = ((t.c3 - t.c0 * l.l30) - t.c1 * l.l31) - t.c2 * l.l32;
        t.store(undivided + 16 * (end - first));
        t = {t.c0 * l.i0, t.c1 * l.i1, t.c2 * l.i2, t.c3 * l.i3};
        t.store(f.tile(i, j));
        list[end++] = i;
        const S* by = undivided;
        for (int k = first; k < end; ++k, by += 16) {
          S* const to = f.tile(i, list[k]);
          ABUT_UNROLL for (int c = 0; c < 4; ++c) {
            (Q::load(to + 4 * c) - t.times(by + c, 4)).store(to + 4 * c);
          }
        }
      }
      f.ends[j / 4] = end;
    }
    return end_column;
  });
}

template <class S>
void solve(const CoupledLdlt<S>& factors, S* x) {
  vectorized<S>([&factors, x](auto use) {
    using Q = typename decltype(use)::type;
    const CoupledLdlt<S> f = unaliased(factors);
    const int size = f.size;
    const int* const list = coupled_rows(f);
    int k = 0;
    for (int j = 0; j < size; j += 4) {
      const S* l = f.tile(j, j);
      const S* inverse = f.inverse_pivots + j;
      const S y0 = x[j];
      const S y1 = x[j + 1] - l[1] * y0;
      const S y2 = (x[j + 2] - l[2] * y0) - l[6] * y1;
      const S y3 = ((x[j + 3] - l[3] * y0) - l[7] * y1) - l[11] * y2;
      (Q::of(y0, y1, y2, y3) * Q::of(inverse[0], inverse[1], inverse[2], inverse[3])).store(x + j);
      for (const int end = f.ends[j / 4]; k < end; ++k) {
        const int i = list[k];
        const auto t = Square<Q>::load(f.tile(i, j));
        (((Q::load(x + i) - (t.c0 * y0 + t.c1 * y1)) - t.c2 * y2) - t.c3 * y3).store(x + i);
      }
    }
    for (int j = size - 4; j >= 0; j -= 4) {
      S x0 = x[j], x1 = x[j + 1], x2 = x[j + 2], x3 = x[j + 3];
      if (const int first = j > 0 ? f.ends[j / 4 - 1] : 0; k > first) {
        Square<Q> sums{Q::zero(), Q::zero(), Q::zero(), Q::zero()};
        while (k > first) {
          const int i = list[--k];
          const auto t = Square<Q>::load(f.tile(i, j));
          const Q known = Q::load(x + i);
          sums = {sums.c0 + t.c0 * known, sums.c1 + t.c1 * known, sums.c2 + t.c2 * known,
                  sums.c3 + t.c3 * known};
        }
        x0 -= sums.c0.sum(), x1 -= sums.c1.sum(), x2 -= sums.c2.sum(), x3 -= sums.c3.sum();
      }
      const S* l = f.tile(j, j);
      x2 = x2 - l[11] * x3;
      x1 = (x1 - l[7] * x3) - l[6] * x2;
      x0 = ((x0 - l[3] * x3) - l[2] * x2) - l[1] * x1;
      Q::of(x0, x1, x2, x3).store(x + j);
    }
  });
}

// NOLINTBEGIN(bugprone-macro-parentheses): S is a type
#define ABUT_INSTANTIATE_COUPLED(S)                                                                \
  template bool load<Mirror::Trusted>(const CoupledLdlt<S>&, const Columns<S>&, const int*, int);  \
  template bool load<Mirror::Compared>(const CoupledLdlt<S>&, const Columns<S>&, const int*, int); \
  template int factor(const CoupledLdlt<S>&, int, int, const S*);                                  \
  template void solve(const CoupledLdlt<S>&, S*);
// NOLINTEND(bugprone-macro-parentheses)
ABUT_INSTANTIATE_COUPLED(float)
ABUT_INSTANTIATE_COUPLED(double)

}  // namespace abut::detail::derivative
