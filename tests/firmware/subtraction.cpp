// Differences of doubles whose exponents are 33 apart, against exact integer arithmetic.
#include <cstring>
#include <initializer_list>

#include "platform.h"
#include "support/random.hpp"

int main() {
  abut::test::Random random(1);
  for (int trial = 0; trial < 20'000; ++trial) {
    // 2^85 less a 53-bit number lies where doubles are 2^32 apart.
    const std::uint64_t low = trial % 4 == 0 ? 1U << 31U : random.next();
    const std::uint64_t high = (random.next() >> 12U) | (1U << 20U);
    const bool up = low > 1U << 31U || (low == 1U << 31U && high % 2 == 1);
    const std::uint64_t expected = ((std::uint64_t{1023} + 85) << 52U) - high - (up ? 1 : 0);

    const volatile double large = 0x1p85;
    const volatile auto small = static_cast<double>(high << 32U | low);
    const volatile double negative = -small;
    for (const double difference : {large - small, negative + large}) {
      std::uint64_t bits = 0;
      std::memcpy(&bits, &difference, sizeof bits);
      if (bits != expected) {
        platform_report("misrounded in trial ", trial);
        return 1;
      }
    }
  }
  return 0;
}
