// A primal active-set method that changes many rows at once. A row is active if it is held at a
// bound, and free otherwise. Each step is Newton's for w = 0 in the free rows F:
//   (M + e D)_FF x = w_F,   z_F -= x.
// D holds the largest magnitude in each row of M. The proximal term e D makes redundant rows
// regular, and what it leaves of w is removed by the next step. Then one of two things happens:
//   if z left its bounds, the rows that crossed become active;
//   if not, z is verified.
// Unless the step had to stop short, the active rows whose w has the wrong sign are then freed.
#include "methods/pivoting/active_set.hpp"

#include <utility>

#include "linalg/vector.hpp"
#include "methods/pivoting/active_set_rules.hpp"

namespace abut::detail {
namespace {

/// An interior-point method needs about this many steps, so it is the better bet from here on.
constexpr int most_steps = 24;

/// A step that frees no row is followed by a fresh start, which only refines. If this many are not
/// enough, rounding is in the way.
constexpr int most_restarts = 3;

/// Most solves end within these steps, and so never pay for the check that M is symmetric.
constexpr int trusted_steps = 6;

/// A step is projected on the bounds unless that seems to lose this many times what it gained.
/// The estimate is rough, and from 4 to 30 serve equally.
constexpr int most_projection_loss = 16;

template <class S, class System>
class ActiveSet {
 public:
  ActiveSet(Run<S>& run, System& system)
      : run_(run),
        system_(system),
        n_(run.n),
        lo_(run.conditions.lo),
        hi_(run.conditions.hi),
        d_(run.d),
        negligible_(negligible_error(run.allowed())) {
    // The factors go by four rows, so a Block has up to three rows of padding.
    run.arena.carve(Carved<carved::active_set>{n_ + 3}, free_.rows, free_.shift, free_.b, free_.x,
                    z_, w_);
    free_.rows[n_] = free_.rows[n_ + 1] = free_.rows[n_ + 2] = 0;
  }

  void iterate() {
    start_at_latest();
    bool within_bounds = true;
    bool going = true;
    for (int step = 1; going && step <= most_steps && begin_step(step); ++step) {
      if (!find_newton_step()) {
        proximal_weight_ *= 16;
        continue;
      }
      within_bounds = take_step();
      if (within_bounds) {
        going = run_.verify(z_) && !run_.over() && continue_from_latest(step);
      } else {
        activate_crossing_rows();
        run_.show(z_);
      }
    }
    if (!within_bounds) {
      run_.verify(z_);  // The last step has not been yet.
    }
  }

 private:
  /// Guesses the active set from the run's latest point.
  ABUT_NOINLINE void start_at_latest() {
    free_more_rows(excused_error(list_clearly_free_rows(), negligible_, run_.reference()));
  }

  /// Loads the run's latest point, and frees the rows whose w is too small to take them to a bound.
  /// They come first, so that their factors outlast changes among the others. Returns the largest
  /// of their w.
  S list_clearly_free_rows() {
    const S* latest_z = run_.latest().z;
    const S* latest_w = run_.latest().w;
    const S negligible = negligible_;
    const bool orthant = takes_shortcuts && run_.conditions.orthant;
    S largest_error = 0;
    int* front = free_.rows;
    int* back = free_.rows + n_;
    for (int i = 0, n = n_; i < n; ++i) {
      const S z = z_[i] = latest_z[i];
      const S w = w_[i] = latest_w[i];
      if (is_clearly_free(orthant ? z : min(z - lo_[i], hi_[i] - z), w, d_[i], negligible)) {
        largest_error = max(abs(w), largest_error);
        *front++ = i;
      } else {
        *--back = i;
      }
    }
    free_.count = static_cast<int>(front - free_.rows);
    free_.unchanged = 0;
    return largest_error;
  }

  /// Decides on each row that is not yet free.
  ABUT_NOINLINE void free_more_rows(S excused) {
    int count = free_.count;
    for (int k = count, n = n_; k < n; ++k) {
      const int i = free_.rows[k];
      const RowChoice choice = choose_row(z_[i], w_[i], d_[i], lo_[i], hi_[i], excused);
      if (choice == RowChoice::Free) {
        std::swap(free_.rows[count++], free_.rows[k]);
      } else if (choice == RowChoice::MoveToBound) {
        move_to_bound(i, w_[i] > 0 ? lo_[i] : hi_[i]);
      }
    }
    free_.count = count;
  }

  /// Keeps w in step, by column j of M.
  ABUT_COMPACT void move_to_bound(int j, S bound) {
    const Columns<S>& M = run_.map.M;
    if (afford(passes(1, M.width() + 4))) {
      const int top = M.first(j);
      sweep<S>(M.end(j) - top, [move = bound - z_[j], column = M.column(j) + top,
                                w = w_ + top](auto at) { at.set(w, at(w) + at(column) * move); });
      z_[j] = bound;
    }
  }

  /// The run has charged minimum_work, which is sized for friction and for bounds. A dense Lcp has
  /// left enough of it for the first step's passes and verification, so that step gets a refund.
  bool begin_step(int step) {
    const bool prepaid = step == 1 && run_.conditions.orthant && run_.map.M.dense();
    const Work charge = prepaid ? -run_.verify_work() : passes(8, n_);
    return run_.begin_iteration(charge + system_.work(free_), system_.work_on_top(free_));
  }

  /// Spends work only if the step's point can still be verified after it.
  ABUT_COMPACT bool afford(Work work) {
    const Work kept = run_.verify_work();
    return run_.budget.spend(work + kept) && run_.budget.spend(-kept);
  }

  /// Leaves x in free_. False if the equations are singular, or the budget is out.
  bool find_newton_step() {
    const Block<S> block = free_;
    const S weight = proximal_weight_;
    for (int k = 0; k < block.count; ++k) {
      block.b[k] = w_[block.rows[k]];
      block.shift[k] = weight * d_[block.rows[k]];
    }
    block.b[block.count] = block.b[block.count + 1] = block.b[block.count + 2] = 0;
    const bool solved = system_.solve(free_);
    free_.unchanged = solved ? block.count : 0;
    return solved;
  }

  /// The k-th free row's z before the step. It takes the place of b, which is done with.
  [[nodiscard]] S& before(int k) const { return free_.b[k]; }

  /// True if z stays within its bounds.
  bool take_step() {
    const bool orthant = takes_shortcuts && run_.conditions.orthant;
    bool within = true;
    for (int k = 0; k < free_.count; ++k) {
      const int i = free_.rows[k];
      const S z = z_[i] = (before(k) = z_[i]) - free_.x[k];
      if (!(orthant && z >= 0)) {
        within = overshoot(i) == 0 && within;
      }
    }
    return within;
  }

  /// How far z is past a bound, or 0 if that is negligible.
  [[nodiscard]] ABUT_INLINE S overshoot(int i) const {
    return z_[i] < lo_[i] || z_[i] > hi_[i] ? distance_if_it_matters(i) : 0;
  }
  [[nodiscard]] ABUT_COMPACT S distance_if_it_matters(int i) const {
    const S distance = z_[i] - projected(i);
    return d_[i] * abs(distance) > negligible_ ? distance : 0;
  }
  [[nodiscard]] S projected(int i) const { return clamp(z_[i], lo_[i], hi_[i]); }

  /// Brings z back within its bounds, and holds the rows that end there. Projecting z holds many
  /// at once. But among redundant rows a step goes far past the bounds, and the projection loses
  /// what the step gained in z'M z / 2 + q'z. Then the step stops at the first bound instead.
  ABUT_COMPACT void activate_crossing_rows() {
    if (!afford(passes(10, free_.count + 2))) {
      return;
    }
    S gain = 0;
    S loss = 0;
    S least_share = 1;
    for (int k = 0; k < free_.count; ++k) {
      const int i = free_.rows[k];
      gain += free_.x[k] * w_[i];
      if (const S distance = overshoot(i); distance != 0) {
        loss += d_[i] * distance * distance;
        least_share = min(share_to_bound(k), least_share);
      }
    }
    if (loss < most_projection_loss * gain) {
      project_step();
    } else {
      shorten_step(max(least_share, S(0)));
    }
  }

  /// The share of the step at which the k-th free row, which has crossed, met its bound.
  [[nodiscard]] S share_to_bound(int k) const {
    return (before(k) - projected(free_.rows[k])) / free_.x[k];
  }

  /// Before the projection, w shows which of the active rows the step wants freed.
  void project_step() {
    const int stepped = free_.count;
    if (!afford(run_.map.work + passes(4, n_))) {
      return;
    }
    run_.map.evaluate(z_, w_);
    free_more_rows(negligible_);
    for (int k = stepped - 1; k >= 0; --k) {
      const int i = free_.rows[k];
      if (overshoot(i) != 0) {
        move_to_bound(i, projected(i));
        activate(k);
      }
    }
  }

  void shorten_step(S share) {
    for (int k = free_.count - 1; k >= 0; --k) {
      const int i = free_.rows[k];
      w_[i] *= 1 - share;
      if (overshoot(i) != 0 && share_to_bound(k) <= share) {
        z_[i] = projected(i);
        activate(k);
      } else {
        z_[i] = before(k) - share * free_.x[k];
      }
    }
  }

  /// The last free row takes the place of the k-th.
  void activate(int k) {
    std::swap(free_.rows[k], free_.rows[--free_.count]);
    free_.unchanged = min(free_.unchanged, k);
  }

  /// After a verified point that was no answer. False if there is no point in going on.
  ABUT_COMPACT bool continue_from_latest(int step) {
    if (!run_.budget.spend(passes(8, n_))) {
      return false;
    }
    const int old_count = free_.count;
    copy(n_, run_.latest().z, z_);
    copy(n_, run_.latest().w, w_);
    free_more_rows(negligible_);
    // With no row to free, the step itself was inexact: perhaps because M is not symmetric.
    // The system has presumed that it is, and revise is true if that proves wrong.
    const bool freed = free_.count > old_count;
    if ((!freed || step >= trusted_steps) && system_.revise()) {
      run_.return_to_best();
    } else if (freed) {
      return true;
    }
    start_at_latest();
    return restarts_++ < most_restarts;
  }

  Run<S>& run_;
  System& system_;
  int n_;
  const S* lo_;
  const S* hi_;
  const S* d_;       ///< D
  Block<S> free_{};  ///< The equations of the free rows. The active rows follow them in its list.
  S* z_;
  S* w_;  ///< At z. Between verifications it is kept right only in the free rows.
  S negligible_;
  S proximal_weight_ = least_proximal_weight<S>;  ///< e
  int restarts_ = 0;
};

}  // namespace

template <class S, class System>
ABUT_OWN_FRAME void run_active_set(Run<S>& run, System& system) {
  if (run.warm() || run.start_from_origin()) {
    const typename Arena<S>::Scope scope(run.arena);
    static_assert(objects_fit<ActiveSet<S, System>>(method_object_bytes));
    run.arena.template make<ActiveSet<S, System>>(run, system).iterate();
  }
}

template void run_active_set(Run<float>&, DefiniteSystem<float>&);
template void run_active_set(Run<double>&, DefiniteSystem<double>&);
template void run_active_set(Run<float>&, DenseSystem<float>&);
template void run_active_set(Run<double>&, DenseSystem<double>&);
template void run_active_set(Run<float>&, BandSystem<float>&);
template void run_active_set(Run<double>&, BandSystem<double>&);

}  // namespace abut::detail
