#include "linalg/updated_qr.hpp"

#include "linalg/quad.hpp"

namespace abut::detail {
namespace {

template <class Q, class S>
ABUT_INLINE S dot_by_quads(int size, const S* x, const S* y) {
  Q sum = Q::zero();
  for (int i = 0; i < size; i += 4) {
    sum = sum + Q::load(x + i) * Q::load(y + i);
  }
  return sum.sum();
}

template <class Q, class S>
ABUT_INLINE void project_by_quads(const S* q, int height, int count, const S* x, S* y) {
  int j = 0;
  for (; has_vector_unit<S> && j < count - 3; j += 4, q += 4 * height) {
    Q a = Q::zero(), b = a, c = a, d = a;
    for (int i = 0; i < height; i += 4) {
      const Q part = Q::load(x + i);
      a = a + Q::load(q + i) * part;
      b = b + Q::load(q + height + i) * part;
      c = c + Q::load(q + 2 * height + i) * part;
      d = d + Q::load(q + 3 * height + i) * part;
    }
    y[j] = a.sum(), y[j + 1] = b.sum(), y[j + 2] = c.sum(), y[j + 3] = d.sum();
  }
  for (; j < count; ++j, q += height) {
    y[j] = dot_by_quads<Q>(height, q, x);
  }
}

/// Returns the square of the length of what is left.
template <class Q, class S>
ABUT_INLINE S subtract_by_quads(const S* q, int height, int count, const S* y, S* x) {
  Q squares = Q::zero();
  int i = 0;
  for (; has_vector_unit<S> && i + 16 <= height; i += 16) {
    std::array<Q, 4> rest{Q::load(x + i), Q::load(x + i + 4), Q::load(x + i + 8),
                          Q::load(x + i + 12)};
    for (std::ptrdiff_t j = 0; j < count; ++j) {
      ABUT_UNROLL for (std::size_t b = 0; b < 4; ++b) {
        rest[b] = rest[b] - Q::load(q + j * height + i + 4 * b) * y[j];
      }
    }
    ABUT_UNROLL for (std::size_t b = 0; b < 4; ++b) {
      rest[b].store(x + i + 4 * b);
      squares = squares + rest[b] * rest[b];
    }
  }
  for (; i < height; i += 4) {
    Q rest = Q::load(x + i);
    for (std::ptrdiff_t j = 0; j < count; ++j) {
      rest = rest - Q::load(q + j * height + i) * y[j];
    }
    rest.store(x + i);
    squares = squares + rest * rest;
  }
  return squares.sum();
}

}  // namespace

template <class S>
S append(const UpdatedQr<S>& qr, int j, S* scratch) {
  return vectorized<S>([factors = &qr, j, scratch](auto use) {
    using Q = typename decltype(use)::type;
    // Gram and Schmidt's step, and once more if it cancelled all but this share of the square.
    constexpr S cancelled = S(1) / 64;
    const S* q = factors->q;
    const int height = factors->height;
    S* column = factors->q_column(j);
    S* r = factors->r_column(j);
    const S whole = dot_by_quads<Q>(height, column, column);
    S left = whole;
    for (S* found = r; j > 0; found = scratch) {
      project_by_quads<Q>(q, height, j, column, found);
      left = subtract_by_quads<Q>(q, height, j, found, column);
      for (int k = 0; found == scratch && k < j; ++k) {
        r[k] += scratch[k];
      }
      if (found == scratch || left > whole * cancelled) {
        break;
      }
    }
    r[j] = std::sqrt(left);
    const S inverse = left > 0 ? 1 / r[j] : 0;
    factors->inverses[j] = inverse;
    for (int i = 0; i < height; i += 4) {
      (Q::load(column + i) * inverse).store(column + i);
    }
    return std::sqrt(whole);
  });
}

template <class S>
void remove(const UpdatedQr<S>& qr, int j, int count) {
  vectorized<S>([factors = &qr, j, count](auto use) {
    using Q = typename decltype(use)::type;
    const UpdatedQr<S> qr{factors->q, factors->r, factors->inverses, factors->height};
    for (int k = j; k + 1 < count; ++k) {
      S* to = qr.r_column(k);
      S* next = to + k + 1;
      const S length = std::sqrt(next[k] * next[k] + next[k + 1] * next[k + 1]);
      const S inverse = length > 0 ? 1 / length : 0;
      const S c = next[k] * inverse;
      const S s = next[k + 1] * inverse;
      for (int i = 0; i < k; ++i) {
        to[i] = next[i];
      }
      to[k] = length;
      qr.inverses[k] = inverse;
      for (int later = k + 2; later < count; ++later) {
        next += later;
        const S upper = next[k];
        next[k] = c * upper + s * next[k + 1];
        next[k + 1] = c * next[k + 1] - s * upper;
      }
      S* first = qr.q_column(k);
      for (int i = 0; i < qr.height; i += 4) {
        const Q a = Q::load(first + i);
        const Q b = Q::load(first + qr.height + i);
        (a * c + b * s).store(first + i);
        (b * c - a * s).store(first + qr.height + i);
      }
    }
  });
}

template <class S>
void project(const UpdatedQr<S>& qr, int count, const S* x, S* y) {
  vectorized<S>([factors = &qr, count, x, y](auto use) {
    project_by_quads<typename decltype(use)::type>(factors->q, factors->height, count, x, y);
  });
}

template <class S>
void subtract_columns(const UpdatedQr<S>& qr, int first, int count, const S* y, S* x) {
  vectorized<S>([q = qr.q_column(first), height = qr.height, count, y, x](auto use) {
    subtract_by_quads<typename decltype(use)::type>(q, height, count, y, x);
  });
}

template <class S>
void solve_upper(const UpdatedQr<S>& qr, int count, const S* y, S* x) {
  // By rows, with the newest unknown last, so that each sum waits for one product only.
  const S* last = qr.r_column(count > 0 ? count - 1 : 0);
  for (int i = count - 1; i >= 0; --i) {
    S rest = y[i];
    const S* column = last;
    for (int j = count - 1; j > i; column -= j, --j) {
      rest -= column[i] * x[j];
    }
    x[i] = rest * qr.inverses[i];
  }
}

template <class S>
void solve_lower(const UpdatedQr<S>& qr, int count, S* x) {
  const S* column = qr.r;
  for (int j = 0; j < count; ++j, column += j) {
    S rest = x[j];
    for (int i = 0; i < j; ++i) {
      rest -= column[i] * x[i];
    }
    x[j] = rest * qr.inverses[j];
  }
}

template <class S>
S padded_dot(int size, const S* x, const S* y) {
  return vectorized<S>(
      [=](auto use) { return dot_by_quads<typename decltype(use)::type>(size, x, y); });
}

// NOLINTBEGIN(bugprone-macro-parentheses): S is a type
#define ABUT_INSTANTIATE_QR(S)                                                 \
  template S append(const UpdatedQr<S>&, int, S*);                             \
  template void remove(const UpdatedQr<S>&, int, int);                         \
  template void project(const UpdatedQr<S>&, int, const S*, S*);               \
  template void subtract_columns(const UpdatedQr<S>&, int, int, const S*, S*); \
  template void solve_upper(const UpdatedQr<S>&, int, const S*, S*);           \
  template void solve_lower(const UpdatedQr<S>&, int, S*);                     \
  template S padded_dot(int, const S*, const S*);
// NOLINTEND(bugprone-macro-parentheses)
ABUT_INSTANTIATE_QR(float)
ABUT_INSTANTIATE_QR(double)

}  // namespace abut::detail
