// Each finite bound is a pair of a gap and a dual, both kept positive while their products go to 0.
// A friction row's gaps are mu z_n + z_t and mu z_n - z_t. They move with z_n in the Newton system,
// but their duals do not push on the normal row: that is Coulomb's law, and why the system is
// unsymmetric. The gaps are variables of their own, so a start needs no change of z.
#include "methods/friction/friction_interior.hpp"

#include "core/progress.hpp"
#include "methods/friction/cone_pairs.hpp"
#include "methods/interior/mehrotra.hpp"

namespace abut::detail {
namespace {

/// Limits on the proximal term, against the diagonal. Below the first, redundant contacts are lost
/// in the rounding of the factors.
template <class S>
constexpr S least_interior_proximity = by_precision<S>(2e-6F, 1e-14);
template <class S>
constexpr S most_interior_proximity = static_cast<S>(1e-4);

/// With friction the central path can turn back, and the steps then shrink to nothing. Steps in
/// which the friction limits lag behind z_n solve a monotone problem, and carry the point past the
/// turn.
template <class S>
constexpr S blocked_step = static_cast<S>(0.1);
constexpr int lagged_steps = 4;

/// Rows are levelled once the violation hardly falls, within this many tolerances.
template <class S>
constexpr S levelling_range = 30;
/// Against the load. A larger violation is no misfit of redundant rows, however loose the
/// tolerance.
template <class S>
constexpr S most_misfit = by_precision<S>(1e-2F, 1e-6);

/// Steps for the mean product to halve, and in all.
constexpr int interior_patience = 12;
constexpr int most_interior_steps = 60;

template <class S>
class FrictionInterior {
 public:
  FrictionInterior(Run<S>& run, IslandMap<S>& map, const ContactRows<S>& rows)
      : run_(run), map_(map), rows_(rows), n_(run.n) {
    run.arena.carve(Carved<carved::friction_interior>{n_}, z_, w_, dz_, stiffness_, slope_,
                    diagonal_, coupling_);
    run.arena.carve(Carved<carved::friction_pairs>{std::ptrdiff_t{2} * n_}, present_, gap_, dual_,
                    residual_, inverse_gap_, gap_step_, dual_step_);
    static_assert(sizeof(ConePair<S>) <= 3 * carved::cone_pairs * sizeof(S));
    cones_.first = cones_.last =
        static_cast<ConePair<S>*>(static_cast<void*>(run.arena.take(carved::cone_pairs * n_)));
  }

  void solve(const S* z, InteriorStart<S> start) {
    const Work passes_work = passes(rows_.cones ? 200 : 80, n_);
    if (!run_.budget.spend(map_.work + passes_work)) {
      return;
    }
    copy(n_, z, z_);
    map_.evaluate(z_, w_);
    centre(start.depth);
    S violation = measure(dz_);
    S first_load = 0;
    Progress<S> progress;
    const Work work = map_.factor_work + 2 * map_.solve_work + map_.work + passes_work;
    for (int k = 0; k < most_interior_steps && run_.begin_iteration(work, 0); ++k) {
      // An inconsistency within the tolerance is not worth a long step. But where the impulses keep
      // growing, as between jammed bodies, the answer is far away and the term must give way.
      const S load = largest_load() + violation;
      first_load = k <= 1 ? load : first_load;
      const S proximity = start.proximity * run_.allowed() / load * min(first_load / load, S(1));
      if (!linearize(clamp(proximity, least_interior_proximity<S>, most_interior_proximity<S>))) {
        break;
      }
      const S mu = mean_product(0);
      const S step = predict_and_correct(mu);
      if (!(step > 0) || !all_finite(n_, dz_)) {
        break;
      }
      advance(step);
      const bool turns = step < blocked_step<S> && violation > levelling_range<S> * run_.allowed();
      lag_ = lag_ > 0 ? lag_ - 1 : turns ? lagged_steps : 0;
      const S before = std::exchange(violation, measure(dz_));
      const bool misfit =
          violation < min(levelling_range<S> * run_.allowed(), most_misfit<S> * load);
      if (misfit && violation > before / 4) {
        level_violations(dz_, violation);
      }
      if (violation > 2 * run_.allowed()) {
        run_.show(z_);
      } else if (!run_.verify(z_) || run_.over()) {
        return;
      }
      if (progress.note(mu) >= interior_patience) {
        break;
      }
    }
    run_.verify(z_);
  }

 private:
  struct Cones {
    ConePair<S>* first;
    ConePair<S>* last;
    [[nodiscard]] ConePair<S>* begin() const { return first; }
    [[nodiscard]] ConePair<S>* end() const { return last; }
  };

  /// Of a friction row; otherwise 0.
  [[nodiscard]] S limit(int i, const S* z) const { return slope_[i] * z[max(rows_.normal[i], 0)]; }
  [[nodiscard]] S upper(int i) const { return rows_.normal[i] < 0 ? rows_.hi[i] : limit(i, z_); }
  [[nodiscard]] S lower(int i) const { return rows_.normal[i] < 0 ? rows_.lo[i] : -limit(i, z_); }

  /// How much of a change of z_n the friction limits follow.
  [[nodiscard]] S following() const { return lag_ > 0 ? 0 : 1; }

  [[nodiscard]] S largest_load() const {
    return max_over<S>(n_, [k = rows_.stiffness, z = z_](auto at) { return at(k) * abs(at(z)); });
  }

  /// About the run's violation, but cheaper, and of a z that may be outside its bounds. Sets each
  /// row's own too.
  S measure(S* of_row) const {
    for (int i = 0; i < n_; ++i) {
      const S k = rows_.stiffness[i];
      if (rows_.cones && rows_.normal[i] >= 0) {
        const Lorentz<S> x{k * max(limit(i, z_), S(0)), k * z_[i] - w_[i],
                           k * z_[i + 1] - w_[i + 1]};
        const S shrink = x.radius() > x.t ? x.t / x.radius() : 1;
        of_row[i] = of_row[i + 1] =
            max(abs(k * z_[i] - shrink * x.x), abs(k * z_[i + 1] - shrink * x.y));
        ++i;
      } else {
        of_row[i] = row_violation(z_[i], w_[i], k, lower(i), upper(i));
      }
    }
    return max_abs(n_, of_row);
  }

  /// Redundant contacts that disagree are left with a least-squares misfit, weighted by the
  /// proximal term. The check asks for the least largest misfit instead, and Lawson's reweighting
  /// leads there: a row that has room to spare is made to take more.
  void level_violations(const S* of_row, S worst) {
    for (int i = 0; i < n_; ++i) {
      const S factor = worst / max(of_row[i], worst / 10);
      stiffness_[i] *= stiffness_[i] * epsilon<S> < rows_.stiffness[i] ? factor : 1;
    }
  }

  /// Gives every pair the same product, and keeps the difference of its gap and its dual, in units
  /// that make the diagonal 1.
  void centre(S depth) {
    S* root = dz_;
    S size = 0;
    for (int i = 0; i < n_; ++i) {
      const int normal = rows_.normal[i];
      const bool can_load = normal >= 0 && (rows_.lo[normal] != 0 || rows_.hi[normal] != 0);
      const bool pulls = can_load && (rows_.hi[normal] <= 0 || z_[normal] < 0);
      slope_[i] = !can_load ? 0 : pulls ? -abs(rows_.hi[i]) : abs(rows_.hi[i]);
      const bool pinned = normal >= 0 ? slope_[i] == 0 : rows_.lo[i] == rows_.hi[i];
      stiffness_[i] = pinned ? infinity<S> : rows_.stiffness[i];
      root[i] = std::sqrt(rows_.stiffness[i]);
      size =
          max(size, row_violation(z_[i], w_[i], rows_.stiffness[i], lower(i), upper(i)) / root[i]);
    }
    size = max(size, run_.allowed() / max_abs(n_, root)) * depth;
    for (int i = 0; i < n_; ++i) {
      const bool moves = stiffness_[i] < infinity<S>;
      const bool in_cone = rows_.cones && rows_.normal[i] >= 0;
      const S gap = size / root[i];
      const S ratio = 1 / rows_.stiffness[i];
      if (in_cone && moves && rows_.normal[i] == i - 1) {
        (cones_.last++)->centre(i - 1, slope_[i], z_, w_, gap, ratio);
        ++count_;
      }
      centre_pair(i, moves && !in_cone ? z_[i] - lower(i) : infinity<S>, w_[i], gap, ratio);
      centre_pair(n_ + i, moves && !in_cone ? upper(i) - z_[i] : infinity<S>, -w_[i], gap, ratio);
    }
  }

  /// A pair that is undecided gets the gap `size`. One that is absent has the gap 1 and the dual 0.
  ABUT_INLINE void centre_pair(int k, S distance, S push, S size, S ratio) {
    // A bound this far out stands for infinity, as engines' 1e30 does.
    const bool present = distance * (epsilon<S> * epsilon<S>) < size;
    present_[k] = present ? 1 : 0;
    gap_[k] = present ? centred_gap((distance - ratio * max(push, S(0))) / 2, size) : 1;
    dual_[k] = present ? size / ratio * (size / gap_[k]) : 0;
    residual_[k] = present ? distance - gap_[k] : 0;
    gap_step_[k] = dual_step_[k] = 0;
    count_ += present ? 1 : 0;
  }

  /// Eliminating the gaps and the duals leaves M and a shift.
  bool linearize(S proximity) {
    wide_sweep<S>(n_, [*this, proximity, follows = following()](auto at) {
      const auto pressure = [&](int side) {
        const auto inverse = at(present_ + side) / at(gap_ + side);
        at.set(inverse_gap_ + side, inverse);
        return at(dual_ + side) * inverse;
      };
      const auto below = pressure(0);
      const auto above = pressure(n_);
      at.set(diagonal_, at(stiffness_) * proximity + (below + above));
      at.set(coupling_, at(slope_) * follows * (below - above));
    });
    for (ConePair<S>& cone : cones_) {
      if (!cone.linearize(following(), diagonal_, coupling_)) {
        return false;
      }
    }
    return map_.factor({diagonal_, coupling_, rows_.cones});
  }

  /// Leaves the direction, and returns the step to take along it.
  S predict_and_correct(S mu) {
    const S reach = min(1 / find_direction(0, 0), S(1));
    const Mehrotra<S> rule{reach, mu > 0 ? clamp(mean_product(reach) / mu, S(0), S(1)) : 0};
    return min(rule.tau() / find_direction(rule.sigma() * mu, rule.second_order()), S(1));
  }

  /// The direction that takes each product to the target, less this share of the second-order term
  /// of the last direction. Returns the reciprocal of the step that reaches a boundary.
  S find_direction(S target, S second_order) {
    wide_sweep<S>(n_, [*this, target, second_order](auto at) {
      // What the new dual would be if z stayed.
      const auto aim = [&](int side) {
        const auto wanted =
            at.all(target) - at(gap_step_ + side) * at(dual_step_ + side) * second_order;
        const auto dual =
            (wanted - at(dual_ + side) * at(residual_ + side)) * at(inverse_gap_ + side);
        at.set(dual_step_ + side, dual);
        return dual;
      };
      at.set(dz_, (aim(0) - aim(n_)) - at(w_));
    });
    for (ConePair<S>& cone : cones_) {
      cone.aim(target, second_order, dz_);
    }
    map_.solve(dz_);
    for (int i = 0; i < n_; ++i) {
      gap_step_[i] = limit(i, dz_);
    }
    const auto follow_z = [*this, follows = following()](auto at) {
      const auto follow = [&](int side, auto moved) {
        const auto dual = at(dual_ + side);
        const auto inverse_gap = at(inverse_gap_ + side);
        const auto gap_step = (moved + at(residual_ + side)) * at(present_ + side);
        const auto dual_step = at(dual_step_ + side) - dual * (moved * inverse_gap) - dual;
        at.set(gap_step_ + side, gap_step);
        at.set(dual_step_ + side, dual_step);
        return min(gap_step * inverse_gap, dual_step / (dual + at.all(smallest<S>)));
      };
      const auto moved_limit = at(gap_step_) * follows;
      const auto below = follow(0, moved_limit + at(dz_));
      const auto above = follow(n_, moved_limit - at(dz_));
      return Totals{at.all(0) - min(below, above), at.all(0)};
    };
    S steepness = totals_over<S>(n_, follow_z).most;
    for (ConePair<S>& cone : cones_) {
      steepness = max(cone.follow(following(), dz_), steepness);
    }
    return max(steepness, smallest<S>);
  }

  [[nodiscard]] S mean_product(S step) const {
    const auto product = [*this, step](auto at) {
      return Totals{at.all(0),
                    (at(gap_) + at(gap_step_) * step) * (at(dual_) + at(dual_step_) * step)};
    };
    S sum = totals_over<S, Summing::Rounded>(2 * n_, product).sum;
    for (const ConePair<S>& cone : cones_) {
      sum += cone.product(step);
    }
    return sum / static_cast<S>(max(count_, 1));
  }

  void advance(S step) {
    wide_sweep<S>(2 * n_, [*this, step](auto at) {
      at.set(gap_, at(gap_) + at(gap_step_) * step);
      at.set(dual_, at(dual_) + at(dual_step_) * step);
      at.set(residual_, at(residual_) * (1 - step));
    });
    // What the limits did not follow is owed by the next step.
    for (int i = 0; lag_ > 0 && i < n_; ++i) {
      residual_[i] += step * limit(i, dz_) * present_[i];
      residual_[n_ + i] += step * limit(i, dz_) * present_[n_ + i];
    }
    for (ConePair<S>& cone : cones_) {
      cone.advance(step, following(), dz_);
    }
    add_scaled(n_, step, dz_, z_);
    map_.evaluate(z_, w_);
  }

  Run<S>& run_;
  IslandMap<S>& map_;
  const ContactRows<S>& rows_;
  int n_;
  int count_ = 0;  ///< Of pairs.
  int lag_ = 0;    ///< Lagged steps still to take.
  S* z_;
  S* w_;
  S* dz_;
  S* stiffness_;  ///< The proximal term's weight. Infinite in a row whose bounds are equal.
  S* slope_;      ///< Of a friction row's limit in z_n.
  S* diagonal_;
  S* coupling_;
  // Of twice the rows: the lower bounds' pairs, then the upper ones'.
  S* present_;  ///< 1 or 0.
  S* gap_;
  S* dual_;
  S* residual_;  ///< z's distance from the bound, less the gap.
  S* inverse_gap_;
  S* gap_step_;
  S* dual_step_;
  Cones cones_;
};

}  // namespace

template <class S>
void run_friction_interior(Run<S>& run, IslandMap<S>& map, const ContactRows<S>& rows, const S* z,
                           InteriorStart<S> start) {
  const typename Arena<S>::Scope scope(run.arena);
  FrictionInterior<S>(run, map, rows).solve(z, start);
}

template void run_friction_interior(Run<float>&, IslandMap<float>&, const ContactRows<float>&,
                                    const float*, InteriorStart<float>);
template void run_friction_interior(Run<double>&, IslandMap<double>&, const ContactRows<double>&,
                                    const double*, InteriorStart<double>);

}  // namespace abut::detail
