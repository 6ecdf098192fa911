// Banded and matrix-free problems: the papers' counts, and the same answers as dense storage gives.
#include "support/structured.hpp"

#include "abut/abut.hpp"
#include "support/checked_solve.hpp"
#include "support/generators.hpp"

namespace abut::test {
namespace {

TEST_CASE("Pgip solves Murty's problems in no more iterations than Table 1") {
  for (const MurtyRow& row : murty_table) {
    int quarters = 0;
    for (const int published : row.iterations) {
      INFO("n = ", row.n, ", degenerate quarters: ", quarters);
      Structured problem = Structured::murty(row.n, quarters++);
      const Result<double> result = problem.solve(ABUT_PGIP);
      CHECK(result.status == Status::Solved);
      CHECK(problem.residual() <= 1e-6);
      CHECK(result.iterations <= published);
    }
  }
}

TEST_CASE("Pgip solves pentadiagonal problems in no more iterations than Table 3") {
  for (const PentadiagonalRow& row : pentadiagonal_table) {
    for (int seed = 0; seed < 3; ++seed) {
      INFO("n = ", row.n, ", seed ", seed);
      Structured problem = Structured::pentadiagonal(row.n, seed);
      const Result<double> result = problem.solve(ABUT_PGIP);
      CHECK(result.status == Status::Solved);
      CHECK(problem.residual() <= 1e-6);
      CHECK(result.iterations <= row.iterations);
    }
  }
}

TEST_CASE("FullNewton takes an operator and a band, and Solver a band") {
  const auto check = [](Structured problem, abut_method method) {
    CHECK(problem.solve(method).status == Status::Solved);
    CHECK(problem.residual() <= 1e-6);
  };
  check(Structured::murty(2500, 2), ABUT_FULL_NEWTON);
  check(Structured::pentadiagonal(1000, 0), ABUT_FULL_NEWTON);
  check(Structured::pentadiagonal(1000, 0), ABUT_DEFAULT);
}

TEST_CASE("ten times the rows take at most 12 times the memory and the work of an iteration") {
  for (const abut_method method : {ABUT_DEFAULT, ABUT_FULL_NEWTON, ABUT_PGIP}) {
    Structured small = Structured::pentadiagonal(500, 0, 0.01);
    Structured large = Structured::pentadiagonal(5000, 0, 0.01);
    const Result<double> few = small.solve(method);
    const Result<double> many = large.solve(method);
    REQUIRE((few.status == Status::Solved && many.status == Status::Solved));
    CHECK(large.bytes() <= 12 * small.bytes());
    CHECK(many.work / many.iterations <= 12 * (few.work / few.iterations));
  }
}

/// Solves with M stored as a band whose corners hold NaN, and checks the promises.
template <class Method>
Outcome solve_as_band(Problem p, int k) {
  Eigen::MatrixXd bands = Eigen::MatrixXd::Constant(2 * k + 1, p.n, std::nan(""));
  for (int j = 0; j < p.n; ++j) {
    for (int i = std::max(j - k, 0); i < std::min(j + k + 1, p.n); ++i) {
      bands(k + i - j, j) = p(i, j);
    }
  }
  const auto view = [](Vector& values) {
    return Eigen::Map<Eigen::VectorXd>(values.data(), values.count());
  };
  Outcome outcome;
  outcome.guess = outcome.z = Vector(p.n);
  static Method solver;
  outcome.allocations = allocations_in([&] {
    static_cast<Result<double>&>(outcome) = solver.solve(
        BoxedLcp(BandedMatrix(bands), view(p.q), view(p.lo), view(p.hi)), view(outcome.z));
  });
  outcome.certificate.assign(solver.certificate().begin(), solver.certificate().end());
  CHECK(broken_promise(p, {}, outcome) == "");
  return outcome;
}

template <class Check>
void for_each_banded_method(const Problem& problem, int k, Check check) {
  check(solve_as_band<Solver<double, 40, Banded<6>>>(problem, k));
  check(solve_as_band<FullNewton<double, 40, Banded<6>>>(problem, k));
  check(solve_as_band<Pgip<double, 40, Banded<6>>>(problem, k));
}

TEST_CASE("a band gives the dense answer, symmetric or not, whatever its width") {
  Random random(1);
  for (int trial = 0; trial < 60; ++trial) {
    CAPTURE(trial);
    const int k = random.integer(0, 6);
    Problem p = planted(random, random.integer(1, 40), Matrix::Definite, Bounds::Mixed);
    for (int j = 0; j < p.n; ++j) {
      p(j, j) = 2 * k + 0.1;
      for (int i = j + 1; i < p.n; ++i) {
        p(i, j) = i - j <= k ? random.uniform() : 0;
        p(j, i) = trial % 2 == 0 ? p(i, j) : -3 * p(i, j);
      }
    }
    const Outcome dense = checked_solve(p);
    for_each_banded_method(p, k, [&](const Outcome& banded) {
      REQUIRE(banded.status == Status::Solved);
      for (int i = 0; i < p.n; ++i) {
        CHECK(banded.z[i] == doctest::Approx(dense.z[i]).epsilon(1e-5));
      }
    });
  }
}

TEST_CASE("a band and a caller's product give a planted answer in any units") {
  const Problem given = [] {
    Problem p = make_problem({{4, -1, 0}, {-1, 4, -1}, {0, -1, 4}}, {-2, -7, 5});
    p.lo = Vector(p.n, 0);
    p.hi = Vector(p.n, inf);
    return p;
  }();
  for (const double matrix : {1e-12, 1.0, 1e12}) {
    for (const double vector : {1e-12, 1.0, 1e12}) {
      INFO("M times ", matrix, ", q times ", vector);
      const Problem p = in_other_units(given, matrix, vector);
      const auto check = [&](Status status, const double* z) {
        CHECK(status == Status::Solved);
        CHECK((Eigen::Vector3d(z) * matrix / vector - Eigen::Vector3d(1, 2, 0)).norm() < 1e-7);
      };
      for_each_banded_method(p, 1, [&](const Outcome& o) { check(o.status, o.z.data()); });

      const Eigen::Matrix3d M(p.M.data());
      const Eigen::Vector3d q(p.q.data());
      const Eigen::RowVector3d diagonal = M.diagonal();
      const auto multiply = [&](const auto& x, auto& y) { y = M.lazyProduct(x); };
      Eigen::Vector3d z = Eigen::Vector3d::Zero();
      Pgip<double, 3, MatrixFree<>> solver;
      const MatrixProduct product(multiply, BandedMatrix(diagonal), diagonal, 9);
      check(solver.solve(Lcp(product, q), z).status, z.data());
    }
  }
}

TEST_CASE("a loose string that is pulled off its floor is proven to have no equilibrium") {
  Problem p(30);
  p.q = Vector(p.n, -1);
  p.lo = Vector(p.n, 0);
  p.hi = Vector(p.n, inf);
  for (int i = 0; i + 1 < p.n; ++i) {
    p(i, i) += 1;
    p(i + 1, i + 1) += 1;
    p(i, i + 1) = p(i + 1, i) = -1;
  }
  for_each_banded_method(p, 1,
                         [](const Outcome& banded) { CHECK(banded.status == Status::Infeasible); });
}

TEST_CASE("a caller's product whose rounding alone gives w = 0 is not called solved") {
  // M lo + q is about -1e-17, and 0 once the product is rounded.
  const Eigen::Matrix<double, 1, 1> M(1.0202019060885246), q(-0.26768063072282011);
  const Eigen::Matrix<double, 1, 1> lo(0.26238005352206528), hi(inf);
  const auto multiply = [&](const auto& x, auto& y) { y[0] = M[0] * x[0]; };
  Eigen::Matrix<double, 1, 1> z(0.0);
  REQUIRE(M[0] * lo[0] + q[0] == 0);
  Pgip<double, 1, MatrixFree<>> solver;
  const BoxedLcp problem(MatrixProduct(multiply, BandedMatrix(M), M, 1), q, lo, hi);
  CHECK(solver.solve(problem, z).status == Status::Stalled);
  CHECK(z[0] == doctest::Approx(lo[0]));
}

}  // namespace
}  // namespace abut::test
