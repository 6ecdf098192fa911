// Seeded programs of the kinds on which solvers give a false status.
#pragma once

#include "builders/program/stored_program.hpp"
#include "support/random.hpp"

namespace abut::test {

constexpr int trap_kinds = 18;

/// Named for its kind. It has `expect` and, where the optimum is known and unique, `answer`.
StoredProgram trap_program(int kind, Random& random, bool single);

/// Solves a program from its guess, in its own precision. Returns how the outcome breaks a promise
/// or differs from the expected status and answer, or an empty string.
std::string unexpected_outcome(const StoredProgram& program);

}  // namespace abut::test
