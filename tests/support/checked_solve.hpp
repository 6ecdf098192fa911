// For doctest suites: a solve that fails the test if it breaks a promise.
#pragma once

#include <ostream>

#include <doctest/doctest.h>

#include "heap_trap.hpp"
#include "support/cubic_problem.hpp"
#include "support/reference.hpp"

namespace abut::test {

/// Takes a Problem or a CubicProblem.
template <class AnyProblem>
Outcome checked_solve(const AnyProblem& problem, Setup setup = {}) {
  setup.allocation_count = allocation_count;
  Outcome outcome = solve(problem, setup);
  CHECK(broken_promise(problem, setup, outcome) == "");
  return outcome;
}

}  // namespace abut::test

namespace abut {

inline std::ostream& operator<<(std::ostream& out, Status status) {
  return out << to_string(status);
}
inline std::ostream& operator<<(std::ostream& out, Fault fault) {
  return out << to_string(fault);
}

}  // namespace abut
