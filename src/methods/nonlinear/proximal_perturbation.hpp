// Algorithm QPCOMP of Billups and Ferris, "QPCOMP: A Quadratic Programming Based Solver for Mixed
// Complementarity Problems", around any descent method. Where the method stops at a point that is
// no solution, a sequence of perturbed problems leads to a better one, uphill if need be.
//
// The method works on the problem as it stands, perturbed or not, and provides
//   bool step()      one iteration, false if it fails;
//   S merit(point)   what a step lowers;
//   int patience     how many steps may pass without halving the violation.
#pragma once

#include "methods/nonlinear/perturbed_problem.hpp"

namespace abut::detail {

/// Step 2.
template <class S, class Method>
void descend(PerturbedProblem<S>& problem, Method& method) {
  Progress<S> progress;
  while (progress.note(problem.violation()) < Method::patience && method.step()) {
  }
}

/// Step 4a. The paper's tolerances accept one iteration however little it achieves, and lambda may
/// then never rise. Here a perturbed problem counts as solved once its merit has halved.
template <class S, class Method>
bool solve_perturbed(PerturbedProblem<S>& problem, Method& method, S lambda) {
  constexpr int most_steps = 2;  // A problem that needs more is better served by a larger lambda.
  problem.perturb(lambda);
  const S tolerance = method.merit(problem.now) / 2;
  bool close = false;
  for (int k = 0; k < most_steps && !close && method.step(); ++k) {
    close = method.merit(problem.now) <= tolerance;
  }
  problem.perturb(0);
  return close;
}

template <class S, class Method>
void perturb_proximally(PerturbedProblem<S>& problem, Method& method) {
  // Section 5's values.
  constexpr S required_share = static_cast<S>(0.9);
  constexpr S lambda_decay = static_cast<S>(0.9);
  constexpr S lambda_growth = 10;
  constexpr S least_raised_lambda = static_cast<S>(0.1);
  // Perturbed problems without halving the best violation: lambda can fall by 1e9 in this many.
  constexpr int patience = 200;
  constexpr int merit_passes = 48;  // For the few merits that one perturbed problem takes.

  Run<S>& run = problem.run;
  Progress<S> progress;
  for (;;) {
    descend(problem, method);
    if (run.over()) {
      return;
    }
    const S best = method.merit(problem.now);
    S lambda = clamp(best, epsilon<S>, S(1));
    do {
      const bool swamped = lambda * epsilon<S> > 1;
      if (swamped || progress.note(run.best().violation.value) == patience || run.over() ||
          !run.budget.spend(passes(merit_passes, run.n))) {
        return;
      }
      lambda = solve_perturbed(problem, method, lambda)
                   ? lambda_decay * lambda
                   : max(least_raised_lambda, lambda_growth * lambda);  // Step 4b.
    } while (!(method.merit(problem.now) <= required_share * best));    // Step 4c.
  }
}

}  // namespace abut::detail
