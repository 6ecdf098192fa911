// Newton's method on Alart and Curnier's function for cones in space, inside a proximal loop.
#pragma once

#include "core/run.hpp"

namespace abut::detail {

/// Starts from the run's latest point. `stiffness` is positive, and equal on a contact's tangents.
template <class S>
void run_cone_newton(Run<S>& run, const S* stiffness, S first_proximal_weight, int most_steps);

}  // namespace abut::detail
