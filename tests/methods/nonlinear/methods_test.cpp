// The methods for nonlinear problems, against their papers and on seeded problems.
#include <algorithm>
#include <cmath>

#include "support/checked_solve.hpp"
#include "support/nonlinear.hpp"

namespace abut::test {
namespace {

NonlinearSetup by(abut_method method, NewtonDirection direction = NewtonDirection::ExactPenalty) {
  NonlinearSetup setup;
  setup.method = method;
  setup.direction = direction;
  return setup;
}

std::vector<NonlinearSetup> every_method() {
  return {by(ABUT_DEFAULT),
          by(ABUT_PGIP),
          by(ABUT_HOMOGENEOUS),
          by(ABUT_SEMISMOOTH_NEWTON),
          by(ABUT_SEMISMOOTH_NEWTON, NewtonDirection::Min),
          by(ABUT_SEMISMOOTH_NEWTON, NewtonDirection::FischerBurmeister),
          by(ABUT_QPCOMP)};
}

/// Whatever the status: it is honest, the calls are reported, and none left the bounds.
NonlinearOutcome checked(const NonlinearProblem& problem, const NonlinearSetup& setup) {
  INFO(problem.name, " by method ", setup.method);
  NonlinearOutcome outcome = solve(problem, setup);
  CHECK((!outcome.solved() || residual(problem, outcome.z) <= setup.effective_tolerance()));
  CHECK(outcome.value_calls == outcome.values_seen);
  CHECK(outcome.jacobian_calls == outcome.jacobians_seen);
  CHECK_FALSE(outcome.left_bounds);
  return outcome;
}

double distance(const Vector& a, const Vector& b) {
  double most = 0;
  for (int i = 0; i < a.count(); ++i) {
    most = std::max(most, std::abs(a[i] - b[i]));
  }
  return most;
}

TEST_CASE("Solver and Qpcomp solve all 19 published runs, and no method lies on one") {
  const std::vector<NonlinearProblem> runs = published_runs();
  REQUIRE(runs.size() == 19);
  for (const NonlinearProblem& problem : runs) {
    for (const NonlinearSetup& setup : every_method()) {
      INFO(problem.name, " by method ", setup.method);
      const bool must_solve = setup.method == ABUT_DEFAULT || setup.method == ABUT_QPCOMP;
      CHECK((checked(problem, setup).solved() || !must_solve));
    }
  }
}

TEST_CASE("the perturbed problems of QPCOMP's Table 1 have the published solutions") {
  const NonlinearProblem original = billups(0);
  double centre = 0;
  for (const double published : {0.9110, 1.5521, 1.8356, 1.9439, 1.9832, 1.9973, 2.0023}) {
    constexpr double lambda = 1.1;
    NonlinearProblem perturbed = billups(centre);
    perturbed.value = [&](const double* x, double* w) {
      original.value(x, w);
      *w += lambda * (*x - centre);
    };
    perturbed.jacobian = [&](const double* x, double* J) {
      original.jacobian(x, J);
      *J += lambda;
    };
    const NonlinearOutcome outcome = checked(perturbed, by(ABUT_QPCOMP));
    REQUIRE(outcome.solved());
    centre = outcome.z[0];
    CHECK(std::abs(centre - published) <= 0.00005);
  }
  CHECK(checked(original, by(ABUT_QPCOMP)).z[0] == doctest::Approx(1 + std::sqrt(1.01)));
}

TEST_CASE("x / 2 + sin x is solved from the local minima of its square") {
  const double pi = std::acos(-1.0);
  for (int period = 0; period < 4; ++period) {
    for (const double sign : {-1, 1}) {
      for (const abut_method method : {ABUT_DEFAULT, ABUT_QPCOMP}) {
        const NonlinearOutcome outcome =
            checked(wavy(sign * (4 * pi / 3 + 2 * pi * period)), by(method));
        CHECK(outcome.solved());
        CHECK(std::abs(outcome.z[0]) < 1e-8);
      }
    }
  }
}

TEST_CASE("every method finds the planted answer of a strongly monotone problem") {
  Random random(1);
  for (int trial = 0; trial < 60; ++trial) {
    const bool mixed_bounds = trial % 3 == 1;
    NonlinearProblem problem = strongly_monotone(random, 1 + trial / 2, mixed_bounds);
    if (trial % 4 == 0) {
      problem.jacobian = {};
    }
    for (const NonlinearSetup& setup : every_method()) {
      INFO("trial ", trial, " by method ", setup.method);
      if (setup.method != ABUT_HOMOGENEOUS || !mixed_bounds) {
        const NonlinearOutcome outcome = checked(problem, setup);
        CHECK(outcome.solved());
        CHECK(distance(outcome.z, problem.answer) < 1e-6);
      }
    }
  }
}

TEST_CASE("every method solves Hertzian contact, soft or stiff") {
  Random random(2);
  for (int trial = 0; trial < 20; ++trial) {
    const bool stiff = trial % 2 == 1;
    const NonlinearProblem problem = hertzian(random, 1 + trial, stiff ? 1e-6 : 1, stiff ? 1e3 : 1);
    for (const NonlinearSetup& setup : every_method()) {
      CHECK(checked(problem, setup).solved());
    }
  }
}

TEST_CASE("near a strictly complementary solution, the error falls superlinearly") {
  Random random(3);
  for (int trial = 0; trial < 10; ++trial) {
    const NonlinearProblem problem = strongly_monotone(random, 10);
    for (NonlinearSetup setup : every_method()) {
      if (setup.method == ABUT_PGIP) {
        continue;
      }
      setup.observed = true;
      setup.tolerance = 1e-12;
      const NonlinearOutcome outcome = solve(problem, setup);
      REQUIRE(outcome.solved());
      int measured = 0;
      for (std::size_t k = 1; k < outcome.iterates.size(); ++k) {
        const double before = distance(outcome.iterates[k - 1], problem.answer);
        const double after = distance(outcome.iterates[k], problem.answer);
        INFO("trial ", trial, " by method ", setup.method, ": ", before, " to ", after);
        if (before < 1e-5) {
          CHECK(after <= std::max(std::pow(before, 1.25), 1e-13));
          ++measured;
        }
      }
      CHECK(measured > 0);
    }
  }
}

TEST_CASE("Homogeneous reports a monotone problem that has no solution, and refuses other bounds") {
  NonlinearProblem problem("-1 - exp(-x)", {0});
  problem.value = [](const double* x, double* w) { *w = -1 - std::exp(-*x); };
  CHECK(checked(problem, by(ABUT_HOMOGENEOUS)).status == Status::Diverged);
  problem.hi[0] = 1;
  CHECK(checked(problem, by(ABUT_HOMOGENEOUS)).fault == Fault::UnsupportedProblem);
}

TEST_CASE("a method backs off from where F is not finite, and refuses to start there") {
  // Newton's first step from 0 goes to 9, and the answer is log 10.
  NonlinearProblem problem("exp(x) - 10, up to 3", {0});
  problem.value = [](const double* x, double* w) {
    *w = *x > 3 ? std::nan("") : std::exp(*x) - 10;
  };
  for (const NonlinearSetup& setup : every_method()) {
    CAPTURE(setup.method);
    problem.z0[0] = 0;
    CHECK(checked(problem, setup).z[0] == doctest::Approx(std::log(10)));
    problem.z0[0] = 4;
    CHECK(checked(problem, setup).fault == Fault::NonFiniteFunction);
  }
}

}  // namespace
}  // namespace abut::test
