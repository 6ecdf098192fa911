// Mehrotra's interior-point method, carried to friction.
#pragma once

#include "core/run.hpp"
#include "problem/sparse/island_map.hpp"

namespace abut::detail {

template <class S>
struct InteriorStart {
  S depth;      ///< How far inside to begin, in units of the violation there.
  S proximity;  ///< What the proximal term makes of a step as long as z, in tolerances.
};

/// One attempt, from z. It verifies the point at which it ends.
template <class S>
void run_friction_interior(Run<S>& run, IslandMap<S>& map, const ContactRows<S>& rows, const S* z,
                           InteriorStart<S> start);

}  // namespace abut::detail
