// A friction index and Coulomb's cones: closed forms, seeded piles and the corpus.
#include <cmath>

#include "support/checked_solve.hpp"
#include "support/corpus.hpp"
#include "support/friction_generators.hpp"
#include "support/generators.hpp"

namespace abut::test {
namespace {

Vector solved(const Problem& problem, bool warm = true) {
  Setup setup;
  setup.warm = warm;
  const Outcome outcome = checked_solve(problem, setup);
  CHECK(outcome.status == Status::Solved);
  CHECK(residual(problem, outcome.z) <= 1e-8);
  return outcome.z;
}

void check_near(const Vector& z, const Vector& expected) {
  for (int i = 0; i < expected.count(); ++i) {
    CHECK(z[i] == doctest::Approx(expected[i]).epsilon(1e-7));
  }
}

/// A unit mass that meets a floor at speed 1, while it moves along it at (3, -4).
Problem particle() {
  return make_problem({{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, {-1, 3, -4});
}

TEST_CASE("a cone's friction opposes the sliding, and stops it if it can") {
  Problem problem = particle();
  problem.mu = {0.5};
  check_near(solved(problem), {1, -0.3, 0.4});
  problem.mu = {6};
  check_near(solved(problem), {1, -3, 4});
  problem.mu = {0};
  check_near(solved(problem), {1, 0, 0});
  problem.q[0] = 1;
  problem.mu = {6};
  check_near(solved(problem), {0, 0, 0});  // A relaxed cone would push here.

  Problem planar = make_problem({{1, 0}, {0, 1}}, {-1, 3});
  planar.mu = {0.5};
  check_near(solved(planar), {1, -0.5});
}

TEST_CASE("a friction index limits each row by the normal impulse of the solution") {
  Problem problem = particle();
  problem.lo = {0, -0.5, -0.5};
  problem.hi = {inf, 0.5, 0.5};
  problem.findex = {-1, 0, 0};
  check_near(solved(problem), {1, -0.5, 0.5});

  // Friction presses the contact here: z0 + z1 / 2 = 1 and z1 = -z0 / 2.
  problem(0, 1) = problem(1, 0) = 0.5;
  check_near(solved(problem), {4.0 / 3, -2.0 / 3, 2.0 / 3});
}

TEST_CASE("a friction row may come first, and may follow a row that pulls") {
  Problem problem = make_problem({{1, 0}, {0, 1}}, {3, 2});
  problem.lo = {-0.5, -inf};
  problem.hi = {0.5, inf};
  problem.findex = {1, -1};
  check_near(solved(problem), {-1, -2});
}

TEST_CASE("piles are solved cold, warm, in any order, with repeated contacts and in other units") {
  for (const Friction friction : friction_models) {
    Random random(1);
    for (int trial = 0; trial < 60; ++trial) {
      INFO("model ", static_cast<int>(friction), ", trial ", trial);
      Problem problem = any_pile_problem(random, friction, 36);
      problem.z0 = solved(problem);
      solved(with_perturbed_guess(problem, random, 0.1));
      solved(shuffled(problem, random), false);
      solved(with_repeated_contacts(problem, random, 2), false);
      solved(in_other_units(problem, 1e6, trial % 2 == 0 ? 1e-9 : 1e9), false);
    }
  }
}

TEST_CASE("in float, piles of like masses are solved") {
  Setup setup;
  setup.single = true;
  for (const Friction friction : friction_models) {
    Random random(2);
    for (int trial = 0; trial < 40; ++trial) {
      CHECK(checked_solve(pile_problem(random, friction), setup).status == Status::Solved);
    }
  }
}

TEST_CASE("friction that overflows is not mistaken for an open contact") {
  Problem problem = make_problem({{1e306, 0}, {0, 1e306}}, {-1.5e307, -2.7e307});
  problem.mu = {16};
  problem.z0 = {1e3, 0};
  CHECK(checked_solve(problem).status != Status::InvalidInput);
}

TEST_CASE("every recorded and public friction problem is solved, and float never lies") {
  if (skipped_without_corpus()) {
    return;
  }
  std::vector<std::string> sets(boxed_sets.begin(), boxed_sets.end());
  sets.insert(sets.end(), {"public/coulomb", "friction-traps"});
  Setup in_float;
  in_float.single = true;
  in_float.max_work = 2'000'000;  // Keeps the hopeless cases short.
  for (const std::string& set : sets) {
    for (const Problem& problem : load_corpus(set)) {
      INFO(problem.name);
      solved(problem, true);
      solved(problem, false);
      checked_solve(problem, in_float);
    }
  }
}

}  // namespace
}  // namespace abut::test
