// A Bullet world that owns what is put in it, and the scenes that several tests share.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include <btBulletDynamicsCommon.h>

#include "support/random.hpp"

namespace abut::test {

constexpr double gravity = 9.81;
constexpr double time_step = 1.0 / 60;

/// How far a body at rest may seem to move, a few metres from the origin.
constexpr double at_rest = sizeof(btScalar) == sizeof(float) ? 2e-3 : 1e-6;

constexpr btScalar scalar(double x) {
  return static_cast<btScalar>(x);
}
constexpr double real(btScalar x) {
  return static_cast<double>(x);
}
inline btVector3 vec(double x, double y, double z) {
  return {scalar(x), scalar(y), scalar(z)};
}

/// Starts with the ground at z = 0, two friction rows a contact, and 50 sweeps.
template <class Dynamics>
class BasicWorld {
 public:
  template <class Solver>
  explicit BasicWorld(Solver& solver)
      : dynamics(&dispatcher_, &broadphase_, &solver, &configuration_) {
    dynamics.setGravity(vec(0, 0, -gravity));
    info().m_numIterations = 50;
    info().m_solverMode |=
        SOLVER_USE_2_FRICTION_DIRECTIONS | SOLVER_DISABLE_VELOCITY_DEPENDENT_FRICTION_DIRECTION;
    box(0, vec(0, 0, -1), vec(50, 50, 1));
  }

  btContactSolverInfo& info() { return dynamics.getSolverInfo(); }
  btRigidBody& ground() { return *bodies_[0]; }

  /// The object lasts as long as the world.
  template <class T, class... Arguments>
  T& make(Arguments&&... arguments) {
    const std::shared_ptr<T> made(new T(std::forward<Arguments>(arguments)...));
    owned_.push_back(made);
    return *made;
  }

  btRigidBody& add(double mass, btCollisionShape& shape, const btVector3& at, double yaw = 0) {
    btVector3 inertia(0, 0, 0);
    shape.calculateLocalInertia(scalar(mass), inertia);
    auto& body = make<btRigidBody>(scalar(mass), nullptr, &shape, inertia);
    body.setCenterOfMassTransform(btTransform(btQuaternion(vec(0, 0, 1), scalar(yaw)), at));
    body.setFriction(scalar(0.75));
    body.setActivationState(DISABLE_DEACTIVATION);
    dynamics.addRigidBody(&body);
    bodies_.push_back(&body);
    starts_.push_back(at);
    return body;
  }
  btRigidBody& box(double mass, const btVector3& at, const btVector3& half = vec(0.5, 0.5, 0.5),
                   double yaw = 0) {
    return add(mass, make<btBoxShape>(half), at, yaw);
  }
  btRigidBody& ball(double mass, const btVector3& at) {
    return add(mass, make<btSphereShape>(scalar(0.5)), at);
  }

  template <class Joint, class... Arguments>
  Joint& join(Arguments&&... arguments) {
    auto& joint = make<Joint>(std::forward<Arguments>(arguments)...);
    dynamics.addConstraint(&joint, true);
    return joint;
  }

  void step(int count = 1) {
    for (int i = 0; i < count; ++i) {
      dynamics.stepSimulation(scalar(time_step), 0);
      for (const btRigidBody* body : bodies_) {
        // In this order std::max keeps a NaN.
        top_speed = std::max(real(body->getLinearVelocity().length()), top_speed);
      }
    }
  }

  /// How far the body is from where it was added.
  [[nodiscard]] double moved(const btRigidBody& body) const {
    const auto i = std::find(bodies_.begin(), bodies_.end(), &body) - bodies_.begin();
    return real((body.getCenterOfMassPosition() - starts_[static_cast<std::size_t>(i)]).length());
  }

  /// Kinetic and potential.
  [[nodiscard]] double energy() const {
    double sum = 0;
    for (const btRigidBody* body : bodies_) {
      const btVector3 spin = body->getAngularVelocity() * body->getWorldTransform().getBasis();
      sum += real(body->getMass()) * (gravity * real(body->getCenterOfMassPosition().z()) +
                                      real(body->getLinearVelocity().length2()) / 2) +
             real(spin.dot(spin * body->getLocalInertia())) / 2;
    }
    return sum;
  }

 private:
  std::vector<std::shared_ptr<void>> owned_;
  std::vector<btRigidBody*> bodies_;
  std::vector<btVector3> starts_;
  btDefaultCollisionConfiguration configuration_;
  btCollisionDispatcher dispatcher_{&configuration_};
  btDbvtBroadphase broadphase_;

 public:
  Dynamics dynamics;
  double top_speed = 0;
};

using World = BasicWorld<btDiscreteDynamicsWorld>;

/// Cubes of 1, 100 and 10,000 kg from the bottom up. Returns the last.
inline btRigidBody& add_heavy_stack(World& world, double x) {
  world.box(1, vec(x, 0, 0.5));
  world.box(100, vec(x + 0.05, 0.03, 1.5));
  return world.box(10'000, vec(x + 0.1, 0.06, 2.5));
}

/// Cubes of 1 kg, but for the top one, which is returned.
inline btRigidBody& add_pyramid(World& world, int levels, double top_mass) {
  for (int level = 0; level + 1 < levels; ++level) {
    for (int i = 0; i < levels - level; ++i) {
      world.box(1, vec(1.08 * (i + 0.5 * level), 0.004 * (i % 3), 0.5 + level));
    }
  }
  return world.box(top_mass, vec(0.54 * (levels - 1), 0, levels - 0.5));
}

/// Cubes under a fixed ceiling that is too low for them.
inline void add_squeezed_stack(World& world, int cubes, double too_low, Random& random) {
  for (int i = 0; i < cubes; ++i) {
    const double x = 0.05 * random.uniform();
    const double y = 0.05 * random.uniform();
    world.box(1, vec(x, y, 0.5 + i), vec(0.5, 0.5, 0.5), 0.1 * random.uniform());
  }
  world.box(0, vec(0, 0, cubes + 1 - too_low), vec(3, 3, 1));
}

}  // namespace abut::test
