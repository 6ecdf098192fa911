// What the interior-point methods share: the iterate, its Newton system, and rounding.
#pragma once

#include "methods/interior/equations.hpp"

namespace abut::detail {

/// A finite bound and its multiplier: the papers' x_i and w_i. Both stay positive.
template <class S>
struct Pair {
  S bound;
  S gap;     ///< sign * (x - bound), kept apart because x cannot hold a gap below its last bit.
  S dual;    ///< At a solution, f is the sum of sign * dual over its row.
  S change;  ///< Of the dual, along the direction.
  int row;
  bool upper;
  bool active;  ///< Whether the gap, not the dual, seems to be the one that goes to 0.

  /// sign * value, where the sign of an upper bound is -1.
  [[nodiscard]] S oriented(S value) const { return upper ? -value : value; }
};

/// A point strictly within the bounds, a direction from it, and the steps that make up an
/// iteration. A step that returns false has failed, or did not fit in the budget.
template <class S>
class InteriorPoint {
 public:
  explicit InteriorPoint(Equations<S>& problem);

  [[nodiscard]] Pair<S>* begin() const { return pairs_; }
  [[nodiscard]] Pair<S>* end() const { return pairs_ + count; }

  /// Pays for this many passes over the rows and the pairs.
  [[nodiscard]] bool pay(int pass_count) const;

  /// Moves x, where the value is f, inside and evaluates there. A row that is undecided gets
  /// the gap `size` and the dual `size / ratio`, and every other row the same product.
  bool centre(S size, S ratio = 1);

  /// Puts x at least `gap` within its bounds, as far as they allow, with every product mu.
  void place(S gap, S mu);

  /// Begins an iteration and factors its Newton system.
  bool linearize();
  bool factor();

  /// Finds the direction that removes this share of H and takes each product to the target that
  /// the pair's `change` holds.
  bool solve(S share);
  bool solve(S share, S common_target);

  /// The step along the direction at which the first gap or dual reaches 0.
  [[nodiscard]] S step_to_boundary() const;

  /// The mean product after a step.
  [[nodiscard]] S mean_product(S step = 0) const;

  /// Sets `trial` to the point after a step.
  void aim(S step);

  /// As aim, and sets f to the value there.
  bool try_step(S step);

  /// H = f - duals, with the duals after a step. It lasts until the next factor or round.
  S* infeasibility(S step);

  /// The 2-norm of H and the products together, at the step that was tried.
  S merit(S step);

  /// Moves to the step that was tried.
  void accept(S step);

  /// Tries the point where the active gaps and the other rows' f are exactly 0. One iteration.
  void round();

  Equations<S>& equations;
  const int n;
  int count = 0;    ///< Of pairs.
  int changes = 0;  ///< Of `active`, in the last step.
  S* x;
  S* f;
  S* dx;
  S* trial;

 private:
  void reset_shift();

  S* shift_;
  Pair<S>* pairs_;
};

}  // namespace abut::detail
