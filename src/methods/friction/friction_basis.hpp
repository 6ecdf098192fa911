// The linear equations of one choice of sticking, sliding and open contacts. With A = M + e D,
//   a free row says  (A x)_i = b_i,
//   a held row says  x_i = slope_i x_normal(i),  where the slope is 0 unless the row slides.
// Only the free rows are factored. Changing one row's equation then costs a solve, not new factors.
#pragma once

#include "core/run.hpp"
#include "linalg/lu.hpp"

namespace abut::detail {

template <class S>
class FrictionBasis {
 public:
  struct Equation {
    bool held;
    S slope;
  };

  /// `stiffness` is D, and is positive.
  FrictionBasis(Run<S>& run, const int* normal, const S* stiffness);

  /// Takes effect at the next factor.
  void set(int row, Equation equation) {
    held_[row] = equation.held ? 1 : 0;
    slope_[row] = equation.slope;
  }
  [[nodiscard]] S slope(int row) const { return slope_[row]; }

  /// False if the equations are singular.
  bool factor(S proximity);

  void solve(const S* b, S* x);

  /// Changes one equation, and keeps x the solution for b. False if new factors are needed.
  bool replace(int row, Equation equation, const S* b, S* x);

  [[nodiscard]] bool updated() const { return updates_ > 0; }
  [[nodiscard]] bool full() const { return updates_ >= update_capacity(n_); }
  [[nodiscard]] Work factor_work() const;
  [[nodiscard]] Work solve_work() const;

 private:
  static constexpr int update_capacity(int n) { return carved::friction_updates / (n > 1 ? 1 : 2); }

  void solve_factored(S* x);
  void apply_update(int k, S target, S* x) const;
  [[nodiscard]] S left_side(int k, const S* x) const;
  void tie_held_rows(S* x) const;
  [[nodiscard]] S* response(int k) const { return responses_ + std::ptrdiff_t{k} * n_; }

  const Columns<S>& M_;
  const int n_;
  const int* normal_;
  const S* stiffness_;
  S proximity_ = 0;
  int* held_;
  S* slope_;

  // What was factored.
  Lu<S> lu_;
  int* order_;  ///< The free rows, then the held ones.
  S* row_scale_;
  S* factored_slope_;
  S* reduced_;

  // Each change since: the row, its new equation, and the x that has 1 on that equation's right
  // side and 0 on the others'.
  int updates_ = 0;
  int* updated_row_;  ///< -1 - row if it became held.
  S* updated_slope_;
  S* responses_;
};

}  // namespace abut::detail
