// GCC's software double for ARM can misround a difference whose terms have exponents exactly 33
// apart, which would break the promise of equal bits. Linked with
// --wrap=__aeabi_dadd,--wrap=__aeabi_dsub, this does that one case and passes on the rest.
#if defined(__ARM_EABI__) && !(defined(__ARM_FP) && (__ARM_FP & 8))
#include <cstdint>

namespace {

using Bits = std::uint64_t;

constexpr Bits sign = Bits{1} << 63U;
constexpr Bits hidden = Bits{1} << 52U;
constexpr unsigned faulty_distance = 33;
constexpr unsigned not_finite = 0x7FF;

unsigned exponent(Bits x) {
  return static_cast<unsigned>((x & ~sign) >> 52U);
}

bool misrounds(Bits larger, Bits smaller) {
  const unsigned low = exponent(smaller) == 0 ? 1 : exponent(smaller);  // A denormal's is 1 too.
  return ((larger ^ smaller) & sign) != 0 && exponent(larger) != not_finite &&
         exponent(larger) == low + faulty_distance;
}

Bits significand(Bits x) {
  return (x & (hidden - 1)) | (exponent(x) == 0 ? 0 : hidden);
}

/// With ten guard bits, the last of which is set if any below it was.
Bits difference(Bits larger, Bits smaller) {
  constexpr unsigned guard = 10;
  constexpr unsigned dropped = faulty_distance - guard;
  const Bits sticky = significand(smaller) % (Bits{1} << dropped) != 0 ? 1 : 0;
  Bits exact = (significand(larger) << guard) - ((significand(smaller) >> dropped) | sticky);
  Bits top = (larger & ~(hidden - 1)) - hidden;  // The significand's hidden bit adds this back.
  if (exact < hidden << guard) {
    exact <<= 1U;
    top -= hidden;
  }
  const Bits nearly_half = (Bits{1} << (guard - 1)) - 1;
  return top + ((exact + nearly_half + ((exact >> guard) & 1U)) >> guard);  // Ties go to even.
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): the linker's names
extern "C" {

Bits __real___aeabi_dadd(Bits a, Bits b);

// Weak, to give way to an SDK that wraps these itself. Used, since only the linker names them.
[[gnu::weak, gnu::used]] Bits __wrap___aeabi_dadd(Bits a, Bits b) {
  return misrounds(a, b)   ? difference(a, b)
         : misrounds(b, a) ? difference(b, a)
                           : __real___aeabi_dadd(a, b);
}

[[gnu::weak, gnu::used]] Bits __wrap___aeabi_dsub(Bits a, Bits b) {
  return __wrap___aeabi_dadd(a, b ^ sign);
}
}
// NOLINTEND(readability-identifier-naming)
#endif
