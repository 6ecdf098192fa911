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
    c0.store(to);
    c1.store(to + 4);
    c2.store(to + 8);
    c3.store(to + 12);
  }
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
  fill_quads<Q>(L.size, S(0), y);
  for (int j = first; j < end; ++j) {
    y[j] = x[j];
  }
  int i = first & ~3;
  S* to = y + i;
  for (const S* panel = L.panel(i); i < L.size; i += 4, panel += 4 * i, to += 4) {
    Q rest = load_to_change<Q>(to);
    const S* column = panel + 4 * first;
    for (const S* known = y + first; known < to; ++known) {
      rest = rest - read_quad<Q>(column) * *known;
    }
    const S* const l = panel + 4 * i;
    const S a = rest[0] * l[0];
    const S b = (rest[1] - a * l[1]) * l[5];
    const S c = ((rest[2] - a * l[2]) - b * l[6]) * l[10];
    const S d = (((rest[3] - a * l[3]) - b * l[7]) - c * l[11]) * l[15];
    Q::of(a, b, c, d).store(to);
  }
}

/// Solves L' y = x.
template <class S>
ABUT_NOINLINE void substitute_backward(const InverseRoot<S>& L, const S* x, S* y) {
  using Q = Quad<S, register_bytes<S>>;
  const S* l = L.panel(L.size);
  for (int i = L.size - 4; i >= 0; i -= 4, x = y) {
    l -= 16;
    const S d = x[i + 3] * l[15];
    const S c = (x[i + 2] - d * l[11]) * l[10];
    const S b = ((x[i + 1] - d * l[7]) - c * l[6]) * l[5];
    const S a = (((x[i] - d * l[3]) - c * l[2]) - b * l[1]) * l[0];
    const Q found = Q::of(a, b, c, d);
    found.store(y + i);
    l -= 4 * i;
    const S* column = l;
    for (int j = 0; j < i; j += 4) {
      ABUT_UNROLL for (int k = 0; k < 4; ++k) {
        y[j + k] = x[j + k] - (read_quad<Q>(column) * found).sum();
      }
    }
  }
}

}  // namespace

template <class S>
bool factor(InverseRoot<S>& K, const Panels<S>& H, const S* shift, S least_share) {
  K.inverted = false;
  return vectorized<S>([K, matrix = &H, shift, least_share](auto use) {
    using Q = typename decltype(use)::type;
    const Panels<S> H{matrix->entries, matrix->height, matrix->cols, nullptr};
    const std::ptrdiff_t across = H.height;
    const auto load = [](const S* from) { return load_to_change<Q>(from); };
    S* own = K.entries;
    for (int i = 0; i < K.size; i += 4, own += 4 * i) {
      const S* given = &H(i, 0);
      const S* l = K.entries;
      for (int j = 0; j < i; j += 4, given += 4 * across, l += 16) {
        FourColumns<Q> t{load(given), load(given + across), load(given + 2 * across),
                         load(given + 3 * across)};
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
      const auto column = [&](int k) { return load(given + min(k, H.cols - 1 - i) * across); };
      FourColumns<Q> t{load(given), column(1), column(2), column(3)};
      const Q least = abs(Q::of(t.c0[0], t.c1[1], t.c2[2], t.c3[3])) * least_share;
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
