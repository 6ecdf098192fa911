#include "support/cubic_problem.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "support/c_call.hpp"
#include "support/reference.hpp"

namespace abut::test {
namespace {

template <class S>
struct Function {
  const CubicProblem& problem;
  int value_calls = 0;
  int jacobian_calls = 0;

  static void value(void* context, int n, const S* z, S* w) {
    auto& self = *static_cast<Function*>(context);
    const CubicProblem& p = self.problem;
    ++self.value_calls;
    for (int i = 0; i < n; ++i) {
      w[i] = static_cast<S>(p.linear.q[i]) + static_cast<S>(p.cubic) * z[i] * z[i] * z[i];
      for (int j = 0; j < n; ++j) {
        w[i] += static_cast<S>(p.linear(i, j)) * z[j];
      }
      if (z[i] > static_cast<S>(p.undefined_above)) {
        w[i] = std::numeric_limits<S>::quiet_NaN();
      }
    }
  }

  static void jacobian(void* context, int n, const S* z, S* J) {
    auto& self = *static_cast<Function*>(context);
    ++self.jacobian_calls;
    for (int k = 0; k < n * n; ++k) {
      J[k] = static_cast<S>(self.problem.linear.M[k]);
    }
    for (int i = 0; i < n; ++i) {
      J[i + i * n] += 3 * static_cast<S>(self.problem.cubic) * z[i] * z[i];
    }
  }
};

template <class S>
Outcome solve_as(const CubicProblem& problem, CCall<S>& call) {
  Function<S> function{problem};
  call.problem.M = call.problem.q = nullptr;
  call.problem.value = Function<S>::value;
  call.problem.jacobian = problem.has_jacobian ? Function<S>::jacobian : nullptr;
  call.problem.context = &function;
  call.fit_workspace();
  Outcome outcome = call.solve();
  call.problem.context = nullptr;
  if (outcome.status != Status::InvalidInput &&
      (outcome.value_calls != function.value_calls ||
       outcome.jacobian_calls != function.jacobian_calls)) {
    throw std::logic_error("the calls to the function were miscounted");
  }
  return outcome;
}

template <class S>
long double violation(const CubicProblem& problem, const Problem& bounds, const Vector& z) {
  const auto wide = [](auto x) { return static_cast<long double>(x); };
  const Array<S> at(z.begin(), z.end());
  Array<S> w(z.count());
  Function<S> function{problem};
  Function<S>::value(&function, z.count(), at.data(), w.data());
  long double most = 0;
  for (int i = 0; i < z.count(); ++i) {
    const long double row = std::min(wide(z[i]) - wide(bounds.lower(i)),
                                     std::max(wide(z[i]) - wide(bounds.upper(i)), wide(w[i])));
    most = std::isfinite(w[i]) ? std::max(most, std::abs(row)) : wide(inf);
  }
  return most;
}

}  // namespace

bool takes_nonlinear(abut_method method, const Problem& linear) {
  return method != ABUT_LEMKE && method != ABUT_FULL_NEWTON && takes(method, linear);
}

Outcome solve(const CubicProblem& problem, const Setup& setup) {
  return with_c_call(problem.linear, setup, [&](auto& call) { return solve_as(problem, call); });
}

std::string broken_promise(const CubicProblem& problem, const Setup& setup,
                           const Outcome& outcome) {
  // With M and q zero every point solves the linear problem, so that check tests all but the
  // status.
  Problem bounds(problem.linear.n);
  bounds.lo = problem.linear.lo;
  bounds.hi = problem.linear.hi;
  std::string broken = broken_promise(bounds, setup, outcome);
  if (!broken.empty() || outcome.status == Status::InvalidInput) {
    return broken;
  }
  if (setup.single) {
    bounds = rounded_to_float(bounds);
  }
  const auto measure = setup.single ? violation<float> : violation<double>;
  const long double reached = measure(problem, bounds, outcome.z);
  if (outcome.solved()) {
    const bool close = reached <= static_cast<long double>(2 * setup.effective_tolerance());
    return close ? "" : "solved, but the residual is too large";
  }
  const bool worse = reached > measure(problem, bounds, projected(bounds, outcome.guess));
  return worse ? "z is worse than the projected guess" : "";
}

}  // namespace abut::test
