// Seeded numbers that are the same on every target, which those of <random> are not. It needs
// neither a heap nor double arithmetic, so firmware uses it too.
#pragma once

#include <cstdint>

namespace abut::test {

class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  /// SplitMix64, by Steele, Lea and Flood.
  std::uint32_t next() {
    std::uint64_t x = state_ += 0x9E3779B97F4A7C15U;
    x = (x ^ (x >> 30U)) * 0xBF58476D1CE4E5B9U;
    x = (x ^ (x >> 27U)) * 0x94D049BB133111EBU;
    return static_cast<std::uint32_t>((x ^ (x >> 31U)) >> 32U);
  }

  /// From `low` to `high`, both included.
  int integer(int low, int high) {
    return low + static_cast<int>(next() % static_cast<std::uint32_t>(high - low + 1));
  }

  bool one_in(int count) { return integer(1, count) == 1; }

  template <class S = double>
  S uniform(S low = -1, S high = 1) {
    return low + (high - low) * (static_cast<S>(next()) * static_cast<S>(0x1p-32));
  }

 private:
  std::uint64_t state_;
};

}  // namespace abut::test
