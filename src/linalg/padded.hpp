// Passes over vectors that are padded to a multiple of four entries.
#pragma once

#include <type_traits>

#include "abut/detail/call.hpp"
#include "linalg/sweep.hpp"

namespace abut::detail {

/// Without a vector unit, bits are quicker to test than numbers.
template <class S>
ABUT_INLINE auto bits_of(const S& x) {
  std::conditional_t<sizeof(S) == 4, std::uint32_t, std::uint64_t> bits = 0;
  std::memcpy(&bits, &x, sizeof x);
  return bits;
}

/// The same for a quad.
template <class S>
ABUT_INLINE auto bits_of_four(const S* x) {
  return std::array{bits_of(x[0]), bits_of(x[1]), bits_of(x[2]), bits_of(x[3])};
}

#ifdef ABUT_GCC_FOR_CORTEX_M
/// A Cortex-M loads two words at once. GCC does not unaided.
ABUT_INLINE auto bits_of_four(const float* x) {
  using WordPair [[gnu::may_alias, gnu::aligned(4)]] = std::uint64_t;
  const auto* const pairs = reinterpret_cast<const WordPair*>(x);
  std::uint32_t a = 0, b = 0, c = 0, d = 0;
  __asm__("ldrd %0, %1, %2" : "=&r"(a), "=&r"(b) : "Uv"(pairs[0]));
  __asm__("ldrd %0, %1, %2" : "=&r"(c), "=&r"(d) : "Uv"(pairs[1]));
  return std::array{a, b, c, d};
}
#endif

template <class S, class Word>
ABUT_INLINE S from_bits(Word bits) {
  S x = 0;
  std::memcpy(&x, &bits, sizeof x);
  return x;
}

/// As totals_over, for a body that gives zeros and changes nothing where idle(i). Without a vector
/// unit, those entries are passed over.
template <class S, class Idle, class Body>
ABUT_INLINE Totals<S> totals_unless(int n, Idle idle, Body body) {
  if constexpr (has_vector_unit<S>) {
    return totals_over<S>(n, body);
  } else {
    Totals<S> totals{0, 0};
    for (int i = 0; i < n; ++i) {
      if (!idle(i)) {
        const Totals<S> here = body(AtEntry<S>{i});
        totals = {max(here.most, totals.most), totals.sum + here.sum};
      }
    }
    return totals;
  }
}

/// The rounded sum of body(at), which is always given quads.
template <class S, class Body>
ABUT_INLINE S padded_sum(int size, Body body) {
  return vectorized<S>([=](auto use) {
    using Q = typename decltype(use)::type;
    Q sums = Q::zero();
    for (std::ptrdiff_t i = 0; i < size; i += 4) {
      sums = sums + body(AtQuad<S, Q>{i});
    }
    return sums.sum();
  });
}

// These let the body of a sweep take a shortcut for one entry. They are false of any quad, for
// which a branch costs more than it saves.
template <class T>
ABUT_INLINE bool skips_zero(const T& x) {
  if constexpr (std::is_floating_point_v<T>) {
    return bits_of(x) << 1U == 0;
  }
  return false;
}
template <class T>
ABUT_INLINE bool skips_within(const T& x, const T& bottom, const T& top) {
  if constexpr (std::is_floating_point_v<T>) {
    return x <= top && x >= bottom;
  }
  return false;
}
template <class T>
ABUT_INLINE bool skips_strictly_within(const T& x, const T& bottom, const T& top) {
  if constexpr (std::is_floating_point_v<T>) {
    return x < top && x > bottom;
  }
  return false;
}

/// The first index from i on of an entry that is not 0, or `end`.
template <class S>
ABUT_INLINE int next_nonzero(int i, int end, const S* x) {
  while (i < end && skips_zero(x[i])) {
    ++i;
  }
  return i;
}

/// Passes over NaN.
template <class S>
S padded_max_abs(int size, const S* x);

template <class S>
void padded_copy(int size, const S* from, S* to);

template <class S>
void padded_fill(int size, S value, S* to);

template <class S>
void padded_scale(int size, S factor, S* x);

template <class S>
bool padded_all_finite(int size, const S* x);

/// Leaves a NaN as it is.
template <class S>
void padded_clamp(int size, const S* bottom, const S* top, S* x);

/// Copies a vector, if it is given, and fills the rest of any `size` with `otherwise`.
template <class S>
void load_padded(const Strided<const S>& from, int size, S otherwise, S* to);

/// Whether each top - bottom is at least 0, which it is not if both are at the same infinity.
template <class S>
bool are_ordered(int size, const S* bottom, const S* top);

/// Sets `found` to how far each value is outside its window, over its norm, or to no more than 0 if
/// it is inside. Returns the largest.
template <class S>
S find_excesses(int size, const S* values, const S* bottom, const S* top, const S* norms, S* found);

/// The first index of the largest value, or 0 if none is positive.
template <class S>
int index_of_largest(int size, const S* values);

}  // namespace abut::detail
