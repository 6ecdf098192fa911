// Andreani, Júdice, Martínez and Patrício's projected-gradient interior-point method.
#pragma once

#include "core/run.hpp"
#include "problem/linear_system.hpp"

namespace abut::detail {

/// The whole method, with its test of feasibility, from run.latest() if the run is warm. It gives
/// back what it takes from the arena, and overwrites the system's factors.
template <class S>
void run_pgip(Run<S>& run, LinearSystem<S>& system);

}  // namespace abut::detail
