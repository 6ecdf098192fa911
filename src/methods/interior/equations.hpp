// A box-constrained complementarity problem in scaled units, as the interior-point methods see it.
#pragma once

#include "core/scaling.hpp"
#include "problem/linear_system.hpp"

namespace abut::detail {

/// Every operation charges the budget, and returns false if it does not fit or fails.
template <class S>
class Equations {
 public:
  /// Gives f(x) for an x within the bounds, and lets the run draw its conclusions from the point.
  virtual bool evaluate(const S* x, S* f) = 0;

  /// Takes the Jacobian J at x, where the value is f.
  virtual bool linearize(const S* /*x*/, const S* /*f*/) { return true; }

  /// As LinearSystem's, with J for M. An iterative solve leaves at most `share` of the latest
  /// violation or of the origin's, whichever is less, but need not go below the tolerance.
  virtual bool factor(const S* shift) = 0;
  virtual bool solve(S* x, S share) = 0;
  [[nodiscard]] virtual Work work(int rows) const = 0;

  /// Looks for an answer on the face where the rows that `shift` strikes out keep their x, and the
  /// others have f = 0. It overwrites its arguments, of which `step` is scratch.
  virtual void solve_face(S* x, S* shift, S* step) = 0;

  Run<S>& run;
  const int n;
  const S* lo = nullptr;
  const S* hi = nullptr;
  S tolerance = 0;  ///< An error in f that no row minds.

 protected:
  Equations(Run<S>& solve_run, int rows) : run(solve_run), n(rows) {}
  ~Equations() = default;
};

/// The caller's problem.
template <class S>
class ScaledEquations final : public Equations<S> {
 public:
  ScaledEquations(const Scaling<S>& scaling, LinearSystem<S>& system);
  bool evaluate(const S* x, S* f) override;
  bool linearize(const S* x, const S* f) override;
  bool factor(const S* shift) override;
  bool solve(S* x, S share) override;
  [[nodiscard]] Work work(int rows) const override;
  void solve_face(S* x, S* shift, S* step) override;

  /// out = J' y
  bool multiply_transposed(const S* y, S* out);

 private:
  const Scaling<S>& scaling_;
  LinearSystem<S>& system_;
  S* shift_;
};

/// The optimality conditions of the least-squares problem that asks how near a linear problem is to
/// feasible. With A and b for the scaled M and q, its unknowns are (x, y):
///   x within its bounds, against -A' y;
///   y, of the sign that the conditions allow w, against A x + b + y.
/// y is the shortfall of w. Unless it is 0 at the solution, it is a certificate.
template <class S>
class FeasibilityEquations final : public Equations<S> {
 public:
  /// `storage` is that of the problem's LinearSystem.
  FeasibilityEquations(const Scaling<S>& scaling, S* storage);
  bool evaluate(const S* x, S* f) override;
  bool factor(const S* shift) override;
  bool solve(S* x, S share) override;
  [[nodiscard]] Work work(int rows) const override;
  void solve_face(S* x, S* shift, S* step) override;

  /// Whether a point was met where w falls short by no more than the tolerance. From then on
  /// evaluate fails, which ends the search for a certificate.
  [[nodiscard]] bool feasible() const { return feasible_; }

 private:
  enum class Side { Plain, Transposed };

  /// out += sign A x, or sign A' x.
  void add_product(S sign, Side side, const S* x, S* out) const;
  void verify(const S* y);
  bool tighten(S* y, const S* slopes, S* shift) const;
  [[nodiscard]] Columns<S> normal_matrix(S raise) const;
  [[nodiscard]] Work products_work() const;

  const Scaling<S>& scaling_;
  int bandwidth_;  ///< Of A'A.
  S* entries_;
  S* weights_;
  S* scratch_;
  bool feasible_ = false;
};

}  // namespace abut::detail
