// Seeded problems of the kinds that solvers meet, and of those that trip them.
#pragma once

#include "support/problem.hpp"
#include "support/random.hpp"

namespace abut::test {

enum class Matrix {
  Definite,     ///< Symmetric positive definite.
  Singular,     ///< J J' with half as many columns as rows, as redundant contacts give.
  Monotone,     ///< Positive definite, not symmetric.
  Skew,         ///< M = -M', as a linear program gives.
  Nonmonotone,  ///< Any entries.
};

enum class Bounds { Orthant, Mixed };

/// A problem with a planted solution, which z0 holds. A `degenerate` one has rows where z is at a
/// bound and w is 0.
Problem planted(Random& random, int n, Matrix matrix, Bounds bounds = Bounds::Orthant,
                bool degenerate = false);

/// A monotone problem of n >= 2 rows, two of which contradict each other exactly.
Problem infeasible(Random& random, int n);

/// Moves each entry of z0 by up to this share of itself.
Problem with_perturbed_guess(Problem problem, Random& random, double share);

/// M times `matrix` and q times `vector`, with the bounds and the guess to match.
Problem in_other_units(Problem problem, double matrix, double vector);

/// Each row times its own factor, from 1 / spread to spread.
Problem with_uneven_rows(Problem problem, Random& random, double spread);

/// With this many rows, and their columns, given a second time.
Problem with_repeated_rows(const Problem& problem, Random& random, int count);

}  // namespace abut::test
