// Each step holds some rows at their bounds and solves w + e D (z - centre) = 0 for the others,
// with D the diagonal of M. The term in e makes redundant rows regular. Once the rows stop changing
// sides, z solves that nearby problem and becomes the next centre.
#include "methods/active_set.hpp"

#include "linalg/vector.hpp"
namespace abut::detail {
namespace {
/// The least e: above the rounding of a pivot, and too small to show in the residual.
template <class S>
constexpr S least_weight = by_precision<S>(2e-6F, 1e-11);

/// The least e after a failure. Anything smaller would repeat the same steps.
template <class S>
constexpr S raised_weight = static_cast<S>(1e-4);

/// Steps that may pass without fewer rows changing sides, before e is raised.
constexpr int patience = 4;

/// An interior-point method needs about this many steps, so it is the better bet from here on.
constexpr int most_steps = 40;

template <class S>
class ActiveSet {
 public:
  ActiveSet(Run<S>& run, LinearSystem<S>& system)
      : run_(run),
        system_(system),
        n_(run.n),
        lo_(run.conditions.lo),
        hi_(run.conditions.hi),
        z_(run.arena.take(n_)),
        w_(run.arena.take(n_)),
        centre_(run.arena.take(n_)),
        diagonal_(run.arena.take(n_)),
        shift_(run.arena.take(n_)),
        step_(run.arena.take(n_)) {}

  void iterate() {
    if (!start()) {
      return;
    }
    int fewest = n_ + 1;
    int failures = 0;
    for (int step = 0; step < most_steps; ++step) {
      if (!run_.begin_iteration(passes(12, n_), factored_ ? 0 : system_.work(free_))) {
        break;
      }
      const bool stepped = take_step();
      const int changes = stepped && !run_.over() ? change_sides() : n_ + 1;
      if (run_.over()) {
        break;
      }
      failures = changes < fewest ? 0 : failures + 1;
      fewest = min(fewest, changes);
      if (changes == 0 || !stepped || failures >= patience) {
        if (changes != 0) {
          run_.return_to_best();
        }
        weight_ =
            changes == 0 ? max(weight_ / 10, least_weight<S>) : max(weight_ * 10, raised_weight<S>);
        recentre();
        fewest = n_ + 1;
        failures = 0;
      }
    }
    if (!offered_) {
      run_.offer(z_);
    }
  }

 private:
  bool start() {
    if (!run_.budget.spend(passes(8, n_))) {
      return false;
    }
    for (int i = 0; i < n_; ++i) {
      const S entry = run_.map.M(i, i);
      diagonal_[i] = entry > epsilon<S> * run_.d[i] ? entry : run_.d[i];
      shift_[i] = -1;
    }
    if (!run_.warm() && !run_.start_from_rest()) {
      return false;
    }
    recentre();
    return true;
  }

  /// Starts from the run's latest point, with the sides that the min function gives.
  void recentre() {
    const auto& from = run_.latest();
    copy(n_, from.w, w_);
    free_ = 0;
    const S slack = run_.allowed() / 4;
    for (int i = 0; i < n_; ++i) {
      z_[i] = centre_[i] = from.z[i];
    }
    for (int i = 0; i < n_; ++i) {
      const S w = from.w[i];
      const S above = diagonal_[i] * (z_[i] - lo_[i]);
      const S below = diagonal_[i] * (z_[i] - hi_[i]);
      const bool low = z_[i] == lo_[i] ? w >= -slack || lo_[i] == hi_[i] : w >= above;
      const bool high = z_[i] == hi_[i] ? w <= slack : w <= below;
      if (low || high) {
        hold(i, low ? lo_[i] : hi_[i]);
      } else {
        release(i);
        ++free_;
      }
    }
    offered_ = true;
  }

  void hold(int i, S bound) {
    factored_ = factored_ && shift_[i] == infinity<S>;
    shift_[i] = infinity<S>;
    const Columns<S>& M = run_.map.M;
    if (z_[i] != bound && run_.budget.spend(passes(2, M.width()))) {
      const int first = M.first(i);
      add_scaled(M.end(i) - first, bound - z_[i], M.column(i) + first, w_ + first);
      z_[i] = bound;
    }
  }

  void release(int i) {
    const S shift = weight_ * diagonal_[i];
    factored_ = factored_ && shift_[i] == shift;
    shift_[i] = shift;
  }

  bool take_step() {
    for (int i = 0; i < n_; ++i) {
      step_[i] = w_[i] + weight_ * diagonal_[i] * (z_[i] - centre_[i]);
    }
    factored_ = factored_ || system_.factor(shift_);
    if (!factored_ || !system_.solve(step_, 0)) {
      return false;
    }
    const S slack = run_.allowed() / 4;
    bool within = true;
    for (int i = 0; i < n_; ++i) {
      z_[i] -= step_[i];
      within = within && run_.d[i] * max(lo_[i] - z_[i], z_[i] - hi_[i]) <= slack;
    }
    offered_ = within;
    if (within) {
      if (!run_.offer(z_)) {
        return false;
      }
      copy(n_, run_.latest().z, z_);
      copy(n_, run_.latest().w, w_);
      return true;
    }
    if (run_.observed()) {
      run_.show(z_);
    }
    if (!run_.budget.spend(run_.map.work)) {
      return false;
    }
    run_.map.evaluate(z_, w_);
    return all_finite(n_, w_);
  }

  /// Holds the rows that left their bounds and releases those that pull away from them.
  int change_sides() {
    const S slack = run_.allowed() / 4;
    copy(n_, w_, step_);
    int changes = 0;
    for (int i = 0; i < n_; ++i) {
      if (shift_[i] < infinity<S>) {
        if (z_[i] < lo_[i] || z_[i] > hi_[i]) {
          hold(i, clamp(z_[i], lo_[i], hi_[i]));
          ++changes;
          --free_;
        }
        continue;
      }
      const S w = step_[i] + weight_ * diagonal_[i] * (z_[i] - centre_[i]);
      if ((w < -slack && z_[i] < hi_[i]) || (w > slack && z_[i] > lo_[i])) {
        release(i);
        ++changes;
        ++free_;
      }
    }
    return changes;
  }

  Run<S>& run_;
  LinearSystem<S>& system_;
  int n_;
  const S* lo_;
  const S* hi_;
  S* z_;  ///< May be outside the bounds.
  S* w_;
  S* centre_;
  S* diagonal_;
  S* shift_;  ///< e D, or infinite in a row that is held.
  S* step_;
  S weight_ = least_weight<S>;  ///< e
  int free_ = 0;
  bool factored_ = false;
  bool offered_ = true;
};

}  // namespace

template <class S>
void run_active_set(Run<S>& run, LinearSystem<S>& system) {
  const typename Arena<S>::Scope scope(run.arena);
  ActiveSet<S>(run, system).iterate();
}

template void run_active_set(Run<float>&, LinearSystem<float>&);
template void run_active_set(Run<double>&, LinearSystem<double>&);

}  // namespace abut::detail
