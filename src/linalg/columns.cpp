#include "linalg/columns.hpp"

#include "linalg/vector.hpp"

namespace abut::detail {

template <class S>
void multiply_closely(const Columns<S>& M, const S* x, const S* offset, S* y, S* low) {
  for (int i = 0; i < M.n; ++i) {
    y[i] = offset[i];
    low[i] = 0;
  }
  vectorized<S>([&M, x, y, low](auto /*the compiler vectorizes the inner loop*/) {
    for (int j = 0; j < M.n; ++j) {
      const S factor = x[j];
      const S* column = M.column(j);
      const int end = factor == 0 ? 0 : M.end(j);
      for (int i = M.first(j); i < end; ++i) {
        add_product_closely(column[i], factor, y[i], low[i]);
      }
    }
  });
  add_scaled(M.n, S(1), low, y);
}

template <class S>
void multiply_transposed(const Columns<S>& M, const S* x, S* y) {
  for (int j = 0; j < M.n; ++j) {
    const int first = M.first(j);
    y[j] = dot(M.end(j) - first, M.column(j) + first, x + first);
  }
}

namespace {

/// Of a dense M with four rows or more: whether no entry is further from its mirror image than the
/// least diagonal entry allows.
template <class S>
bool plainly_symmetric(const Columns<S>& M) {
  return vectorized<S>([data = M.data, stride = M.stride, n = M.n](auto use) {
    using Q = typename decltype(use)::type;
    Q gaps = Q::zero();
    Q least = Q::all(infinity<S>);
    for (int next = 0; next < n; next += 4) {
      const int i = min(next, n - 4);
      const S* across = data + i;
      const S* down = data + i * stride;
      const S* corner = down + i;
      least = min(least, Q::of(corner[0], corner[stride + 1], corner[2 * stride + 2],
                               corner[3 * stride + 3]));
      for (; down != corner + 3; ++down, across += stride) {
        const Q mirror = Q::of(down[0], down[stride], down[2 * stride], down[3 * stride]);
        gaps = gaps + abs(Q::load(across) - mirror);  // A maximum would pass over NaN.
      }
    }
    return gaps.sum() <= -(Q::zero() - least).largest() * mirror_slack<S>;
  });
}

}  // namespace

template <class S>
bool nearly_symmetric(const Columns<S>& M) {
  if constexpr (has_vector_unit<S>) {
    if (M.n >= 4 && M.dense() && plainly_symmetric(M)) {
      return true;
    }
  }
  for (int j = 0; j < M.n; ++j) {
    const int end = M.end(j);
    const S* column = M.column(j);
    for (int i = j + 1; i < end; ++i) {
      if (column[i] != M.data[j + i * M.stride] && !nearly_equal_to_mirror(M, i, j)) {
        return false;
      }
    }
  }
  return true;
}

template <class S>
ABUT_RARE int first_non_finite_row(const Columns<S>& M) {
  int row = M.n;
  for (int j = 0; j < M.n; ++j) {
    const int first = M.first(j);
    const int found = first + first_non_finite(M.end(j) - first, M.column(j) + first);
    row = found < M.end(j) ? min(row, found) : row;
  }
  return row;
}

// NOLINTBEGIN(bugprone-macro-parentheses): S is a type
#define ABUT_INSTANTIATE(S)                                                      \
  template void multiply_closely(const Columns<S>&, const S*, const S*, S*, S*); \
  template void multiply_transposed(const Columns<S>&, const S*, S*);            \
  template bool nearly_symmetric(const Columns<S>&);                             \
  template int first_non_finite_row(const Columns<S>&);
// NOLINTEND(bugprone-macro-parentheses)
ABUT_INSTANTIATE(float)
ABUT_INSTANTIATE(double)

}  // namespace abut::detail
