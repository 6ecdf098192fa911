// Seeded programs whose outcome is known, of the kinds that break solvers.
#pragma once

#include "builders/program/stored_program.hpp"
#include "support/random.hpp"

namespace abut::test {

/// `expect` is solved, infeasible or unbounded. If solved, `answer` is an optimum, though maybe not
/// the only one. The data are small whole numbers times powers of two, so exact in float.
StoredProgram random_program(Random& random, int most_variables);

/// Gives the objective, x and each row a unit, a power of two up to this exponent either way.
void change_units(StoredProgram& program, Random& random, int exponent);

/// Gives each variable a unit of its own.
void unbalance(StoredProgram& program, Random& random, int exponent);

/// Changes each number by up to this share, but keeps H semidefinite. The outcome is then unknown.
void blur(StoredProgram& program, Random& random, double share);

/// A guess that is cold, exact, near, far, absurd or not finite. It stays short of a bound of 1e30,
/// at which an unbounded program has an answer.
void choose_guess(StoredProgram& program, Random& random);

}  // namespace abut::test
