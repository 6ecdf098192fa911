// A stack with masses 1 : 100 : 10,000 inside Bullet, under abut and under Bullet's own solvers.
#include <memory>
#include <vector>

#include <BulletDynamics/MLCPSolvers/btDantzigSolver.h>
#include <BulletDynamics/MLCPSolvers/btMLCPSolver.h>
#include <BulletDynamics/MLCPSolvers/btSolveProjectedGaussSeidel.h>
#include <btBulletDynamicsCommon.h>

#include <abut/engines/bullet.hpp>

#include "stack.hpp"

namespace {

constexpr double dt = 1.0 / 60;  // Bullet's usual step.

btVector3 vector(double x, double y, double z) {
  return {static_cast<btScalar>(x), static_cast<btScalar>(y), static_cast<btScalar>(z)};
}

std::unique_ptr<btRigidBody> make_body(btCollisionShape& shape, double mass, const btVector3& at) {
  btVector3 inertia;
  shape.calculateLocalInertia(static_cast<btScalar>(mass), inertia);
  btRigidBody::btRigidBodyConstructionInfo info(static_cast<btScalar>(mass), nullptr, &shape,
                                                inertia);
  info.m_startWorldTransform.setOrigin(at);
  info.m_friction = static_cast<btScalar>(std::sqrt(stack::friction));  // A pair's multiply.
  auto body = std::make_unique<btRigidBody>(info);
  body->setActivationState(DISABLE_DEACTIVATION);  // A sleeping stack would prove nothing.
  return body;
}

stack::Movement simulate(btConstraintSolver& solver) {
  btBoxShape ground_shape(vector(10, 10, 1));
  btBoxShape cube_shape(vector(stack::side, stack::side, stack::side) / 2);
  const auto ground = make_body(ground_shape, 0, vector(0, 0, -1));
  std::vector<std::unique_ptr<btRigidBody>> cubes;

  btDefaultCollisionConfiguration configuration;
  btCollisionDispatcher dispatcher(&configuration);
  btDbvtBroadphase broadphase;
  btDiscreteDynamicsWorld world(&dispatcher, &broadphase, &solver, &configuration);
  world.setGravity(vector(0, 0, -stack::gravity));
  world.getSolverInfo().m_numIterations = 50;
  world.getSolverInfo().m_minimumSolverBatchSize = 1;  // One island at a time.
  world.getSolverInfo().m_solverMode |= SOLVER_USE_2_FRICTION_DIRECTIONS;
  world.addRigidBody(ground.get());
  for (std::size_t i = 0; i < stack::masses.size(); ++i) {
    const auto [x, y, z] = stack::start(i);
    cubes.push_back(make_body(cube_shape, stack::masses[i], vector(x, y, z)));
    world.addRigidBody(cubes.back().get());
  }

  const auto step = [&] { world.stepSimulation(static_cast<btScalar>(dt), 0); };
  return stack::simulate(dt, step, [&](std::size_t cube) {
    const btVector3& at = cubes[cube]->getCenterOfMassPosition();
    return stack::Position{static_cast<double>(at.x()), static_cast<double>(at.y()),
                           static_cast<double>(at.z())};
  });
}

stack::Movement report(const char* name, btMLCPSolverInterface& method) {
  btMLCPSolver solver(&method);
  const stack::Movement movement = simulate(solver);
  stack::print_row(name, movement, solver.getNumFallbacks());
  return movement;
}

}  // namespace

int main() {
  stack::print_heading(sizeof(btScalar) == sizeof(float) ? "Bullet, float" : "Bullet, double");

  abut::BulletConstraintSolver solver;
  const stack::Movement movement = simulate(solver);
  stack::print_row("abut", movement, static_cast<long>(solver.counts().failed));

  static abut::BulletSolver<64> dense;
  const stack::Movement dense_movement = report("abut through btMLCPSolver", dense);

  btSequentialImpulseConstraintSolver sequential;
  stack::print_row("sequential impulses, 50", simulate(sequential), 0);
  btSolveProjectedGaussSeidel gauss_seidel;
  report("projected Gauss-Seidel, 50", gauss_seidel);
  btDantzigSolver dantzig;
  report("Dantzig", dantzig);

  return movement.stands() && dense_movement.stands() && dense.counts().solved > 0 ? 0 : 1;
}
