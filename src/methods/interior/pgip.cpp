// Algorithm PGIN of the paper, whose step and equation numbers the comments give. F is H and the
// products together, and the merit is its norm.
#include "methods/interior/pgip.hpp"

#include "core/path.hpp"
#include "linalg/vector.hpp"
#include "methods/interior/mehrotra.hpp"
#include "methods/interior/two_phase.hpp"

namespace abut::detail {
namespace {

// The paper's constants, from section 5 and remark 5.
template <class S>
constexpr S tau = static_cast<S>(0.9995);
template <class S>
constexpr S c_small = static_cast<S>(1e-4);
template <class S>
constexpr S beta = static_cast<S>(0.25);
template <class S>
constexpr S rho = static_cast<S>(0.1);
template <class S>
constexpr S eta_max = 100;

/// Steps 2 and 3: the Newton direction, and how far it may go; 0 if there is none.
template <class S>
S newton_direction(InteriorPoint<S>& point) {
  if (!point.linearize() || !point.pay(14) || !point.solve(1, 0)) {
    return 0;
  }
  // Mehrotra's targets (12): centre as much as the direction to 0 was blocked, and cancel the
  // second-order term that it showed.
  const S reach = min(point.step_to_boundary(), S(1));
  const S mu = point.mean_product();
  const Mehrotra<S> rule{reach,
                         point.count == 0 ? 0 : clamp(point.mean_product(reach) / mu, S(0), S(1))};
  for (Pair<S>& p : point) {
    p.change = rule.sigma() * mu - rule.second_order() * p.oriented(point.dx[p.row]) * p.change;
  }
  if (point.count != 0 && !point.solve(1)) {
    return 0;
  }
  return min(rule.tau() * point.step_to_boundary(), S(1));
}

/// Step 4: the projected gradient of merit^2 / 2, scaled by eta. Returns the slope along it.
template <class S>
S gradient_direction(InteriorPoint<S>& point, S eta) {
  auto& equations = static_cast<ScaledEquations<S>&>(point.equations);
  S* gradient = point.trial;
  if (!point.pay(12)) {
    return 0;
  }
  const S* H = point.infeasibility(0);
  if (!equations.multiply_transposed(H, gradient)) {
    return 0;
  }
  S slope = 0;
  for (Pair<S>& p : point) {
    const S product = p.gap * p.dual;
    gradient[p.row] += p.oriented(product * p.dual);
    const S dual_gradient = product * p.gap - p.oriented(H[p.row]);
    p.change = max(-eta * dual_gradient, -p.dual);
    slope += dual_gradient * p.change;
  }
  for (int i = 0; i < point.n; ++i) {
    point.dx[i] =
        clamp(-eta * gradient[i], equations.lo[i] - point.x[i], equations.hi[i] - point.x[i]);
  }
  return slope + dot(point.n, gradient, point.dx);
}

template <class S>
S squared_length(const InteriorPoint<S>& point) {
  S sum = dot(point.n, point.dx, point.dx);
  for (const Pair<S>& p : point) {
    sum += p.change * p.change;
  }
  return sum;
}

/// Step 5: backs off until the merit is at most `ceiling`, less a share of the squared step (16).
/// Returns the step, or 0.
template <class S>
S search_line(InteriorPoint<S>& point, S step, S ceiling, S penalty) {
  constexpr int most_trials = 20;  // The step is then 1e-12 of the first.
  for (int k = 0; k < most_trials && !point.equations.run.over(); ++k, step *= beta<S>) {
    if (point.try_step(step) && point.merit(step) <= ceiling - penalty * step * step) {
      return step;
    }
  }
  return 0;
}

/// Steps 4 and 5 where Newton's direction is of no use. Returns the step, and updates eta.
template <class S>
ABUT_OWN_FRAME S gradient_step(InteriorPoint<S>& point, S merit, S ceiling, S& eta) {
  const S slope = gradient_direction(point, eta);
  if (!(slope < 0)) {
    return 0;  // Step 1: a stationary point.
  }
  const S squared = squared_length(point);
  const S step =
      search_line(point, min(S(1), point.step_to_boundary()) * tau<S>, ceiling, rho<S> * squared);
  // The spectral step (18), with the curvature along the step taken from the two merits.
  const S reached = point.merit(step);
  const S curvature = (reached - merit) * (reached + merit) - 2 * step * slope;
  eta = curvature > 0 ? clamp(step * step * squared / curvature, 1 / eta_max<S>, eta_max<S>)
                      : eta_max<S>;
  return step;
}

template <class S, GradientSteps Gradients>
void follow(InteriorPoint<S>& point, bool last_resort) {
  const bool linear = point.equations.run.map.q != nullptr;
  Descent<S> descent(point);
  S eta = 1;
  for (S k = 1;; ++k) {
    const S merit = descent.merit();
    const S ceiling = merit + merit / (k * k);
    S step = newton_direction(point);
    if (step > c_small<S>) {
      // Theorem 3: a linear problem needs no search.
      step = search_line(point, step, linear ? largest<S> : ceiling, S(0));
    } else if (Gradients == GradientSteps::Yes && last_resort && !point.equations.run.over()) {
      step = gradient_step(point, merit, ceiling, eta);
    } else {
      return;
    }
    if (step == 0 || !descent.advance(step)) {
      return;
    }
  }
}

}  // namespace

template <class S, GradientSteps Gradients>
void run_pgip(Run<S>& run, LinearSystem<S>& system) {
  run_two_phases<S>(run, system, follow<S, Gradients>);
}

template <Form F, class S>
Result<S> PgipMethod::solve(const Call<S>& call) {
  return follow_path<F>(call, needs, [&call](Run<S>& run) {
    SystemFor<F, S> system(run, call.problem);
    run_pgip<S>(run, system);
  });
}

template void run_pgip(Run<float>&, LinearSystem<float>&);
template void run_pgip(Run<double>&, LinearSystem<double>&);
template void run_pgip<float, GradientSteps::No>(Run<float>&, LinearSystem<float>&);
template void run_pgip<double, GradientSteps::No>(Run<double>&, LinearSystem<double>&);
ABUT_ENTRY(PgipMethod, Dense);
ABUT_ENTRY(PgipMethod, Banded);
ABUT_ENTRY(PgipMethod, Operator);
ABUT_ENTRY(PgipMethod, Product);
ABUT_ENTRY(PgipMethod, Nonlinear);

}  // namespace abut::detail
