#include "linalg/lu.hpp"

#include <utility>

#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

/// Eliminates below the diagonal in the columns from `first` up to `end`, at most four, and swaps
/// whole rows. Each pivot is replaced by its reciprocal.
template <class S>
ABUT_INLINE bool factor_panel(const Lu<S>& f, int first, int end) {
  for (int k = first; k < end; ++k) {
    S* pivot_column = f.column(k);
    int best = k;
    S most = abs(pivot_column[k]);
    for (int i = k + 1; i < f.m; ++i) {
      if (abs(pivot_column[i]) > most) {
        most = abs(pivot_column[i]);
        best = i;
      }
    }
    if (!(most >= smallest<S> && most <= largest<S>)) {
      return false;
    }
    f.swaps[k] = best;
    if (best != k) {
      for (int j = 0; j < f.m; ++j) {
        std::swap(f.column(j)[k], f.column(j)[best]);
      }
    }
    const S inverse = 1 / pivot_column[k];
    pivot_column[k] = inverse;
    for (int i = k + 1; i < f.m; ++i) {
      pivot_column[i] *= inverse;
    }
    for (int j = k + 1; j < end; ++j) {
      add_scaled(f.m - k - 1, -f.column(j)[k], pivot_column + k + 1, f.column(j) + k + 1);
    }
  }
  return true;
}

/// Applies the four columns from k on to every later column.
template <class Q, class S>
ABUT_INLINE void update_trailing(const Lu<S>& f, int k) {
  const S* l0 = f.column(k);
  const S* l1 = f.column(k + 1);
  const S* l2 = f.column(k + 2);
  const S* l3 = f.column(k + 3);
  for (int j = k + 4; j < f.m; ++j) {
    S* column = f.column(j);
    const S u0 = column[k];
    const S u1 = column[k + 1] - l0[k + 1] * u0;
    const S u2 = (column[k + 2] - l0[k + 2] * u0) - l1[k + 2] * u1;
    const S u3 = ((column[k + 3] - l0[k + 3] * u0) - l1[k + 3] * u1) - l2[k + 3] * u2;
    column[k + 1] = u1, column[k + 2] = u2, column[k + 3] = u3;
    if (u0 == 0 && u1 == 0 && u2 == 0 && u3 == 0) {
      continue;  // Contacts that share no body.
    }
    padded_sweep<S, Q>(k + 4, f.m, [=](auto at) {
      at.set(column, at(column) - ((at(l0) * u0 + at(l1) * u1) + (at(l2) * u2 + at(l3) * u3)));
    });
  }
}

template <class Q, class S>
void subtract_multiple(int height, S multiplier, const S* __restrict from, S* __restrict column) {
  for (std::ptrdiff_t i = 0; i < height; i += 4) {
    (Q::load(column + i) - Q::load(from + i) * multiplier).store(column + i);
  }
}

template <class Q, class S, class Height>
void exchange_columns(S* entries, Height height, int size, int row, int pivot, S tilt) {
  const auto entry = [=](const S* column) { return column[row] - tilt * column[size - 1]; };
  S* pivot_column = entries + std::ptrdiff_t{pivot} * height;
  const S inverse = 1 / entry(pivot_column);
  padded_sweep<S, Q>(0, height, [=](auto at) { at.set(pivot_column, at(pivot_column) * inverse); });
  const S* end = entries + std::ptrdiff_t{size} * height;
  for (S* column = entries; column != end; column += height) {
    if (column == pivot_column) {
      continue;
    }
    if (const S multiplier = entry(column); multiplier != 0) {
      subtract_multiple<Q>(height, multiplier, pivot_column, column);
    }
    column[row] = 0;
  }
  pivot_column[row] = 0;
}

}  // namespace

template <class S>
bool factor(const Lu<S>& factors) {
  return vectorized<S>([&f = factors](auto use) {
    for (int j = 0; j < f.m; ++j) {
      fill(padded(f.m) - f.m, S(0), f.column(j) + f.m);
    }
    for (int k = 0; k < f.m; k += 4) {
      if (!factor_panel(f, k, min(k + 4, f.m))) {
        return false;
      }
      if (k + 4 < f.m) {
        update_trailing<typename decltype(use)::type>(f, k);
      }
    }
    return true;
  });
}

template <class S>
void solve(const Lu<S>& factors, S* x) {
  vectorized<S>([&f = factors, x](auto /*the compiler vectorizes the inner loops*/) {
    for (int k = 0; k < f.m; ++k) {
      std::swap(x[k], x[f.swaps[k]]);
    }
    for (int k = 0; k < f.m; ++k) {
      add_scaled(f.m - k - 1, -x[k], f.column(k) + k + 1, x + k + 1);
    }
    for (int k = f.m - 1; k >= 0; --k) {
      x[k] *= f.column(k)[k];
      add_scaled(k, -x[k], f.column(k), x);
    }
  });
}

template <class S>
void exchange(S* entries, int height, int size, int row, int pivot, S tilt) {
  vectorized<S>([=](auto use) {
    using Q = typename decltype(use)::type;
    const auto with_height = [=](auto known) {
      exchange_columns<Q>(entries, known, size, row, pivot, tilt);
    };
    // The loop over a short column is unrolled if its length is known.
    if constexpr (has_vector_unit<S>) {
      switch (height) {
        case 8:
          return with_height(std::integral_constant<int, 8>{});
        case 12:
          return with_height(std::integral_constant<int, 12>{});
        case 16:
          return with_height(std::integral_constant<int, 16>{});
        default:
          break;
      }
    }
    with_height(height);
  });
}

template bool factor(const Lu<float>&);
template bool factor(const Lu<double>&);
template void solve(const Lu<float>&, float*);
template void solve(const Lu<double>&, double*);
template void exchange(float*, int, int, int, int, float);
template void exchange(double*, int, int, int, int, double);

}  // namespace abut::detail
