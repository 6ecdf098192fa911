// Newton's method on the min function, inside proximal-point iterations.
#pragma once

#include "core/run.hpp"
#include "problem/linear_system.hpp"

namespace abut::detail {

/// Starts from run.latest(). Returns when the run is over or the method has stalled.
template <class S>
void run_active_set(Run<S>& run, LinearSystem<S>& system);

}  // namespace abut::detail
