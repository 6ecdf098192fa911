#include "methods/two_phase.hpp"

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

template <class S>
void start_from_guess(const Scaling<S>& scaling, InteriorPoint<S>& point, Follow<S> follow) {
  const bool linear = scaling.run.map.q != nullptr;
  scaling.latest(point.x, point.f);
  const S size = violation(point);
  if (linear && !(size < S(1000))) {
    return;
  }
  for (Pair<S>& p : point) {
    p.active = p.oriented(point.x[p.row] - p.bound) <= p.oriented(point.f[p.row]);
  }
  point.round();
  if (!scaling.run.over() && point.centre(linear ? S(1) * size : min(size, S(1)))) {
    follow(point, !linear);
  }
}

template <class S>
S unconstrained_size(InteriorPoint<S>& point) {
  Equations<S>& equations = point.equations;
  const int n = point.n;
  const S proximal = 16 * epsilon<S>;
  for (int i = 0; i < n; ++i) {
    point.trial[i] = equations.hi[i] - equations.lo[i] < 1 ? infinity<S> : proximal;
    point.dx[i] = min(abs(point.f[i]), S(2)) * (point.f[i] > 0 ? -1 : 1);
  }
  if (!equations.run.begin_iteration(passes(8, n), equations.work(n)) ||
      !equations.factor(point.trial) || !equations.solve(point.dx, S(0.01))) {
    return 1;
  }
  const S size = max_abs(n, point.dx);
  if (!equations.solve(point.dx, S(0.01) * size)) return 1;
  return proximal * max_abs(n, point.dx) < size * S(0.1) ? max(size, S(1)) : 1;
}

template <class S>
void start_cold(InteriorPoint<S>& point, S size, Follow<S> follow, bool last_resort) {
  for (int i = 0; i < point.n; ++i) {
    point.x[i] = clamp(S(0), point.equations.lo[i], point.equations.hi[i]);
  }
  if (!point.equations.evaluate(point.x, point.f)) return;
  if (size == 0) size = 1 != 0 ? S(1) * unconstrained_size(point) : S(4);
  if (point.centre(size)) {
    follow(point, last_resort);
  }
}

}  // namespace

template <class S>
Progress<S>::Progress(InteriorPoint<S>& point)
    : point_(point), merit_(point.merit(0)), milestone_(merit_), rounded_merit_(merit_) {}

template <class S>
bool Progress<S>::advance(S step) {
  Run<S>& run = point_.equations.run;
  const S before = merit_;
  merit_ = point_.merit(step);
  point_.accept(step);
  rounded_ = rounded_ && point_.changes == 0;
  const bool settled = point_.changes == 0 && !rounded_ && merit_ < before * S(0.25);
  if (!run.over() && (settled || merit_ < rounded_merit_ * S(1e-6))) {
    point_.round();
    rounded_ = true;
    rounded_merit_ = merit_;
  }
  ++idle_;
  if (merit_ < milestone_ / 2) {
    milestone_ = merit_;
    idle_ = 0;
  }
  return !run.over() && idle_ < 8 && merit_ > epsilon<S> * epsilon<S>;
}

template <class S>
void run_two_phases(Run<S>& run, LinearSystem<S>& system, Follow<S> follow) {
  const typename Arena<S>::Scope scope(run.arena);
  const Scaling<S> scaling(run);
  const bool testable = run.map.q != nullptr && run.map.M.data != nullptr;
  for (int attempt = 0; attempt < 5 && !run.over(); ++attempt) {
    const typename Arena<S>::Scope attempt_scope(run.arena);
    if (attempt == 2) {
      if (testable) {
        FeasibilityEquations<S> equations(scaling, system.storage());
        InteriorPoint<S> point(equations);
        start_cold(point, S(4), follow, false);
      }
      continue;
    }
    ScaledEquations<S> equations(scaling, system);
    InteriorPoint<S> point(equations);
    if (attempt == 0) {
      if (run.warm()) start_from_guess(scaling, point, follow);
    } else {
      start_cold(point,
                 attempt == 1   ? S(0)
                 : attempt == 3 ? S(1e3)
                                : by_precision<S>(1e5F, 1e7),
                 follow, attempt > 2 || !testable);
    }
  }
}

template class Progress<float>;
template class Progress<double>;
template void run_two_phases(Run<float>&, LinearSystem<float>&, Follow<float>);
template void run_two_phases(Run<double>&, LinearSystem<double>&, Follow<double>);

}  // namespace abut::detail
