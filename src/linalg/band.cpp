#include "linalg/band.hpp"

#include <utility>

#include "linalg/quad.hpp"
#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

// Both return a pointer that is indexed by the row.
template <class S>
ABUT_INLINE S* column_of(const BandLdlt<S>& f, int j) {
  return f.entries + std::ptrdiff_t{j} * f.k;
}
template <class S>
ABUT_INLINE S* column_of(const BandLu<S>& f, int j) {
  return f.entries + (std::ptrdiff_t{3} * j + 2) * f.k;
}

template <class Factors>
ABUT_INLINE int below(const Factors& f, int j) {
  return min(f.k, f.n - 1 - j);
}

}  // namespace

template <class S>
bool factor(const BandLdlt<S>& factors, const Columns<S>& M, const S* shift) {
  // Left-looking, so that only one column is written while the band streams past.
  return vectorized<S>([&f = factors, &M, shift](auto /*the compiler vectorizes the inner loops*/) {
    for (int j = 0; j < f.n; ++j) {
      S* column = column_of(f, j);
      const int count = below(f, j);
      if (shift[j] == infinity<S>) {
        column[j] = largest<S>;
        fill(count, S(0), column + j + 1);
        continue;
      }
      for (int i = j; i <= j + count; ++i) {
        column[i] = shift[i] == infinity<S> ? 0 : M(i, j);
      }
      column[j] += shift[j];
      for (int p = max(0, j - f.k); p < j; ++p) {
        const S* earlier = column_of(f, p);
        if (earlier[j] != 0) {
          add_scaled(p + below(f, p) - j + 1, -earlier[j] * earlier[p], earlier + j, column + j);
        }
      }
      if (!(column[j] > 0)) {
        return false;
      }
      const S inverse = 1 / column[j];
      for (int i = j + 1; i <= j + count; ++i) {
        column[i] *= inverse;
      }
    }
    return true;
  });
}

template <class S>
void solve(const BandLdlt<S>& factors, S* x) {
  vectorized<S>([&f = factors, x](auto use) {
    using Q = typename decltype(use)::type;
    for (int j = 0; j < f.n; ++j) {
      add_scaled(below(f, j), -x[j], column_of(f, j) + j + 1, x + j + 1);
    }
    for (int j = f.n - 1; j >= 0; --j) {
      const S* column = column_of(f, j);
      // From the far end, so that the entry just found is needed last.
      int end = j + below(f, j) + 1;
      Q far = Q::zero();
      for (; end > j + 8; end -= 4) {
        far = far + Q::load(column + end - 4) * Q::load(x + end - 4);
      }
      S value = (column[j] == largest<S> ? 0 : x[j] / column[j]) - far.sum();
      for (int i = end - 1; i > j; --i) {
        value -= column[i] * x[i];
      }
      x[j] = value;
    }
  });
}

template <class S>
bool factor(const BandLu<S>& factors, const Columns<S>& M, const S* shift, const S* row_scales) {
  const BandLu<S>& f = factors;
  for (int j = 0; j < f.n; ++j) {
    S* column = column_of(f, j);
    const bool struck = shift[j] == infinity<S>;
    for (int i = max(0, j - 2 * f.k); i < M.end(j); ++i) {
      const bool zero = struck || i < M.first(j) || shift[i] == infinity<S>;
      column[i] = zero ? 0 : M(i, j) * row_scales[i];
    }
    column[j] = struck ? 1 : (M(j, j) + shift[j]) * row_scales[j];
  }
  for (int k = 0; k < f.n; ++k) {
    S* pivot_column = column_of(f, k);
    const int count = below(f, k);
    int best = k;
    for (int i = k + 1; i <= k + count; ++i) {
      best = abs(pivot_column[i]) > abs(pivot_column[best]) ? i : best;
    }
    if (!(abs(pivot_column[best]) >= smallest<S> && is_finite(pivot_column[best]))) {
      return false;
    }
    f.swaps[k] = best;
    std::swap(pivot_column[k], pivot_column[best]);
    const S inverse = 1 / pivot_column[k];
    pivot_column[k] = shift[k] == infinity<S> ? 0 : inverse;
    for (int i = k + 1; i <= k + count; ++i) {
      pivot_column[i] *= inverse;
    }
    for (int j = k + 1; j < min(f.n, k + 2 * f.k + 1); ++j) {
      S* column = column_of(f, j);
      std::swap(column[k], column[best]);
      if (column[k] != 0) {
        add_scaled(count, -column[k], pivot_column + k + 1, column + k + 1);
      }
    }
  }
  return true;
}

template <class S>
void solve(const BandLu<S>& factors, S* x) {
  const BandLu<S>& f = factors;
  for (int k = 0; k < f.n; ++k) {
    std::swap(x[k], x[f.swaps[k]]);
    add_scaled(below(f, k), -x[k], column_of(f, k) + k + 1, x + k + 1);
  }
  for (int k = f.n - 1; k >= 0; --k) {
    const int first = max(0, k - 2 * f.k);
    x[k] *= column_of(f, k)[k];
    add_scaled(k - first, -x[k], column_of(f, k) + first, x + first);
  }
}

// NOLINTBEGIN(bugprone-macro-parentheses): S is a type
#define ABUT_INSTANTIATE(S)                                                      \
  template bool factor(const BandLdlt<S>&, const Columns<S>&, const S*);         \
  template void solve(const BandLdlt<S>&, S*);                                   \
  template bool factor(const BandLu<S>&, const Columns<S>&, const S*, const S*); \
  template void solve(const BandLu<S>&, S*);
// NOLINTEND(bugprone-macro-parentheses)
ABUT_INSTANTIATE(float)
ABUT_INSTANTIATE(double)

}  // namespace abut::detail
