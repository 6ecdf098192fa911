// Seeded problems, judged by the enumeration of all bases.
#include <cmath>

#include "contract/every_method.hpp"
#include "support/enumeration.hpp"

namespace abut::test {
namespace {

/// Calls check(problem, its basic solutions, setup) for every method that takes each problem.
template <class Generate, class Check>
void for_seeded_problems(int count, Generate generate, Check check) {
  for (int seed = 0; seed < count; ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const Problem problem = named(generate(random), "seed " + std::to_string(seed));
    const std::vector<Vector> solutions = basic_solutions(problem);
    for_every_solve({problem}, [&](const Problem& taken, const Setup& setup) {
      check(taken, solutions, setup);
    });
  }
}

/// A new q, so that nobody knows the answer and the planted one is only a guess.
Problem unplanted(Random& random, Matrix matrix) {
  const Bounds bounds = random.one_in(2) ? Bounds::Orthant : Bounds::Mixed;
  Problem problem = planted(random, random.integer(1, 6), matrix, bounds);
  for (double& entry : problem.q) {
    entry = random.uniform();
  }
  return problem;
}

/// Small whole numbers make ties, zero rows and singular blocks common, and are exact in float.
Problem whole_numbers(Random& random, bool monotone) {
  Problem problem(random.integer(1, 6));
  for (double& entry : problem.q) {
    entry = random.integer(-2, 2);
  }
  for (double& entry : problem.M) {
    entry = random.integer(-1, 1);
  }
  const Problem root = problem;
  const int rank = random.integer(0, problem.n);
  const double skew = random.integer(0, 1);
  for (int k = 0; monotone && k < problem.n * problem.n; ++k) {
    const int i = k % problem.n;
    const int j = k / problem.n;
    problem(i, j) = skew * (root(i, j) - root(j, i));
    for (int r = 0; r < rank; ++r) {
      problem(i, j) += root(i, r) * root(j, r);
    }
  }
  return problem;
}

TEST_CASE("enumeration finds the three solutions of a problem that has three, and none of none") {
  CHECK(basic_solutions(make_problem({{1, 2}, {2, 1}}, {-3, -3})) ==
        std::vector<Vector>{{1, 1}, {0, 3}, {3, 0}});
  CHECK(basic_solutions(make_problem({{-1}}, {-1})).empty());
}

TEST_CASE("with a positive definite M every method finds the one solution") {
  for_seeded_problems(
      300,
      [](Random& random) {
        return unplanted(random, random.one_in(2) ? Matrix::Definite : Matrix::Monotone);
      },
      [](const Problem& problem, const std::vector<Vector>& solutions, const Setup& setup) {
        REQUIRE_FALSE(solutions.empty());
        const Outcome outcome = checked_solve(problem, setup);
        CHECK(outcome.status == Status::Solved);
        for (int i = 0; i < problem.n; ++i) {
          // The condition number is below a few hundred.
          CHECK(std::abs(outcome.z[i] - solutions[0][i]) < 500 * setup.effective_tolerance());
        }
      });
}

TEST_CASE(
    "on a degenerate monotone problem Solver and Lemke find a solution or prove there is none") {
  int infeasible_count = 0;
  for_seeded_problems(
      400, [](Random& random) { return whole_numbers(random, true); },
      [&](const Problem& problem, const std::vector<Vector>& solutions, const Setup& setup) {
        const Outcome outcome = checked_solve(problem, setup);
        infeasible_count += outcome.status == Status::Infeasible ? 1 : 0;
        // A monotone problem that has a solution has a basic one, at which Lemke's path would end.
        if (setup.method == ABUT_DEFAULT || setup.method == ABUT_LEMKE) {
          CHECK(outcome.status == (solutions.empty() ? Status::Infeasible : Status::Solved));
        } else {
          CHECK(outcome.status != (solutions.empty() ? Status::Solved : Status::Infeasible));
        }
      });
  CHECK(infeasible_count > 100);
}

TEST_CASE("with any M no method calls a problem infeasible that has a solution") {
  for_seeded_problems(
      200,
      [](Random& random) {
        return random.one_in(2) ? whole_numbers(random, false)
                                : unplanted(random, Matrix::Nonmonotone);
      },
      [](const Problem& problem, const std::vector<Vector>& solutions, const Setup& setup) {
        const Outcome outcome = checked_solve(problem, setup);
        CHECK((outcome.status != Status::Infeasible || solutions.empty()));
      });
}

}  // namespace
}  // namespace abut::test
