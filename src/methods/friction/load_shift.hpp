// From a good guess: Newton steps that move the loads and keep each row on its side of its bounds.
#pragma once

#include "core/run.hpp"
#include "problem/sparse/island_map.hpp"

namespace abut::detail {

/// Starts from the run's latest point, and returns there unless it solves the problem. Does nothing
/// if many contacts slide there. Not for cones. z is scratch.
template <class S>
void run_load_shift(Run<S>& run, IslandMap<S>& map, const ContactRows<S>& rows, S* z);

}  // namespace abut::detail
