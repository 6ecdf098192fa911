// An entry of the contact cache. Its arithmetic is compiled, so that every target gives the same
// bits.
#pragma once

#include <array>
#include <cstdint>

namespace abut::detail {

/// Frames are 3 by 3 and column-major.
template <class S>
struct CachedImpulse {
  std::uint64_t id;
  S pressure;
  std::array<S, 3> normal;
  std::array<S, 3> friction;

  void store(const S* frame, const S* impulse);
  void recall(const S* frame, S* impulse) const;
};

}  // namespace abut::detail
