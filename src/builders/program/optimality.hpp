// Hands a program's optimality conditions to a method for complementarity problems.
#pragma once

#include "builders/program/program_run.hpp"

namespace abut::detail {

/// Works in all of `room`, so afterwards only the run's z, status and budget are left. z is the
/// method's point or, after Infeasible, has the weights of its certificate for multipliers.
template <class S>
Status solve_optimality_conditions(ProgramRun<S>& run, LcpMethod<S> method, Arena<S> room);

}  // namespace abut::detail
