// The steps of the semismooth Levenberg-Marquardt method with alternative search directions (LMAD)
// of de André and Silva, "Exact penalties for variational inequalities with applications to
// nonlinear complementarity problems", section 5. Unlike the paper's, its trial points are moved to
// within the bounds, outside which F need not be defined.
#pragma once

#include "linalg/lu.hpp"
#include "methods/nonlinear/perturbed_problem.hpp"

namespace abut::detail {

/// Each step is false if it fails or the budget is out.
template <class S>
class Lmad {
 public:
  explicit Lmad(PerturbedProblem<S>& problem);

  /// Psi, half the square of the Fischer-Burmeister function Phi.
  [[nodiscard]] S merit(const typename PerturbedProblem<S>::Point& at) const;

  /// Step 1: takes the Jacobian, Phi, the merit and its gradient.
  bool begin_iteration();

  /// Whether the direction of `alternative` is likely to descend: the test that chooses between
  /// (15) and (16).
  bool promising();

  /// Step 2b: Newton's direction, or the damped one if H is nearly singular.
  bool find_direction(const Reformulation<S>& G);

  /// Levenberg and Marquardt's direction, in the variables that no bound blocks.
  bool find_damped_direction(const Reformulation<S>& G);

  /// Step 2c: takes the whole of `direction` if that halves the merit.
  bool take_full_step();

  /// Steps 2c, 2d and 3, with at most this many trial points.
  bool search_along_direction(int trials);
  bool search_along_gradient(int trials);

  const Reformulation<S> fischer_burmeister;
  const Reformulation<S> alternative;
  S* direction;
  Lu<S> lu;

 private:
  bool find_newton_direction(const Reformulation<S>& G);
  bool backtrack(int trials);
  void try_step(S t);

  PerturbedProblem<S>& problem_;
  S* gradient_;
  S* column_;
  int* rows_;
  S merit_ = 0;
  S trial_merit_ = 0;
};

}  // namespace abut::detail
