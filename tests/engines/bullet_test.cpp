// BulletSolver reads a problem as Bullet's Dantzig solver does, and makes Bullet fall back.
#include "abut/engines/bullet.hpp"

#include <BulletDynamics/MLCPSolvers/btDantzigSolver.h>
#include <BulletDynamics/MLCPSolvers/btMLCPSolver.h>
#include <btBulletDynamicsCommon.h>

#include "support/checked_solve.hpp"
#include "support/generators.hpp"

namespace abut::test {
namespace {

struct BulletCall {
  BulletCall(const Problem& p, btScalar huge) : A(p.n, p.n), b(p.n), x(p.n), lo(p.n), hi(p.n) {
    for (int i = 0; i < p.n; ++i) {
      for (int j = 0; j < p.n; ++j) {
        A.setElem(i, j, static_cast<btScalar>(p(i, j)));
      }
      b[i] = static_cast<btScalar>(-p.q[i]);
      x[i] = 0;
      lo[i] = std::max(static_cast<btScalar>(p.lower(i)), -huge);
      hi[i] = std::min(static_cast<btScalar>(p.upper(i)), huge);
      findex.push_back(p.findex.empty() ? -1 : p.findex[i]);
    }
  }
  bool solve(btMLCPSolverInterface& solver) { return solver.solveMLCP(A, b, x, lo, hi, findex, 1); }

  btMatrixXu A;
  btVectorXu b, x, lo, hi;
  btAlignedObjectArray<int> findex;
};

void check_against_dantzig(const Problem& problem, btScalar huge) {
  static BulletSolver<12> own;
  btDantzigSolver dantzig;
  BulletCall call(problem, huge);
  BulletCall reference(problem, huge);
  CHECK(allocations_in([&] { CHECK(call.solve(own)); }) == 0);
  REQUIRE(reference.solve(dantzig));
  for (int i = 0; i < problem.n; ++i) {
    CHECK(static_cast<double>(call.x[i]) ==
          doctest::Approx(static_cast<double>(reference.x[i])).epsilon(1e-3));
  }
}

TEST_CASE("signs, bounds and each number that stands for infinity mean what they do to Dantzig") {
  Random random(1);
  for (const btScalar huge : {btScalar(1e10), btScalar(BT_LARGE_FLOAT), btScalar(SIMD_INFINITY)}) {
    for (int n = 1; n <= 12; ++n) {
      Problem problem = planted(random, n, Matrix::Definite);
      for (int i = 0; i < n; ++i) {
        problem.lo.push_back(i % 3 == 0 ? 0 : i % 3 == 1 ? -inf : -0.1);
        problem.hi.push_back(i % 3 == 2 ? 0.2 : inf);
      }
      check_against_dantzig(problem, huge);
    }
  }
}

TEST_CASE("a limit dependency scales the row's upper bound, as it does for Dantzig") {
  Problem problem = make_problem({{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, {-2, 3, -0.25});
  problem.lo = {0, -0.5, -0.5};
  problem.hi = {inf, 0.5, 0.5};
  problem.findex = {-1, 0, 0};
  check_against_dantzig(problem, btScalar(1e10));
}

TEST_CASE("an empty problem succeeds, and one that cannot be used fails and is counted") {
  BulletSolver<2> own;
  CHECK(BulletCall(Problem(0), 1).solve(own));
  CHECK_FALSE(BulletCall(Problem(3), 1).solve(own));
  CHECK_FALSE(BulletCall(make_problem({{std::nan("")}}, {1}), 1).solve(own));
  CHECK_FALSE(BulletCall(make_problem({{0}}, {-1}), btScalar(1e10)).solve(own));
  const EngineCounts counts = own.counts();
  CHECK((counts.solved == 1 && counts.above_capacity == 1 && counts.invalid == 1));
  CHECK((counts.failed == 1 && counts.most_rows == 3));
}

TEST_CASE("above capacity Bullet falls back, and its box still rests") {
  BulletSolver<2> own;
  btMLCPSolver solver(&own);
  btBoxShape shape(btVector3(1, 1, 1));
  btRigidBody ground(0, nullptr, &shape);
  btRigidBody box(1, nullptr, &shape, btVector3(1, 1, 1));
  box.translate(btVector3(0, 2, 0));
  btDefaultCollisionConfiguration configuration;
  btCollisionDispatcher dispatcher(&configuration);
  btDbvtBroadphase broadphase;
  btDiscreteDynamicsWorld world(&dispatcher, &broadphase, &solver, &configuration);
  world.addRigidBody(&ground);
  world.addRigidBody(&box);
  for (int step = 0; step < 60; ++step) {
    world.stepSimulation(btScalar(1) / 60, 0);
  }
  CHECK(own.counts().above_capacity > 0);
  CHECK(own.counts().above_capacity == solver.getNumFallbacks());
  CHECK(box.getCenterOfMassPosition().y() > btScalar(1.95));
}

}  // namespace
}  // namespace abut::test
