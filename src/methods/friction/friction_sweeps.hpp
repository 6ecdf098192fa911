// Projected Gauss-Seidel. It converges too slowly to finish, but moves a point on from where the
// exact methods have lost their way. D is the stiffness of each row, and w is kept at M z + q.
#pragma once

#include "core/run.hpp"
#include "methods/friction/friction_rows.hpp"

namespace abut::detail {

/// Each sweep is one iteration.
template <class S>
void sweep_rows(Run<S>& run, const FrictionRows<S>& rows, const S* D, int sweeps, S* z, S* w);

/// For the run's cones in space.
template <class S>
void sweep_cones(Run<S>& run, const S* D, int sweeps, S* z, S* w);

}  // namespace abut::detail
