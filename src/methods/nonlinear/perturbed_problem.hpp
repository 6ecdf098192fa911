// The iterate of a descent method, and the function that it works on: in scaled units, Billups and
// Ferris's f(x) + lambda (x - center). With lambda = 0 that is the caller's problem. It is divided
// by 1 + lambda, which moves no solution and keeps it comparable with x.
#pragma once

#include "core/progress.hpp"
#include "core/scaling.hpp"

namespace abut::detail {

/// Equations G(x) = 0 that stand for the problem, and an element H = diag(a) + diag(b) J of their
/// B-subdifferential.
template <class S>
struct Reformulation {
  Reformulation(Arena<S>& arena, int n) {
    arena.carve(Carved<carved::reformulation>{n}, value, a, b);
  }

  S* value;
  S* a;
  S* b;
};

template <class S>
class PerturbedProblem {
 public:
  struct Point {
    S* x;  ///< Within the bounds.
    S* f;  ///< Without the perturbation.
  };

  /// Starts from the run's guess, or from the origin if that is not worth starting from. The rows
  /// of a nonlinear problem are scaled until their slopes are within a factor `leeway` of 1.
  PerturbedProblem(Run<S>& solve, S leeway);

  /// Takes the Jacobian at the iterate, unless it is there already. While there is no perturbation
  /// this may change the units, and with them every merit. False if the budget is out.
  bool linearize();

  /// Centres the perturbation on the iterate.
  void perturb(S lambda);
  [[nodiscard]] bool perturbed() const { return lambda_ != 0; }

  [[nodiscard]] S value(const Point& at, int i) const {
    return perturbed() ? (at.f[i] + lambda_ * (at.x[i] - center_[i])) * damping_ : at.f[i];
  }

  /// G = min(x - lo, max(x - hi, f)), at the iterate.
  void reformulate_by_min(const Reformulation<S>& G) const;

  /// Column j of H.
  void column_of(const Reformulation<S>& G, int j, S* column) const;

  /// out = H' y, where `out` is not y.
  void multiply_transposed(const Reformulation<S>& G, const S* y, S* out) const;
  [[nodiscard]] Work product_work() const { return passes(n + 6, n); }

  /// H'H + mu I, with this distance between columns. `column` is scratch.
  void normal_matrix(const Reformulation<S>& G, S mu, S* column, S* entries, int stride) const;
  [[nodiscard]] Work normal_matrix_work() const { return (n + 1) * product_work(); }

  /// Verifies the trial point x + t d, moved to within the bounds. False if its value is not
  /// finite, or the run is over.
  bool try_step(S t, const S* d);

  /// Makes the trial point the iterate.
  void accept();

  /// The run's measure of the iterate, which no scaling changes.
  [[nodiscard]] S violation() const { return violation_; }

  Run<S>& run;
  const int n;
  Scaling<S> scaling;
  Point now;
  Point trial;  ///< Scratch, except from try_step to accept.

 private:
  void balance();

  S* center_;
  S* scratch_;
  const S leeway_;
  S lambda_ = 0;
  S damping_ = 1;
  S violation_ = 0;
  Progress<S> progress_;
  bool linearized_ = false;
};

}  // namespace abut::detail
