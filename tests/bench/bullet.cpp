// Bullet's solvers, in its double-precision build, as contenders.
#include <BulletDynamics/MLCPSolvers/btDantzigLCP.h>
#include <BulletDynamics/MLCPSolvers/btSolveProjectedGaussSeidel.h>

#include "bench/ode_format.hpp"

namespace abut::bench {
namespace {

/// Skips btDantzigSolver's wrapper, whose allocation and slower copies are no part of the method.
class BulletDantzig final : public Dantzig {
 public:
  BulletDantzig() : Dantzig("Bullet Dantzig") {}

 private:
  [[nodiscard]] int stride(int n) const override { return n; }
  void solve_in_place(OdeFormat& p, double* x, double* w) override {
    btSolveDantzigLCP(p.n, p.A.data(), x, p.b.data(), w, 0, p.lo.data(), p.hi.data(),
                      p.findex.data(), scratch_);
  }

  btDantzigScratchMemory scratch_;
};

class BulletPgs final : public Contender {
 public:
  explicit BulletPgs(int sweeps)
      : Contender("Bullet PGS, " + std::to_string(sweeps) + " sweeps"), sweeps_(sweeps) {}

  void load(const Problem& problem) override {
    const OdeFormat p(problem, problem.n);
    const Vector start = guess(problem, Start::Warm);
    A_.resize(p.n, p.n);
    findex_.resize(p.n);
    for (btVectorXu* vector : {&b_, &x_, &lo_, &hi_}) {
      vector->resize(p.n);
    }
    for (int i = 0; i < p.n; ++i) {
      for (int j = 0; j < p.n; ++j) {
        A_.setElem(i, j, problem(i, j));
      }
      b_[i] = p.b[i];
      x_[i] = start[i];
      lo_[i] = p.lo[i];
      hi_[i] = p.hi[i];
      findex_[i] = p.findex[i];
    }
  }

  void solve() override { solver_.solveMLCP(A_, b_, x_, lo_, hi_, findex_, sweeps_); }

  [[nodiscard]] Vector answer() const override { return {&x_[0], &x_[0] + x_.size()}; }

 private:
  int sweeps_;
  btSolveProjectedGaussSeidel solver_;
  btMatrixXu A_;
  btVectorXu b_, x_, lo_, hi_;
  btAlignedObjectArray<int> findex_;
};

}  // namespace

ContenderPointer bullet_dantzig() {
  return std::make_unique<BulletDantzig>();
}

ContenderPointer bullet_pgs(int sweeps) {
  return std::make_unique<BulletPgs>(sweeps);
}

}  // namespace abut::bench
