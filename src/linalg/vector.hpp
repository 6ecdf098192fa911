// Loops over vectors. Sums run in index order, which no compiler may change.
#pragma once

#include "linalg/sweep.hpp"

namespace abut::detail {

template <class T>
void copy(int n, const T* from, T* to) {
  for (int i = 0; i < n; ++i) {
    to[i] = from[i];
  }
}

template <class T>
inline void fill(int n, T value, T* to) {
  if constexpr (std::is_floating_point_v<T>) {
    sweep<T>(n, [=](auto at) { at.set(to, at.all(value)); });
  } else {
    for (int i = 0; i < n; ++i) {
      to[i] = value;
    }
  }
}

/// y += a x
template <class S>
ABUT_INLINE void add_scaled(int n, S a, const S* __restrict x, S* __restrict y) {
  for (int i = 0; i < n; ++i) {
    y[i] += a * x[i];
  }
}

template <class S>
S dot(int n, const S* x, const S* y) {
  S sum = 0;
  for (int i = 0; i < n; ++i) {
    sum += x[i] * y[i];
  }
  return sum;
}

/// Passes over NaN.
template <class S>
S max_abs(int n, const S* x) {
  return max_over<S>(n, [x](auto at) { return abs(at(x)); });
}

/// The index of the first NaN or infinity, or n.
template <class S>
int first_non_finite(int n, const S* x) {
  int i = 0;
  while (i < n && is_finite(x[i])) {
    ++i;
  }
  return i;
}

template <class S>
bool all_finite(int n, const S* x) {
  const auto check = [x](auto at) { return Totals{at.all(0), nan_unless_finite(at(x))}; };
  return totals_over<S>(n, check).sum == 0;
}

/// The 2-norm, without overflow or underflow in the squares.
template <class S>
S norm(int n, const S* x) {
  const S unit = power_of_two(max_abs(n, x));
  const S inverse = 1 / unit;
  S sum = 0;
  for (int i = 0; i < n; ++i) {
    sum += (x[i] * inverse) * (x[i] * inverse);
  }
  return unit * std::sqrt(sum);
}

}  // namespace abut::detail
