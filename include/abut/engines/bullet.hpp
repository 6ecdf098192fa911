// abut inside Bullet, in its float or its double build:
//   static abut::BulletSolver<256> abut_solver;
//   btMLCPSolver constraint_solver(&abut_solver);
#pragma once

#include <BulletDynamics/MLCPSolvers/btMLCPSolverInterface.h>

#include "abut/engines/adapter.hpp"

namespace abut {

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
