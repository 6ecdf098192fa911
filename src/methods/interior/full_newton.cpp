// Drummer's infeasible full-Newton-step method. An iteration removes the share theta of both mu and
// the infeasibility, and never shortens its step. The schedules differ in how they choose theta.
#include "core/path.hpp"
#include "linalg/vector.hpp"
#include "methods/interior/two_phase.hpp"

namespace abut::detail {
namespace {

/// The adaptive schedule keeps every product within this factor of mu.
template <class S>
constexpr S neighbourhood = 20;

/// The direction for theta = 0. With the point's own, for theta = 1, it gives that for any theta.
template <class S>
struct Centring {
  S* dx;
  S* change;
};

template <class S>
S blend(S centring, S affine, S theta) {
  return affine + (1 - theta) * (centring - affine);
}

template <class S>
bool stays_near_path(const InteriorPoint<S>& point, Centring<S> centring, S theta, S mu) {
  const S target = (1 - theta) * mu;
  const S* change = centring.change;
  for (const Pair<S>& p : point) {
    const S gap = p.gap + p.oriented(blend(centring.dx[p.row], point.dx[p.row], theta));
    const S product = gap * (p.dual + blend(*change++, p.change, theta));
    if (!(gap > 0 && product * neighbourhood < S >> target &&
          product < target * neighbourhood<S>)) {
      return false;
    }
  }
  return true;
}

/// Searches on the odds theta / (1 - theta), which resolves both ends. 0 if no theta will do.
template <class S>
S largest_theta(const InteriorPoint<S>& point, Centring<S> centring, S mu) {
  constexpr S most_odds = by_precision<S>(0x1p10F, 0x1p16);  // A gap must keep a few bits.
  constexpr S least_odds = S(1) / 64;
  const auto fits = [&](S odds) {
    return point.pay(2) && stays_near_path(point, centring, odds / (1 + odds), mu);
  };
  S odds = most_odds;
  for (; !fits(odds); odds /= 4) {
    if (odds <= least_odds) {
      return 0;
    }
  }
  for (S ratio = 2; odds < most_odds && ratio > S(1.125); ratio = std::sqrt(ratio)) {
    odds *= fits(odds * ratio) ? ratio : 1;
  }
  return odds / (1 + odds);
}

template <class S>
void follow_adaptively(InteriorPoint<S>& point, bool /*last_resort*/) {
  Arena<S>& arena = point.equations.run.arena;
  const typename Arena<S>::Scope scope(arena);
  Centring<S> centring{};
  arena.carve(Carved<carved::centring>{max(point.n, point.count)}, centring.dx, centring.change);
  Descent<S> descent(point);
  while (point.linearize() && point.pay(8)) {
    const S mu = point.mean_product();
    if (!point.solve(0, mu)) {
      return;
    }
    copy(point.n, point.dx, centring.dx);
    for (int k = 0; k < point.count; ++k) {
      centring.change[k] = point.begin()[k].change;
    }
    if (!point.solve(1, 0)) {
      return;
    }
    const S theta = point.count == 0 ? 1 : largest_theta(point, centring, mu);
    for (int i = 0; i < point.n; ++i) {
      point.dx[i] = blend(centring.dx[i], point.dx[i], theta);
    }
    for (int k = 0; k < point.count; ++k) {
      point.begin()[k].change = blend(centring.change[k], point.begin()[k].change, theta);
    }
    // So far from the path that no full step is safe, a damped centring step leads back.
    const S step = theta > 0 ? 1 : min(S(1), S(0.75) * point.step_to_boundary());
    if (!point.try_step(step) || !descent.advance(step)) {
      return;
    }
  }
}

/// An upper bound on the natural logarithm of a positive x, less than 0.001 above it.
template <class S>
S log_above(S x) {
  constexpr int halvings = 1 << 3;
  constexpr S log_two = static_cast<S>(0.69314718056);
  x = clamp(x, smallest<S>, largest<S>);
  S exponent = 0;
  for (; x >= 2; x /= 2) {
    ++exponent;
  }
  for (; x < 1; x *= 2) {
    --exponent;
  }
  for (int k = 0; k <= halvings; ++k) {
    x = std::sqrt(x);
  }
  return exponent * log_two + (2 << halvings) * (x - 1);  // log x <= x - 1
}

template <class S>
Flaw check(const CertifiedSchedule<S>& s) {
  const auto usable = [](S value) { return value >= 0 && is_finite(value); };
  const bool good = usable(s.zeta_p) && usable(s.zeta_d) && usable(s.epsilon) && usable(s.theta) &&
                    s.theta < 1 && usable(s.tau) && s.tau > 0;
  return {good ? Fault::None : Fault::BadSetting};
}

/// The thesis' algorithm, as its appendix runs it, in the caller's units.
template <class S>
class Certified {
 public:
  Certified(Run<S>& run, LinearSystem<S>& system, const CertifiedSchedule<S>& schedule)
      : run_(run),
        schedule_(schedule),
        scaling_(run, Scaling<S>::Units::Callers),
        equations_(scaling_, system),
        point_(equations_) {}

  /// Takes the starting point, and returns the most iterations that can follow.
  int start();
  void iterate(int bound);

 private:
  bool measure();
  bool full_step(S share);
  [[nodiscard]] S proximity() const;
  [[nodiscard]] S gap() const { return point_.mean_product() * static_cast<S>(point_.count); }

  Run<S>& run_;
  const CertifiedSchedule<S>& schedule_;
  Scaling<S> scaling_;
  ScaledEquations<S> equations_;
  InteriorPoint<S> point_;
  S theta_ = 0;
  S mu_ = 0;
  S infeasibility_ = 0;  ///< nu |r0|
};

/// Finds f at x. With an epsilon the run is only shown the point, since the tolerance must not end
/// it.
template <class S>
bool Certified<S>::measure() {
  if (schedule_.epsilon == 0) {
    return equations_.evaluate(point_.x, point_.f);
  }
  const Work work = run_.verify_work() + passes(2, run_.n);
  if (!run_.budget.spend(work) || !all_finite(run_.n, point_.x)) {
    return false;
  }
  run_.show(point_.x);
  run_.map.evaluate(point_.x, point_.f);
  return true;
}

template <class S>
int Certified<S>::start() {
  // Room for a solution far larger than any one row asks for. It costs only its logarithm.
  constexpr S headroom = by_precision<S>(1e2F, 1e5);
  const int n = run_.n;
  if (!point_.pay(12) || !measure()) {
    return 0;
  }
  S reach = 0;
  for (int i = 0; i < n; ++i) {
    const S d = run_.d[i];
    reach = max(reach,
                row_violation(point_.x[i], point_.f[i], d, equations_.lo[i], equations_.hi[i]) / d);
  }
  const S entry = max_abs(n, run_.d);
  const S zeta_p = schedule_.zeta_p > 0 ? schedule_.zeta_p : headroom * reach;
  const S zeta_d = schedule_.zeta_d > 0
                       ? schedule_.zeta_d
                       : max_abs(n, point_.f) + zeta_p * entry * static_cast<S>(run_.map.terms);
  mu_ = zeta_p * zeta_d;
  theta_ = schedule_.theta > 0 ? schedule_.theta : 1 / (12 * static_cast<S>(max(n, point_.count)));
  point_.place(zeta_p, mu_);
  if (!measure()) {
    return 0;
  }
  infeasibility_ = norm(n, point_.infeasibility(0));

  // Theorem 5.2.5, with the infeasibility that it leaves out. Without an epsilon: a row's violation
  // is at most sqrt(d x s) + |r|, and each gets half of what is allowed.
  const S half = run_.allowed() / 2;
  const bool given = schedule_.epsilon > 0;
  const S gap_target = given ? schedule_.epsilon : half / entry * half;
  const S ratio =
      max(S(33) / 32 * gap() / gap_target, infeasibility_ / (given ? schedule_.epsilon : half));
  const S bound = max(log_above(ratio), S(0)) / theta_ + 1;
  return bound < S(0x1p31) ? static_cast<int>(bound) : std::numeric_limits<int>::max();
}

/// False if the step leaves the interior, as it may when the zetas are too small.
template <class S>
bool Certified<S>::full_step(S share) {
  if (!point_.solve(share, mu_) || !point_.pay(20) || !(point_.step_to_boundary() > 1)) {
    return false;
  }
  point_.aim(1);
  point_.accept(1);
  return measure();
}

/// delta = |v - 1 / v| / 2, where v^2 = x s / mu.
template <class S>
S Certified<S>::proximity() const {
  S sum = 0;
  for (const Pair<S>& p : point_) {
    const S square = p.gap * p.dual / mu_;
    sum += (square - 1) * (square - 1) / square;
  }
  return std::sqrt(sum) / 2;
}

template <class S>
void Certified<S>::iterate(int bound) {
  // Two suffice for the certified theta. A bolder one may need more, or never be centred.
  const int most_centrings = schedule_.theta == 0 ? 2 : 16;
  bool inside = true;
  for (int k = 0; inside && k < bound && max(gap(), infeasibility_) >= schedule_.epsilon; ++k) {
    mu_ *= 1 - theta_;
    infeasibility_ *= 1 - theta_;
    inside = point_.linearize() && full_step(theta_);
    for (int j = 0; inside && !run_.over() && j < most_centrings && proximity() >= schedule_.tau;
         ++j) {
      inside = point_.factor() && full_step(0);
    }
  }
  if (schedule_.epsilon > 0) {
    run_.verify(point_.x);
  }
}

}  // namespace

template <Form F, class S>
Result<S> FullNewtonMethod::solve(const Call<S>& call) {
  return follow_path<F>(call, needs, [&call](Run<S>& run) {
    SystemFor<F, S> system(run, call.problem);
    run_two_phases<S>(run, system, follow_adaptively<S>);
  });
}

template <Form F, class S>
Result<S> FullNewtonMethod::solve(const Call<S>& call, const CertifiedSchedule<S>& schedule) {
  const auto iterate = [&](Run<S>& run) {
    SystemFor<F, S> system(run, call.problem);
    Certified<S> method(run, system, schedule);
    method.iterate(method.start());
  };
  return follow_path<F>(call, needs, iterate, check(schedule));
}

template <Form F, class S>
int FullNewtonMethod::iteration_bound(const Call<S>& call, const CertifiedSchedule<S>& schedule) {
  Options<S> options = call.options;
  options.observer = {};
  int bound = 0;
  const auto start = [&](Run<S>& run) {
    SystemFor<F, S> system(run, call.problem);
    run.budget = {0, std::numeric_limits<Work>::max()};  // The bound holds for any budget.
    bound = Certified<S>(run, system, schedule).start();
  };
  const Call<S> unobserved{call.problem, call.z, options, call.workspace, call.outputs};
  const Result<S> result = follow_path<F>(unobserved, needs, start, check(schedule));
  call.outputs = {};
  return result.status == Status::InvalidInput ? -1 : bound;
}

#define ABUT_FULL_NEWTON_ENTRIES(form)                                                         \
  ABUT_ENTRY(FullNewtonMethod, form);                                                          \
  ABUT_ENTRY_WITH(FullNewtonMethod, form, const CertifiedSchedule<float>&,                     \
                  const CertifiedSchedule<double>&);                                           \
  template int FullNewtonMethod::iteration_bound<Form::form>(const Call<float>&,               \
                                                             const CertifiedSchedule<float>&); \
  template int FullNewtonMethod::iteration_bound<Form::form>(const Call<double>&,              \
                                                             const CertifiedSchedule<double>&)
ABUT_FULL_NEWTON_ENTRIES(Dense);
ABUT_FULL_NEWTON_ENTRIES(Banded);
ABUT_FULL_NEWTON_ENTRIES(Operator);

}  // namespace abut::detail
