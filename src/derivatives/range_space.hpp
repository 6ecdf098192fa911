// Solves H x + C'u = a and -C x = b by the factors of H and of C H^-1 C'. That is several times
// cheaper than an LU of the whole, but needs both to be far from singular.
#pragma once

#include "derivatives/coupled_ldlt.hpp"
#include "linalg/arena.hpp"
#include "linalg/budget.hpp"
#include "linalg/panels.hpp"

namespace abut::detail::derivative {

template <class S>
class RangeSpace {
 public:
  /// `rows` lists the free variables, and then the held constraints, which are numbered from H's
  /// height on. There are no more of those than variables.
  RangeSpace(const int* rows, int variables, int constraints, Arena<S>& arena, Budget& budget);

  /// `scales` are about the diagonal of H. False if either matrix is weak, or the budget is out.
  bool factor(const Panels<S>& H, const Panels<S>& C, const S* scales);

  /// In place, in the listed rows. False if the budget is out.
  bool solve(S* x) const;

  /// Whether a solve loses too little to need refinement.
  [[nodiscard]] bool accurate() const { return accurate_; }

 private:
  /// Below H, and 0 beside them. `first_row` is the number that C's first row has in the list.
  void load_constraints(const Panels<S>& C, int first_row) const;

  const int* rows_;
  int variables_;
  int constraints_;
  int width_;  ///< The variables, padded. The constraints follow them.
  bool accurate_ = false;
  Budget& budget_;
  CoupledLdlt<S> factors_;  ///< Of H beside C' above C beside 0.
  S* packed_;
  int* places_;
};

}  // namespace abut::detail::derivative
