// Nonlinear problems as a C++ caller states them, and the check of a Jacobian.
#include "abut/abut.hpp"
#include "support/checked_solve.hpp"

namespace abut::test {
namespace {

TEST_CASE("an Mcp refers to its callables, and is solved without the heap") {
  int calls = 0;
  auto value = [&calls](const auto& z, auto& w) {
    ++calls;
    w[0] = z[0] * z[0] * z[0] - 8;
    w[1] = z[1] - z[0];
  };
  const auto jacobian = [](const auto& z, auto& J) {
    J(0, 0) = 3 * z[0] * z[0];
    J(1, 0) = -1;
    J(1, 1) = 1;
  };
  const Eigen::Vector2f lo(0, 0), hi(10, 1);
  Solver<float, 2> solver;
  const auto check = [&](const auto& problem) {
    Eigen::Vector2f z(1, 0);
    Result<float> result;
    calls = 0;
    CHECK(allocations_in([&] { result = solver.solve(problem, z); }) == 0);
    CHECK(result.status == Status::Solved);
    CHECK(result.value_calls == calls);
    CHECK(z.isApprox(Eigen::Vector2f(2, 1), 1e-4F));
    return result.jacobian_calls;
  };
  CHECK(check(Mcp(value, jacobian, lo, hi)) > 0);
  CHECK(check(Mcp(value, lo, hi)) == 0);
}

TEST_CASE("the checker passes a right Jacobian and names the worst entry of a wrong one") {
  double slip = 1;
  const auto value = [](const auto& z, auto& w) {
    w[0] = z[0] * z[1];
    w[1] = std::exp(z[0]) + 1000 * z[1];
  };
  const auto jacobian = [&slip](const auto& z, auto& J) {
    J << z[1], z[0], slip * std::exp(z[0]), 1000;
  };
  const Eigen::Vector2d lo(0, 0), hi(1, inf), z(1, 2);
  JacobianChecker<double, 2> checker;
  CHECK(checker.check(Mcp(value, jacobian, lo, hi), z).error < 1e-6);
  slip = -1;
  const JacobianCheck<double> worst = checker.check(Mcp(value, jacobian, lo, hi), z);
  CHECK(worst.row == 1);
  CHECK(worst.column == 0);
  CHECK(worst.error == doctest::Approx(2).epsilon(1e-3));
  CHECK(worst.estimated == doctest::Approx(std::exp(1.0)).epsilon(1e-4));
  CHECK(JacobianChecker<double, 1>().check(Mcp(value, jacobian, lo, hi), z).fault ==
        Fault::AboveCapacity);
}

// The point nearest to (1/2, 2) in the unit discs about (0, 0) and (1, 0) is where they cross.
TEST_CASE("a QP with two quadratic constraints has one answer as H = 0 and as a VI") {
  const auto objective_gradient = [](const auto& x, auto& w) {
    w[0] = x[0] - 0.5;
    w[1] = x[1] - 2;
  };
  const auto disc = [](int i, const auto& x, auto& gradient) {
    gradient[0] = 2 * (x[0] - i);
    gradient[1] = 2 * x[1];
    return (x[0] - i) * (x[0] - i) + x[1] * x[1] - 1;
  };
  const auto conditions = [&](const auto& lambda, const auto& x, const auto& slack, auto& h) {
    objective_gradient(x, h);
    for (int i = 0; i < 2; ++i) {
      Eigen::Vector2d gradient;
      h[2 + i] = disc(i, x, gradient) + slack[i];
      h[0] += lambda[i] * gradient[0];
      h[1] += lambda[i] * gradient[1];
    }
  };
  const Eigen::Vector2d answer(0.5, std::sqrt(0.75));
  const Eigen::Vector2d multipliers = Eigen::Vector2d::Constant((2 / answer[1] - 1) / 4);

  Eigen::Matrix<double, 6, 1> implicit = Eigen::Matrix<double, 6, 1>::Zero();
  CHECK(Pgip<double, 6>()
            .solve(implicit_complementarity<double>({2, 2}, conditions), implicit)
            .status == Status::Solved);
  CHECK(implicit.segment(2, 2).isApprox(answer, 1e-7));
  CHECK(implicit.head(2).isApprox(multipliers, 1e-6));

  const auto hessian = [](const auto& /*x*/, const auto& lambda, auto& J) {
    J(0, 0) = J(1, 1) = 1 + 2 * (lambda[0] + lambda[1]);
  };
  const auto check = [&](auto solver, const auto& problem) {
    Eigen::Vector4d z = Eigen::Vector4d::Zero();
    CHECK(solver.solve(problem, z).status == Status::Solved);
    CHECK(z.head(2).isApprox(answer, 1e-7));
    CHECK(z.tail(2).isApprox(multipliers, 1e-6));
  };
  const auto exact = variational_inequality<double>({2, 2}, objective_gradient, disc, hessian);
  check(SemismoothNewton<double, 4>(), exact);
  check(Solver<double, 4>(), exact);
  check(SemismoothNewton<double, 4>(),
        variational_inequality<double>({2, 2}, objective_gradient, disc));
}

}  // namespace
}  // namespace abut::test
