// The first stage of the default solver, and all that a warm solve usually needs.
#pragma once

#include "core/run.hpp"
#include "problem/linear_system.hpp"

namespace abut::detail {

/// Starts from run.latest() if the run is warm, and from the origin if not. Returns when the run is
/// over or the method has stalled. The system is a DefiniteSystem, a DenseSystem or a BandSystem.
template <class S, class System>
void run_active_set(Run<S>& run, System& system);

}  // namespace abut::detail
