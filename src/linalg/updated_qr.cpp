#include "linalg/updated_qr.hpp"

#include "linalg/stream.hpp"

namespace abut::detail {
namespace {

/// `size` is not 0.
template <class Q, class S>
ABUT_INLINE S dot_by_quads(int size, const S* x, const S* y) {
  const S* const end = x + size;
  Q sum = read_quad<Q>(x) * read_quad<Q, 1>(y);
  while (x != end) {
    sum = sum + read_quad<Q>(x) * read_quad<Q, 1>(y);
  }
  return sum.sum();
}

/// For an x so short that it stays in registers.
template <std::size_t Quads, class Q, class S>
ABUT_INLINE void project_block(const S* q, int height, int count, const S* x, S* y) {
  BankedQuads<Q, Quads> block;
  block.read(x);
  for (const S* const end = y + count; y != end; ++y, q += height - 4 * int{Quads}) {
    Q sum = read_quad<Q>(q) * block.quads[0];
    ABUT_UNROLL for (std::size_t k = 1; k < Quads; ++k) {
      sum = computed_in<4>(sum);
      sum = sum + read_quad<Q>(q) * block.quads[k];
    }
    *y = sum.sum();
  }
}

/// y = Q' x, where x is 0 above the quad at `first`.
template <class Q, class S>
ABUT_INLINE void project_by_quads(const S* q, int height, int first, int count, const S* x, S* y) {
  const int size = height - first;
  q += first, x += first;
  if constexpr (!has_vector_unit<S>) {
    if (size == 12) {
      return project_block<3, Q>(q, height, count, x, y);
    }
    if (size == 8) {
      return project_block<2, Q>(q, height, count, x, y);
    }
    if (size == 4) {
      return project_block<1, Q>(q, height, count, x, y);
    }
  }
  int j = 0;
  for (; has_vector_unit<S> && j < count - 3; j += 4, q += 4 * height) {
    Q a = Q::load(q) * Q::load(x), b = Q::load(q + height) * Q::load(x);
    Q c = Q::load(q + 2 * height) * Q::load(x), d = Q::load(q + 3 * height) * Q::load(x);
    for (int i = 4; i < size; i += 4) {
      const Q part = Q::load(x + i);
      a = a + Q::load(q + i) * part;
      b = b + Q::load(q + height + i) * part;
      c = c + Q::load(q + 2 * height + i) * part;
      d = d + Q::load(q + 3 * height + i) * part;
    }
    y[j] = a.sum(), y[j + 1] = b.sum(), y[j + 2] = c.sum(), y[j + 3] = d.sum();
  }
  for (; j < count; ++j, q += height) {
    y[j] = dot_by_quads<Q>(size, q, x);
  }
}

/// x = from - Q y for this many quads, whose squares are added up if `Measured`.
template <std::size_t Quads, bool Measured, class Q, class S>
ABUT_INLINE void subtract_block(const S* q, int height, int count, const S* y, const S*& from,
                                S*& x, Q& squares) {
  BankedQuads<Q, Quads> rest;
  rest.read(from);
  for (const S* const end = y + count; y != end; ++y, q += height - 4 * int{Quads}) {
    const S weight = *y;
    ABUT_UNROLL for (Q& part : rest.quads) {
      part = part - read_quad<Q>(q) * weight;
    }
  }
  rest.write(x);
  if constexpr (Measured) {
    ABUT_UNROLL for (const Q& part : rest.quads) {
      squares = squares + part * part;
    }
  }
}

/// x = from - Q y. If `Measured`, returns the square of its length.
template <class Q, bool Measured, class S>
ABUT_INLINE S subtract_by_quads(const S* q, int height, int count, const S* y, const S* from,
                                S* x) {
  constexpr int quads = has_vector_unit<S> ? 4 : 3;  // As many as the registers hold.
  Q squares = Q::zero();
  int i = 0;
  for (; i + 4 * quads <= height; i += 4 * quads) {
    subtract_block<quads, Measured>(q + i, height, count, y, from, x, squares);
  }
  if (has_vector_unit<S> && i + 8 <= height) {
    subtract_block<2, Measured>(q + i, height, count, y, from, x, squares);
    i += 8;
  }
  for (; i < height; i += 4) {
    subtract_block<1, Measured>(q + i, height, count, y, from, x, squares);
  }
  return squares.sum();
}

}  // namespace

template <class S>
ABUT_KERNEL S append(const UpdatedQr<S>& qr, int j, const S* given, int zeros, S* scratch) {
  if (qr.height == 0) {
    return qr.r[0] = qr.inverses[0] = 0;
  }
  return vectorized<S>([factors = &qr, j, given, zeros, scratch](auto use) {
    using Q = typename decltype(use)::type;
    // Gram and Schmidt's step, and once more if it cancelled all but this share of the square.
    constexpr S cancelled = S(1) / 64;
    const S* q = factors->q;
    const int height = factors->height;
    S* column = factors->q_column(j);
    S* r = factors->r_column(j);
    const S* from = given;
    S whole = j == 0 ? dot_by_quads<Q>(height, from, from) : 0;
    S left = whole;
    for (int pass = 0; pass < 2 && j > 0; ++pass) {
      S* const found = pass == 0 ? r : scratch;
      project_by_quads<Q>(q, height, pass == 0 ? min(zeros & ~3, height - 4) : 0, j, from, found);
      left = subtract_by_quads<Q, true>(q, height, j, found, from, column);
      from = column;
      for (int k = 0; pass == 1 && k < j; ++k) {
        r[k] += scratch[k];
      }
      whole = left;  // By Pythagoras.
      for (int k = 0; k < j; ++k) {
        whole += r[k] * r[k];
      }
      if (left > whole * cancelled) {
        break;
      }
    }
    r[j] = std::sqrt(left);
    const S inverse = left > 0 ? 1 / r[j] : 0;
    factors->inverses[j] = inverse;
    for (const S* const end = from + height; from != end;) {
      write_quad(read_quad<Q>(from) * inverse, column);
    }
    return std::sqrt(whole);
  });
}

template <class S>
ABUT_KERNEL void remove(const UpdatedQr<S>& qr, int j, int count) {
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
ABUT_KERNEL void project(const UpdatedQr<S>& qr, int count, const S* x, S* y) {
  vectorized<S>([factors = &qr, count, x, y](auto use) {
    project_by_quads<typename decltype(use)::type>(factors->q, factors->height, 0, count, x, y);
  });
}

template <class S>
ABUT_KERNEL void subtract_columns(const UpdatedQr<S>& qr, int first, int count, const S* y, S* x) {
  vectorized<S>([q = qr.q_column(first), height = qr.height, count, y, x](auto use) {
    subtract_by_quads<typename decltype(use)::type, false>(q, height, count, y, x, x);
  });
}

template <class S>
void solve_upper(const UpdatedQr<S>& qr, int count, const S* y, S* x) {
  // By rows, with the newest unknown last, so that each sum waits for one product only.
  const S* last = qr.r_column(count);
  for (int i = count - 1; i >= 0; --i) {
    S rest = y[i];
    const S* entry = --last;
    const S* known = x + count;
    for (int j = count - 1; j != i; entry -= j, --j) {
      rest -= *entry * *--known;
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
ABUT_KERNEL S padded_dot(int size, const S* x, const S* y) {
  return size == 0 ? 0 : vectorized<S>([=](auto use) {
    return dot_by_quads<typename decltype(use)::type>(size, x, y);
  });
}

// NOLINTBEGIN(bugprone-macro-parentheses): S is a type
#define ABUT_INSTANTIATE_QR(S)                                                 \
  template S append(const UpdatedQr<S>&, int, const S*, int, S*);              \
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
