// What a linear problem takes as M when dense storage will not do.
#pragma once

#include <utility>

#include "abut/detail/mistakes.hpp"

namespace abut {

/// A view of a matrix with k diagonals on each side of the main one. `bands` has 2 k + 1 rows and
/// contiguous columns, and holds M(i, j) at (k + i - j, j), as in LAPACK. The corners that lie
/// outside M are never read.
template <class S>
class BandedMatrix {
 public:
  using Scalar = S;

  template <class Bands, detail::IfViewable<S, Bands> = 0>
  explicit BandedMatrix(Bands&& bands)  // NOLINT(bugprone-forwarding-reference-overload): guarded
      : bands_(detail::view_matrix(bands)) {}
  ABUT_REFUSE_UNVIEWABLE(S, explicit BandedMatrix);

  [[nodiscard]] int rows() const { return bands_.cols; }
  [[nodiscard]] int bandwidth() const { return bands_.rows / 2; }

 private:
  friend detail::Access;
  static constexpr detail::Form form = detail::Form::Banded;
  void describe(detail::ProblemData<S>& data, detail::Callbacks<S>& /*unused*/) const {
    data.M = bands_;
    data.n = bands_.cols;
  }

  detail::MatrixData<S> bands_;
};

template <class Bands, class = typename detail::Bare<Bands>::StorageKind>
BandedMatrix(Bands&&) -> BandedMatrix<detail::ScalarOf<Bands>>;

namespace detail {

/// What both kinds of matrix-free M have.
template <class S, class Multiply>
struct Product {
  Multiply multiply;
  Strided<const S> row_magnitudes;
  Work work;

  void describe(ProblemData<S>& data, Callbacks<S>& callbacks) const {
    callbacks.row_magnitudes = row_magnitudes;
    callbacks.work = work;
    data.callbacks = &callbacks;
    data.n = row_magnitudes.size;
  }
  void apply(int n, const S* x, S* y) const {
    const ConstVectorMap<S> in(x, n);
    VectorMap<S> out(y, n);
    multiply(in, out);
  }
};

}  // namespace detail

/// A matrix known by two callables, which get Eigen views:
///   multiply(x, y)      sets y = M x;
///   solve(diagonal, x)  replaces x by the solution of (M + diag(diagonal)) s = x.
/// `row_magnitudes` holds the largest magnitude in each row, which the residual needs, and `work`
/// is what the budget is charged for a call. Named callables are referred to; temporaries are kept.
template <class S, class Multiply, class Solve>
class MatrixOperator {
 public:
  using Scalar = S;

  template <class D, detail::IfViewable<S, D> = 0>
  MatrixOperator(Multiply multiply, Solve solve, D&& row_magnitudes, Work work)
      : product_{std::forward<Multiply>(multiply), detail::view_input(row_magnitudes), work},
        solve_(std::forward<Solve>(solve)) {}
  ABUT_REFUSE_UNVIEWABLE(S, explicit MatrixOperator);

 private:
  friend detail::Access;
  static constexpr detail::Form form = detail::Form::Operator;
  void describe(detail::ProblemData<S>& data, detail::Callbacks<S>& callbacks) const {
    product_.describe(data, callbacks);
    callbacks.context = this;
    callbacks.value = [](const void* self, int n, const S* x, S* y) {
      static_cast<const MatrixOperator*>(self)->product_.apply(n, x, y);
    };
    callbacks.solve = [](const void* self, int n, const S* diagonal, S* x) {
      const detail::ConstVectorMap<S> added(diagonal, n);
      detail::VectorMap<S> unknown(x, n);
      static_cast<const MatrixOperator*>(self)->solve_(added, unknown);
    };
  }

  detail::Product<S, Multiply> product_;
  Solve solve_;
};

template <class Multiply, class Solve, class D>
MatrixOperator(Multiply&&, Solve&&, D&&, Work)
    -> MatrixOperator<detail::ScalarOf<D>, Multiply, Solve>;

/// A symmetric positive semidefinite matrix known by its product alone, which Pgip solves with
/// conjugate gradients. `preconditioner` is a positive definite part of M: its diagonal (bandwidth
/// 0) or a wider band. The other arguments are as for MatrixOperator.
template <class S, class Multiply>
class MatrixProduct {
 public:
  using Scalar = S;

  template <class D, detail::IfViewable<S, D> = 0>
  MatrixProduct(Multiply multiply, const BandedMatrix<S>& preconditioner, D&& row_magnitudes,
                Work work)
      : product_{std::forward<Multiply>(multiply), detail::view_input(row_magnitudes), work},
        preconditioner_(preconditioner) {}
  ABUT_REFUSE_UNVIEWABLE(S, explicit MatrixProduct);

 private:
  friend detail::Access;
  static constexpr detail::Form form = detail::Form::Product;
  void describe(detail::ProblemData<S>& data, detail::Callbacks<S>& callbacks) const {
    detail::Access::describe(preconditioner_, data, callbacks);
    product_.describe(data, callbacks);
    callbacks.context = this;
    callbacks.value = [](const void* self, int n, const S* x, S* y) {
      static_cast<const MatrixProduct*>(self)->product_.apply(n, x, y);
    };
  }

  detail::Product<S, Multiply> product_;
  BandedMatrix<S> preconditioner_;
};

template <class Multiply, class S, class D>
MatrixProduct(Multiply&&, const BandedMatrix<S>&, D&&, Work) -> MatrixProduct<S, Multiply>;

}  // namespace abut
