// The one thing that a Newton method needs of M: to solve with a diagonal added. Each kind of
// system takes its memory from the instance's arena and charges its budget.
#pragma once

#include <type_traits>

#include "linalg/ldlt.hpp"
#include "problem/instance.hpp"

namespace abut::detail {

template <class S>
class LinearSystem {
 public:
  /// The least work of one factor and one solve, with this many rows not struck out.
  [[nodiscard]] virtual Work work(int rows) const = 0;

  /// Prepares to solve with M + diag(shift). An infinite shift strikes out its row and column.
  /// `shift` must last until the last solve. False if the matrix is singular or the budget is out.
  virtual bool factor(const S* shift) = 0;

  /// Replaces x by the solution, which is 0 in the rows struck out. An iterative system may leave
  /// an error of `allowed` in each equation. False if the budget is out.
  virtual bool solve(S* x, S allowed) = 0;

  /// The memory of a stored matrix's factors, which may be borrowed until the next factor. It
  /// holds at least n columns of M.width() scalars.
  virtual S* storage() { return nullptr; }

  /// Checks whatever was presumed about M. True if the solves so far were wrong.
  virtual bool revise() { return false; }

 protected:
  ~LinearSystem() = default;
};

/// The equations (M + diag(shift)) x = b in some rows and the same columns, packed in the order of
/// `rows`. Up to a multiple of four, `rows` goes on with any rows and b with 0.
template <class S>
struct Block {
  int* rows;
  S* shift;
  S* b;
  S* x;
  int count;
  int unchanged;  ///< How many of the first rows, with their shifts, began the last block too.
};

/// Of the factors' rows from `first` on, each as long as the last, and two triangular solves.
ABUT_INLINE Work block_work(int rows, int first) {
  const int size = padded(rows);
  return Work{size} * (Work{(size - first) / 4} * ((size + first) / 2) + size / 2 + 8);
}

/// Solves blocks of a dense M by L D L', presuming that M is symmetric and semidefinite.
template <class S>
class DefiniteSystem {
 public:
  explicit DefiniteSystem(Instance<S>& instance) : instance_(instance) {
    const int size = padded(instance.n);
    factors_.tiles = instance.arena.take_aligned(std::ptrdiff_t{size} * size);
    instance.arena.carve(Carved<carved::definite_system>{size}, factors_.inverse_pivots);
  }

  /// Of solve, which the caller pays for.
  [[nodiscard]] Work work(const Block<S>& block) const {
    return block_work(block.count, kept(block));
  }

  /// What solve will itself take from the budget, as far as that is known beforehand.
  [[nodiscard]] Work work_on_top(const Block<S>& /*block*/) const { return 0; }

  /// False if a pivot is not positive.
  bool solve(const Block<S>& block) {
    const int first = kept(block);
    factors_.m = block.count;
    if (!factor_and_solve(factors_, instance_.map.M, block.rows, block.shift, first, block.b,
                          block.x)) {
      factors_.m = 0;
      return false;
    }
    return true;
  }

  bool revise() { return false; }

 protected:
  Instance<S>& instance_;
  Ldlt<S> factors_{};  ///< Of no rows after a failure.

 private:
  /// The rows whose factors are still good, in whole tiles.
  [[nodiscard]] int kept(const Block<S>& block) const {
    return padded(min(block.unchanged, factors_.m) + 1) - 4;
  }
};

/// L D L' where M is symmetric and that succeeds; LU otherwise.
template <class S>
class DenseSystem final : public LinearSystem<S>, private DefiniteSystem<S> {
 public:
  enum class Symmetry { Checked, Presumed };

  /// To presume symmetry saves a pass over M, and suits a method that can tell a wrong step.
  DenseSystem(Instance<S>& instance, const ProblemData<S>& problem,
              Symmetry symmetry = Symmetry::Checked);
  bool revise() override;
  [[nodiscard]] Work work(int rows) const override;
  bool factor(const S* shift) override;
  bool solve(S* x, S allowed) override;
  S* storage() override { return factors_.tiles; }

  /// As DefiniteSystem's. An LU is charged on top.
  using DefiniteSystem<S>::work;
  [[nodiscard]] Work work_on_top(const Block<S>& block) const {
    return symmetric_ ? 0 : work(block.count);
  }
  bool solve(const Block<S>& block) {
    return (symmetric_ && DefiniteSystem<S>::solve(block)) ||
           (factor_unsymmetric(block) && solve_unsymmetric(block.b, block.x, block.count));
  }

 private:
  using DefiniteSystem<S>::factors_;
  using DefiniteSystem<S>::instance_;

  bool factor_unsymmetric(const Block<S>& block);
  bool solve_unsymmetric(const S* b, S* x, int count);

  S* packed_;
  int* rows_;
  int* swaps_;
  int count_ = 0;
  bool presumed_ = true;
  bool symmetric_;
  bool used_ldlt_ = false;
};

template <class S>
class BandSystem final : public LinearSystem<S> {
 public:
  BandSystem(Instance<S>& instance, const ProblemData<S>& problem);
  [[nodiscard]] Work work(int rows) const override;
  bool factor(const S* shift) override;
  bool solve(S* x, S allowed) override;
  S* storage() override { return entries_; }

  /// As DefiniteSystem's, but solve pays for itself.
  [[nodiscard]] Work work(const Block<S>& /*block*/) const { return passes(6, instance_.n); }
  [[nodiscard]] Work work_on_top(const Block<S>& block) const { return work(block.count); }
  bool solve(const Block<S>& block);

 private:
  Instance<S>& instance_;
  Columns<S> band_;
  S* entries_;
  S* row_scales_;
  int* swaps_;
  bool symmetric_;
  bool used_ldlt_ = false;
};

/// The caller's own solve.
template <class S>
class OperatorSystem final : public LinearSystem<S> {
 public:
  OperatorSystem(Instance<S>& instance, const ProblemData<S>& problem);
  [[nodiscard]] Work work(int rows) const override;
  bool factor(const S* shift) override;
  bool solve(S* x, S allowed) override;

 private:
  Instance<S>& instance_;
  const Callbacks<S>& callbacks_;
  const S* shift_ = nullptr;
  S* diagonal_;
};

/// Conjugate gradients on the caller's product, preconditioned by a band.
template <class S>
class ConjugateGradientSystem final : public LinearSystem<S> {
 public:
  ConjugateGradientSystem(Instance<S>& instance, const ProblemData<S>& problem);
  [[nodiscard]] Work work(int rows) const override;
  bool factor(const S* shift) override;
  bool solve(S* x, S allowed) override;

 private:
  Instance<S>& instance_;
  const Callbacks<S>& callbacks_;
  BandSystem<S> preconditioner_;
  const S* shift_ = nullptr;
  S* residual_;
  S* direction_;
  S* image_;
};

template <Form F, class S>
using SystemFor = std::conditional_t<
    F == Form::Banded, BandSystem<S>,
    std::conditional_t<
        F == Form::Operator, OperatorSystem<S>,
        std::conditional_t<F == Form::Product, ConjugateGradientSystem<S>, DenseSystem<S>>>>;

}  // namespace abut::detail
