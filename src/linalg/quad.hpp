// Four scalars that move together. Kernels are written on quads whatever the hardware has (one
// AVX register, two SSE2 or NEON registers, or four scalar ones), so each sum has one order and
// every target gives the same bits.
#pragma once

#include <array>
#include <cstddef>
#include <cstring>

#include "linalg/scalar.hpp"

#if defined(__GNUC__)
#define ABUT_UNROLL _Pragma("GCC unroll 4")
#else
#define ABUT_UNROLL
#endif

#if defined(__GNUC__) && !defined(__clang__) && defined(__ARM_FP) && __ARM_ARCH_PROFILE == 'M'
#define ABUT_GCC_FOR_CORTEX_M
#endif

namespace abut::detail {

constexpr int padded(int n) {
  return static_cast<int>((static_cast<unsigned>(n) + 3) / 4 * 4);  // Signed division costs more.
}

template <class S, std::size_t Bytes>
struct Register {
#if defined(__GNUC__)
  typedef S type __attribute__((vector_size(Bytes)));  // NOLINT(modernize-use-using): GCC needs it
#endif
};
template <class S>
struct Register<S, sizeof(S)> {
  using type = S;
};

#if defined(__GNUC__) && defined(__x86_64__) && !defined(__AVX2__) && !defined(ABUT_NO_DISPATCH)
#define ABUT_DISPATCH_AVX2
/// Outside a function that is marked for AVX2, GCC builds a wide vector in halves.
[[gnu::target("avx2")]] inline void assemble(Register<double, 32>::type& to, double a, double b,
                                             double c, double d) {
  to = Register<double, 32>::type{a, b, c, d};
}
#endif
template <class Vector, class S>
ABUT_INLINE void assemble(Vector& to, S a, S b, S c, S d) {
  to = Vector{a, b, c, d};
}

template <class S>
ABUT_INLINE void load_pair(const S* from, S& a, S& b) {
  a = from[0], b = from[1];
}

#ifdef ABUT_GCC_FOR_CORTEX_M
using FloatPair [[gnu::may_alias, gnu::aligned(4)]] = double;

/// A Cortex-M loads two floats at once, from any address that one may have. GCC does not unaided.
ABUT_INLINE void load_pair(const float* from, float& a, float& b) {
  double pair = 0;
  __asm__("vldr %P0, %1" : "=w"(pair) : "Uv"(*reinterpret_cast<const FloatPair*>(from)));
  std::array<float, 2> halves{};
  std::memcpy(halves.data(), &pair, sizeof pair);
  a = halves[0], b = halves[1];
}
#endif

template <class S, std::size_t RegisterBytes>
class Quad {
  static constexpr std::size_t lanes =
      RegisterBytes < 4 * sizeof(S) ? RegisterBytes / sizeof(S) : 4;
  static constexpr std::size_t parts = 4 / lanes;
  using Part = typename Register<S, lanes * sizeof(S)>::type;

 public:
  Quad() = default;
  /// Part by part, since GCC copies a whole object through the stack in halves, which then stalls.
  ABUT_INLINE Quad(const Quad& other) { *this = other; }
  // NOLINTNEXTLINE(bugprone-unhandled-self-assignment): harmless
  ABUT_INLINE Quad& operator=(const Quad& other) {
    ABUT_UNROLL for (std::size_t p = 0; p < parts; ++p) {
      part_[p] = other.part_[p];
    }
    return *this;
  }

  ABUT_INLINE static Quad load(const S* from) {
    Quad result{};
    if constexpr (lanes == 1) {
      load_pair(from, result.part_[0], result.part_[1]);
      load_pair(from + 2, result.part_[2], result.part_[3]);
    } else {
      ABUT_UNROLL for (std::size_t p = 0; p < parts; ++p) {
        std::memcpy(&result.part_[p], from + p * lanes, sizeof(Part));
      }
    }
    return result;
  }
  ABUT_INLINE void store(S* to) const {
    ABUT_UNROLL for (std::size_t p = 0; p < parts; ++p) {
      if constexpr (lanes == 1) {
        to[p] = part_[p];
      } else {
        std::memcpy(to + p * lanes, &part_[p], sizeof(Part));
      }
    }
  }
  ABUT_INLINE static Quad of(S a, S b, S c, S d) {
    Quad result{};
    if constexpr (lanes == 4) {
      assemble(result.part_[0], a, b, c, d);
    } else if constexpr (lanes == 2) {
      result.part_[0] = Part{a, b};
      result.part_[1] = Part{c, d};
    } else {
      result.part_[0] = a;
      result.part_[1] = b;
      result.part_[2] = c;
      result.part_[3] = d;
    }
    return result;
  }
  ABUT_INLINE static Quad all(S a) { return of(a, a, a, a); }
  ABUT_INLINE static Quad zero() { return {}; }

  ABUT_INLINE static void transpose(Quad& a, Quad& b, Quad& c, Quad& d) {
#if defined(__clang__) || __GNUC__ >= 12
    if constexpr (lanes == 4) {
      const Part even_ab = __builtin_shufflevector(a.part_[0], b.part_[0], 0, 4, 2, 6);
      const Part odd_ab = __builtin_shufflevector(a.part_[0], b.part_[0], 1, 5, 3, 7);
      const Part even_cd = __builtin_shufflevector(c.part_[0], d.part_[0], 0, 4, 2, 6);
      const Part odd_cd = __builtin_shufflevector(c.part_[0], d.part_[0], 1, 5, 3, 7);
      a.part_[0] = __builtin_shufflevector(even_ab, even_cd, 0, 1, 4, 5);
      b.part_[0] = __builtin_shufflevector(odd_ab, odd_cd, 0, 1, 4, 5);
      c.part_[0] = __builtin_shufflevector(even_ab, even_cd, 2, 3, 6, 7);
      d.part_[0] = __builtin_shufflevector(odd_ab, odd_cd, 2, 3, 6, 7);
      return;
    }
#endif
    const Quad first = of(a[0], b[0], c[0], d[0]);
    const Quad second = of(a[1], b[1], c[1], d[1]);
    const Quad third = of(a[2], b[2], c[2], d[2]);
    d = of(a[3], b[3], c[3], d[3]);
    a = first, b = second, c = third;
  }

  ABUT_INLINE S operator[](std::size_t i) const {
    if constexpr (lanes == 1) {
      return part_[i];
    } else {
      return part_[i / lanes][i % lanes];
    }
  }
  [[nodiscard]] ABUT_INLINE S sum() const {
    if constexpr (lanes == 2) {
      const Part pair = part_[0] + part_[1];
      return pair[0] + pair[1];
    }
    return ((*this)[0] + (*this)[2]) + ((*this)[1] + (*this)[3]);
  }
  [[nodiscard]] ABUT_INLINE S largest() const {
    if constexpr (lanes == 2) {
      const Part pair = part_[0] > part_[1] ? part_[0] : part_[1];
      return detail::max(pair[0], pair[1]);
    }
    return detail::max(detail::max((*this)[0], (*this)[2]), detail::max((*this)[1], (*this)[3]));
  }

#define ABUT_LANEWISE(name, expression)                        \
  ABUT_INLINE friend Quad name(const Quad& x, const Quad& y) { \
    Quad result;                                               \
    ABUT_UNROLL for (std::size_t p = 0; p < parts; ++p) {      \
      const Part a = x.part_[p];                               \
      const Part b = y.part_[p];                               \
      result.part_[p] = (expression);                          \
    }                                                          \
    return result;                                             \
  }
  ABUT_LANEWISE(operator+, a + b)
  ABUT_LANEWISE(operator-, a - b)
  ABUT_LANEWISE(operator*, a* b)
  ABUT_LANEWISE(operator/, a / b)
  ABUT_LANEWISE(max, a > b ? a : b)
  ABUT_LANEWISE(min, a < b ? a : b)
#undef ABUT_LANEWISE

  ABUT_INLINE friend Quad operator*(const Quad& x, S a) {
    return x * all(a);
  }
  ABUT_INLINE friend Quad if_less(const Quad& a, const Quad& b, const Quad& then,
                                  const Quad& otherwise) {
    Quad result{};
    ABUT_UNROLL for (std::size_t p = 0; p < parts; ++p) {
      result.part_[p] = a.part_[p] < b.part_[p] ? then.part_[p] : otherwise.part_[p];
    }
    return result;
  }
  ABUT_INLINE friend Quad abs(const Quad& x) {
    Quad result{};
    ABUT_UNROLL for (std::size_t p = 0; p < parts; ++p) {
      if constexpr (lanes == 1) {
        result.part_[p] = detail::abs(x.part_[p]);
      } else {
        using Bits = decltype(Part{} < Part{});
        const Bits sign = reinterpret_cast<Bits>(-Part{});
        result.part_[p] = reinterpret_cast<Part>(reinterpret_cast<Bits>(x.part_[p]) & ~sign);
      }
    }
    return result;
  }

 private:
  Part part_[parts];  // NOLINT(modernize-avoid-c-arrays): std::array would drop the vector type
};

/// Tells a kernel which quad to use.
template <class Q>
struct Use {
  using type = Q;
};

// 32-bit NEON flushes denormals to zero, which would change bits, so ARMv7 stays scalar.
template <class S>
constexpr std::size_t register_bytes =
#if defined(__GNUC__) && defined(__AVX2__)
    32;
#elif defined(__GNUC__) && (defined(__SSE2__) || defined(__aarch64__))
    16;
#else
    sizeof(S);
#endif

template <class S>
constexpr bool has_vector_unit = register_bytes<S> != sizeof(S);

#ifdef ABUT_DISPATCH_AVX2
template <class S, class Kernel>
[[gnu::target("avx2"), gnu::flatten]] auto with_avx2(Kernel kernel) {
  return kernel(Use<Quad<S, 32>>{});
}
template <class S, class Kernel>
[[gnu::noinline, gnu::flatten]] auto with_sse2(Kernel kernel) {
  return kernel(Use<Quad<S, 16>>{});
}
#endif

/// Runs kernel(Use<Q>{}) with the widest quad that this processor has.
template <class S, class Kernel>
ABUT_INLINE auto vectorized(Kernel kernel) {
#ifdef ABUT_DISPATCH_AVX2
  return __builtin_cpu_supports("avx2") ? with_avx2<S>(kernel) : with_sse2<S>(kernel);
#else
  return kernel(Use<Quad<S, register_bytes<S>>>{});
#endif
}

/// The same for a kernel that captures much: a wide copy of what was just written would stall.
template <class S, class Kernel>
ABUT_INLINE auto vectorized_in_place(const Kernel& kernel) {
  return vectorized<S>([&kernel](auto use) { return Kernel(kernel)(use); });
}

}  // namespace abut::detail
