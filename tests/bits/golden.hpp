// The hash that every target must give. `./dev cross --refresh` rewrites it.
#pragma once

#include <cstdint>

constexpr std::uint64_t golden_hash = 0x91379c4490a330b3U;
