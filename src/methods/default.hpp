// The parts of the default method that other files define or call.
#pragma once

#include "abut/detail/methods.hpp"

namespace abut::detail {

template <Form F, class S>
Result<S> solve_with_friction(const Call<S>& call);

template <class S>
Result<S> solve_nonlinear(const Call<S>& call);

/// As Solver on a dense problem that is known to be feasible. It leaves out the interior-point
/// method, whose test of feasibility would be wasted and whose stack is the deepest. Its
/// DenseSystem takes room beyond Solver's needs.
template <class S>
Result<S> solve_by_active_sets(const Call<S>& call);

}  // namespace abut::detail
