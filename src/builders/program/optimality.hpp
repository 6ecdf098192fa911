// A program's optimality conditions, as a boxed problem in z = (x, multipliers):
//
//       [  H  A'  G' ]        [ c ]
//   M = [ -A  0   0  ]    q = [ b ]
//       [ -G  0   0  ]        [ h ]
//
// The objective and each constraint carry a weight, a power of two, so the data stay exact.
#pragma once

#include "abut/detail/program_call.hpp"
#include "linalg/arena.hpp"
#include "linalg/columns.hpp"

namespace abut::detail {

/// What errors are measured against: the size of x, and that of the weighted objective's gradient.
template <class S>
struct Sizes {
  S primal;
  S dual;
};

template <class S>
class Optimality {
 public:
  /// Weighs the objective so that its gradient is about as large as x is expected to be.
  Optimality(const ProgramData<S>& program, Arena<S>& arena);

  /// States the objective anew. A weight of 0 leaves the question whether x can be feasible.
  void weigh_objective(S weight);

  /// Whether H is positive semidefinite to within rounding. Takes a matrix from `scratch`.
  [[nodiscard]] bool convex(Arena<S> scratch) const;

  [[nodiscard]] Sizes<S> sizes(const S* z) const;

  /// The largest error in any condition at z, as a share of `sizes`. Sets w = M z + q.
  S residual(const S* z, Sizes<S> sizes, S* w) const;

  /// Whether the constraints allow x to move along d for ever, while the objective falls.
  [[nodiscard]] bool is_ray(const S* d, S tolerance) const;

  [[nodiscard]] S objective(const S* x) const;
  [[nodiscard]] S objective_weight() const { return objective_weight_; }
  [[nodiscard]] S weight(int row) const { return weights_[row]; }
  [[nodiscard]] Columns<S> matrix() const { return {entries_, rows, rows, rows}; }
  [[nodiscard]] ProblemData<S> problem() const;

  const int variables;
  const int rows;
  S* const q;
  S* const lo;
  S* const hi;

 private:
  S& at(int i, int j) { return entries_[i + std::ptrdiff_t{j} * rows]; }
  void state(const Constraints<S>& constraints, int first_row, S least_multiplier);
  void weigh_empty_rows(const Constraints<S>& constraints, int first_row);
  S size_from_constraints();

  const ProgramData<S>& program_;
  S* entries_;
  S* weights_;
  S* scratch_;
  S objective_weight_ = 0;
  S largest_curvature_ = 0;  ///< In H, unweighted.
  S largest_cost_ = 0;       ///< In c, unweighted.
  S least_size_ = 0;         ///< Of a feasible x, roughly.
  S expected_size_ = 1;      ///< Of x, from the data alone.
};

}  // namespace abut::detail
