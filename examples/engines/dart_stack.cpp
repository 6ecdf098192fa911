// A stack with masses 1 : 100 : 10,000 inside DART, under abut and under DART's own solvers.
#include <memory>
#include <string>
#include <utility>

#include <dart/constraint/BoxedLcpConstraintSolver.hpp>
#include <dart/constraint/DantzigBoxedLcpSolver.hpp>
#include <dart/constraint/PgsBoxedLcpSolver.hpp>
#include <dart/dynamics/BoxShape.hpp>
#include <dart/dynamics/FreeJoint.hpp>
#include <dart/simulation/World.hpp>

#include <abut/engines/dart.hpp>

#include "stack.hpp"

namespace {

namespace constraint = dart::constraint;
namespace dynamics = dart::dynamics;

/// DART's usual secondary solver, counting how often it is needed.
struct Fallback : constraint::PgsBoxedLcpSolver {
  bool solve(int n, double* A, double* x, double* b, int nub, double* lo, double* hi, int* findex,
             bool early_termination) override {
    ++calls;
    return PgsBoxedLcpSolver::solve(n, A, x, b, nub, lo, hi, findex, early_termination);
  }

  long calls = 0;
};

dynamics::SkeletonPtr make_box(const std::string& name, const Eigen::Vector3d& size, double mass,
                               const stack::Position& at) {
  auto box = dynamics::Skeleton::create(name);
  dynamics::BodyNode* body = box->createJointAndBodyNodePair<dynamics::FreeJoint>().second;
  const auto shape = std::make_shared<dynamics::BoxShape>(size);
  body->createShapeNodeWith<dynamics::CollisionAspect, dynamics::DynamicsAspect>(shape)
      ->getDynamicsAspect()
      ->setFrictionCoeff(stack::friction);
  body->setInertia(dynamics::Inertia(mass, Eigen::Vector3d::Zero(), shape->computeInertia(mass)));
  for (std::size_t axis = 0; axis < at.size(); ++axis) {
    box->setPosition(3 + axis, at[axis]);
  }
  return box;
}

stack::Movement report(const char* name, constraint::BoxedLcpSolverPtr solver) {
  const auto fallback = std::make_shared<Fallback>();
  const auto world = dart::simulation::World::create();
  world->setConstraintSolver(
      std::make_unique<constraint::BoxedLcpConstraintSolver>(std::move(solver), fallback));
  world->setGravity({0, 0, -stack::gravity});
  for (std::size_t i = 0; i < stack::masses.size(); ++i) {
    world->addSkeleton(make_box("cube " + std::to_string(i), Eigen::Vector3d::Constant(stack::side),
                                stack::masses[i], stack::start(i)));
  }
  const auto ground = make_box("ground", {20, 20, 2}, 1, {0, 0, -1});
  ground->setMobile(false);
  world->addSkeleton(ground);

  const auto step = [&] { world->step(); };
  const stack::Movement movement = stack::simulate(world->getTimeStep(), step, [&](std::size_t i) {
    const Eigen::Vector3d at = world->getSkeleton(i)->getCOM();
    return stack::Position{at.x(), at.y(), at.z()};
  });
  stack::print_row(name, movement, fallback->calls);
  return movement;
}

}  // namespace

int main() {
  stack::print_heading("DART");

  const auto abut_solver = std::make_shared<abut::DartSolver<128>>();
  const stack::Movement movement = report("abut", abut_solver);

  report("Dantzig", std::make_shared<constraint::DantzigBoxedLcpSolver>());
  report("projected Gauss-Seidel, 30", std::make_shared<constraint::PgsBoxedLcpSolver>());

  return movement.stands() && abut_solver->counts().solved > 0 ? 0 : 1;
}
