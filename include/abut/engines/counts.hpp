// What every engine adapter counts.
#pragma once

#include <cstdint>

namespace abut {

/// What became of an engine's problems; each is in one of the first five counts. After the first
/// two the engine uses abut's answer, and after the next three that of sweeps or its own solver.
struct EngineCounts {
  std::int64_t solved = 0;
  std::int64_t approximate = 0;  ///< Not solved, but close enough, or solved after giving way.
  std::int64_t failed = 0;
  std::int64_t above_capacity = 0;
  std::int64_t invalid = 0;
  int most_rows = 0;          ///< In any problem: the capacity that would have been enough.
  std::int64_t gave_way = 0;  ///< Problems in which rows contradicted each other.
};

}  // namespace abut
