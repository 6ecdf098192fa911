// Each step holds some rows at their bounds and solves w + e D (z - centre) = 0 for the others,
// with D the diagonal of M. The term in e makes redundant rows regular. Once the rows stop changing
// sides, z solves that nearby problem and becomes the next centre.
#include "methods/pivoting/active_set.hpp"

#include <utility>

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
constexpr int most_steps = 24;

/// Tells steps that close in on the right sides from steps that may be cycling.
struct Progress {
  int failures = 0;
  int fewest = std::numeric_limits<int>::max();
  int last_released = 0;

  /// `released` is the net count, negative if more rows were held.
  void record(int changes, int released) {
    // The edge of a contact zone moves a row at a time, but always the same way.
    const bool one_way = released > 0 ? released == changes && last_released > 0
                                      : released == -changes && last_released < 0;
    failures = changes < fewest ? 0 : one_way ? failures : failures + 1;
    fewest = min(fewest, changes);
    last_released = released;
  }
};

/// How far a row is from being held, and the bound at which it would be.
template <class T>
struct Room {
  T distance;
  T bound;
};
template <class T>
Room(T, T) -> Room<T>;

template <class S>
class ActiveSet {
 public:
  ActiveSet(Run<S>& run, LinearSystem<S>& system)
      : run_(run),
        system_(system),
        n_(run.n),
        lo_(run.conditions.lo),
        hi_(run.conditions.hi),
        // A row that is wrong by less keeps its side, so that rounding cannot flip it for ever.
        tolerance_(max(run.allowed() / 4, S(0))) {
    run.arena.carve(Carved<carved::active_set>{n_}, z_, w_, kept_centre_, shift_, last_shift_,
                    target_, step_);
  }

  void iterate() {
    if ((!run_.warm() && !run_.start_from_origin()) || !run_.budget.spend(passes(6, n_))) {
      return;
    }
    recentre();
    Progress progress;
    for (int step = 0; step < most_steps; ++step) {
      if (!run_.begin_iteration(passes(11, n_), factored_ ? 0 : system_.work(free_))) {
        break;
      }
      const bool stepped = take_step();
      if (run_.over()) {
        break;
      }
      keep_centre();
      const int was_free = free_;
      const int changes = stepped ? choose_active_set() : n_ + 1;
      progress.record(changes, free_ - was_free);
      if ((changes == 0 || progress.failures > 0) && system_.revise()) {
        factored_ = false;
        run_.return_to_best();
      } else if (changes == 0 && verified_) {
        weight_ = max(weight_ / 10, least_weight<S>);
      } else if (!stepped || progress.failures >= patience) {
        weight_ = max(weight_ * 10, raised_weight<S>);
        run_.return_to_best();
      } else {
        continue;
      }
      recentre();
      progress = {};
    }
    if (!verified_) {
      run_.verify(z_);
    }
  }

 private:
  /// Starts again from the run's latest point.
  void recentre() {
    from_z_ = centre_ = run_.latest().z;
    from_w_ = run_.latest().w;
    if (&run_.latest() != &run_.best()) {
      keep_centre();
    }
    verified_ = true;
    choose_active_set();
  }

  /// The run's best point outlasts one verification, and most solves need no more, so it is copied
  /// late.
  void keep_centre() {
    if (centre_ != kept_centre_) {
      copy(n_, std::exchange(centre_, kept_centre_), kept_centre_);
    }
  }

  /// Holds each row where the min function puts it at a bound, and leaves the right-hand side in
  /// the step. Returns how many rows changed.
  int choose_active_set() {
    std::swap(shift_, last_shift_);
    const auto in_orthant = [](auto at, auto diagonal, auto z, auto w) {
      return Room{diagonal * z - w, at.all(0)};
    };
    const auto in_box = [lo = lo_, hi = hi_](auto at, auto diagonal, auto z, auto w) {
      // A row at one bound is released before it is held at the other.
      const auto above = diagonal * (z - at(lo)) - if_less(z, at(hi), w, min(w, at.all(0)));
      const auto below = diagonal * (at(hi) - z) + if_less(at(lo), z, w, max(w, at.all(0)));
      return Room{min(above, below), if_less(above, below, at(lo), at(hi))};
    };
    const auto [farthest_move, free] =
        takes_shortcuts && run_.conditions.orthant ? mark_rows(in_orthant) : mark_rows(in_box);
    free_ = static_cast<int>(min(free, static_cast<S>(n_)));
    if (farthest_move > 0) {
      move_to_bounds();
    }
    const int changes = factored_ ? count_changes() : n_;
    factored_ = factored_ && changes == 0;
    return changes;
  }

  /// Returns the farthest that a held row is from its bound, and how many rows are free.
  template <class FindRoom>
  ABUT_INLINE Totals<S> mark_rows(FindRoom find_room) {
    const auto mark = [this, find_room, weight = weight_, tolerance = tolerance_, d = run_.d,
                       entries = run_.map.M.data, stride = run_.map.M.stride + 1](auto at) {
      const auto z = at(from_z_);
      const auto entry = at(entries, stride);
      const auto diagonal = if_less(at(d) * epsilon<S>, entry, entry, at(d));
      const auto shift = diagonal * weight;
      const auto w = at(from_w_) + shift * (z - at(centre_));
      const auto [room, bound] = find_room(at, diagonal, z, w);
      const auto target = if_less(at.all(tolerance), room, z, bound);
      at.set(shift_, if_less(at.all(tolerance), room, shift, at.all(infinity<S>)));
      at.set(target_, target);
      at.set(step_, w);
      return Totals{abs(target - z), if_less(at.all(tolerance), room, at.all(1), at.all(0))};
    };
    return totals_over<S>(n_, mark);
  }

  [[nodiscard]] int count_changes() const {
    int changes = 0;
    for (int i = 0; i < n_; ++i) {
      changes += shift_[i] != last_shift_[i] ? 1 : 0;
    }
    return changes;
  }

  void move_to_bounds() {
    const Columns<S>& M = run_.map.M;
    for (int j = 0; j < n_; ++j) {
      if (from_z_[j] != target_[j] && run_.budget.spend(passes(2, M.width()))) {
        const int first = M.first(j);
        add_scaled(M.end(j) - first, target_[j] - from_z_[j], M.column(j) + first, step_ + first);
      }
    }
  }

  /// Returns how far the step ends outside the bounds, in units of w.
  template <class Outside>
  ABUT_INLINE S move(Outside outside) {
    const auto body = [this, outside, d = run_.d](auto at) {
      const auto z = at(target_) - at(step_);
      at.set(z_, z);
      return Totals{at(d) * outside(at, z), at.all(0)};
    };
    return totals_over<S>(n_, body).most;
  }

  bool take_step() {
    factored_ = factored_ || system_.factor(shift_);
    if (!factored_ || !system_.solve(step_, 0)) {
      return false;
    }
    const S overshoot =
        takes_shortcuts && run_.conditions.orthant
            ? move([](auto at, auto z) { return at.all(0) - z; })
            : move([lo = lo_, hi = hi_](auto at, auto z) { return max(at(lo) - z, z - at(hi)); });
    // A point outside the bounds is no answer, and the next step needs w there, not at its
    // projection.
    verified_ = overshoot <= tolerance_;
    if (verified_) {
      if (!run_.verify(z_) || run_.over()) {
        return false;
      }
      from_z_ = run_.latest().z;
      from_w_ = run_.latest().w;
      return true;
    }
    run_.show(z_);
    if (!run_.budget.spend(run_.map.work)) {
      return false;
    }
    run_.map.evaluate(z_, w_);
    from_z_ = z_;
    from_w_ = w_;
    return all_finite(n_, w_);
  }

  Run<S>& run_;
  LinearSystem<S>& system_;
  int n_;
  const S* lo_;
  const S* hi_;
  const S* from_z_ = nullptr;  ///< Where the next step starts: the run's latest point, or z_.
  const S* from_w_ = nullptr;
  const S* centre_ = nullptr;
  S* z_;  ///< Where the last step ended, which may be outside the bounds.
  S* w_;
  S* kept_centre_;
  S* shift_;  ///< e D, or infinite in a row that is held.
  S* last_shift_;
  S* target_;  ///< z, with the held rows at their bounds.
  S* step_;
  S tolerance_;
  S weight_ = least_weight<S>;  ///< e
  int free_ = 0;
  bool factored_ = false;
  bool verified_ = true;
};

}  // namespace

template <class S>
ABUT_OWN_FRAME void run_active_set(Run<S>& run, LinearSystem<S>& system) {
  const typename Arena<S>::Scope scope(run.arena);
  static_assert(objects_fit<ActiveSet<S>>(method_object_bytes));
  run.arena.template make<ActiveSet<S>>(run, system).iterate();
}

template void run_active_set(Run<float>&, LinearSystem<float>&);
template void run_active_set(Run<double>&, LinearSystem<double>&);

}  // namespace abut::detail
