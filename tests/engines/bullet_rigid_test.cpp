// BulletConstraintSolver beside Bullet's own solver: the same where sweeps converge, exact where
// they do not, and calm where no exact answer can be had.
#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include <doctest/doctest.h>

#include "abut/engines/bullet.hpp"
#include "bullet_world.hpp"
#include "heap_trap.hpp"

namespace abut::test {
namespace {

/// `measure(world)` builds and runs a scene. Returns its figure under abut, then under Bullet.
template <class Measure>
std::array<double, 2> side_by_side(Measure measure) {
  BulletConstraintSolver own;
  btSequentialImpulseConstraintSolver sweeps;
  World first(own);
  World second(sweeps);
  const std::array<double, 2> figures{measure(first), measure(second)};
  CHECK(own.counts().solved + own.counts().approximate > 0);
  CHECK(own.counts().invalid == 0);
  return figures;
}

template <class Measure>
void check_both_give(double expected, double within, Measure measure) {
  const auto [own, bullet] = side_by_side(measure);
  CHECK(std::abs(own - expected) <= within);
  CHECK(std::abs(bullet - expected) <= within);
}

constexpr double mu = 0.75 * 0.75;

TEST_CASE("a loaded pyramid stands, where Bullet's sinks") {
  const auto [own, bullet] = side_by_side([](World& world) {
    const btRigidBody& top = add_pyramid(world, 4, 1000);
    world.step(30);
    return world.moved(top);
  });
  CHECK(own < at_rest);
  CHECK(bullet > 0.01);
}

TEST_CASE("a loaded pyramid that is pushed about stands with Bullet's default settings too") {
  const auto [own, bullet] = side_by_side([](World& world) {
    world.info().m_solverMode = btContactSolverInfo().m_solverMode;
    btRigidBody& top = add_pyramid(world, 3, 1000);
    for (int step = 0; step < 30; ++step) {
      top.applyCentralForce(vec(std::sin(step), std::cos(step), 0) * 1000);
      world.step();
    }
    return world.moved(top);
  });
  CHECK(own < at_rest);
  CHECK(bullet > 0.01);
}

TEST_CASE("a step at rest costs one factorization though the loads change") {
  BulletConstraintSolver solver;
  World world(solver);
  btRigidBody& top = add_pyramid(world, 4, 1);
  world.step();
  for (int step = 0; step < 10; ++step) {
    top.applyCentralForce(vec(0.1 * (step + 1), 0, 0));
    world.step();
    CHECK(solver.last_result().iterations == 1);
  }
  CHECK(solver.counts().solved == 11);
}

TEST_CASE("boxes that rounding leaves apart do not fall, and those with a real gap do") {
  const auto tower = [](double gap) {
    return side_by_side([=](World& world) {
      for (int level = 0; level < 10; ++level) {
        world.box(1, vec(0, 0, 0.3 + (0.6 + gap) * level), vec(1, 1, 0.3));
      }
      world.step();
      return world.top_speed;
    });
  };
  const double falling = 0.9 * gravity * time_step;
  const auto [own, bullet] = tower(0);
  CHECK(own < at_rest);
  CHECK(bullet > falling);
  CHECK(tower(1e-4)[0] > falling);
}

TEST_CASE("a contact point reports its impulse, and one that the user removes stays away") {
  const auto impulses = [](World& world) {
    const btPersistentManifold& manifold =
        *world.dynamics.getDispatcher()->getManifoldByIndexInternal(0);
    double sum = 0;
    for (int i = 0; i < manifold.getNumContacts(); ++i) {
      sum += real(manifold.getContactPoint(i).getAppliedImpulse());
    }
    return sum;
  };
  check_both_give(3 * gravity * time_step, 1e-4, [&](World& world) {
    world.box(3, vec(0, 0, 0.5));
    world.step(10);
    return impulses(world);
  });

  BulletConstraintSolver solver;
  World world(solver);
  world.box(3, vec(0, 0, 0.49));
  static_cast<btCollisionDispatcher*>(world.dynamics.getDispatcher())
      ->setNearCallback([](btBroadphasePair& pair, btCollisionDispatcher& dispatcher,
                           const btDispatcherInfo& info) {
        btCollisionDispatcher::defaultNearCallback(pair, dispatcher, info);
        dispatcher.getManifoldByIndexInternal(0)->clearManifold();
      });
  world.step();
  CHECK(impulses(world) == 0);
}

/// The only way to keep BulletConstraintSolver to one friction row a contact.
constexpr int one_row = SOLVER_USE_WARMSTARTING | SOLVER_ENABLE_FRICTION_DIRECTION_CACHING;

TEST_CASE("a box slides as far as friction lets it, with one friction row or two") {
  for (const bool two : {false, true}) {
    check_both_give(9 / (2 * mu * gravity), 0.04, [&](World& world) {
      world.info().m_solverMode = two ? world.info().m_solverMode : one_row;
      btRigidBody& box = world.box(2, vec(0, 0, 0.1), vec(0.5, 0.5, 0.1));
      box.setLinearVelocity(vec(3, 0, 0));
      world.step(45);
      return world.moved(box);
    });
  }
}

TEST_CASE("a ball bounces") {
  check_both_give(2, 0.2, [](World& world) {
    btRigidBody& ball = world.ball(1, vec(0, 0, 0.5));
    ball.setRestitution(scalar(0.5));
    world.ground().setRestitution(1);
    ball.setLinearVelocity(vec(0, 0, -4));
    world.step();
    return real(ball.getLinearVelocity().z());
  });
}

TEST_CASE("rolling and spinning friction slow a ball, light or above Bullet's cap") {
  for (const double mass : {1.0, 20.0}) {
    for (const btVector3& spin : {vec(0, 4, 0), vec(0, 0, 4)}) {
      const auto [own, bullet] = side_by_side([&](World& world) {
        btRigidBody& ball = world.ball(mass, vec(0, 0, 0.5));
        ball.setRollingFriction(scalar(0.05));
        ball.setSpinningFriction(scalar(0.02));
        ball.setAngularVelocity(spin);
        ball.setLinearVelocity(vec(real(spin.y()) / 2, 0, 0));
        world.step(60);
        return real(ball.getAngularVelocity().length());
      });
      // Bullet multiplies by the ground's friction, and by the normal impulse up to 1.
      const double torque = 0.75 * std::min(mass * gravity * time_step, 1.0) / time_step;
      const double slowing = torque / mass * (spin.y() > 0 ? 0.05 / 0.35 : 0.02 / 0.1);
      CHECK(std::abs(own - (4 - slowing)) < 0.01);
      CHECK(std::abs(bullet - (4 - slowing)) < 0.1);
    }
  }
}

TEST_CASE("a soft contact sinks by weight over stiffness, and a soft joint sags as Bullet's does") {
  check_both_give(3 * gravity / 2000, 1e-4, [](World& world) {
    btRigidBody& ball = world.ball(3, vec(0, 0, 0.5));
    ball.setContactStiffnessAndDamping(2000, 100);
    world.step(90);
    return world.moved(ball);
  });
  const auto [own, bullet] = side_by_side([](World& world) {
    btRigidBody& box = world.box(3, vec(0, 0, 5));
    world.join<btPoint2PointConstraint>(box, vec(0, 0, 1)).setParam(BT_CONSTRAINT_CFM, scalar(0.5));
    world.step(60);
    return world.moved(box);
  });
  CHECK(bullet > 1e-3);
  CHECK(own == doctest::Approx(bullet).epsilon(1e-3));
}

TEST_CASE("linear and angular factors lock axes, and scale the others as in Bullet") {
  check_both_give(0, 1e-3, [](World& world) {
    world.box(0, vec(0, 0, 0.5));
    btRigidBody& overhanging = world.box(1, vec(0.8, 0, 1.5));
    overhanging.setAngularFactor(vec(0, 0, 1));
    world.step(60);
    return world.moved(overhanging);
  });
  for (const double factor : {1.0, 0.5}) {
    const auto [own, bullet] = side_by_side([&](World& world) {
      btRigidBody& bob = world.box(1, vec(0, 0, 5));
      bob.setLinearFactor(vec(1, 0, 1));
      bob.setAngularFactor(vec(0, factor, 0));
      world.join<btPoint2PointConstraint>(bob, vec(1, 0.3, 0));
      world.step(20);
      CHECK(bob.getCenterOfMassPosition().y() == 0);
      return world.moved(bob);
    });
    CHECK(bullet > 0.1);
    CHECK(own == doctest::Approx(bullet).epsilon(1e-3));
  }
}

btHingeConstraint& add_door(World& world, const btVector3& axis) {
  btRigidBody& door = world.box(2, vec(0, 0, 5));
  return world.join<btHingeConstraint>(door, vec(1, 0, 0), axis);
}

TEST_CASE("a motor reaches its speed, no sooner than its strength allows") {
  const auto speed_after = [](int steps) {
    return [=](World& world) {
      btHingeConstraint& hinge = add_door(world, vec(0, 0, 1));
      hinge.enableAngularMotor(true, 1, scalar(0.1));
      world.step(steps);
      return real(hinge.getRigidBodyA().getAngularVelocity().length());
    };
  };
  check_both_give(10 * 0.1 / (2 + 2.0 / 6), 5e-3, speed_after(10));
  check_both_give(1, 1e-3, speed_after(40));
}

TEST_CASE("a limit stops a hinge, and a spring carries its load") {
  check_both_give(0.3, 0.01, [](World& world) {
    btHingeConstraint& hinge = add_door(world, vec(0, 1, 0));
    hinge.setLimit(scalar(-0.3), scalar(0.3));
    world.step(90);
    return std::abs(real(hinge.getHingeAngle()));
  });
  for (const bool infinite_error : {false, true}) {
    check_both_give(2 * gravity / 200, 5e-3, [&](World& world) {
      struct Spring : btGeneric6DofSpring2Constraint {
        Spring(btRigidBody& body, bool infinite)
            : btGeneric6DofSpring2Constraint(body, btTransform::getIdentity()) {
          m_flags |= infinite ? BT_6DOF_FLAGS_USE_INFINITE_ERROR : 0;
        }
      };
      btRigidBody& box = world.box(2, vec(0, 0, 5));
      auto& spring = world.join<Spring>(box, infinite_error);
      spring.setLimit(2, 1, -1);
      spring.enableSpring(2, true);
      spring.setStiffness(2, 200);
      spring.setDamping(2, 20);
      world.step(120);
      return world.moved(box);
    });
  }
}

TEST_CASE("a joint reports its force, and breaks only above its threshold") {
  constexpr double weight = 3 * gravity;
  check_both_give(weight, 1e-3, [](World& world) {
    auto& joint = world.join<btPoint2PointConstraint>(world.box(3, vec(0, 0, 5)), vec(0, 0, 1));
    joint.setJointFeedback(&world.make<btJointFeedback>());
    world.step(5);
    return real(joint.getJointFeedback()->m_appliedForceBodyA.z());
  });
  for (const double share : {0.9, 1.1}) {
    check_both_give(share > 1 ? 1 : 0, 0, [&](World& world) {
      auto& joint = world.join<btPoint2PointConstraint>(world.box(3, vec(0, 0, 5)), vec(0, 0, 1));
      joint.setBreakingImpulseThreshold(scalar(share * weight * time_step));
      world.step(2);
      return joint.isEnabled() ? 1.0 : 0.0;
    });
  }
}

TEST_CASE("a split impulse lifts a sunken box without giving it speed") {
  const auto [own, bullet] = side_by_side([](World& world) {
    const btRigidBody& box = world.box(1, vec(0, 0, 0.2));
    world.step(5);
    CHECK(world.top_speed < 1e-3);
    return world.moved(box);
  });
  CHECK(bullet > 0.15);
  CHECK(own == doctest::Approx(bullet).epsilon(1e-3));
}

TEST_CASE("a kinematic platform carries a box") {
  check_both_give(std::hypot(0.5, 0.2), 1e-3, [](World& world) {
    btRigidBody& platform = world.box(0, vec(0, 0, 1), vec(3, 3, 0.5));
    platform.setCollisionFlags(btCollisionObject::CF_KINEMATIC_OBJECT);
    const btRigidBody& box = world.box(1, vec(0, 0, 2));
    for (int i = 0; i < 60; ++i) {
      platform.getWorldTransform().getOrigin() += vec(0.5, 0, 0.2) * scalar(time_step);
      world.step();
    }
    return real(box.getLinearVelocity().length());
  });
}

TEST_CASE("squeezed boxes stay calm, and a heavy stack beside them stays exact") {
  Random random(1);
  for (const int cubes : {1, 3, 5}) {
    for (const bool two_rows : {false, true}) {
      BulletConstraintSolver solver;
      World world(solver);
      world.info().m_solverMode = two_rows ? world.info().m_solverMode : one_row;
      add_squeezed_stack(world, cubes, 0.025, random);
      const btRigidBody& top = add_heavy_stack(world, 10);
      world.step(60);
      CHECK(world.top_speed < 0.4);
      CHECK(real(top.getCenterOfMassPosition().z()) > 2.5 - at_rest);
      CHECK(solver.counts().gave_way > 0);
    }
  }
}

TEST_CASE("a load stays up even on the boxes that are squeezed") {
  BulletConstraintSolver solver;
  World world(solver);
  world.box(1, vec(2, 0, 0.5), vec(4, 1, 0.5));
  world.box(1, vec(0, 0, 1.5));
  world.box(0, vec(0, 0, 2.48));
  world.box(1, vec(4, 0, 1.5));
  const btRigidBody& load = world.box(1000, vec(4, 0, 2.5));
  world.step(60);
  CHECK(world.top_speed < 0.4);
  CHECK(world.moved(load) < 0.02);
}

TEST_CASE("a box that two walls pinch is held up by friction") {
  check_both_give(0, 0.1, [](World& world) {
    world.box(0, vec(-0.99, 0, 5));
    world.box(0, vec(0.99, 0, 5));
    const btRigidBody& box = world.box(1, vec(0, 0, 5), vec(0.5, 0.3, 0.3));
    world.step(60);
    return world.moved(box);
  });
}

TEST_CASE("whatever the budget, a pyramid that is knocked down gains no energy and no speed") {
  const auto knock_down = [](btConstraintSolver& solver) {
    World world(solver);
    add_pyramid(world, 4, 1);
    world.ball(20, vec(1.6, -2, 1.4)).setLinearVelocity(vec(0, 6, 0));
    const double energy = world.energy();
    for (int step = 0; step < 60; ++step) {
      world.step();
      CHECK(world.energy() < energy * 1.001);
    }
    return world.top_speed;
  };
  btSequentialImpulseConstraintSolver sweeps;
  const double bullet = knock_down(sweeps);
  for (const double effort : {0.0, 0.01, 0.1, 1.0}) {
    BulletConstraintSolver solver;
    solver.effort = effort;
    CHECK(knock_down(solver) < 1.5 * bullet);
    CHECK((effort > 0.01 || solver.counts().failed > 0));
  }
}

TEST_CASE("a bad tolerance is counted and named, and leaves the world to the sweeps") {
  using Limits = std::numeric_limits<double>;
  for (const double tolerance : {-1.0, 0.0, Limits::quiet_NaN(), Limits::infinity()}) {
    CAPTURE(tolerance);
    BulletConstraintSolver solver;
    CHECK(solver.last_result().status == Status::Solved);
    solver.options.tolerance = tolerance;
    World world(solver);
    const btRigidBody& falling = world.ball(1, vec(20, 0, 10));
    const btRigidBody& top = add_pyramid(world, 6, 1);
    world.step(30);
    CHECK(world.moved(falling) ==
          doctest::Approx(gravity * 465 * time_step * time_step).epsilon(1e-3));
    CHECK(world.moved(top) < 0.05);
    CHECK(solver.counts().invalid >= 30);
    CHECK(solver.counts().solved + solver.counts().approximate + solver.counts().failed == 0);
    CHECK(solver.last_result().fault == Fault::BadTolerance);
  }
}

TEST_CASE("whatever the budget, a pyramid stands as well as under Bullet's sweeps") {
  const auto sinking = [](btConstraintSolver& solver) {
    World world(solver);
    const btRigidBody& top = add_pyramid(world, 5, 10);
    double deepest = 0;
    for (int step = 0; step < 30; ++step) {
      world.step();
      deepest = std::max(world.moved(top), deepest);
    }
    return deepest;
  };
  btSequentialImpulseConstraintSolver sweeps;
  const double bullet = sinking(sweeps);
  for (const Work most : {0, 100'000, 300'000, 1'000'000}) {
    CAPTURE(most);
    BulletConstraintSolver solver;
    solver.options.max_work = most;
    CHECK(sinking(solver) < 1.1 * bullet);
    CHECK(solver.last_result().work <= most);
    CHECK((most > 0 || solver.counts().failed == 30));
  }
}

TEST_CASE("its own buffer stops growing, and in the caller's it never allocates") {
  BulletConstraintSolver growing;
  World first(growing);
  add_heavy_stack(first, 0);
  CHECK(allocations_in([&] { first.step(3); }) > 0);
  CHECK(allocations_in([&] { first.step(10); }) == 0);

  const std::size_t enough = growing.required_bytes();
  for (const std::size_t bytes : {enough, enough / 2, std::size_t{0}}) {
    std::vector<unsigned char> buffer(bytes + 1);
    BulletConstraintSolver solver(buffer.data() + 1, bytes);
    World world(solver);
    const btRigidBody& top = add_heavy_stack(world, 0);
    CHECK(allocations_in([&] { world.step(5); }) == 0);
    CHECK((solver.counts().above_capacity == 0) == (bytes == enough));
    CHECK((solver.required_bytes() > bytes) == (bytes < enough));
    CHECK(world.moved(top) < (bytes == enough ? at_rest : 0.05));
  }
}

TEST_CASE("a body whose velocity is not a number spoils only its own island") {
  BulletConstraintSolver solver;
  World world(solver);
  const btRigidBody& top = add_heavy_stack(world, 0);
  world.box(1, vec(10, 0, 0.5)).applyCentralForce(vec(0, 0, std::nan("")));
  world.step();
  CHECK((solver.counts().invalid == 1 && solver.counts().solved == 1));
  CHECK(world.moved(top) < at_rest);
}

}  // namespace
}  // namespace abut::test
