// The one thing that a Newton method needs of M: to solve with a diagonal added. Each kind of
// system takes its memory from the instance's arena and charges its budget.
#pragma once

#include <type_traits>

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

/// L D L' where M is symmetric and that succeeds; LU otherwise.
template <class S>
class DenseSystem final : public LinearSystem<S> {
 public:
  enum class Symmetry { Checked, Presumed };

  /// To presume symmetry saves a pass over M, and suits a method that can tell a wrong step.
  DenseSystem(Instance<S>& instance, const ProblemData<S>& problem,
              Symmetry symmetry = Symmetry::Checked);
  bool revise() override;
  [[nodiscard]] Work work(int rows) const override;
  bool factor(const S* shift) override;
  bool solve(S* x, S allowed) override;
  S* storage() override { return entries_; }

 private:
  bool factor_unsymmetric();

  Instance<S>& instance_;
  S* entries_;
  S* inverse_pivots_;  ///< Or, for LU, the scales of the rows.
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
