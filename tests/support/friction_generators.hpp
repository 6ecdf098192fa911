// Seeded problems with friction: one time step of a pile of rigid bodies.
#pragma once

#include "support/problem.hpp"
#include "support/random.hpp"

namespace abut::test {

enum class Friction { Index, PlanarCone, Cone };

constexpr std::array<Friction, 3> friction_models{Friction::Index, Friction::PlanarCone,
                                                  Friction::Cone};

struct Pile {
  int bodies = 3;
  int contacts = 12;  ///< Dealt to the bodies in turn. Over 2 a body (1 in a plane) are redundant.
  int joints = 0;     ///< Free, limited and motor rows. Only a friction index has them.
  double mu = 0.5;    ///< The largest coefficient.
  double mass_ratio = 1;  ///< Of the top body to the bottom one.
  double push = 1;        ///< Free velocities, in units of what gravity adds in a step.
  double tilt = 0;        ///< Of the normals: 0 is a stack of boxes, 1 a heap of rubble.
};

/// M = J W J' and q = J v, so a solution exists. A contact's rows are adjacent, the normal first.
Problem pile_problem(Random& random, Friction friction, const Pile& pile = {});

/// A pile of any kind, with at most this many rows, which is 3 or more.
Problem any_pile_problem(Random& random, Friction friction, int most_rows);

/// With a friction index the rows, and with cones the contacts, in another order.
Problem shuffled(const Problem& problem, Random& random);

/// With this many contacts given a second time.
Problem with_repeated_contacts(const Problem& problem, Random& random, int count);

/// Each friction coefficient times `factor`.
Problem with_scaled_friction(Problem problem, double factor);

}  // namespace abut::test
