#include "abut/obstacle.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "heap_trap.hpp"
#include "support/problem.hpp"

namespace abut::test {
namespace {

using doctest::Approx;
using Eigen::VectorXd;
using obstacle::Stored;
using obstacle::Support;
using String = obstacle::String<double>;
using Beam = obstacle::Beam<double>;
using Membrane = obstacle::Membrane<double>;
using Plate = obstacle::Plate<double>;

const double pi = std::acos(-1.0);

/// A model in a misaligned buffer full of NaNs, of exactly the size asked for, and its solution.
template <class Body>
struct Rig {
  explicit Rig(const Body& body, Stored stored = Stored::Matrix)
      : buffer(obstacle::Model<Body>::workspace_size(body, stored) + 1, 255),
        model(buffer.data() + 1, buffer.size() - 1) {
    REQUIRE(model.assemble(body, stored) == Fault::None);
    z = VectorXd::Zero(model.rows());
  }

  template <class Method, class Boxed>
  Result<double> solve_by(const Boxed& problem) {
    std::vector<unsigned char> workspace(Method::workspace_size(problem));
    Method solver(workspace.data(), workspace.size());
    const Result<double> result = solver.solve(problem, z);
    forces = solver.slack();
    return result;
  }
  Result<double> attempt() { return solve_by<Solver<double>>(model.problem()); }
  void solve() { REQUIRE(attempt().status == Status::Solved); }

  template <class... Position>
  [[nodiscard]] double at(Position... position) const {
    return model.deflection(z, position...);
  }

  std::vector<unsigned char> buffer;
  obstacle::Model<Body> model;
  VectorXd z, forces;
};

/// The order at which error(elements) falls, at each doubling from `coarsest` to `finest`.
template <class Error>
void check_order(double expected, int coarsest, int finest, Error error) {
  double last = error(coarsest);
  for (int elements = 2 * coarsest; elements <= finest; elements *= 2) {
    const double now = error(elements);
    const double order = std::log2(last / now);
    MESSAGE(elements, " elements: error ", now, ", order ", order);
    CHECK(std::abs(order - expected) < 0.3);
    last = now;
  }
}

TEST_CASE("a string on a flat obstacle converges at order 2") {
  // It leaves each end on a parabola that meets the floor level, at `reach` from that end.
  constexpr double tension = 2;
  constexpr double weight = 5;
  constexpr double floor = -0.6;
  const double reach = std::sqrt(-2 * tension * floor / weight);
  check_order(2, 25, 800, [&](int elements) {
    Rig<String> rig({5, tension, elements});
    rig.model.set_load(-weight);
    rig.model.set_obstacle_below(floor);
    rig.solve();
    double error = 0;
    for (int i = 0; i <= 4 * elements; ++i) {
      const double x = 5.0 * i / (4 * elements);
      const double free = std::max(reach - std::min(x, 5 - x), 0.0);
      error = std::max(error, std::abs(rig.at(x) - floor - weight * free * free / (2 * tension)));
    }
    CHECK(rig.forces.sum() == Approx(weight * (5 - 2 * reach)).epsilon(1.0 / elements));
    return error;
  });
}

TEST_CASE("a clamped plate with no contact converges to the textbook value at order 4") {
  // The centre of a square sinks by this times load side^4 / rigidity. Timoshenko gives 0.00126.
  constexpr double coefficient = 0.00126531908;
  check_order(4, 16, 32, [](int elements) {
    Rig<Plate> rig({2, 2, 3, elements, elements});
    rig.model.set_load(-5);
    rig.solve();
    return std::abs(rig.at(1.0, 1.0) / (-coefficient * 5 * 16 / 3) - 1);
  });
}

TEST_CASE("an oblong plate under a varying load converges at order 4, whichever side is longer") {
  for (const int tall : {0, 1}) {
    check_order(4, 4, 8, [tall](int elements) {
      // u = (1 - cos a x) (1 - cos b y)
      const double a = 2 * pi / 3;
      const double b = 2 * pi / 2;
      Rig<Plate> rig({3, 2, 7, elements * (2 - tall), elements * (1 + tall)});
      rig.model.set_load([=](double x, double y) {
        const double u = std::cos(a * x);
        const double v = std::cos(b * y);
        return 7 * (std::pow(a * a + b * b, 2) * u * v - std::pow(a, 4) * u - std::pow(b, 4) * v);
      });
      rig.solve();
      return std::abs(rig.at(1.5, 1.0) - 4);
    });
  }
}

TEST_CASE("a membrane converges at order 2, whichever side is longer") {
  for (const int tall : {0, 1}) {
    check_order(2, 8, 32, [tall](int elements) {
      const auto shape = [](double x, double y) { return std::sin(pi * x) * std::sin(pi * y / 3); };
      Rig<Membrane> rig({2, 3, 5, elements * (2 - tall), elements * (1 + tall)});
      rig.model.set_load([&](double x, double y) { return 50 * pi * pi / 9 * shape(x, y); });
      rig.solve();
      return std::abs(rig.at(0.5, 0.75) - shape(0.5, 0.75));
    });
  }
}

TEST_CASE("a beam has the textbook deflection on each kind of support") {
  constexpr double length = 2;
  constexpr double rigidity = 3;
  const auto sag = [&](Support left, Support right, double x) {
    Rig<Beam> rig({length, rigidity, 8, left, right});
    rig.model.set_load(1);
    rig.solve();
    return std::pow(length, 4) / rigidity / rig.at(x);
  };
  CHECK(sag(Support::Clamped, Support::Clamped, 1) == Approx(384));
  CHECK(sag(Support::Pinned, Support::Pinned, 1) == Approx(384.0 / 5));
  CHECK(sag(Support::Clamped, Support::Pinned, 1) == Approx(192));
  CHECK(sag(Support::Clamped, Support::Free, 2) == Approx(8));
  CHECK(sag(Support::Free, Support::Clamped, 0) == Approx(8));
}

TEST_CASE("a force at a point bends a cantilever and a plate as the textbooks say") {
  Rig<Beam> beam({2, 3, 4, Support::Clamped, Support::Free});
  REQUIRE(beam.model.add_force(9, 1.2) == Fault::None);
  beam.solve();
  CHECK(beam.at(2.0) == Approx(9 * 1.2 * 1.2 * (3 * 2 - 1.2) / (6 * 3)));

  Rig<Plate> plate({1, 1, 1, 12, 12});
  REQUIRE(plate.model.add_force(1000, 0.5, 0.5) == Fault::None);
  plate.solve();
  CHECK(plate.at(0.5, 0.5) == Approx(5.61).epsilon(0.005));
}

TEST_CASE("a stop under a cantilever's tip carries three eighths of its load") {
  Rig<Beam> rig({2, 3, 10, Support::Clamped, Support::Free});
  rig.model.set_load(-4);
  rig.model.set_obstacle_below([](double x) { return x == 2 ? 0 : -inf; });
  rig.solve();
  CHECK(rig.forces[rig.model.row(10)] == Approx(3));
}

TEST_CASE("a loose beam rests on a floor, and has no equilibrium if lifted off it") {
  Rig<Beam> rig({2, 3, 10, Support::Free, Support::Free});
  rig.model.set_obstacle_below(-1);
  rig.model.set_load(-4);
  rig.solve();
  CHECK(rig.forces.sum() == Approx(8));
  CHECK(rig.at(0.7) == Approx(-1));
  rig.model.set_load(4);
  CHECK(rig.attempt().status != Status::Solved);
}

TEST_CASE("between two obstacles, each pushes only where it touches") {
  Rig<Membrane> rig({2, 1, 1, 24, 12});
  rig.model.set_load([](double x, double /*y*/) { return 40 * (x - 1); });
  rig.model.set_obstacle_below(-0.2);
  rig.model.set_obstacle_above(0.2);
  rig.solve();
  CHECK(rig.forces[rig.model.row(6, 6)] > 0.1);
  CHECK(rig.forces[rig.model.row(18, 6)] < -0.1);
  for (int i = 0; i < rig.z.size(); ++i) {
    CHECK((std::abs(rig.forces[i]) < 1e-8 || rig.z[i] == std::copysign(0.2, -rig.forces[i])));
  }
}

TEST_CASE("what touches a moving obstacle moves with it, and nothing else does") {
  Rig<String> rig({1, 1, 10});
  rig.model.set_load([](double x) { return 100 * (x - 0.5); });
  rig.model.set_obstacle_below(-0.2, rig.z);
  rig.model.set_obstacle_above(0.2, rig.z);
  CHECK(rig.z.isZero(0));
  rig.solve();
  const VectorXd before = rig.z;
  REQUIRE((before.minCoeff() == -0.2 && before.maxCoeff() == 0.2));
  rig.model.set_obstacle_below(-0.25, rig.z);
  rig.model.set_obstacle_above(0.3, rig.z);
  rig.model.set_obstacle_above(inf, rig.z);
  for (int i = 0; i < before.size(); ++i) {
    CHECK(rig.z[i] == (before[i] == -0.2 ? -0.25 : before[i] == 0.2 ? 0.3 : before[i]));
  }
}

template <class Body, class Height>
void check_methods_agree(const Body& body, Height height) {
  const auto press = [&](Rig<Body>& rig) {
    rig.model.set_load(-1000);
    rig.model.set_obstacle_below(height);
  };
  Rig<Body> direct(body);
  press(direct);
  direct.solve();
  const VectorXd expected = direct.z;
  REQUIRE(direct.forces.maxCoeff() > 1);
  const auto agrees = [&](const Rig<Body>& rig, const Result<double>& result) {
    CHECK(result.status == Status::Solved);
    CHECK((rig.z - expected).norm() < 1e-6 * expected.norm());
  };
  direct.z.setZero();
  agrees(direct, direct.template solve_by<Pgip<double>>(direct.model.problem()));
  for (const Stored stored : {Stored::Matrix, Stored::Lines, Stored::Diagonal}) {
    Rig<Body> inexact(body, stored);
    press(inexact);
    agrees(inexact, inexact.template solve_by<Pgip<double>>(inexact.model.matrix_free_problem()));
  }
}

TEST_CASE("direct and inexact solves agree, with each preconditioner") {
  const auto slope = [](double x, double y) { return -0.1 - 0.05 * x - 0.02 * y; };
  check_methods_agree(Plate{1, 1.5, 1, 9, 12}, slope);
  check_methods_agree(Plate{1.5, 1, 1, 7, 2}, slope);
  check_methods_agree(Membrane{1, 2, 300, 15, 10}, slope);
  check_methods_agree(Beam{1, 1, 20}, -0.1);
}

TEST_CASE("conjugate gradients cost Pgip at most one iteration more than a factorization") {
  const auto iterations = [](Stored stored) {
    Rig<Plate> rig({1, 1, 1, 16, 16}, stored);
    rig.model.set_load(-1000);
    rig.model.set_obstacle_below(-0.1);
    const Result<double> result = stored == Stored::Matrix
                                      ? rig.solve_by<Pgip<double>>(rig.model.problem())
                                      : rig.solve_by<Pgip<double>>(rig.model.matrix_free_problem());
    CHECK(result.status == Status::Solved);
    return result.iterations;
  };
  CHECK(iterations(Stored::Diagonal) <= iterations(Stored::Matrix) + 1);
}

TEST_CASE("a plate's obstacle bounds deflections and leaves slopes free") {
  Rig<Plate> rig({1, 1, 1, 8, 8});
  rig.model.set_load(-1000);
  rig.model.set_obstacle_below([](double x, double /*y*/) { return -0.1 * x; });
  rig.solve();
  for (int i = 0; i < rig.z.size(); ++i) {
    CHECK((i % 4 == 0 ? -rig.forces[i] : std::abs(rig.forces[i])) < 1e-6);
  }
  CHECK(rig.z[rig.model.row(3, 4)] == Approx(-0.1 * 3 / 8));
  CHECK(rig.model.row(0, 4) == -1);
  CHECK(rig.model.row(3, 9) == -1);
}

TEST_CASE("the band runs across the shorter side") {
  CHECK(obstacle::rows(Plate{1, 1, 1, 100, 100}) == 39'204);
  CHECK(obstacle::bandwidth(Plate{1, 1, 1, 100, 10}) == 43);
  CHECK(obstacle::bandwidth(Plate{1, 1, 1, 10, 100}) == 43);
  CHECK(obstacle::bandwidth(Membrane{1, 1, 1, 100, 10}) == 9);
}

TEST_CASE("a model of fixed capacity, in float, is built and solved with no heap") {
  constexpr obstacle::Plate<float> plate{1, 1, 1, 6, 6};
  constexpr int rows = obstacle::rows(plate);
  constexpr int bandwidth = obstacle::bandwidth(plate);
  static obstacle::Model<obstacle::Plate<float>, rows, bandwidth> model;
  static Solver<float, rows, Banded<bandwidth>> solver;
  Eigen::Matrix<float, rows, 1> z = Eigen::Matrix<float, rows, 1>::Zero();
  Fault fault = Fault::None;
  Result<float> result;
  CHECK(allocations_in([&] {
          fault = model.assemble(plate);
          model.set_load(-1000);
          model.set_obstacle_below(-0.5F);
          result = solver.solve(model.problem(), z);
        }) == 0);
  CHECK(fault == Fault::None);
  CHECK(result.status == Status::Solved);
  CHECK(model.deflection(z, 0.5F, 0.5F) == -0.5F);

  CHECK(model.assemble({1, 1, 1, 6, 7}) == Fault::AboveCapacity);
  CHECK(solver.solve(model.problem(), z).iterations == 0);  // The model is as it was.
}

TEST_CASE("a bad body or buffer is refused, and so is the problem of a model without a body") {
  const double nan = std::nan("");
  std::vector<unsigned char> buffer(obstacle::Model<Plate>::workspace_size({1, 1, 1, 3, 3}));
  obstacle::Model<Plate> model(buffer.data(), buffer.size());
  for (const Plate& bad :
       {Plate{0, 1, 1, 3, 3}, Plate{1, nan, 1, 3, 3}, Plate{1, 1, -1, 3, 3}, Plate{1, 1, inf, 3, 3},
        Plate{1, 1, 1, 1, 3}, Plate{1, 1, 1, -3, -3}, Plate{1e-200, 1, 1, 3, 3}}) {
    CHECK(model.assemble(bad) == Fault::BadParameter);
  }
  CHECK(model.assemble({1, 1, 1, 3, 4}) == Fault::WorkspaceTooSmall);
  CHECK(model.assemble({1, 1, 1, 2'000'000'000, 2'000'000'000}) == Fault::AboveCapacity);
  CHECK(obstacle::Model<Plate>().assemble({1, 1, 1, 3, 3}) == Fault::NullPointer);

  model.set_load(1);
  model.set_obstacle_above(1);
  CHECK(model.add_force(1, 0, 0) == Fault::BadParameter);
  VectorXd none;
  CHECK(Solver<double>().solve(model.problem(), none).status == Status::InvalidInput);
}

TEST_CASE("bad loads, obstacles and positions are refused") {
  Rig<String> rig({1, 1, 10});
  CHECK(rig.model.add_force(1, 1.01) == Fault::BadParameter);
  CHECK(rig.model.add_force(inf, 0.5) == Fault::BadParameter);
  CHECK(std::isnan(rig.at(-0.01)));
  CHECK(std::isnan(rig.model.deflection(VectorXd(3), 0.5)));

  rig.model.set_obstacle_below([](double x) { return x - 0.75; });
  rig.model.set_obstacle_above(0);
  const Result<double> crossed = rig.attempt();
  CHECK(crossed.fault == Fault::EmptyBounds);
  CHECK(crossed.row == rig.model.row(8));

  rig.model.set_obstacle_above(inf);
  rig.model.set_load(std::nan(""));
  CHECK(rig.attempt().fault == Fault::NonFiniteVector);

  Rig<Plate> preconditioner_only({1, 1, 1, 4, 4}, Stored::Lines);
  CHECK(preconditioner_only.attempt().status == Status::InvalidInput);
}

}  // namespace
}  // namespace abut::test
