#include "methods/interior/two_phase.hpp"

#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

template <class S>
S violation(const InteriorPoint<S>& point) {
  S most = 0;
  for (int i = 0; i < point.n; ++i) {
    most = max(most, row_violation(point.x[i], point.f[i], S(1), point.equations.lo[i],
                                   point.equations.hi[i]));
  }
  return most;
}

/// Rounds the guess, then centres it with products near the square of its violation.
template <class S>
bool start_from_guess(const Scaling<S>& scaling, InteriorPoint<S>& point) {
  constexpr S hopeless = 1000;  // Times the violation at the origin.
  const bool linear = scaling.run.map.q != nullptr;
  scaling.latest(point.x, point.f);
  const S size = violation(point);
  if (linear && !(size < hopeless)) {
    return false;
  }
  for (Pair<S>& p : point) {
    p.active = p.oriented(point.x[p.row] - p.bound) <= p.oriented(point.f[p.row]);
  }
  point.round();
  return !scaling.run.over() && point.centre(linear ? size / 2 : min(size, S(1)));
}

/// The size of the solution without bounds, which takes one iteration to find. 1 if J is singular:
/// a second solve tells, since the proximal term alone then limits it.
template <class S>
S unconstrained_size(InteriorPoint<S>& point) {
  constexpr S proximal = 16 * epsilon<S>;
  constexpr S roughly = static_cast<S>(0.01);
  Equations<S>& equations = point.equations;
  const int n = point.n;
  for (int i = 0; i < n; ++i) {
    point.trial[i] = equations.hi[i] - equations.lo[i] < 1 ? infinity<S> : proximal;
    point.dx[i] = -clamp(point.f[i], S(-2), S(2));
  }
  if (!equations.run.begin_iteration(passes(8, n), equations.work(n)) ||
      !equations.linearize(point.x, point.f) || !equations.factor(point.trial) ||
      !equations.solve(point.dx, roughly)) {
    return 1;
  }
  const S size = max_abs(n, point.dx);
  const bool regular =
      equations.solve(point.dx, roughly * size) && 10 * proximal * max_abs(n, point.dx) < size;
  return regular ? max(size, S(1)) : 1;
}

/// A start from the origin, with InteriorPoint::centre's size and ratio.
template <class S>
struct ColdStart {
  bool tests_feasibility;
  S size;  ///< 0 takes both from the unconstrained solution.
  S ratio;
};

template <class S>
constexpr S vast = by_precision<S>(1e5F, 1e7);

/// An infeasible method needs a start as large as the solution, so each fails on to a larger one.
template <class S>
constexpr std::array<ColdStart<S>, 6> cold_starts{{{false, 0, 0},
                                                   {true, 1000, 1000},
                                                   {false, 1000, 1},
                                                   {true, 1, 1},
                                                   {false, vast<S>, 1},
                                                   {true, vast<S>, vast<S>}}};

template <class S>
bool start_cold(InteriorPoint<S>& point, ColdStart<S> start) {
  if (!point.equations.evaluate(point.x, point.f)) {
    return false;
  }
  if (start.size == 0) {
    start.size = start.ratio = unconstrained_size(point);
  }
  return point.centre(start.size, start.ratio);
}

/// From the guess if `start` is null.
template <class S>
ABUT_OWN_FRAME void attempt(const Scaling<S>& scaling, LinearSystem<S>& system,
                            const ColdStart<S>* start, Follow<S> follow, bool last_resort) {
  if (!scaling.run.budget.spend(passes(20, scaling.run.n))) {
    return;
  }
  auto&& equations = scaling.run.arena.template make<ScaledEquations<S>>(scaling, system);
  auto&& point = scaling.run.arena.template make<InteriorPoint<S>>(equations);
  if (start == nullptr ? start_from_guess(scaling, point) : start_cold(point, *start)) {
    follow(point, last_resort);
  }
}

/// False once a feasible point is known.
template <class S>
ABUT_OWN_FRAME bool test_feasibility(const Scaling<S>& scaling, LinearSystem<S>& system,
                                     const ColdStart<S>& start, Follow<S> follow) {
  if (!scaling.run.budget.spend(passes(32, scaling.run.n))) {
    return true;
  }
  static_assert(objects_fit<FeasibilityEquations<S>, InteriorPoint<S>>(method_object_bytes));
  auto&& equations =
      scaling.run.arena.template make<FeasibilityEquations<S>>(scaling, system.storage());
  auto&& point = scaling.run.arena.template make<InteriorPoint<S>>(equations);
  if (start_cold(point, start)) {
    follow(point, false);
  }
  return !equations.feasible();
}

}  // namespace

template <class S>
Descent<S>::Descent(InteriorPoint<S>& point)
    : point_(point),
      merit_(point.merit(0)),
      milestone_(merit_),
      mu_(measure_mu()),
      rounded_mu_(mu_) {}

template <class S>
bool Descent<S>::advance(S step) {
  constexpr int patience = 8;                            // Iterations, for the merit to halve.
  constexpr S rounding_floor = static_cast<S>(1e-8);     // Below this, the merit may be noise.
  constexpr S between_roundings = static_cast<S>(1e-6);  // Degenerate rows never settle.
  Run<S>& run = point_.equations.run;
  merit_ = point_.merit(step);
  point_.accept(step);
  rounded_ = rounded_ && point_.changes == 0;
  const S mu = measure_mu();
  const bool brisk = mu < mu_ / 4;
  mu_ = mu;
  ++idle_;
  if (merit_ < milestone_ / 2 || (brisk && merit_ < rounding_floor)) {
    milestone_ = merit_;
    idle_ = 0;
  }
  const bool settled = point_.changes == 0 && !rounded_ && brisk;
  if (!run.over() && (settled || mu < rounded_mu_ * between_roundings)) {
    point_.round();
    rounded_ = true;
    rounded_mu_ = mu;
  }
  return !run.over() && idle_ < patience && mu > epsilon<S> * epsilon<S>;
}

template <class S>
ABUT_OWN_FRAME void run_two_phases(Run<S>& run, LinearSystem<S>& system, Follow<S> follow) {
  const typename Arena<S>::Scope scope(run.arena);
  const Scaling<S> scaling(run);
  const bool linear = run.map.q != nullptr;
  if (run.warm()) {
    const typename Arena<S>::Scope start_scope(run.arena);
    attempt<S>(scaling, system, nullptr, follow, !linear);
  }
  bool testable = linear && run.map.M.data != nullptr;
  for (const ColdStart<S>& start : cold_starts<S>) {
    if (run.over()) {
      return;
    }
    const typename Arena<S>::Scope start_scope(run.arena);
    if (start.tests_feasibility) {
      testable = testable && test_feasibility(scaling, system, start, follow);
    } else {
      attempt(scaling, system, &start, follow, start.size != 0 || !testable);
    }
  }
}

template class Descent<float>;
template class Descent<double>;
template void run_two_phases(Run<float>&, LinearSystem<float>&, Follow<float>);
template void run_two_phases(Run<double>&, LinearSystem<double>&, Follow<double>);

}  // namespace abut::detail
