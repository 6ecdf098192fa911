// Joints, limits, compliance, the cache, the pyramids, and what each refuses.
#include <cmath>

#include "abut/abut.hpp"
#include "abut/contact/pyramid.h"
#include "abut/contact/pyramid.hpp"
#include "abut/contact/step.hpp"
#include "support/checked_solve.hpp"

namespace abut::test {
namespace {

using doctest::Approx;
using Eigen::Matrix3d;
using Eigen::RowVector3d;
using Eigen::Vector3d;
using One = Eigen::Matrix<double, 1, 1>;

constexpr double dt = 0.01;

/// Three masses of 1, 2 and 3 on a line.
struct Masses {
  void begin(const Vector3d& free) { step.begin(mass, velocity, free, dt); }
  void finish() {
    REQUIRE(step.solve(solver).status == Status::Solved);
    REQUIRE(step.next_velocity(velocity) == Fault::None);
  }

  Matrix3d mass = Vector3d(1, 2, 3).asDiagonal();
  Vector3d velocity = Vector3d::Zero();
  ContactStep<double, Frictionless, 3, 3, 3> step;
  Solver<double, 3> solver;
};

TEST_CASE("a joint keeps momentum, given twice or once, and passes on a contact's impulse") {
  Masses masses;
  masses.begin({-3, 0, 0});
  masses.step.add_joint(RowVector3d(1, -1, 0), One(0.0));
  masses.step.add_joint(RowVector3d(2, -2, 0), One(0.0));
  masses.finish();
  CHECK(masses.velocity.isApprox(Vector3d(-1, -1, 0)));

  masses.begin({-3, 0, 0});
  masses.step.add_contact(RowVector3d(0, 1, 0), {});
  masses.step.add_joint(RowVector3d(1, -1, 0), One(0.0));
  masses.finish();
  CHECK(masses.velocity.norm() < 1e-8);
  CHECK(masses.step.impulse(0)[0] == Approx(3));
  CHECK(masses.step.joint_impulse(0) == Approx(3));
}

TEST_CASE("a gap, a joint's error and a limit each allow exactly their own motion") {
  Masses masses;
  masses.begin({-5, 0, 5});
  masses.step.add_contact(RowVector3d(1, 0, 0), {0.02});
  masses.step.add_joint(RowVector3d(0, 1, 0), One(0.1), {0, 0.5});
  masses.step.add_limit(2, 0.99, {-1, 1});
  masses.finish();
  CHECK(masses.velocity.isApprox(Vector3d(-2, -5, 1), 1e-7));
  CHECK(masses.step.limit_impulse(2) == Approx(-12));
}

TEST_CASE("a compliant contact sinks by its compliance times the weight") {
  Masses masses;
  double height = 0;
  for (int k = 0; k < 400; ++k) {
    masses.begin(masses.velocity - Vector3d(0, 10 * dt, 0));
    masses.step.add_contact(RowVector3d(0, 1, 0), {height, 0, 0, {1e-3}});
    masses.finish();
    height += dt * masses.velocity[1];
  }
  CHECK(height / (-1e-3 * 20) == Approx(1).epsilon(1e-4));
}

TEST_CASE("a bad step names its fault, and leaves the velocity alone") {
  const auto fault_of = [](const auto& spoil) {
    Masses masses;
    masses.velocity.setConstant(7);
    masses.begin({0, 0, 0});
    spoil(masses);
    const Result<double> result = masses.step.solve(masses.solver);
    CHECK(result.status == Status::InvalidInput);
    CHECK(masses.step.next_velocity(masses.velocity) == result.fault);
    CHECK(masses.velocity == Vector3d::Constant(7));
    return result.fault;
  };
  const auto with_mass = [&](int i, int j, double entry) {
    return fault_of([=](Masses& masses) {
      masses.mass(i, j) = masses.mass(j, i) = entry;
      masses.begin({0, 0, 0});
    });
  };
  const auto with_contacts = [&](int count, const Contact<double>& contact) {
    return fault_of([&](Masses& masses) {
      for (int c = 0; c < count; ++c) {
        masses.step.add_contact(RowVector3d(1, 0, 0), contact);
      }
    });
  };
  CHECK(with_mass(1, 1, 0) == Fault::NotPositiveDefinite);
  CHECK(with_mass(0, 2, 2) == Fault::NotPositiveDefinite);
  CHECK(with_mass(0, 0, std::nan("")) == Fault::NonFiniteMatrix);
  CHECK(with_contacts(4, {}) == Fault::AboveCapacity);
  CHECK(with_contacts(1, {0, -1}) == Fault::BadFrictionCoefficient);
  CHECK(with_contacts(1, {0, 0, 2}) == Fault::BadParameter);
  CHECK(fault_of([](Masses& m) { m.step.add_contact(Eigen::RowVector2d(1, 0), {}); }) ==
        Fault::SizeMismatch);
  CHECK(fault_of([](Masses& m) { m.step.add_limit(3, 0, {-1, 1}); }) != Fault::None);
  CHECK(fault_of([](Masses& m) { m.step.begin(m.mass, m.velocity, m.velocity, 0); }) ==
        Fault::BadParameter);
}

TEST_CASE("the cache finds an impulse by its id, and turns it with the tangents") {
  ContactCache<double, 2> cache;
  const Matrix3d frame = Matrix3d::Identity();
  Matrix3d spun;
  spun << 1, 0, 0, /**/ 0, 0, -1, /**/ 0, 1, 0;
  CHECK(cache.store(7, frame, {4, 1, 2}));
  CHECK(cache.store(9, frame, {5, 0, 0}));
  CHECK_FALSE(cache.store(8, frame, {6, 0, 0}));
  CHECK(cache.recall(9, frame).isApprox(Vector3d(5, 0, 0)));
  CHECK(cache.recall(7, spun).isApprox(Vector3d(4, 2, -1)));
  CHECK(cache.recall(8, frame).isZero());
}

TEST_CASE("a warm start follows contacts that change places and frames, and forgets the gone") {
  ContactStep<double, FrictionCone, 6, 3> step;
  Solver<double, 9> solver;
  ContactCache<double, 3> cache;
  const Eigen::Matrix<double, 6, 6> mass = Eigen::Matrix<double, 6, 6>::Identity();
  const Eigen::Matrix<double, 6, 1> free{-1, 0.2, 0.1, -2, -0.3, 0.4};
  const auto iterations = [&](std::initializer_list<int> particles, double spin) {
    step.begin(mass, free, free, dt);
    for (const int particle : particles) {
      Contact<double> contact{0, 0.5};
      contact.id = static_cast<ContactId>(particle);
      contact.frame << 1, 0, 0, 0, std::cos(spin), -std::sin(spin), 0, std::sin(spin),
          std::cos(spin);
      Eigen::Matrix<double, 3, 6> J = Eigen::Matrix<double, 3, 6>::Zero();
      J.middleCols<3>(3 * particle) = contact.frame.transpose();
      step.add_contact(J, contact);
    }
    const Result<double> result = step.solve(solver, cache);
    REQUIRE(result.status == Status::Solved);
    return result.iterations;
  };
  CHECK(iterations({0, 1}, 0) > 0);
  CHECK(iterations({1, 0}, 1) == 0);
  CHECK(iterations({0}, 2) == 0);
  CHECK(cache.size() == 1);
  CHECK(iterations({0, 1}, 2) > 0);
}

/// A unit mass that meets a floor at speed 1, while it moves along it.
template <class Model, class Method>
Vector3d pyramid_impulse(double along_first, double along_second) {
  const Matrix3d M = Matrix3d::Identity();
  const Vector3d q(-1, along_first, along_second);
  const One mu(0.5);
  Vector3d impulse = Vector3d::Zero();
  FrictionPyramid<double, Model, 1> pyramid;
  Method solver;
  CHECK(pyramid.solve(solver, CoulombContact(M, q, mu), impulse).status == Status::Solved);
  return impulse;
}

TEST_CASE("Stewart and Trinkle's pyramid is exact along an edge, and nears the cone with more") {
  using Pivoting = Lemke<double, 66>;
  CHECK(pyramid_impulse<StewartTrinkle<4>, Pivoting>(3, 0).isApprox(Vector3d(1, -0.5, 0), 1e-7));
  CHECK(pyramid_impulse<StewartTrinkle<4>, Pivoting>(0.1, 0.2).isApprox(Vector3d(1, -0.1, -0.2),
                                                                        1e-7));
  const Vector3d in_cone(1, -0.3, 0.4);
  CHECK((pyramid_impulse<StewartTrinkle<4>, Pivoting>(3, -4) - in_cone).norm() > 0.2);
  CHECK((pyramid_impulse<StewartTrinkle<64>, Pivoting>(3, -4) - in_cone).norm() < 0.025);
}

TEST_CASE_TEMPLATE("Anitescu's pyramid sticks exactly, and lifts a sliding contact", Method,
                   Lemke<double, 4>, FullNewton<double, 4>, Pgip<double, 4>) {
  CHECK(pyramid_impulse<Anitescu<4>, Method>(0.1, 0.2).isApprox(Vector3d(1, -0.1, -0.2), 1e-6));
  // The normal velocity n - 1 is mu times the sliding speed 3 - n / 2.
  CHECK(pyramid_impulse<Anitescu<4>, Method>(3, 0).isApprox(Vector3d(2, -1, 0), 1e-6));
}

TEST_CASE("C builds a pyramid, and refuses a bad coefficient or too little room") {
  const Matrix3d M = Matrix3d::Identity();
  const Vector3d q(-1, 3, 0);
  double mu = 0.5;
  abut_problem contact{};
  contact.n = 3;
  contact.M = M.data();
  contact.layout = ABUT_ROW_MAJOR;
  contact.q = q.data();
  contact.mu = &mu;
  contact.contacts = 1;
  const abut_pyramid pyramid{ABUT_STEWART_TRINKLE, 4};
  REQUIRE(abut_pyramid_rows(&contact, pyramid) == 6);

  Problem built(6);
  abut_problem lcp{};
  const auto build = [&](int rows) {
    return abut_pyramid_build(&contact, pyramid, built.M.data(), built.q.data(), rows, &lcp,
                              nullptr);
  };
  REQUIRE(build(6) == ABUT_FAULT_NONE);
  REQUIRE(lcp.layout == ABUT_COLUMN_MAJOR);
  Vector3d impulse;
  const Outcome cold = checked_solve(built, {ABUT_LEMKE});
  REQUIRE(abut_pyramid_impulses(&contact, pyramid, cold.z.data(), impulse.data()) ==
          ABUT_FAULT_NONE);
  CHECK(impulse.isApprox(Vector3d(1, -0.5, 0), 1e-7));

  built.z0 = Vector(6);
  REQUIRE(abut_pyramid_guess(&contact, pyramid, impulse.data(), built.z0.data()) ==
          ABUT_FAULT_NONE);
  CHECK(checked_solve(built, {ABUT_LEMKE}).iterations < cold.iterations);

  CHECK(build(5) == ABUT_FAULT_ABOVE_CAPACITY);
  mu = -1;
  CHECK(build(6) == ABUT_FAULT_BAD_FRICTION_COEFFICIENT);
}

}  // namespace
}  // namespace abut::test
