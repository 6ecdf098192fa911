// Each finite bound is a pair of a gap and a dual, both kept positive while their products go to 0.
// A friction row's gaps are mu z_n + z_t and mu z_n - z_t. They move with z_n in the Newton system,
// but their duals do not push on the normal row: that is Coulomb's law, and why the system is
// unsymmetric. The gaps are variables of their own, so a start needs no change of z.
#include "methods/friction/friction_interior.hpp"

#include "methods/friction/cone_pairs.hpp"

namespace abut::detail {
namespace {

/// The proximal term, against the diagonal: enough to factor redundant contacts.
template <class S>
constexpr S interior_proximity = by_precision<S>(4e-6F, 1e-12);

template <class S>
class FrictionInterior {
 public:
  FrictionInterior(Run<S>& run, IslandMap<S>& map, const ContactRows<S>& rows)
      : run_(run),
        map_(map),
        rows_(rows),
        n_(run.n),
        z_(run.arena.take(n_)),
        w_(run.arena.take(n_)),
        dz_(run.arena.take(n_)),
        proximal_(run.arena.take(n_)),
        diagonal_(run.arena.take(n_)),
        coupling_(run.arena.take(n_)),
        slope_(run.arena.take(n_)),
        present_(run.arena.take(2 * n_)),
        gap_(run.arena.take(2 * n_)),
        dual_(run.arena.take(2 * n_)),
        residual_(run.arena.take(2 * n_)),
        inverse_gap_(run.arena.take(2 * n_)),
        gap_step_(run.arena.take(2 * n_)),
        dual_step_(run.arena.take(2 * n_)),
        cones_(static_cast<ConePair<S>*>(static_cast<void*>(run.arena.take(
            rows.cones ? n_ / 3 * static_cast<int>(sizeof(ConePair<S>) / sizeof(S)) : 0)))) {}

  void solve(const S* z, InteriorStart<S> start) {
    if (!run_.budget.spend(map_.work + passes(80, n_))) {
      return;
    }
    copy(n_, z, z_);
    map_.evaluate(z_, w_);
    centre(start);
    const Work work =
        map_.factor_work + 2 * map_.solve_work + map_.work + passes(rows_.cones ? 200 : 80, n_);
    S record = infinity<S>;
    int idle = 0;
    for (int k = 0; k < start.most_steps && run_.begin_iteration(work, 0); ++k) {
      if (!linearize()) {
        break;
      }
      const S mu = mean_product(0);
      const S reach = min(1 / find_direction(0, 0), S(1));
      const S left = mu > 0 ? clamp(mean_product(reach) / mu, S(0), S(1)) : 0;
      const S steepness = find_direction(left * left * left * mu, reach < S(0.3) ? reach : 1);
      const S step = min(clamp<S>(1 - left * 1, S(0.95), S(0.9995)) / steepness, S(1));
      if (!(step > 0) || !all_finite(n_, dz_)) {
        break;
      }
      advance(step);
      const S distance = violation();
      if (distance < 2 * run_.allowed()) {
        if (!run_.verify(z_) || run_.over()) {
          return;
        }
      } else {
        run_.show(z_);
      }
      const S measure = mu;
      idle = measure < record * S(0.5) ? 0 : idle + 1;
      record = idle == 0 ? measure : record;
      if (idle >= 8) {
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
  [[nodiscard]] Cones cones() const { return {cones_, cones_ + cone_count_}; }

  [[nodiscard]] S limit(int i, const S* z) const { return slope_[i] * z[max(rows_.normal[i], 0)]; }

  /// About the run's violation, but of a z that may be outside its bounds.
  [[nodiscard]] S violation() const {
    S most = 0;
    for (int i = 0; i < n_; ++i) {
      const bool friction = rows_.normal[i] >= 0;
      if (friction && rows_.cones) {
        const S k = rows_.stiffness[i];
        const S x = k * z_[i] - w_[i], y = k * z_[i + 1] - w_[i + 1];
        const S radius = k * max(limit(i, z_), S(0));
        const S length = std::sqrt(x * x + y * y);
        const S shrink = length > radius ? radius / length : 1;
        most = max(most, max(abs(k * z_[i] - shrink * x), abs(k * z_[i + 1] - shrink * y)));
        ++i;
        continue;
      }
      const S hi = friction ? limit(i, z_) : rows_.hi[i];
      most = max(most,
                 row_violation(z_[i], w_[i], rows_.stiffness[i], friction ? -hi : rows_.lo[i], hi));
    }
    return most;
  }

  /// Gives every pair the same product, and keeps the difference of its gap and its dual.
  void centre(InteriorStart<S> start) {
    S size = 0;
    for (int i = 0; i < n_; ++i) {
      const int normal = rows_.normal[i];
      const bool pulls = normal >= 0 && (rows_.hi[normal] <= 0 || z_[normal] < 0);
      const bool unloaded = normal >= 0 && rows_.lo[normal] == 0 && rows_.hi[normal] == 0;
      slope_[i] = normal < 0 || unloaded ? 0 : pulls ? -abs(rows_.hi[i]) : abs(rows_.hi[i]);
      const S hi = normal >= 0 ? limit(i, z_) : rows_.hi[i];
      const S lo = normal >= 0 ? -hi : rows_.lo[i];
      residual_[i] = z_[i] - lo;
      residual_[n_ + i] = hi - z_[i];
      const bool pinned = normal >= 0 ? slope_[i] == 0 : lo == hi;
      proximal_[i] = pinned
                         ? infinity<S>
                         : max<S>(start.proximity, interior_proximity<S> * 1) * rows_.stiffness[i];
      dz_[i] = std::sqrt(rows_.stiffness[i]);
      size = max(size, row_violation(z_[i], w_[i], rows_.stiffness[i], lo, hi) / dz_[i]);
    }
    size = max(size, run_.allowed() / max_abs(n_, dz_)) * start.depth;
    count_ = 0;
    for (int i = 0; i < n_; ++i) {
      const S own_size = size * std::sqrt(start.ratio) / dz_[i];
      const S ratio = start.ratio / rows_.stiffness[i];
      const bool in_cone = rows_.cones && rows_.normal[i] >= 0;
      if (in_cone && rows_.normal[i] == i - 1 && slope_[i] > 0) {
        ConePair<S>& cone = cones_[cone_count_++] = {};
        cone.row = i - 1;
        cone.mu = slope_[i];
        cone.centre(z_, w_, own_size, ratio);
      }
      for (const int k : {i, n_ + i}) {
        // A bound this far out stands for infinity, as engines' 1e30 does.
        const bool present = !in_cone && proximal_[i] < infinity<S> &&
                             residual_[k] * (epsilon<S> * epsilon<S>) < own_size;
        const S half = (residual_[k] - ratio * max(k == i ? w_[i] : -w_[i], S(0))) / 2;
        const S larger = abs(half) + std::sqrt(half * half + own_size * own_size);
        present_[k] = present ? 1 : 0;
        gap_[k] = !present ? 1 : half > 0 ? larger : own_size * (own_size / larger);
        dual_[k] = present ? size * size / gap_[k] : 0;
        residual_[k] = present ? residual_[k] - gap_[k] : 0;
        gap_step_[k] = dual_step_[k] = 0;
        count_ += present ? 1 : 0;
      }
    }
    count_ += cone_count_;
  }

  bool linearize() {
    totals_over<S>(n_, [*this](auto at) {
      const auto lower = at.all(1) / at(gap_);
      const auto upper = at.all(1) / at(gap_ + n_);
      at.set(inverse_gap_, lower * at(present_));
      at.set(inverse_gap_ + n_, upper * at(present_ + n_));
      at.set(diagonal_, at(proximal_) + (at(dual_) * lower + at(dual_ + n_) * upper));
      at.set(coupling_, at(slope_) * (at(dual_) * lower - at(dual_ + n_) * upper));
      return Totals{at.all(0), at.all(0)};
    });
    for (ConePair<S>& cone : cones()) {
      if (!cone.linearize(diagonal_, coupling_)) {
        return false;
      }
    }
    return map_.factor({diagonal_, coupling_, rows_.cones});
  }

  /// The direction that takes each product to the target, less this share of the second-order term
  /// of the last direction. Returns the reciprocal of the step that reaches a boundary.
  S find_direction(S target, S second_order) {
    totals_over<S>(n_, [*this, target, second_order](auto at) {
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
      return Totals{at.all(0), at.all(0)};
    });
    for (ConePair<S>& cone : cones()) {
      cone.aim(target, second_order, dz_);
    }
    map_.solve(dz_);
    for (int i = 0; i < n_; ++i) {
      gap_step_[i] = limit(i, dz_);
    }
    S steepness = totals_over<S>(n_, [*this](auto at) {
                    const auto moved_limit = at(gap_step_);
                    const auto follow = [&](int side, auto moved) {
                      const auto dual = at(dual_ + side);
                      const auto gap_step = (moved + at(residual_ + side)) * at(present_ + side);
                      const auto dual_step =
                          at(dual_step_ + side) - dual * (moved * at(inverse_gap_ + side)) - dual;
                      at.set(gap_step_ + side, gap_step);
                      at.set(dual_step_ + side, dual_step);
                      return min(gap_step * at(inverse_gap_ + side),
                                 dual_step / (dual + at.all(smallest<S>)));
                    };
                    const auto lower = follow(0, moved_limit + at(dz_));
                    const auto upper = follow(n_, moved_limit - at(dz_));
                    return Totals{at.all(0) - min(lower, upper), at.all(0)};
                  }).most;
    for (ConePair<S>& cone : cones()) {
      steepness = max(cone.follow(dz_), steepness);
    }
    return max(steepness, smallest<S>);
  }

  [[nodiscard]] S mean_product(S step) const {
    S sum = totals_over<S, Summing::Rounded>(2 * n_, [*this, step](auto at) {
              return Totals{at.all(0), (at(gap_) + at(gap_step_) * step) *
                                           (at(dual_) + at(dual_step_) * step)};
            }).sum;
    for (const ConePair<S>& cone : cones()) {
      sum += cone.product(step);
    }
    return sum / static_cast<S>(max(count_, 1));
  }

  void advance(S step) {
    totals_over<S>(2 * n_, [*this, step](auto at) {
      at.set(gap_, at(gap_) + at(gap_step_) * step);
      at.set(dual_, at(dual_) + at(dual_step_) * step);
      at.set(residual_, at(residual_) * (1 - step));
      return Totals{at.all(0), at.all(0)};
    });
    for (ConePair<S>& cone : cones()) {
      cone.advance(step);
    }
    add_scaled(n_, step, dz_, z_);
    map_.evaluate(z_, w_);
  }

  Run<S>& run_;
  IslandMap<S>& map_;
  const ContactRows<S>& rows_;
  int n_;
  int count_ = 0;
  int cone_count_ = 0;
  S* z_;
  S* w_;
  S* dz_;
  S* proximal_;
  S* diagonal_;
  S* coupling_;
  S* slope_;
  S* present_;
  S* gap_;
  S* dual_;
  S* residual_;
  S* inverse_gap_;
  S* gap_step_;
  S* dual_step_;
  ConePair<S>* cones_;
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
