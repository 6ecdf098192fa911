// Andreani, Júdice, Martínez and Patrício's projected-gradient interior-point method.
#pragma once

#include "core/run.hpp"
#include "problem/linear_system.hpp"

namespace abut::detail {

/// Whether to follow the projected gradient, which is slow, where Newton's direction is of no use.
enum class GradientSteps { No, Yes };

/// The whole method, with its test of feasibility, from run.latest() if the run is warm. It gives
/// back what it takes from the arena, and overwrites the system's factors.
template <class S, GradientSteps Gradients = GradientSteps::Yes>
void run_pgip(Run<S>& run, LinearSystem<S>& system);

}  // namespace abut::detail
