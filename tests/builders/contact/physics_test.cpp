// A block on a plane, stepped by ContactStep, against the closed forms of mechanics.
#include <cmath>

#include "abut/abut.hpp"
#include "abut/contact/step.hpp"
#include "support/checked_solve.hpp"
#include "support/random.hpp"

namespace abut::test {
namespace {

using Twist = Eigen::Matrix<double, 6, 1>;

constexpr double g = 9.81;
constexpr double dt = 0.002;
constexpr double mass = 2;
constexpr double mu = 0.5;

/// A flat block of side 1, in the frame of the plane. It turns too little to move its corners.
template <class Model>
class Block {
 public:
  Block() {
    inertia_.setZero();
    inertia_.diagonal() << mass, mass, mass, mass / 12, mass / 12, mass / 6;
  }

  void step() {
    Twist free = velocity;
    free.head<3>() += dt * gravity;
    step_.begin(inertia_, velocity, free, dt);
    for (int corner = 0; corner < 4; ++corner) {
      const double x = corner % 2 - 0.5;
      const double y = (corner < 2 ? 0 : 1) - 0.5;
      Eigen::Matrix<double, 3, 6> J;
      J << 0, 0, 1, y, -x, 0, /**/ 1, 0, 0, 0, -0.1, -y, /**/ 0, 1, 0, 0.1, 0, x;
      Contact<double> contact{position.z(), mu, restitution};
      contact.id = static_cast<ContactId>(corner);
      step_.add_contact(J, contact);
    }
    Result<double> result;
    CHECK(allocations_in([&] { result = step_.solve(solver_, cache_); }) == 0);
    REQUIRE(result.status == Status::Solved);
    REQUIRE(step_.next_velocity(velocity) == Fault::None);
    position += dt * velocity.head<3>();
  }

  void run(double seconds) {
    for (long k = std::lround(seconds / dt); k > 0; --k) {
      step();
    }
  }

  [[nodiscard]] double kinetic_energy() const { return velocity.dot(inertia_ * velocity) / 2; }

  Eigen::Vector3d gravity{0, 0, -g};
  Eigen::Vector3d position{0, 0, 0};
  Twist velocity = Twist::Zero();
  double restitution = 0;

 private:
  using Step = ContactStep<double, Model, 6, 4>;
  Eigen::Matrix<double, 6, 6> inertia_;
  Step step_;
  Solver<double, Step::max_rows> solver_;
  ContactCache<double, 4> cache_;
};

TEST_CASE_TEMPLATE("a block holds on a slope below atan(mu) and slides above it", Model,
                   FrictionCone, FrictionBox, StewartTrinkle<4>, Anitescu<4>) {
  constexpr double seconds = 0.2;
  for (const double excess : {-0.01, 0.01}) {
    const double angle = std::atan(mu) + excess;
    Block<Model> block;
    block.gravity = {g * std::sin(angle), 0, -g * std::cos(angle)};
    block.run(seconds);
    const double speed = std::max(0.0, g * (std::sin(angle) - mu * std::cos(angle)) * seconds);
    CHECK(std::abs(block.velocity.x() - speed) <= 0.01 * speed + 1e-8);
  }
}

TEST_CASE("in a cone a block stops after v^2 / (2 mu g), in every direction") {
  constexpr double speed = 1;
  for (int degrees = 0; degrees < 360; degrees += 25) {
    const double heading = degrees * std::acos(-1.0) / 180;
    const Eigen::Vector3d direction(std::cos(heading), std::sin(heading), 0);
    Block<FrictionCone> block;
    block.velocity.head<3>() = speed * direction;
    block.run(0.22);
    // Each step moves at its final speed, which loses half a step of travel.
    const double distance = speed * speed / (2 * mu * g) - speed * dt / 2;
    CHECK((block.position - distance * direction).norm() < 1e-4 * distance);
    CHECK(block.velocity.norm() < 1e-8);
  }
}

TEST_CASE("in a box of friction, a diagonal slide is shorter by the root of 2") {
  Block<FrictionBox> block;
  block.velocity.head<2>().setConstant(std::sqrt(0.5));
  block.run(0.22);
  CHECK(block.position.norm() / (1 / (2 * mu * g)) ==
        doctest::Approx(std::sqrt(0.5)).epsilon(0.01));
}

TEST_CASE_TEMPLATE("a bounce keeps its restitution", Model, Frictionless, FrictionCone) {
  for (const double restitution : {0.0, 0.3, 0.8, 1.0}) {
    Block<Model> block;
    block.gravity.setZero();
    block.restitution = restitution;
    block.position.z() = 0.0333;
    block.velocity.z() = -2;
    block.run(0.05);
    CHECK(block.velocity.z() == doctest::Approx(2 * restitution).epsilon(1e-7));
    CHECK(block.position.z() >= -1e-9);
  }
}

TEST_CASE_TEMPLATE("contact adds no energy", Model, FrictionCone, FrictionBox, StewartTrinkle<4>,
                   Anitescu<4>) {
  Random random(1);
  for (int trial = 0; trial < 200; ++trial) {
    Block<Model> block;
    block.gravity.setZero();
    for (double& speed : block.velocity) {
      speed = random.uniform(-3.0, 3.0);
    }
    const double before = block.kinetic_energy();
    block.step();
    CHECK(block.kinetic_energy() <= before * (1 + 1e-7));
  }
}

}  // namespace
}  // namespace abut::test
