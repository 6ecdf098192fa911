// An oracle for small boxed problems that shares no idea with the methods: try every basis.
#pragma once

#include "support/problem.hpp"

namespace abut::test {

/// The solutions at which each row is at a bound or has w = 0, and the rows with w = 0 have a
/// nonsingular block. It takes up to 3^n eliminations.
std::vector<Vector> basic_solutions(const Problem& problem);

}  // namespace abut::test
