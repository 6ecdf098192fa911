// abut inside Bullet, in its float or its double build:
//   abut::BulletConstraintSolver solver;
//   btDiscreteDynamicsWorld world(&dispatcher, &broadphase, &solver, &configuration);
#pragma once

#include <BulletDynamics/MLCPSolvers/btMLCPSolverInterface.h>

#include "abut/engines/adapter.hpp"
#include "abut/engines/detail/bullet_multibody_scene.hpp"

namespace abut {

/// Takes the place of btSequentialImpulseConstraintSolver. Its members are those of
/// detail/bullet_scene.hpp.
class BulletConstraintSolver : public detail::BulletScene<btSequentialImpulseConstraintSolver> {
 public:
  using BulletScene::BulletScene;

  /// By default Bullet gives a contact one friction row, and a body creeps across that whatever the
  /// solver does. So each gets the second, unless the directions are the user's own.
  btScalar solveGroup(btCollisionObject** bodies, int body_count, btPersistentManifold** manifolds,
                      int manifold_count, btTypedConstraint** joints, int joint_count,
                      const btContactSolverInfo& info, btIDebugDraw* drawer,
                      btDispatcher* dispatcher) override {
    btContactSolverInfo both_rows = info;
    if ((info.m_solverMode & SOLVER_ENABLE_FRICTION_DIRECTION_CACHING) == 0) {
      both_rows.m_solverMode |= SOLVER_USE_2_FRICTION_DIRECTIONS;
    }
    return BulletScene::solveGroup(bodies, body_count, manifolds, manifold_count, joints,
                                   joint_count, both_rows, drawer, dispatcher);
  }
};

/// Takes the place of btMultiBodyConstraintSolver in a btMultiBodyDynamicsWorld.
class BulletMultiBodyConstraintSolver : public detail::BulletMultiBodyScene {
 public:
  using BulletMultiBodyScene::BulletMultiBodyScene;
};

/// For btMLCPSolver, which builds a dense matrix. Capacity is the most rows in a batch of islands.
/// After a failure Bullet solves the batch by sequential impulses. S is the precision of the solve:
/// even in Bullet's float build, only double reaches the tolerance under heavy loads.
template <int Capacity, class S = double>
class BulletSolver : public btMLCPSolverInterface,
                     public detail::EngineAdapter<btScalar, S, Capacity> {
 public:
  bool solveMLCP(const btMatrixXu& A, const btVectorXu& b, btVectorXu& x, const btVectorXu& lo,
                 const btVectorXu& hi, const btAlignedObjectArray<int>& limit_dependency,
                 int /*sweeps*/, bool /*use_sparsity*/ = true) override {
    const int n = b.size();
    if (A.rows() != n || A.cols() != n || x.size() != n || lo.size() != n || hi.size() != n ||
        limit_dependency.size() != n) {
      return this->refuse(Fault::SizeMismatch);
    }
    // btMLCPSolver follows each solve with one for the split impulse, on the same bounds and a
    // copy of the matrix.
    split_ = !split_ && &lo == last_lo_ && &A != last_A_;
    last_lo_ = &lo;
    last_A_ = &A;
    return this->solve_and_count(
        {n, A.getBufferPointer(), n, b.getBufferPointer(), lo.getBufferPointer(),
         hi.getBufferPointer(), n > 0 ? &limit_dependency[0] : nullptr, 0, split_},
        x.getBufferPointerWritable());
  }

 private:
  const void* last_lo_ = nullptr;
  const void* last_A_ = nullptr;
  bool split_ = false;
};

}  // namespace abut
