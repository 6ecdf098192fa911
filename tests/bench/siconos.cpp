// Siconos' solvers as contenders.
#include <FrictionContactProblem.h>
#include <Friction_cst.h>
#include <LCP_Solvers.h>
#include <LinearComplementarityProblem.h>
#include <NonSmoothDrivers.h>
#include <NumericsMatrix.h>
#include <SolverOptions.h>
#include <SparseBlockMatrix.h>
#include <lcp_cst.h>

#include <algorithm>
#include <cstdlib>
#include <map>

#include "bench/contender.hpp"

namespace abut::bench {
namespace {

/// What both solvers hold.
class Siconos : public Contender {
 public:
  Siconos(std::string solver_name, int solver)
      : Contender(std::move(solver_name)), options(solver_options_create(solver), release) {}

  [[nodiscard]] Vector answer() const final { return z; }

 protected:
  void hold(const Problem& given) {
    problem = given;
    z = guess(given, Start::Warm);
    w = Vector(given.n);
  }

  std::unique_ptr<SolverOptions, void (*)(SolverOptions*)> options;
  Problem problem;
  NumericsMatrix matrix{};
  Vector z, w;

 private:
  static void release(SolverOptions* held) {
    solver_options_delete(held);
    std::free(held);
  }
};

/// Skips the driver, and so Siconos' check of the answer.
class SiconosLemke final : public Siconos {
 public:
  SiconosLemke() : Siconos("Siconos Lemke", SICONOS_LCP_LEMKE) {}

  void load(const Problem& given) override {
    hold(given);
    NM_fill(&matrix, NM_DENSE, problem.n, problem.n, problem.M.data());
  }

  void solve() override {
    LinearComplementarityProblem lcp{problem.n, &matrix, problem.q.data()};
    int info = 0;
    lcp_lexicolemke(&lcp, z.data(), w.data(), &info, options.get());
  }
};

/// Gets M in Siconos' sparse format of a block for each pair of contacts that are coupled.
class SiconosContact final : public Siconos {
 public:
  SiconosContact(std::string solver_name, int solver, int most_iterations)
      : Siconos(std::move(solver_name), solver), most_iterations_(most_iterations) {}
  ~SiconosContact() override { forget_matrix(); }

  void load(const Problem& given) override {
    hold(given);
    // The solvers change their options as they go.
    options.reset(solver_options_create(options->solverId));
    options->iparam[SICONOS_IPARAM_MAX_ITER] = most_iterations_;
    options->dparam[SICONOS_DPARAM_TOL] = test::Setup{}.effective_tolerance();
    forget_matrix();
    find_blocks();
    sparse_ = {};
    sparse_.nbblocks = static_cast<unsigned>(blocks_.size());
    sparse_.block = block_pointers_.data();
    sparse_.blocknumber0 = sparse_.blocknumber1 = static_cast<unsigned>(block_ends_.size());
    sparse_.blocksize0 = sparse_.blocksize1 = block_ends_.data();
    sparse_.filled1 = row_starts_.size();
    sparse_.filled2 = columns_.size();
    sparse_.index1_data = row_starts_.data();
    sparse_.index2_data = columns_.data();
    NM_fill(&matrix, NM_SPARSE_BLOCK, problem.n, problem.n, &sparse_);
  }

  void solve() override {
    FrictionContactProblem contact{dimension(), problem.mu.count(), &matrix, problem.q.data(),
                                   problem.mu.data()};
    const auto driver = dimension() == 2 ? fc2d_driver : fc3d_driver;
    converged_ = driver(&contact, z.data(), w.data(), options.get()) == 0;
  }

  [[nodiscard]] bool met_its_own_test() const override { return converged_; }

 private:
  using Block = std::array<double, 9>;

  [[nodiscard]] int dimension() const { return problem.n / problem.mu.count(); }

  /// Frees what Siconos has hung on the matrix.
  void forget_matrix() {
    std::free(sparse_.diagonal_blocks);
    NM_clearSparse(&matrix);
  }

  void find_blocks() {
    blocks_.clear();
    columns_.clear();
    block_ends_.clear();
    row_starts_ = {0};
    const int size = dimension();
    for (int row = 0; row < problem.n; row += size) {
      std::map<int, Block> by_column{{row / size, {}}};
      for (int i = 0; i < size; ++i) {
        problem.for_each_in_row(row + i, [&](int j, double value) {
          if (value != 0) {
            by_column[j / size].data()[i + j % size * size] = value;
          }
        });
      }
      for (const auto& [column, block] : by_column) {
        blocks_.push_back(block);
        columns_.push_back(static_cast<std::size_t>(column));
      }
      row_starts_.push_back(blocks_.size());
      block_ends_.push_back(static_cast<unsigned>(row + size));
    }
    block_pointers_.clear();
    for (Block& block : blocks_) {
      block_pointers_.push_back(block.data());
    }
  }

  int most_iterations_;
  bool converged_ = false;
  std::vector<Block> blocks_;
  std::vector<double*> block_pointers_;
  std::vector<unsigned> block_ends_;
  std::vector<std::size_t> row_starts_, columns_;
  SparseBlockStructuredMatrix sparse_{};
};

}  // namespace

ContenderPointer siconos_lemke() {
  return std::make_unique<SiconosLemke>();
}

ContenderPointer siconos_nsgs(int most_sweeps) {
  return std::make_unique<SiconosContact>("Siconos NSGS", SICONOS_FRICTION_3D_NSGS, most_sweeps);
}

ContenderPointer siconos_planar_nsgs(int most_sweeps) {
  return std::make_unique<SiconosContact>("Siconos NSGS", SICONOS_FRICTION_2D_NSGS, most_sweeps);
}

ContenderPointer siconos_admm(int most_iterations) {
  return std::make_unique<SiconosContact>("Siconos ADMM", SICONOS_FRICTION_3D_ADMM,
                                          most_iterations);
}

ContenderPointer siconos_prox(int most_iterations) {
  return std::make_unique<SiconosContact>("Siconos PROX", SICONOS_FRICTION_3D_PROX,
                                          most_iterations);
}

}  // namespace abut::bench
