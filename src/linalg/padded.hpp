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

/// Copies a vector, if it is given, and fills the rest of any `size` with `otherwise`.
template <class S>
void load_padded(const Strided<const S>& from, int size, S otherwise, S* to);

/// Sets `found` to how far each value is outside its window, over its norm, or to no more than 0 if
/// it is inside. Returns the largest.
template <class S>
S find_excesses(int size, const S* values, const S* bottom, const S* top, const S* norms, S* found);

/// The first index of the largest value, or 0 if none is positive.
template <class S>
int index_of_largest(int size, const S* values);

}  // namespace abut::detail
