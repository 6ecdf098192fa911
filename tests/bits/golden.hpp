// The hash that every target must give. `./dev cross --refresh` rewrites it.
#pragma once

#include <cstdint>

constexpr std::uint64_t golden_hash = 0xcad3d8e20be43ff0U;
