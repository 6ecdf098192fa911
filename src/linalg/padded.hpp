// Passes over vectors that are padded to a multiple of four entries.
#pragma once

#include <type_traits>

#include "abut/detail/call.hpp"
#include "linalg/stream.hpp"
#include "linalg/sweep.hpp"

#if defined(__GNUC__)
#define ABUT_SELDOM(condition) __builtin_expect(condition, false)
#else
#define ABUT_SELDOM(condition) (condition)
#endif

namespace abut::detail {

/// From `first` up to, not including, `end`.
struct Extent {
  int first;
  int end;
};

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
/// A Cortex-M loads them all at once, but only to registers that are named.
ABUT_INLINE auto bits_of_four(const float* x) {
  register std::uint32_t a asm("r3"), b asm("r4"), c asm("r5"), d asm("r6");
  asm("ldm %4, {r3-r6}"
      : "=r"(a), "=r"(b), "=r"(c), "=r"(d)
      : "r"(x), "m"(*reinterpret_cast<const float(*)[4]>(x)));
  return std::array{a, b, c, d};
}
#endif

/// Without their signs, numbers are in the order of their bits, and NaN comes last. This gives the
/// larger of two such keys: `most`, and that of a number with these bits.
template <class Word>
ABUT_INLINE Word larger_key(Word most, Word bits) {
#ifdef ABUT_GCC_FOR_CORTEX_M
  if constexpr (sizeof(Word) == 4) {  // GCC spends an instruction and a register on the shift.
    __asm__("cmp %0, %1, lsl #1\n\tit cc\n\tlslcc %0, %1, #1" : "+r"(most) : "r"(bits) : "cc");
    return most;
  }
#endif
  return max(bits << 1U, most);
}

template <class S, class Word>
ABUT_INLINE S from_bits(Word bits) {
  S x = 0;
  std::memcpy(&x, &bits, sizeof x);
  return x;
}

/// Of either sign.
template <class S>
ABUT_INLINE bool four_are_zero(const S* x) {
  const auto bits = bits_of_four(x);
  return (bits[0] | bits[1] | bits[2] | bits[3]) << 1U == 0;
}

/// Some of the four entries of a quad, as a bit for each.
using Lanes = unsigned;
constexpr Lanes all_lanes = 15;

ABUT_INLINE int lowest_lane(Lanes lanes) {
#if defined(__GNUC__)
  return __builtin_ctz(lanes);
#else
  return (lanes & 1U) != 0 ? 0 : (lanes & 2U) != 0 ? 1 : (lanes & 4U) != 0 ? 2 : 3;
#endif
}

/// Those for which test(k) is false, which should be few.
template <class Test>
ABUT_INLINE Lanes lanes_unless(Test test) {
  Lanes lanes = 0;
  ABUT_UNROLL for (std::size_t k = 0; k < 4; ++k) {
    if (ABUT_SELDOM(!test(k))) {
      lanes |= 1U << k;
    }
  }
  return lanes;
}

/// Those with any bit set, so -0 too.
template <class S>
ABUT_INLINE Lanes nonzero_lanes(const S* x) {
  auto bits = bits_of_four(x);
  return lanes_unless([&](std::size_t k) { return bits[k] == 0; });
}

/// The others.
template <class S>
ABUT_INLINE Lanes zero_lanes(const S* x) {
  auto bits = bits_of_four(x);
  return lanes_unless([&](std::size_t k) { return bits[k] != 0; });
}

enum class Limits { Included, Excluded };

/// Those of the next quad that are outside their windows, or NaN. For a core with no vector unit.
template <Limits Kind = Limits::Included, class S>
ABUT_INLINE Lanes read_lanes_outside(const S*& values, const S*& bottom, const S*& top) {
  using Q = Quad<S, sizeof(S)>;
  Q value = read_quad<Q>(values), low = read_quad<Q, 1>(bottom), high = read_quad<Q, 2>(top);
  return lanes_unless([&](std::size_t k) {
    return Kind == Limits::Included ? value[k] <= high[k] && value[k] >= low[k]
                                    : value[k] < high[k] && value[k] > low[k];
  });
}

template <class S>
ABUT_INLINE Lanes lanes_outside(const S* values, const S* bottom, const S* top) {
  return read_lanes_outside(values, bottom, top);
}

/// Calls body(i), in order, for the entries that chosen(first) names in each quad.
template <class Chosen, class Body>
ABUT_INLINE void for_lanes(int size, Chosen chosen, Body body) {
  for (int first = 0; first < size; first += 4) {
    for (Lanes lanes = chosen(first); lanes != 0; lanes &= lanes - 1) {
      body(first + lowest_lane(lanes));
    }
  }
}

/// As totals_over, for a body that matters only in the lanes that chosen(first, most so far) names.
/// Without a vector unit, the others are passed over.
template <class S, class Chosen, class Body>
ABUT_INLINE Totals<S> totals_in_lanes(int size, Chosen chosen, Body body) {
  if constexpr (has_vector_unit<S>) {
    return totals_over<S>(size, body);
  } else {
    Totals<S> totals{0, 0};
    for_lanes(
        size, [&totals, chosen](int first) mutable { return chosen(first, totals.most); },
        [&](int i) {
          const Totals<S> here = body(AtEntry<S>{i});
          totals = {max(here.most, totals.most), totals.sum + here.sum};
        });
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

/// The same, but not finite if an entry is not.
template <class S>
S padded_magnitude(int size, const S* x);

template <class S>
ABUT_INLINE bool padded_all_finite(int size, const S* x) {
  return is_finite(padded_magnitude(size, x));
}

template <class S>
void padded_copy(int size, const S* from, S* to);

template <class S>
void padded_fill(int size, S value, S* to);

template <class S>
void padded_scale(int size, S factor, S* x);

/// Leaves a NaN as it is. Beyond the extent that it returns, all are strictly within their limits.
template <class S>
Extent padded_clamp(int size, const S* bottom, const S* top, S* x);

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
