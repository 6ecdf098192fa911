// No status may depend on units. The answers are planted, so the residual is not its own judge.
#include <cmath>

#include "contract/every_method.hpp"

namespace abut::test {
namespace {

constexpr std::array<double, 5> units{1e-12, 1e-5, 1, 1e6, 1e12};

/// Its z0 is the answer, and with this much on the diagonal the only one, with friction too.
Problem well_conditioned(Random& random, Matrix matrix, Bounds bounds, int n) {
  Problem problem = planted(random, n, matrix, bounds);
  for (int i = 0; i < n; ++i) {
    problem(i, i) += n;
    problem.q[i] -= n * problem.z0[i];
  }
  return problem;
}

/// Three contacts: one sticks, one slides along its first tangent, and one is open.
Problem with_friction(Random& random, Friction friction) {
  constexpr double mu = 0.25;
  const int rows = friction == Friction::PlanarCone ? 2 : 3;
  Problem problem = well_conditioned(random, Matrix::Definite, Bounds::Orthant, 3 * rows);
  problem.z0 = problem.q = Vector(problem.n);
  problem.z0[0] = 1;
  problem.z0[1] = mu / 2;
  problem.z0[rows] = 2;
  problem.z0[rows + 1] = 2 * mu;
  problem.q[rows + 1] = -3;
  problem.q[2 * rows] = 4;
  for (int i = 0; i < problem.n; ++i) {
    for (int j = 0; j < problem.n; ++j) {
      problem.q[i] -= problem(i, j) * problem.z0[j];
    }
    if (friction == Friction::Index) {
      problem.lo.push_back(0);
      problem.hi.push_back(i % 3 == 0 ? inf : mu);
      problem.findex.push_back(i % 3 == 0 ? -1 : i - i % 3);
    }
  }
  problem.mu = Vector(friction == Friction::Index ? 0 : 3, mu);
  return problem;
}

std::vector<Problem> planted_problems() {
  Random random(3);
  return {named(well_conditioned(random, Matrix::Definite, Bounds::Orthant, 7), "definite"),
          named(well_conditioned(random, Matrix::Monotone, Bounds::Orthant, 6), "not symmetric"),
          named(well_conditioned(random, Matrix::Definite, Bounds::Mixed, 9), "boxed"),
          named(with_friction(random, Friction::Index), "friction index"),
          named(with_friction(random, Friction::PlanarCone), "planar cones"),
          named(with_friction(random, Friction::Cone), "cones")};
}

void check_answer(const Outcome& outcome, const Vector& answer, double unit, double tolerance) {
  CHECK(outcome.status == Status::Solved);
  for (int i = 0; i < answer.count(); ++i) {
    CHECK(std::abs(outcome.z[i] / unit - answer[i]) < 20 * tolerance);
  }
}

TEST_CASE("in any units every method finds a planted answer, cold or from a guess 400 % off") {
  for_every_solve(planted_problems(), [](const Problem& given, const Setup& setup) {
    for (const double matrix : units) {
      for (const double vector : units) {
        for (const double guess : {0, 5}) {
          INFO("M times ", matrix, ", q times ", vector, ", the answer times ", guess);
          Problem problem = in_other_units(given, matrix, vector);
          for (double& entry : problem.z0) {
            entry *= guess;
          }
          check_answer(checked_solve(problem, setup), given.z0, vector / matrix,
                       setup.effective_tolerance());
        }
      }
    }
  });
}

TEST_CASE("a function's tolerance is in its own units, and in any of them a solved z is right") {
  for_every_solve(planted_problems(), [](const Problem& given, Setup setup) {
    if (setup.sparse || !takes_nonlinear(setup.method, given) || !takes(ABUT_PGIP, given)) {
      return;
    }
    Problem linear = given;
    for (int i = 0; i < given.n; ++i) {
      linear.q[i] -= std::pow(given.z0[i], 3);
      linear.z0[i] *= 5;
    }
    const double tolerance = setup.effective_tolerance();
    for (const double unit : units) {
      CAPTURE(unit);
      setup.tolerance = tolerance * unit;
      const Outcome outcome =
          checked_solve(CubicProblem{in_other_units(linear, 1, unit), 1 / (unit * unit)}, setup);
      if (outcome.solved() || setup.method == ABUT_DEFAULT) {
        check_answer(outcome, given.z0, unit, tolerance);
      }
    }
  });
}

/// A light body on the floor under a heavy one, each held by `points` contacts at one place. The
/// heavy one shows only in the last `bits` units of the diagonal.
Problem heavy_on_light(Random& random, int points, int bits, bool single) {
  const double light = std::ldexp(random.integer(4, 7), random.integer(-30, 30));
  const double last_bit = std::ldexp(single ? 0x1p-23 : 0x1p-52, std::ilogb(light));
  Problem problem(2 * points);
  for (int i = 0; i < problem.n; ++i) {
    problem.q[i] = i < points ? -random.uniform(0.05, 0.1) : 0;
    for (int j = 0; j < problem.n; ++j) {
      problem(i, j) = (i < points) == (j < points) ? light : -light;
      problem(i, j) += i >= points && j >= points ? bits * last_bit : 0;
    }
  }
  return problem;
}

TEST_CASE("no body is too heavy to have a solution, and an immovable one leaves none") {
  for_every_method([](const Setup& setup) {
    Random random(4);
    for (const int points : {1, 2, 4}) {
      for (const int bits : {0, 1, 2, 3, 8, 28, 100}) {
        INFO(points, " contacts a body, ", bits, " bits");
        const Status status =
            checked_solve(heavy_on_light(random, points, bits, setup.single), setup).status;
        if (bits > 0 || setup.method == ABUT_DEFAULT) {
          CHECK((status == Status::Infeasible) == (bits == 0));
        }
      }
    }
  });
}

TEST_CASE("two contacts that contradict each other are found among redundant ones, in any units") {
  Random random(5);
  for (const double unit : units) {
    for (int trial = 0; trial < 20; ++trial) {
      const Problem problem = in_other_units(infeasible(random, 2 + trial / 2), unit, 1);
      CHECK(checked_solve(problem).status == Status::Infeasible);
    }
  }
}

}  // namespace
}  // namespace abut::test
