// The exact penalty W_c of de André and Silva, equations (4) to (6), with their dynamical update
// of c (EPDU).
#pragma once

#include "methods/nonlinear/lmad.hpp"

namespace abut::detail {

template <class S>
class ExactPenalty {
 public:
  explicit ExactPenalty(PerturbedProblem<S>& problem) : problem_(problem) {}

  /// For a box, where the multiplier estimate has a closed form. False if the budget is out.
  bool reformulate(const Reformulation<S>& W);

  /// For the KKT system of a variational inequality, whose last rows are its `multipliers`: sets
  /// the method's direction to Newton's for W_c. False if there is none.
  bool find_direction(int multipliers, Lmad<S>& method);

 private:
  bool raise_if_needed(S W_squared, S a_squared);
  bool estimate_multipliers(int m, const Lu<S>& storage, S* change) const;
  void fill_newton_system(int m, const S* estimate, const S* a, const Lu<S>& lu) const;
  [[nodiscard]] S slack_weight(int row) const;

  PerturbedProblem<S>& problem_;
  S c_ = 5;  ///< Section 5.1's c_0.
};

}  // namespace abut::detail
