// Solves H x + C'u = a and -C x = b by the factors of H and of C H^-1 C'. That is several times
// cheaper than an LU of the whole, but needs both to be far from singular.
#pragma once

#include "linalg/arena.hpp"
#include "linalg/budget.hpp"
#include "linalg/ldlt.hpp"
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
  /// y becomes L^-1 y.
  void forward(S* y) const;
  /// to = C L'^-1 D^-1 y, in the rows from `first` on, a multiple of 4.
  void project(const S* y, int first, S* to) const;
  [[nodiscard]] S* constraint(int k) const { return packed_c_ + std::ptrdiff_t{k} * width_; }

  const int* rows_;
  int width_;
  bool accurate_ = false;
  Budget& budget_;
  Ldlt<S> of_h_;
  Ldlt<S> of_schur_;
  S* packed_c_;  ///< The rows of C L'^-1, for H = L D L'.
  S* schur_;
  S* a_;
  S* b_;
  int* places_;
};

}  // namespace abut::detail::derivative
