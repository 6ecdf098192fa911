// What the contract's tests share: each runs for every method in both precisions.
#pragma once

#include <doctest/doctest.h>

#include "support/checked_solve.hpp"
#include "support/friction_generators.hpp"
#include "support/generators.hpp"

namespace abut::test {

/// Calls check(setup), where the setup has the heap trap armed.
template <class Check>
void for_every_method(Check check) {
  for (const Method& method : methods) {
    for (const bool single : {false, true}) {
      INFO(std::string(method.name), std::string(single ? " in float" : " in double"));
      Setup setup;
      setup.method = method.id;
      setup.single = single;
      setup.allocation_count = allocation_count;
      check(setup);
    }
  }
}

inline Problem named(Problem problem, const std::string& name) {
  problem.name = name;
  return problem;
}

/// One small problem of each kind that every method which takes it must solve. The guess is bad.
inline std::vector<Problem> easy_problems() {
  Random random(1);
  std::vector<Problem> problems{
      named(planted(random, 1, Matrix::Definite), "one row"),
      named(planted(random, 7, Matrix::Definite), "definite"),
      named(planted(random, 6, Matrix::Monotone), "not symmetric"),
      named(planted(random, 9, Matrix::Definite, Bounds::Mixed), "boxed"),
      named(pile_problem(random, Friction::Index, {2, 3}), "friction index"),
      named(pile_problem(random, Friction::PlanarCone, {2, 2}), "planar cones"),
      named(pile_problem(random, Friction::Cone, {2, 3}), "cones")};
  for (Problem& problem : problems) {
    problem.z0 = Vector(problem.n);
    for (double& entry : problem.z0) {
      entry = random.uniform(-1.0, 2.0);
    }
  }
  return problems;
}

/// The easy problems, and some on which a method may fail so long as it says so.
inline std::vector<Problem> assorted_problems() {
  Random random(2);
  std::vector<Problem> problems = easy_problems();
  for (const Problem& problem :
       {named(planted(random, 8, Matrix::Singular, Bounds::Orthant, true), "degenerate"),
        named(planted(random, 6, Matrix::Skew, Bounds::Mixed), "skew"),
        named(planted(random, 5, Matrix::Nonmonotone), "nonmonotone"),
        named(infeasible(random, 5), "infeasible")}) {
    problems.push_back(with_perturbed_guess(problem, random, 2));
  }
  return problems;
}

/// Calls check(problem, setup) for every method, SparseSolver too, and each problem that it takes.
template <class Check>
void for_every_solve(const std::vector<Problem>& problems, Check check) {
  for_every_method([&](const Setup& setup) {
    for (const Problem& problem : problems) {
      if (takes(setup.method, problem)) {
        INFO(problem.name);
        check(problem, setup);
        if (setup.method == ABUT_DEFAULT) {
          INFO("by SparseSolver");
          Setup sparse = setup;
          sparse.sparse = true;
          check(problem, sparse);
        }
      }
    }
  });
}

}  // namespace abut::test
