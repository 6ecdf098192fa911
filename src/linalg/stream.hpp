// Reads and writes one quad after another. A Cortex-M moves each by one instruction, which GCC does
// not find unaided, but only to registers that are named. So quads that are in use together take
// different banks. Kernels do not declare their quads const, since GCC 12 then keeps them on the
// stack.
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
  ABUT_IN_BANK(1, s8, s9, s10, s11, statement)   \
  ABUT_IN_BANK(2, s4, s5, s6, s7, statement)     \
  ABUT_IN_BANK(3, s0, s1, s2, s3, statement)     \
  ABUT_IN_BANK(4, s16, s17, s18, s19, statement) \
  ABUT_IN_BANK(5, s20, s21, s22, s23, statement)
#else
#define ABUT_IN_BANKS(statement)
#endif

// On a Cortex-M, a function that is one with its lambdas. GCC otherwise passes what they capture
// through the stack.
#if defined(ABUT_GCC_FOR_CORTEX_M) && !defined(__OPTIMIZE_SIZE__)
#define ABUT_KERNEL [[gnu::noinline, gnu::flatten]]
#else
#define ABUT_KERNEL
#endif

#define ABUT_LOAD(registers)                                     \
  asm("vldmia %4, " registers                                    \
      : "=t"(a), "=t"(b), "=t"(c), "=t"(d)                       \
      : "r"(from), "m"(*reinterpret_cast<const S(*)[4]>(from))); \
  return Q::of(a, b, c, d)
#define ABUT_STORE(registers)                             \
  a = value[0], b = value[1], c = value[2], d = value[3]; \
  asm("vstmia %1, " registers                             \
      : "=m"(*reinterpret_cast<S(*)[4]>(to))              \
      : "r"(to), "t"(a), "t"(b), "t"(c), "t"(d));         \
  return
#define ABUT_PIN(registers)                               \
  a = value[0], b = value[1], c = value[2], d = value[3]; \
  asm volatile("" : "+t"(a), "+t"(b), "+t"(c), "+t"(d));  \
  return Q::of(a, b, c, d)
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

template <int Bank = 0, class Q, class S>
ABUT_INLINE void write_quad(const Q& value, S*& to) {
  ABUT_IN_BANKS(ABUT_WRITE)
  value.store((to += 4) - 4);
}

/// These two leave the pointer where it is.
template <class Q, int Bank = 0, class S>
ABUT_INLINE Q load_quad(const S* from) {
  ABUT_IN_BANKS(ABUT_LOAD)
  return Q::load(from);
}

template <int Bank = 0, class Q, class S>
ABUT_INLINE void store_quad(const Q& value, S* to) {
  ABUT_IN_BANKS(ABUT_STORE)
  value.store(to);
}

/// GCC puts arithmetic off until its result is needed, and must then move the operands out of their
/// bank before the next read. This has it done here.
template <int Bank, class S, std::size_t Bytes>
ABUT_INLINE Quad<S, Bytes> computed_in(const Quad<S, Bytes>& value) {
  using Q = Quad<S, Bytes>;
  ABUT_IN_BANKS(ABUT_PIN)
  return Q(value);
}

/// Quads that stay in registers, in the banks from 1 on, while others pass through bank 0.
template <class Q, std::size_t Count>
struct BankedQuads {
  template <std::size_t K = 0, class S>
  ABUT_INLINE void read(const S*& from) {
    if constexpr (K < Count) {
      quads[K] = read_quad<Q, K + 1>(from);
      read<K + 1>(from);
    }
  }
  template <std::size_t K = 0, class S>
  ABUT_INLINE void write(S*& to) const {
    if constexpr (K < Count) {
      write_quad<K + 1>(quads[K], to);
      write<K + 1>(to);
    }
  }

  std::array<Q, Count> quads;
};

/// `size` is a multiple of four.
template <class Q, class S>
ABUT_INLINE void fill_quads(int size, S value, S* to) {
  for (const S* const end = to + size; to != end;) {
#ifdef ABUT_GCC_FOR_CORTEX_M
    if constexpr (std::is_same_v<S, float>) {  // A bank would be loaded anew for each quad.
      asm volatile("strd %1, %1, [%0], #8\n\tstrd %1, %1, [%0], #8"
                   : "+&r"(to)
                   : "r"(value)
                   : "memory");
      continue;
    }
#endif
    write_quad(Q::all(value), to);
  }
}

}  // namespace abut::detail

#undef ABUT_IN_BANK
#undef ABUT_IN_BANKS
#undef ABUT_LOAD
#undef ABUT_STORE
#undef ABUT_PIN
#undef ABUT_READ
#undef ABUT_WRITE
