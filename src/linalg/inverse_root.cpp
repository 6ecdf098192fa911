// Panel by panel from the top, in tiles of four by four. Until it is inverted, a diagonal tile
// holds the reciprocals of the factor's diagonal.
#include "linalg/inverse_root.hpp"

#include "linalg/stream.hpp"
#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

template <class Q>
struct FourColumns {
  Q c0, c1, c2, c3;

  /// Takes off the product of a column and the row whose entries are `step` apart.
  template <class S>
  ABUT_INLINE void subtract(const Q& column, const S* row, int step) {
    c0 = c0 - column * row[0];
    c1 = c1 - column * row[step];
    c2 = c2 - column * row[2 * step];
    c3 = c3 - column * row[3 * step];
  }
  /// The same for the row that comes next in memory.
  template <class S>
  ABUT_INLINE void subtract_next(const Q& column, const S*& row) {
    if constexpr (has_vector_unit<S>) {
      subtract(column, (row += 4) - 4, 1);
    } else {
      const Q entries = read_quad<Q, 1>(row);
      subtract(column, std::array{entries[0], entries[1], entries[2], entries[3]}.data(), 1);
    }
  }
  /// The same for the column that comes next in memory, and its transpose.
  template <class S>
  ABUT_INLINE void subtract_square(const S*& column) {
    const Q entries = read_quad<Q>(column);
    if constexpr (has_vector_unit<S>) {
      subtract(entries, column - 4, 1);
    } else {
      subtract(entries, std::array{entries[0], entries[1], entries[2], entries[3]}.data(), 1);
    }
  }
  template <class S>
  ABUT_INLINE void store(S* to) const {
    write_quad<2>(c0, to);
    write_quad<3>(c1, to);
    write_quad<4>(c2, to);
    write_quad<5>(c3, to);
  }
};

/// A diagonal tile of the factor: the reciprocals of its diagonal, and the entries below.
template <class S>
struct Corner {
  ABUT_INLINE explicit Corner(const S* tile) : i1(tile[5]), i3(tile[15]) {
    load_pair(tile, i0, l10);
    load_pair(tile + 2, l20, l30);
    load_pair(tile + 6, l21, l31);
    load_pair(tile + 10, i2, l32);
  }

  S i0, l10, l20, l30, i1, l21, l31, i2, l32, i3;
};

template <class Q, class S>
ABUT_INLINE bool factor_corner(const FourColumns<Q>& t, const S* shift, const Q& least, S* to) {
  const S d0 = t.c0[0] + shift[0];
  const S i0 = 1 / std::sqrt(d0);
  const S l10 = t.c0[1] * i0, l20 = t.c0[2] * i0, l30 = t.c0[3] * i0;
  const S d1 = (t.c1[1] + shift[1]) - l10 * l10;
  const S i1 = 1 / std::sqrt(d1);
  const S l21 = (t.c1[2] - l20 * l10) * i1, l31 = (t.c1[3] - l30 * l10) * i1;
  const S d2 = ((t.c2[2] + shift[2]) - l20 * l20) - l21 * l21;
  const S i2 = 1 / std::sqrt(d2);
  const S l32 = ((t.c2[3] - l30 * l20) - l31 * l21) * i2;
  const S d3 = (((t.c3[3] + shift[3]) - l30 * l30) - l31 * l31) - l32 * l32;
  to[0] = i0, to[1] = l10, to[2] = l20, to[3] = l30;
  to[5] = i1, to[6] = l21, to[7] = l31;
  to[10] = i2, to[11] = l32;
  to[15] = 1 / std::sqrt(d3);
  return d0 > least[0] && d1 > least[1] && d2 > least[2] && d3 > least[3];
}

template <class Q, class S>
ABUT_INLINE FourColumns<Q> inverse_of_corner(const S* l) {
  const S k10 = -(l[1] * l[0]) * l[5];
  const S k21 = -(l[6] * l[5]) * l[10];
  const S k32 = -(l[11] * l[10]) * l[15];
  const S k20 = -(l[2] * l[0] + l[6] * k10) * l[10];
  const S k31 = -(l[7] * l[5] + l[11] * k21) * l[15];
  const S k30 = -((l[3] * l[0] + l[7] * k10) + l[11] * k20) * l[15];
  return {Q::of(l[0], k10, k20, k30), Q::of(0, l[5], k21, k31), Q::of(0, 0, l[10], k32),
          Q::of(0, 0, 0, l[15])};
}

/// Solves L y = x, from the first entry of x that may not be 0.
template <class S>
ABUT_NOINLINE void substitute_forward(const InverseRoot<S>& L, const SparseRow<S>& x, S* y) {
  using Q = Quad<S, register_bytes<S>>;
  const auto [first, end] = x.extent;
  const S* const last = y + L.size;
  S* to = y + (first & ~3);
  const S* given = x.entries;
  if (end - first != L.size || x.stride != 1) {  // A whole vector is read where it is.
    fill_quads<Q>(L.size, S(0), y);
    const S* entry = x.entries + first * x.stride;
    for (S* copy = y + first; copy < y + end; ++copy, entry += x.stride) {
      *copy = *entry;
    }
    given = to;
  }
  for (const S* column = L.panel(first & ~3) + 4 * (first & ~3); to != last;
       column += 16 + 4 * first) {
    Q rest = load_quad<Q, 1>(given);
    given += 4;
    for (const S* known = y + first; known < to; ++known) {
      rest = rest - read_quad<Q>(column) * *known;
    }
    Corner<S> l(column);
    const S a = rest[0] * l.i0;
    const S b = (rest[1] - a * l.l10) * l.i1;
    const S c = ((rest[2] - a * l.l20) - b * l.l21) * l.i2;
    const S d = (((rest[3] - a * l.l30) - b * l.l31) - c * l.l32) * l.i3;
    write_quad<1>(Q::of(a, b, c, d), to);
  }
}

/// Solves L' y = x.
template <class S>
ABUT_NOINLINE void substitute_backward(const InverseRoot<S>& L, const S* x, S* y) {
  using Q = Quad<S, register_bytes<S>>;
  const S* panel = L.panel(L.size);
  for (std::ptrdiff_t i = L.size - 4; i >= 0; i -= 4, x = y) {
    Corner<S> l(panel - 16);
    Q rest = load_quad<Q, 1>(x + i);
    const S d = rest[3] * l.i3;
    const S c = (rest[2] - d * l.l32) * l.i2;
    const S b = ((rest[1] - d * l.l31) - c * l.l21) * l.i1;
    const S a = (((rest[0] - d * l.l30) - c * l.l20) - b * l.l10) * l.i0;
    Q found = Q::of(a, b, c, d);
    store_quad<1>(found, y + i);
    const S* const corner = panel - 16;
    panel = corner - 4 * i;
    S* to = y;
    for (const S* column = panel; column != corner;) {
      Q known = read_quad<Q, 2>(x);
      ABUT_UNROLL for (std::size_t k = 0; k < 4; ++k) {
        *to++ = known[k] - (read_quad<Q>(column) * found).sum();
      }
    }
  }
}

}  // namespace

template <class S>
ABUT_KERNEL bool factor(InverseRoot<S>& K, const Panels<S>& H, const S* shift, S least_share) {
  K.inverted = false;
  return vectorized<S>([K, matrix = &H, shift, least_share](auto use) {
    using Q = typename decltype(use)::type;
    const Panels<S> H{matrix->entries, matrix->height, matrix->cols, nullptr};
    const std::ptrdiff_t across = H.height;
    S* own = K.entries;
    for (int i = 0; i < K.size; i += 4, own += 4 * i) {
      const S* given = &H(i, 0);
      const S* l = K.entries;
      for (int j = 0; j < i; j += 4, given += 4 * across, l += 16) {
        FourColumns<Q> t{load_quad<Q, 2>(given), load_quad<Q, 3>(given + across),
                         load_quad<Q, 4>(given + 2 * across), load_quad<Q, 5>(given + 3 * across)};
        for (const S *left = own, *end = l + 4 * j; l != end;) {
          t.subtract_next(read_quad<Q>(left), l);
        }
        t.c0 = t.c0 * l[0];
        t.c1 = (t.c1 - t.c0 * l[1]) * l[5];
        t.c2 = ((t.c2 - t.c0 * l[2]) - t.c1 * l[6]) * l[10];
        t.c3 = (((t.c3 - t.c0 * l[3]) - t.c1 * l[7]) - t.c2 * l[11]) * l[15];
        t.store(own + 4 * j);
      }
      // In place of a column of padding, the last one serves: below the diagonal both are 0.
      const auto column = [&](int k) { return given + min(k, H.cols - 1 - i) * across; };
      FourColumns<Q> t{load_quad<Q, 2>(given), load_quad<Q, 3>(column(1)),
                       load_quad<Q, 4>(column(2)), load_quad<Q, 5>(column(3))};
      Q least = abs(Q::of(t.c0[0], t.c1[1], t.c2[2], t.c3[3])) * least_share;
      while (l != own + 4 * i) {
        t.subtract_square(l);
      }
      if (!factor_corner(t, shift + i, least, own + 4 * i)) {
        return false;
      }
    }
    return true;
  });
}

/// Solves K L = I from the bottom right, so each tile takes the place of the last one it needs.
template <class S>
void invert(InverseRoot<S>& K) {
  K.inverted = true;
  vectorized<S>([K](auto use) {
    using Q = typename decltype(use)::type;
    for (int i = K.size - 4; i >= 0; i -= 4) {
      S* own = K.panel(i);
      inverse_of_corner<Q>(own + 4 * i).store(own + 4 * i);
      for (int j = i - 4; j >= 0; j -= 4) {
        FourColumns<Q> t{Q::zero(), Q::zero(), Q::zero(), Q::zero()};
        const S* const l = K.panel(j) + 4 * j;
        const S* right = own + 4 * (j + 4);
        const S* tile = l;
        for (int k = j + 4; k <= i; k += 4) {
          tile += 4 * k;
          for (const S* row = tile; row != tile + 4; ++row) {
            t.subtract(read_quad<Q>(right), row, 4);
          }
        }
        t.c3 = t.c3 * l[15];
        t.c2 = (t.c2 - t.c3 * l[11]) * l[10];
        t.c1 = ((t.c1 - t.c3 * l[7]) - t.c2 * l[6]) * l[5];
        t.c0 = (((t.c0 - t.c3 * l[3]) - t.c2 * l[2]) - t.c1 * l[1]) * l[0];
        t.store(own + 4 * j);
      }
    }
  });
}

template <class S>
void set_identity(InverseRoot<S>& K) {
  K.inverted = true;
  for (int i = 0; i < K.size; i += 4) {
    fill(4 * (i + 4), S(0), K.panel(i));
    for (int r = 0; r < 4; ++r) {
      K.panel(i)[4 * i + 5 * r] = 1;
    }
  }
}

template <class S>
void multiply(const InverseRoot<S>& K, const SparseRow<S>& x, S* y) {
  if (!K.inverted) {
    return substitute_forward(K, x, y);
  }
  vectorized<S>([root = &K, row = &x, y](auto use) {
    using Q = typename decltype(use)::type;
    const auto [first, end] = row->extent;
    const std::ptrdiff_t stride = row->stride;
    const S* const start = row->entries + first * stride;
    const S* panel = root->entries + 4 * first;
    S* to = y;
    for (int i = 4, size = root->size; i <= size; panel += 4 * i, i += 4) {
      Q sum = Q::zero();
      const S* column = panel;
      const S* entry = start;
      for (int left = min(end, i) - first; left > 0; --left, entry += stride) {
        sum = sum + read_quad<Q>(column) * *entry;
      }
      write_quad<1>(sum, to);
    }
  });
}

template <class S>
void multiply_transposed(const InverseRoot<S>& K, const S* x, S* y) {
  if (!K.inverted) {
    return substitute_backward(K, x, y);
  }
  vectorized<S>([root = &K, x, y](auto use) {
    using Q = typename decltype(use)::type;
    const InverseRoot<S> K{root->entries, root->size};
    const S* corner = K.entries;
    for (int j = 0; j < K.size; j += 4, corner += 4 * j + 16) {
      const S* tile = corner;
      const S* next = x + j;
      Q part = read_quad<Q, 1>(next);
      FourColumns<Q> t{read_quad<Q>(tile) * part, read_quad<Q>(tile) * part,
                       read_quad<Q>(tile) * part, read_quad<Q>(tile) * part};
      for (int i = j + 4; i < K.size; i += 4) {
        tile += 4 * i - 16;
        part = read_quad<Q, 1>(next);
        t = {t.c0 + read_quad<Q>(tile) * part, t.c1 + read_quad<Q>(tile) * part,
             t.c2 + read_quad<Q>(tile) * part, t.c3 + read_quad<Q>(tile) * part};
      }
      Q::of(t.c0.sum(), t.c1.sum(), t.c2.sum(), t.c3.sum()).store(y + j);
    }
  });
}

// NOLINTBEGIN(bugprone-macro-parentheses): S is a type
#define ABUT_INSTANTIATE_ROOT(S)                                          \
  template bool factor(InverseRoot<S>&, const Panels<S>&, const S*, S);   \
  template void invert(InverseRoot<S>&);                                  \
  template void set_identity(InverseRoot<S>&);                            \
  template void multiply(const InverseRoot<S>&, const SparseRow<S>&, S*); \
  template void multiply_transposed(const InverseRoot<S>&, const S*, S*);
// NOLINTEND(bugprone-macro-parentheses)
ABUT_INSTANTIATE_ROOT(float)
ABUT_INSTANTIATE_ROOT(double)

}  // namespace abut::detail
