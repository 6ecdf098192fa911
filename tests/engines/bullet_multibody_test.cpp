// BulletMultiBodyConstraintSolver beside btMultiBodyConstraintSolver.
#include <array>
#include <cmath>
#include <vector>

#include <BulletDynamics/Featherstone/btMultiBodyDynamicsWorld.h>
#include <BulletDynamics/Featherstone/btMultiBodyJointFeedback.h>
#include <BulletDynamics/Featherstone/btMultiBodyJointLimitConstraint.h>
#include <BulletDynamics/Featherstone/btMultiBodyJointMotor.h>
#include <BulletDynamics/Featherstone/btMultiBodyLinkCollider.h>
#include <BulletDynamics/Featherstone/btMultiBodyPoint2Point.h>
#include <doctest/doctest.h>

#include "abut/engines/bullet.hpp"
#include "bullet_world.hpp"
#include "heap_trap.hpp"

namespace abut::test {
namespace {

using RobotWorld = BasicWorld<btMultiBodyDynamicsWorld>;

/// A base and `links` more of the same shape, 1.2 m apart along x, on hinges about y.
btMultiBody& add_chain(RobotWorld& world, btCollisionShape& shape, double mass, const btVector3& at,
                       int links = 0, bool fixed = false) {
  btVector3 inertia;
  shape.calculateLocalInertia(scalar(mass), inertia);
  auto& chain = world.make<btMultiBody>(links, scalar(mass), inertia, fixed, false);
  chain.setBasePos(at);
  for (int i = 0; i < links; ++i) {
    chain.setupRevolute(i, scalar(mass), inertia, i - 1, btQuaternion::getIdentity(), vec(0, 1, 0),
                        vec(0.6, 0, 0), vec(0.6, 0, 0), true);
  }
  chain.finalizeMultiDof();
  chain.setLinearDamping(0);
  chain.setAngularDamping(0);
  world.dynamics.addMultiBody(&chain);
  for (int i = -1; i < links; ++i) {
    auto& collider = world.make<btMultiBodyLinkCollider>(&chain, i);
    collider.setCollisionShape(&shape);
    collider.setWorldTransform(
        btTransform(btQuaternion::getIdentity(), at + vec(1.2 * (i + 1), 0, 0)));
    collider.setFriction(scalar(0.75));
    world.dynamics.addCollisionObject(&collider, btBroadphaseProxy::DefaultFilter,
                                      btBroadphaseProxy::AllFilter);
    if (i < 0) {
      chain.setBaseCollider(&collider);
    } else {
      chain.getLink(i).m_collider = &collider;
    }
  }
  return chain;
}

btBoxShape& cube(RobotWorld& world) {
  return world.make<btBoxShape>(vec(0.5, 0.5, 0.5));
}

template <class Constraint, class... Arguments>
Constraint& constrain(RobotWorld& world, Arguments... arguments) {
  auto& constraint = world.make<Constraint>(arguments...);
  world.dynamics.addMultiBodyConstraint(&constraint);
  return constraint;
}

/// Under abut, then under Bullet.
template <class Measure>
std::array<double, 2> robots_side_by_side(Measure measure) {
  BulletMultiBodyConstraintSolver own;
  btMultiBodyConstraintSolver sweeps;
  RobotWorld first(own);
  RobotWorld second(sweeps);
  const std::array<double, 2> figures{measure(first), measure(second)};
  CHECK(own.counts().solved > 0);
  CHECK(own.counts().failed + own.counts().invalid == 0);
  return figures;
}

TEST_CASE("a heavy multibody rests on a loose slab, with Bullet's warm start or without") {
  for (const int warm : {0, int{SOLVER_USE_ARTICULATED_WARMSTARTING}}) {
    const auto [own, bullet] = robots_side_by_side([&](RobotWorld& world) {
      world.info().m_solverMode |= warm;
      world.box(1, vec(1.2, 0, 0.1), vec(2.5, 1, 0.1));
      const btMultiBody& chain = add_chain(world, cube(world), 300, vec(0, 0, 0.7), 2);
      world.step(30);
      return real((chain.getBasePos() - vec(0, 0, 0.7)).length());
    });
    CHECK(own < at_rest);
    CHECK(bullet > 5e-3);
  }
}

TEST_CASE("a multibody's motor holds its link and reports the torque, or yields to a limit") {
  for (const double strength : {10.0, 0.01}) {
    const auto [own, bullet] = robots_side_by_side([&](RobotWorld& world) {
      btMultiBody& arm = add_chain(world, cube(world), 2, vec(0, 0, 5), 1, true);
      auto& motor = constrain<btMultiBodyJointMotor>(world, &arm, 0, scalar(0), scalar(strength));
      constrain<btMultiBodyJointLimitConstraint>(world, &arm, 0, scalar(-0.3), scalar(0.3));
      world.step(60);
      const double torque = real(motor.getAppliedImpulse(0)) / time_step;
      CHECK((strength < 1 || std::abs(torque + 2 * gravity * 0.6) < 1e-3));
      return real(arm.getJointPos(0));
    });
    CHECK(std::abs(own - (strength > 1 ? 0 : 0.3)) < 0.04);
    CHECK(own == doctest::Approx(bullet).epsilon(1e-3));
  }
}

TEST_CASE("a multibody's joint reports the load on its link") {
  const auto [own, bullet] = robots_side_by_side([](RobotWorld& world) {
    btMultiBody& arm = add_chain(world, cube(world), 2, vec(0, 0, 5), 1, true);
    constrain<btMultiBodyJointMotor>(world, &arm, 0, scalar(0), scalar(10));
    auto& feedback = world.make<btMultiBodyJointFeedback>();
    arm.getLink(0).m_jointFeedback = &feedback;
    world.box(3, vec(1.3, 0, 6));
    world.step(20);
    return real(feedback.m_reactionForces.getLinear().length());
  });
  CHECK(own == doctest::Approx(5 * gravity).epsilon(1e-3));
  CHECK(own == doctest::Approx(bullet).epsilon(1e-2));
}

TEST_CASE("a rigid body swings from a multibody") {
  const auto [own, bullet] = robots_side_by_side([](RobotWorld& world) {
    btMultiBody& arm = add_chain(world, cube(world), 2, vec(0, 0, 8), 2, true);
    btRigidBody& bob = world.box(1, vec(4.4, 0, 8));
    constrain<btMultiBodyPoint2Point>(world, &arm, 1, &bob, vec(1, 0, 0), vec(-1, 0, 0));
    world.step(30);
    return world.moved(bob);
  });
  CHECK(bullet > 0.5);
  CHECK(own == doctest::Approx(bullet).epsilon(1e-3));
}

TEST_CASE("a multibody's friction is a cone or a box, as Bullet is told") {
  for (const bool cone : {true, false}) {
    const double mu = 0.75 * 0.75 * (cone ? 1 : std::sqrt(2));
    const auto [own, bullet] = robots_side_by_side([&](RobotWorld& world) {
      world.info().m_solverMode |= cone ? 0 : SOLVER_DISABLE_IMPLICIT_CONE_FRICTION;
      btMultiBody& slab =
          add_chain(world, world.make<btBoxShape>(vec(0.5, 0.5, 0.1)), 2, vec(0, 0, 0.1));
      slab.setBaseVel(vec(3, 3, 0));
      world.step(20);
      // Any impulse that has lifted the slab came with friction too.
      const btVector3 v = slab.getBaseVel();
      return std::hypot(real(v.x()), real(v.y())) + mu * real(v.z());
    });
    CHECK(own == doctest::Approx(std::sqrt(18) - mu * gravity * 20 * time_step).epsilon(1e-3));
    CHECK(own == doctest::Approx(bullet).epsilon(0.01));
  }
}

TEST_CASE("rolling and spinning friction slow a multibody") {
  for (const btVector3& spin : {vec(-3, 3, 0), vec(0, 0, 4)}) {
    const auto [own, bullet] = robots_side_by_side([&](RobotWorld& world) {
      btMultiBody& ball =
          add_chain(world, world.make<btSphereShape>(scalar(0.5)), 20, vec(0, 0, 0.5));
      ball.getBaseCollider()->setRollingFriction(scalar(0.05));
      ball.getBaseCollider()->setSpinningFriction(scalar(0.02));
      ball.setBaseOmega(spin);
      ball.setBaseVel(spin.cross(vec(0, 0, 0.5)));
      world.step(60);
      return real(ball.getBaseOmega().length());
    });
    CHECK(bullet < 3.6);
    CHECK(own == doctest::Approx(bullet).epsilon(1e-2));
  }
}

TEST_CASE("in the caller's buffer a multibody's steps never allocate, whether they fit or not") {
  for (const std::size_t bytes : {200'000U, 1000U}) {
    std::vector<unsigned char> buffer(bytes);
    BulletMultiBodyConstraintSolver solver(buffer.data(), bytes);
    RobotWorld world(solver);
    const btMultiBody& chain = add_chain(world, cube(world), 1, vec(0, 0, 0.5), 1);
    CHECK(allocations_in([&] { world.step(5); }) == 0);
    CHECK((solver.counts().above_capacity > 0) == (bytes == 1000));
    CHECK(real(chain.getBasePos().z()) > 0.499);
  }
}

TEST_CASE("a squeezed multibody stays calm") {
  BulletMultiBodyConstraintSolver solver;
  RobotWorld world(solver);
  const btMultiBody& chain = add_chain(world, cube(world), 1, vec(0, 0, 0.5), 1);
  world.box(1, vec(0.02, 0.03, 1.5));
  world.box(0, vec(0, 0, 2.48));
  world.step(60);
  CHECK(world.top_speed < 0.4);
  CHECK(real((chain.getBasePos() - vec(0, 0, 0.5)).length()) < 0.05);
}

}  // namespace
}  // namespace abut::test
