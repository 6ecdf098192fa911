// Solves K x = b, where K may be singular, through the factors of K + E for a small diagonal E.
#pragma once

#include "abut/detail/derivative_call.hpp"
#include "derivatives/coupled_ldlt.hpp"
#include "linalg/arena.hpp"
#include "linalg/budget.hpp"
#include "linalg/ldlt.hpp"
#include "linalg/lu.hpp"

namespace abut::detail::derivative {

/// Vectors have n entries, and are 0 in the rows that have no unknown.
template <class S>
class ShiftedSystem {
 public:
  /// Leaves out the part of b that no x can meet, and the part of x that K does not see. For a
  /// symmetric K that is the least-squares solution of least norm, in the rows' scales. False if
  /// the budget is out.
  bool solve(S* x);

  /// Whether K has a direction that is weaker than the shift.
  bool singular();

  /// `scale` is about K's diagonal entry; 0 if the row has no unknown.
  void set_scale(int row, S scale) {
    shift_[row] = share_ * scale;
    root_[row] = std::sqrt(scale);
  }

 protected:
  /// E is `share` of the scales.
  ShiftedSystem(int n, S share, Arena<S>& arena, Budget& budget)
      : n_(n), share_(share), budget_(budget) {
    arena.carve(Carved<carved::shifted_system>{n}, shift_, root_, given_, step_);
  }
  ~ShiftedSystem() = default;

  virtual bool solve_shifted(S* x) = 0;

  /// Sets the step to b - K x. With accurate factors that follows from the last step in x.
  virtual bool find_residual(const S* b, const S* x, const S* last_step);

  int n_;
  S share_;
  Budget& budget_;
  S* shift_;
  S* root_;
  S* step_;

 private:
  [[nodiscard]] S size_of(const S* x) const;
  void multiply_by_shift(const S* x) const;  ///< Into the step.

  S* given_;
};

/// A dense K in some of the rows. Scales and columns are numbered by unknown.
template <class S>
class PackedSystem final : public ShiftedSystem<S> {
 public:
  /// Above the rounding of a K that is singular, and below the ratio of masses that can be solved.
  static constexpr S weak_share = by_precision<S>(3e-5F, 1e-10);

  /// At most `most` rows will have an unknown; fewer, unless that is all of them.
  PackedSystem(int most, Arena<S>& arena, Budget& budget);

  /// Gives an unknown to each of n rows that has_one(row).
  template <class Test>
  void choose(int n, Test has_one) {
    int found = 0;
    for (int i = 0; i < n; ++i) {
      rows[found] = i;
      found += has_one(i) ? 1 : 0;
    }
    count = found;
    this->n_ = padded(found);
    for (; found < this->n_; ++found) {
      rows[found] = rows[found - 1];
      this->shift_[found] = this->root_[found] = 0;
    }
  }

  /// For a K that is these rows and columns of M. If it is definite, nothing is shifted. False if K
  /// is not symmetric and semidefinite.
  bool factor_symmetric(const Columns<S>& M, const S* scales);

  /// For any K, once its columns are filled in and the scales are set.
  [[nodiscard]] S* column(int k) const { return Lu<S>{entries_, swaps_, count}.column(k); }
  bool factor_general(bool transpose);

  /// In place, in the rows that have an unknown.
  bool solve(S* x);
  bool singular() { return kind_ == General ? ShiftedSystem<S>::singular() : kind_ != Definite; }

  int* rows;
  int count = 0;

 private:
  bool solve_shifted(S* x) override;

  enum { Definite, Semidefinite, General } kind_ = General;
  S* entries_;
  S* inverses_;  ///< Of the pivots or, for LU, of the roots of the scales.
  S* packed_;
  int* swaps_;  ///< Or the ends of the lists of L D L'.
};

}  // namespace abut::detail::derivative
