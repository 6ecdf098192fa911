// Nonlinear problems that own their data, and a way to solve them with any method in either
// precision. Free of Eigen, like problem.hpp.
#pragma once

#include <functional>

#include "abut/settings.hpp"
#include "support/problem.hpp"
#include "support/random.hpp"

namespace abut::test {

struct NonlinearProblem {
  using Function = std::function<void(const double* z, double* out)>;

  NonlinearProblem(std::string title, const Vector& start)
      : name(std::move(title)), n(start.count()), lo(n), hi(n, inf), z0(start) {}

  std::string name;
  int n;
  Vector lo, hi, z0;
  Vector answer;  ///< If one was planted.
  Function value;
  Function jacobian;  ///< Column-major, into zeros. May be empty.
};

/// From MCPLIB. Kojima and Shindo's and Josephy's problems share their eight starts.
NonlinearProblem kojshin(const Vector& start);
NonlinearProblem josephy(const Vector& start);
NonlinearProblem nash(const Vector& start);
NonlinearProblem billups(double start);

/// The 19 runs of those that the papers report.
std::vector<NonlinearProblem> published_runs();

/// F = x / 2 + sin x without bounds: pseudo-monotone, with local minima of |F| that are no roots.
NonlinearProblem wavy(double start);

/// A definite matrix plus increasing cubic and saturating terms, with a strictly complementary
/// planted answer. The start is 0.
NonlinearProblem strongly_monotone(Random& random, int n, bool mixed_bounds = false);

/// Hertzian contacts on one elastic body, in newtons and metres, so that slopes are near
/// `compliance`. z holds the forces, and w the gaps times `gap_unit`. The start is 0.
NonlinearProblem hertzian(Random& random, int n, double compliance, double gap_unit);

/// The same problem in z * `z_unit`, with w * `w_unit`.
NonlinearProblem in_other_units(NonlinearProblem problem, double z_unit, double w_unit);

/// v(z), written again.
double residual(const NonlinearProblem& problem, const Vector& z);

struct NonlinearOutcome : Outcome {
  int values_seen = 0;
  int jacobians_seen = 0;
  bool left_bounds = false;      ///< Whether F or its Jacobian was ever called outside them.
  std::vector<Vector> iterates;  ///< What an observer saw, if there was one.
};

struct NonlinearSetup : Setup {
  NewtonDirection direction = NewtonDirection::ExactPenalty;
  bool observed = false;
};

/// In a workspace of exactly the size that the method asks for. In float, F is still computed in
/// double, and then rounded.
NonlinearOutcome solve(const NonlinearProblem& problem, const NonlinearSetup& setup = {});

}  // namespace abut::test
