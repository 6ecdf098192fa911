// BulletSolver reads a problem as Bullet's Dantzig solver does, and makes Bullet fall back.
#include "abut/engines/bullet.hpp"

#include <BulletDynamics/MLCPSolvers/btDantzigSolver.h>
#include <BulletDynamics/MLCPSolvers/btMLCPSolver.h>
#include <btBulletDynamicsCommon.h>

#include "bullet_world.hpp"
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
  World world(solver);
  const btRigidBody& box = world.box(1, vec(0, 0, 0.5));
  world.step(60);
  CHECK(own.counts().above_capacity > 0);
  CHECK(own.counts().above_capacity == solver.getNumFallbacks());
  CHECK(world.moved(box) < 0.05);
}

TEST_CASE(
    "through btMLCPSolver squeezed boxes give way, and a heavy stack in their batch does not") {
  static BulletSolver<128> own;
  Random random(1);
  // At 6 cm the split impulse has contradictory rows too.
  for (const double too_low : {0.01, 0.03, 0.06}) {
    for (const bool two_rows : {false, true}) {
      CAPTURE(too_low);
      CAPTURE(two_rows);
      own.reset_counts();
      btMLCPSolver solver(&own);
      World world(solver);
      world.info().m_solverMode = two_rows ? world.info().m_solverMode : SOLVER_USE_WARMSTARTING;
      add_squeezed_stack(world, 3, too_low, random);
      const btRigidBody& top = add_heavy_stack(world, 10);
      world.step(25);
      CHECK(world.top_speed < 0.4);
      CHECK(real(top.getCenterOfMassPosition().z()) > 2.5 - at_rest);
      CHECK(own.counts().gave_way >= 25);
    }
  }
}

}  // namespace
}  // namespace abut::test
