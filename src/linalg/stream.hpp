// Reads and writes one quad after another. A Cortex-M moves each by one instruction, which GCC does
// not find unaided, but only to registers that are named. So quads that are in use together take
// different banks.
#pragma once

#include <type_traits>

#include "linalg/quad.hpp"

#ifdef ABUT_GCC_FOR_CORTEX_M
#define ABUT_IN_BANK(bank, r0, r1, r2, r3, statement)              \
  if constexpr (Bank == (bank) && std::is_same_v<S, float>) {      \
    register float a asm(#r0), b asm(#r1), c asm(#r2), d asm(#r3); \
    statement("{" #r0 "-" #r3 "}");                                \
  }
#define ABUT_IN_BANKS(statement)                 \
  ABUT_IN_BANK(0, s12, s13, s14, s15, statement) \
  ABUT_IN_BANK(1, s8, s9, s10, s11, statement)
#else
#define ABUT_IN_BANKS(statement)
#endif

#define ABUT_READ(registers)                                    \
  asm volatile("vldmia %4!, " registers                         \
               : "=t"(a), "=t"(b), "=t"(c), "=t"(d), "+r"(from) \
               : "m"(*reinterpret_cast<const S(*)[4]>(from)));  \
  return Q::of(a, b, c, d)
#define ABUT_WRITE(registers)                             \
  a = value[0], b = value[1], c = value[2], d = value[3]; \
  asm("vstmia %0!, " registers                            \
      : "+r"(to), "=m"(*reinterpret_cast<S(*)[4]>(to))    \
      : "t"(a), "t"(b), "t"(c), "t"(d));                  \
  return

namespace abut::detail {

template <class Q, int Bank = 0, class S>
ABUT_INLINE Q read_quad(const S*& from) {
  ABUT_IN_BANKS(ABUT_READ)
  return Q::load((from += 4) - 4);
}

/// For a quad that is then changed in place. A register that is loaded as half of a pair, or in a
/// bank, would have to be moved first.
template <class Q, class S>
ABUT_INLINE Q load_to_change(const S* from) {
  return has_vector_unit<S> ? Q::load(from) : Q::of(from[0], from[1], from[2], from[3]);
}

template <int Bank = 0, class Q, class S>
ABUT_INLINE void write_quad(const Q& value, S*& to) {
  ABUT_IN_BANKS(ABUT_WRITE)
  value.store((to += 4) - 4);
}

/// `size` is a multiple of four.
template <class Q, class S>
ABUT_INLINE void fill_quads(int size, S value, S* to) {
  for (const S* const end = to + size; to != end;) {
#ifdef ABUT_GCC_FOR_CORTEX_M
    if constexpr (std::is_same_v<S, float>) {  // A bank would be loaded anew for each quad.
      asm("strd %2, %2, [%0], #8\n\tstrd %2, %2, [%0], #8"
          : "+&r"(to), "=m"(*reinterpret_cast<S(*)[4]>(to))
          : "r"(value));
      continue;
    }
#endif
    write_quad(Q::all(value), to);
  }
}

}  // namespace abut::detail

#undef ABUT_IN_BANK
#undef ABUT_IN_BANKS
#undef ABUT_READ
#undef ABUT_WRITE
