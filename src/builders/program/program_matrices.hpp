// All that follows from a program's matrices alone: the checked matrices, and the root of H.
//
// Bounds and constraints are numbered together, as rows: first a row of the identity for each
// variable, then those of A and of G. Each of the two parts is padded to a multiple of four.
#pragma once

#include "builders/program/program_checks.hpp"
#include "linalg/budget.hpp"
#include "linalg/inverse_root.hpp"

namespace abut::detail {

enum class Curvature {
  None,      ///< K is the identity.
  Singular,  ///< K is the inverse root of H with a proximal term.
  Definite,
  Unknown,  ///< H is convex, but the budget did not reach to K.
};

template <class S>
struct ProgramMatrices {
  ProgramMatrices(const ProgramData<S>& program, Arena<S>& arena);

  /// Checks that H is symmetric and that A and G are finite. Unless they are `to_keep`, matrices
  /// that lie as the kernels need are read where they are.
  ProgramFlaw load(const ProgramData<S>& program, bool to_keep);

  /// Checks that H is finite and convex, and finds K if the budget allows. `scratch` has `first`
  /// entries.
  ProgramFlaw factor(Budget& budget, S* scratch);

  /// Refuses matrices other than those that were loaded.
  [[nodiscard]] ProgramFlaw compare(const ProgramData<S>& program) const;

  /// Of load, or of compare.
  [[nodiscard]] Work pass_work() const { return Work{n} * (H.cols + m) + passes(2, rows); }

  /// Of a product with K.
  [[nodiscard]] Work triangle_work() const { return Work{first} * (first >> 1); }

  [[nodiscard]] SparseRow<S> row(int i) const {
    static constexpr S one = 1;
    return i < first ? SparseRow<S>{&one, 0, {i, i + 1}} : C.row(i - first);
  }

  int n;      ///< Variables.
  int m;      ///< Constraints.
  int first;  ///< The row of the first constraint.
  int rows;
  Panels<S> H;  ///< Its symmetric part. A linear program has no columns here.
  Panels<S> C;  ///< A above G.
  InverseRoot<S> K;
  S* diagonal;  ///< Of H.
  S* norms;     ///< The largest magnitude in each row. A row of zeros has a typical one.
  Curvature curvature = Curvature::Unknown;
  bool symmetric = true;  ///< Whether the caller's H is, to the bit.

 private:
  ProgramFlaw load_hessian(const MatrixData<S>& given, bool to_keep);
  ProgramFlaw load_constraints(const ProgramData<S>& program, bool to_keep);
  ProgramFlaw factor_singular(Budget& budget, S* shift);

  S* room_for_h_;
  S* room_for_c_;
};

}  // namespace abut::detail
