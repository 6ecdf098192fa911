// Scalar arithmetic that gives the same bits everywhere: IEEE operations and sqrt, nothing else.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>
#include <type_traits>

#include "linalg/rounding.hpp"

// GCC for Windows does not align the stack for AVX registers.
#if defined(_WIN32) && defined(__GNUC__) && !defined(__clang__) && !defined(ABUT_NO_DISPATCH)
#define ABUT_NO_DISPATCH
#endif

#if defined(__GNUC__)
#define ABUT_NOINLINE [[gnu::noinline]]
#define ABUT_RARE [[gnu::noinline, gnu::cold]]  // Out of the way, and optimized for size.
#else
#define ABUT_NOINLINE
#define ABUT_RARE
#endif

// Firmware's MinSizeRel forces no inlining, and calls one copy of what is ABUT_SHARED.
#if defined(__GNUC__) && !defined(ABUT_LEAST_FLASH)
#define ABUT_INLINE [[gnu::always_inline]] inline
#else
#define ABUT_INLINE inline
#endif
#ifdef ABUT_LEAST_FLASH
#define ABUT_SHARED ABUT_NOINLINE
#else
#define ABUT_SHARED
#endif

// ABUT_FLAT inlines all that a function calls, where flash is not scarce. Where it is, ABUT_COMPACT
// optimizes for size a function that most warm solves do not reach.
#if defined(__GNUC__) && !defined(__OPTIMIZE_SIZE__) && \
    (defined(__x86_64__) || defined(__aarch64__))
#define ABUT_FLAT [[gnu::flatten]]
#define ABUT_COMPACT ABUT_NOINLINE
#else
#define ABUT_FLAT
#define ABUT_COMPACT ABUT_RARE
#endif

// Keeps a function's locals off the stack while its caller does other things.
#define ABUT_OWN_FRAME ABUT_NOINLINE

namespace abut::detail {

/// Built with -Os, the library leaves out its shortcuts for common cases. No bit changes.
#ifdef __OPTIMIZE_SIZE__
constexpr bool takes_shortcuts = false;
#else
constexpr bool takes_shortcuts = true;
#endif

template <class S>
constexpr S infinity = std::numeric_limits<S>::infinity();
template <class S>
constexpr S epsilon = std::numeric_limits<S>::epsilon();
template <class S>
constexpr S largest = std::numeric_limits<S>::max();
template <class S>
constexpr S smallest = std::numeric_limits<S>::min();

/// A constant that depends on the precision.
template <class S>
constexpr S by_precision(float single, double twice) {
  if constexpr (std::is_same_v<S, float>) {
    return single;
  } else {
    return twice;
  }
}

// Where either argument is NaN these return the second, on every target.
template <class S>
ABUT_SHARED ABUT_INLINE S max(S a, S b) {
  return a > b ? a : b;
}
template <class S>
ABUT_SHARED ABUT_INLINE S min(S a, S b) {
  return a < b ? a : b;
}
template <class S>
ABUT_INLINE S clamp(S x, S lo, S hi) {
  return min(hi, max(lo, x));
}
template <class S>
ABUT_INLINE S if_less(S a, S b, S then, S otherwise) {
  return a < b ? then : otherwise;
}
template <class S>
ABUT_INLINE S abs(S x) {
  return std::abs(x);
}
template <class S>
ABUT_SHARED ABUT_INLINE bool is_finite(S x) {
  return abs(x) <= largest<S>;
}

/// sqrt(a^2 + b^2), without overflow or underflow in the squares.
template <class S>
S hypot(S a, S b) {
  const S big = max(abs(a), abs(b));
  const S small = min(abs(b), abs(a));
  if (small == 0) {
    return big;
  }
  const S ratio = small / big;
  return big * std::sqrt(1 + ratio * ratio);
}

template <class S>
S nearest_whole(S x) {
  constexpr S no_fractions = S(1.5) / epsilon<S>;
  return (x + no_fractions) - no_fractions;
}

/// x cut to its first `Bits` binary digits.
template <int Bits, class S>
ABUT_INLINE S leading_bits(S x) {
  using Word = std::conditional_t<sizeof(S) == 4, std::uint32_t, std::uint64_t>;
  Word word = 0;
  std::memcpy(&word, &x, sizeof x);
  word &= ~Word{0} << static_cast<unsigned>(std::numeric_limits<S>::digits - Bits);
  std::memcpy(&x, &word, sizeof x);
  return x;
}

/// A power of two near a positive x, by which scaling is exact. Its reciprocal is normal too.
template <class S>
S power_of_two(S x) {
  return leading_bits<1>(clamp(x, smallest<S>, 1 / smallest<S>));
}

/// Adds a * b to the unevaluated sum high + low, as if in twice the precision (Dekker's product
/// and Knuth's sum). It needs neither a fused multiply-add nor a wider type.
template <class S>
ABUT_INLINE void add_product_closely(S a, S b, S& high, S& low) {
  constexpr int half = std::numeric_limits<S>::digits / 2;
  const S a1 = leading_bits<half>(a);
  const S b1 = leading_bits<half>(b);
  const S a2 = a - a1;
  const S b2 = b - b1;
  const S product = a * b;
  const S product_error = (((a1 * b1 - product) + a1 * b2) + a2 * b1) + a2 * b2;
  const S sum = high + product;
  const S absorbed = sum - high;
  low += ((high - (sum - absorbed)) + (product - absorbed)) + product_error;
  high = sum;
}

}  // namespace abut::detail
