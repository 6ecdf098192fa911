// FullNewton's certified schedule, against Drummer's thesis.
#include <cmath>

#include "abut/abut.hpp"
#include "support/checked_solve.hpp"
#include "support/generators.hpp"

namespace abut::test {
namespace {

struct Certified {
  Result<double> result;
  int bound;
  Vector z;
};

Certified solve_certified(const Problem& p, const CertifiedSchedule<double>& schedule) {
  static FullNewton<double, 8> solver;
  const Lcp problem(Eigen::Map<const Eigen::MatrixXd>(p.M.data(), p.n, p.n),
                    Eigen::Map<const Eigen::VectorXd>(p.q.data(), p.n));
  Certified run{{}, solver.iteration_bound(problem, {}, schedule), Vector(p.n)};
  run.result = solver.solve(problem, Eigen::Map<Eigen::VectorXd>(run.z.data(), p.n), {}, schedule);
  return run;
}

Problem example_3_3(double scale = 1) {
  return make_problem({{1, -1, -1}, {-1, 1, -1}, {1, 1, 0}}, {4 * scale, -scale, -2 * scale});
}

TEST_CASE("the thesis' iteration counts are reproduced exactly, within the stated bound") {
  const std::vector<std::pair<CertifiedSchedule<double>, int>> table{
      {{1, 1, 1e-4}, 374},
      {{2, 3, 1e-4}, 430},
      {{7, 15, 1e-4}, 532},
      {{100, 48, 1e-4}, 667},
      {{1, 1, 1e-4, 1 / std::sqrt(36.0)}, 58},
      {{1, 1, 1e-4, 1 / std::sqrt(18.0), 1.0 / 3}, 40}};
  for (const auto& [schedule, count] : table) {
    const Certified run = solve_certified(example_3_3(), schedule);
    CHECK(run.result.iterations == count);
    CHECK(run.result.iterations <= run.bound);
    CHECK(residual(example_3_3(), run.z) < 1e-3);
  }
}

TEST_CASE("with estimated zetas, monotone problems are solved within the bound") {
  Random random(1);
  for (int trial = 0; trial < 24; ++trial) {
    CAPTURE(trial);
    const Matrix matrix = std::array{Matrix::Definite, Matrix::Singular, Matrix::Monotone}.at(
        static_cast<std::size_t>(trial % 3));
    const Problem problem =
        in_other_units(planted(random, random.integer(2, 8), matrix), 1, trial < 12 ? 1 : 1e3);
    const Certified run = solve_certified(problem, {});
    CHECK(run.result.status == Status::Solved);
    CHECK(residual(problem, run.z) <= 1e-8);
    CHECK(run.result.iterations <= run.bound);
  }
}

TEST_CASE("zetas that do not bound the solution end in an honest failure") {
  CHECK(solve_certified(example_3_3(1000), {1, 1}).result.status == Status::Stalled);
  CHECK(solve_certified(example_3_3(1000), {}).result.status == Status::Solved);
}

TEST_CASE("a schedule that means nothing is refused, and has no bound") {
  for (const CertifiedSchedule<double> bad :
       {CertifiedSchedule<double>{-1}, {1, inf}, {1, 1, 0, 1}, {1, 1, 0, 0, 0}}) {
    const Certified run = solve_certified(example_3_3(), bad);
    CHECK(run.result.fault == Fault::BadSetting);
    CHECK(run.bound == -1);
  }
}

}  // namespace
}  // namespace abut::test
