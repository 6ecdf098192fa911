// Any boxed problem made nonlinear, with the reference check of the promises for that kind.
#pragma once

#include "support/problem.hpp"

namespace abut::test {

/// F(z) = M z + q + cubic z^3, entry by entry, which is monotone if M is and `cubic` is >= 0.
struct CubicProblem {
  Problem linear;
  double cubic = 1;
  double undefined_above = inf;  ///< F is NaN where any entry of z is above this.
  bool has_jacobian = true;
};

bool takes_nonlinear(abut_method method, const Problem& linear);

/// Through the C API. Throws if the result miscounts the calls to F or to its Jacobian.
Outcome solve(const CubicProblem& problem, const Setup& setup);

/// As broken_promise of a linear problem. F is, by definition, what the callback returns.
std::string broken_promise(const CubicProblem& problem, const Setup& setup, const Outcome& outcome);

}  // namespace abut::test
