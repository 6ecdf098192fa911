// The public header, on problems whose derivatives are known in closed form.
#include <vector>

#include "abut/derivatives.hpp"
#include "abut/sparse.hpp"
#include "support/checked_solve.hpp"

namespace abut::test {
namespace {

using Eigen::Matrix2d;
using Eigen::Vector2d;

auto near(double value) {
  return doctest::Approx(value).epsilon(1e-7);
}

TEST_CASE("a row that is free follows q, and one at a bound follows the bound") {
  const Eigen::Matrix<double, 2, 2, Eigen::RowMajor> M{{2, 1}, {0, 4}};
  const Vector2d q(-5, -8);
  const Vector2d lo(0, 0);
  const Vector2d hi(9, 1);
  const Vector2d z(2, 1);
  const BoxedLcp problem(M, q, lo, hi);
  Differentiator<double, 2> differentiator;

  const Vector2d in_z(1, 0);
  Eigen::Matrix<double, 2, 2, Eigen::RowMajor> in_M;
  Vector2d in_q;
  Vector2d in_hi;
  CHECK(differentiator.gradient(problem, z, in_z, Gradient<double>().M(in_M).q(in_q).hi(in_hi))
            .regular());
  CHECK(in_M(0, 0) == near(-1));
  CHECK(in_M(0, 1) == near(-0.5));
  CHECK(in_M(1, 0) == 0);
  CHECK(in_q[0] == near(-0.5));
  CHECK(in_hi[1] == near(-0.5));

  const Vector2d dhi(7, 2);
  Vector2d dz;
  CHECK(differentiator.change(problem, z, Change<double>().hi(dhi), dz).regular());
  CHECK(dz[0] == near(-1));
  CHECK(dz[1] == near(2));
}

TEST_CASE("a tie is reported, and gets the derivative of the side where the contact holds") {
  const Matrix2d M{{2, 0}, {0, 4}};
  const Vector2d q(-2, 0);
  const Vector2d z(1, 0);
  const Vector2d dq(0, -1);
  Vector2d dz;
  const auto result = Differentiator<double, 2>().change(Lcp(M, q), z, Change<double>().q(dq), dz);
  CHECK(result.status == Status::Solved);
  CHECK(result.ties == 1);
  CHECK_FALSE(result.redundant);
  CHECK_FALSE(result.regular());
  CHECK(dz[1] == near(0.25));
}

TEST_CASE("redundant rows are reported, and share a change whichever solution z is") {
  const Matrix2d M{{1, 1}, {1, 1}};
  const Vector2d q(-4, -4);
  const Vector2d dq(-3, -1);  // Only its mean can be met.
  for (const Vector2d& z : {Vector2d(1, 3), Vector2d(4, 0)}) {
    Vector2d dz;
    const auto result =
        Differentiator<double, 2>().change(Lcp(M, q), z, Change<double>().q(dq), dz);
    CHECK(result.status == Status::Solved);
    CHECK(result.redundant);
    CHECK(dz[0] + dz[1] == doctest::Approx(2).epsilon(1e-5));
    CHECK(dz[0] == doctest::Approx(1).epsilon(1e-3));  // What M does not see is far less exact.
  }
}

TEST_CASE("a body that lands takes an impulse in proportion to its mass") {
  const int starts[] = {0, 1};  // NOLINT(modernize-avoid-c-arrays): as Eigen's map takes them
  const double lever = 2;
  const double kilograms = 3;
  const Eigen::Map<const Eigen::SparseMatrix<double>> J(1, 1, 1, starts, starts, &lever);
  const Eigen::Map<const Eigen::SparseMatrix<double>> mass(1, 1, 1, starts, starts, &kilograms);
  using One = Eigen::Matrix<double, 1, 1>;
  const One q(-8.0);
  const One z(6.0);  // -q mass / J^2
  const One in_z(1.0);
  One in_J;
  One in_mass;
  const auto gradient_in = [&](std::vector<unsigned char> buffer) {
    return Differentiator<double>(buffer.data(), buffer.size())
        .gradient(Lcp(Delassus(J, mass), q), z, in_z, Gradient<double>().J(in_J).mass(in_mass));
  };
  const auto refused = gradient_in({});
  REQUIRE(refused.fault == Fault::WorkspaceTooSmall);
  REQUIRE(gradient_in(std::vector<unsigned char>(refused.required_bytes)).regular());
  CHECK(in_J[0] == near(-6));
  CHECK(in_mass[0] == near(2));
}

TEST_CASE("a projection on a half-plane moves along it") {
  const Matrix2d H = Matrix2d::Identity();
  const Vector2d c(-2, -2);
  const Eigen::RowVector2d G(1, 1);
  const Eigen::Matrix<double, 1, 1> h(2.0);
  const auto program = Program(H, c).inequalities(G, h);
  Vector2d x(0, 0);
  Eigen::Matrix<double, 1, 1> multipliers(0.0);
  REQUIRE(ProgramSolver<double, 3>().solve(program, x, multipliers).status == Status::Solved);

  Differentiator<double, 3> differentiator;
  const Vector2d first(1, 0);
  Vector2d dx;
  CHECK(differentiator.change(program, x, multipliers, Change<double>().c(first), dx).regular());
  CHECK(dx[0] == near(-0.5));
  CHECK(dx[1] == near(0.5));
  Eigen::Matrix<double, 1, 1> in_h;
  CHECK(differentiator.gradient(program, x, multipliers, first, Gradient<double>().h(in_h))
            .regular());
  CHECK(in_h[0] == near(0.5));
}

TEST_CASE("invalid input is named, and nothing is written") {
  const Matrix2d M = Matrix2d::Identity();
  const Vector2d q(-1, -1);
  const Vector2d z(1, 1);
  const Vector2d bad(1, NAN);
  Vector2d out(7, 7);
  Eigen::Vector3d too_long;
  Differentiator<double, 2> differentiator;
  const auto refuses = [&](const DerivativeResult<double>& result, Fault fault, int row) {
    return result.status == Status::InvalidInput && result.fault == fault && result.row == row &&
           result.cause[0] != 0 && out == Vector2d(7, 7);
  };
  const Lcp problem(M, q);
  const auto in_q = Gradient<double>().q(out);
  CHECK(refuses(differentiator.gradient(problem, bad, z, in_q), Fault::NonFiniteVector, 1));
  CHECK(refuses(differentiator.gradient(problem, z, bad, in_q), Fault::NonFiniteVector, 1));
  CHECK(refuses(differentiator.gradient(Lcp(M, bad), z, z, in_q), Fault::NonFiniteVector, 1));
  CHECK(refuses(differentiator.change(problem, z, Change<double>().q(bad), out),
                Fault::NonFiniteVector, 1));
  CHECK(refuses(differentiator.gradient(problem, z, z, Gradient<double>().q(out).lo(too_long)),
                Fault::SizeMismatch, -1));
  CHECK(refuses(differentiator.gradient(problem, z, z, Gradient<double>().mu(out)),
                Fault::BadParameter, -1));
  CHECK(
      refuses(Differentiator<double, 1>().gradient(problem, z, z, in_q), Fault::AboveCapacity, -1));

  const Vector2d no_solution(1, 2);
  CHECK(differentiator.gradient(problem, no_solution, z, in_q).status == Status::Stalled);
}

}  // namespace
}  // namespace abut::test
