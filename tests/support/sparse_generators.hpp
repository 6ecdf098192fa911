// Seeded problems for SparseSolver.
#pragma once

#include "support/friction_generators.hpp"

namespace abut::test {

/// With M given as J, the mass and the compliance, and multiplied out for the judges.
Problem with_delassus(Problem problem, Compressed J, Compressed mass, Vector compliance = {});

/// The problem with a new M: a Delassus of mixed blocks, whose numbers have so few bits that float
/// holds them and double holds their product. Its J is 2^exponent times one near 1.
Problem with_exact_delassus(Problem problem, Random& random, int exponent = 0);

/// A wall of boxes that each rest on two below, with four contacts a face, as gravity and a small
/// push act for one step. The top row's masses are `top_mass`.
Problem wall_problem(Random& random, Friction friction, int width, int height, double top_mass = 1);

/// The problems side by side, as one with a block-diagonal M. They are of one kind.
Problem side_by_side(const std::vector<Problem>& problems);

/// A membrane of side by side nodes over a bump, with its nodes numbered at random.
Problem membrane_problem(Random& random, int side);

}  // namespace abut::test
