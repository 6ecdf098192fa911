// Panel by panel from the top, in tiles of four by four. Until it is inverted, a diagonal tile
// holds the reciprocals of the factor's diagonal.
#include "linalg/inverse_root.hpp"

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

}  // namespace

template <class S>
bool factor(const InverseRoot<S>& K, const Panels<S>& H, const S* shift, S least_share) {
  return vectorized<S>([K, matrix = &H, shift, least_share](auto use) {
    using Q = typename decltype(use)::type;
    const Panels<S> H{matrix->entries, matrix->height, matrix->cols, nullptr};
    for (int i = 0; i < K.size; i += 4) {
      S* own = K.panel(i);
      for (int j = 0;; j += 4) {
        // In place of a column of padding, the last one serves: below the diagonal both are 0.
        const auto column = [&](int k) { return &H(i, min(j + k, H.cols - 1)); };
        FourColumns<Q> t{Q::load(column(0)), Q::load(column(1)), Q::load(column(2)),
                         Q::load(column(3))};
        const S* l = K.panel(j);
        for (int k = 0; k < j; ++k, l += 4) {
          t.subtract(Q::load(own + 4 * k), l, 1);
        }
        if (j == i) {
          const Q diagonal = Q::of(column(0)[0], column(1)[1], column(2)[2], column(3)[3]);
          if (!factor_corner(t, shift + i, abs(diagonal) * least_share, own + 4 * i)) {
            return false;
          }
          break;
        }
        t.c0 = t.c0 * l[0];
        t.c1 = (t.c1 - t.c0 * l[1]) * l[5];
        t.c2 = ((t.c2 - t.c0 * l[2]) - t.c1 * l[6]) * l[10];
        t.c3 = (((t.c3 - t.c0 * l[3]) - t.c1 * l[7]) - t.c2 * l[11]) * l[15];
        t.store(own + 4 * j);
      }
    }
    return true;
  });
}

template <class S>
void invert(const InverseRoot<S>& K) {
  vectorized<S>([K](auto use) {
    using Q = typename decltype(use)::type;
    for (int i = 0; i < K.size; i += 4) {
      S* own = K.panel(i);
      const S* corner = own + 4 * i;
      inverse_of_corner<Q>(corner).store(own + 4 * i);
      // A tile needs only those of the factor that are not to its left, so it takes its own place.
      for (int j = 0; j < i; j += 4) {
        FourColumns<Q> t{Q::zero(), Q::zero(), Q::zero(), Q::zero()};
        for (int k = j; k < i; k += 4) {
          const S* above = K.panel(k) + 4 * j;
          for (int r = 0; r < 4; ++r) {
            t.subtract(Q::load(own + 4 * (k + r)), above + r, 4);
          }
        }
        t.store(own + 4 * j);
        for (S* c = own + 4 * j; c != own + 4 * j + 16; c += 4) {
          ((Q::load(corner) * c[0] + Q::load(corner + 4) * c[1]) +
           (Q::load(corner + 8) * c[2] + Q::load(corner + 12) * c[3]))
              .store(c);
        }
      }
    }
  });
}

template <class S>
void set_identity(const InverseRoot<S>& K) {
  for (int i = 0; i < K.size; i += 4) {
    fill(4 * (i + 4), S(0), K.panel(i));
    for (int r = 0; r < 4; ++r) {
      K.panel(i)[4 * i + 5 * r] = 1;
    }
  }
}

template <class S>
void multiply(const InverseRoot<S>& K, const SparseRow<S>& x, S* y) {
  vectorized<S>([root = &K, row = &x, y](auto use) {
    using Q = typename decltype(use)::type;
    const SparseRow<S> x{row->entries, row->stride, {row->extent.first, row->extent.end}};
    const S* panel = root->entries;
    for (int i = 0, size = root->size; i < size; i += 4, panel += 4 * i) {
      Q sum = Q::zero();
      for (int j = x.extent.first, end = min(x.extent.end, i + 4); j < end; ++j) {
        sum = sum + Q::load(panel + 4 * j) * x[j];
      }
      sum.store(y + i);
    }
  });
}

template <class S>
void multiply_transposed(const InverseRoot<S>& K, const S* x, S* y) {
  vectorized<S>([root = &K, x, y](auto use) {
    using Q = typename decltype(use)::type;
    const InverseRoot<S> K{root->entries, root->size};
    for (int j = 0; j < K.size; j += 4) {
      const S* tile = K.panel(j) + 4 * j;
      Q part = Q::load(x + j);
      FourColumns<Q> t{Q::load(tile) * part, Q::load(tile + 4) * part, Q::load(tile + 8) * part,
                       Q::load(tile + 12) * part};
      for (int i = j + 4; i < K.size; i += 4) {
        tile += 4 * i;
        part = Q::load(x + i);
        t = {t.c0 + Q::load(tile) * part, t.c1 + Q::load(tile + 4) * part,
             t.c2 + Q::load(tile + 8) * part, t.c3 + Q::load(tile + 12) * part};
      }
      Q::of(t.c0.sum(), t.c1.sum(), t.c2.sum(), t.c3.sum()).store(y + j);
    }
  });
}

// NOLINTBEGIN(bugprone-macro-parentheses): S is a type
#define ABUT_INSTANTIATE_ROOT(S)                                              \
  template bool factor(const InverseRoot<S>&, const Panels<S>&, const S*, S); \
  template void invert(const InverseRoot<S>&);                                \
  template void set_identity(const InverseRoot<S>&);                          \
  template void multiply(const InverseRoot<S>&, const SparseRow<S>&, S*);     \
  template void multiply_transposed(const InverseRoot<S>&, const S*, S*);
// NOLINTEND(bugprone-macro-parentheses)
ABUT_INSTANTIATE_ROOT(float)
ABUT_INSTANTIATE_ROOT(double)

}  // namespace abut::detail
