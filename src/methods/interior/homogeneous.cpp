// Lesaja, "Long-step homogeneous interior-point algorithm for the P*-nonlinear complementarity
// problems": algorithm 3.5, which near the end becomes the affine-scaling algorithm 5.4.
//
// With x the distance from the lower bounds, the problem is embedded in
//   (s, kappa) = psi(x, tau) = (tau f(x / tau), -x' f(x / tau)),   (x, tau, s, kappa) >= 0.
// Here tau is the last entry of x, and kappa that of s.
#include <utility>

#include "core/path.hpp"
#include "core/progress.hpp"
#include "linalg/vector.hpp"
#include "methods/interior/equations.hpp"
#include "methods/interior/homogeneous_ends.hpp"

namespace abut::detail {
namespace {

/// Iterations that may pass without halving the gap.
constexpr int homogeneous_patience = 30;

/// beta: a product may fall to this share of the mean. Small, since that is what makes steps long.
template <class S>
constexpr S first_beta = static_cast<S>(0.01);

/// The affine-scaling step is taken once it falls short of a whole one by less than this.
template <class S>
constexpr S affine_shortfall = static_cast<S>(0.05);

/// gamma's range. The largest follows a step that psi's curvature has cut by half.
template <class S>
constexpr S least_gamma = static_cast<S>(0.02);
template <class S>
constexpr S most_gamma = 0.5;

/// Once the gap has fallen to this share, the partition is worth a try.
template <class S>
constexpr S late_gap = static_cast<S>(1e-3);

template <class S>
class HomogeneousModel {
 public:
  explicit HomogeneousModel(Run<S>& run)
      : run_(run),
        n_(run.n),
        scaling_(run),
        system_(run, run.problem()),
        equations_(scaling_, system_) {
    run.arena.carve(Carved<carved::homogeneous>{n_ + 1}, x_, s_, r_, dx_, ds_, centring_, border_,
                    next_x_, next_s_, y_, f_);
  }

  void iterate() {
    if (!begin_iteration() || !start()) {
      return;
    }
    const bool linear = run_.map.q != nullptr;
    const S first_mu = mu_;
    const S first_kappa = s_[n_];
    // On the way to a solution kappa vanishes; where there is none, tau does.
    const auto tau_below = [&](S share) { return x_[n_] < share * (s_[n_] / first_kappa); };
    Progress<S> progress;
    while (step()) {
      if (linear && mu_ < late_gap<S> * first_mu) {
        round_to_partition(equations_, scaling_, {x_, s_}, {next_x_, next_s_}, dx_);
      }
      if (progress.note(mu_) == homogeneous_patience || mu_ < epsilon<S> * epsilon<S> * first_mu ||
          (!linear && tau_below(epsilon<S>)) || !begin_iteration()) {
        break;
      }
    }
    if (!linear && !run_.over() && tau_below(late_gap<S>)) {
      run_.report_divergence();
    }
  }

 private:
  bool begin_iteration() { return run_.begin_iteration(passes(40, n_), equations_.work(n_)); }

  /// On the central path each product is mu times this. The paper has 1 throughout, but kappa alone
  /// loses theta^2 dx' J dx, which is up to n mu / 4, and would hold each step to 2 / sqrt(n).
  [[nodiscard]] S weight(int i) const { return i < n_ ? 1 : 4 * static_cast<S>(n_); }

  /// Sets y = lo + x / tau, f there, and `psi`. False where f is not finite.
  bool evaluate(const S* x, S* psi) {
    for (int i = 0; i < n_; ++i) {
      y_[i] = scaling_.lo[i] + x[i] / x[n_];
    }
    if (!run_.budget.spend(passes(10, n_)) || !equations_.evaluate(y_, f_)) {
      return false;
    }
    for (int i = 0; i < n_; ++i) {
      psi[i] = x[n_] * f_[i];
    }
    psi[n_] = -dot(n_, x, f_);
    return all_finite(n_ + 1, psi);
  }

  /// Starts on the central path, near the guess, and nearer for as long as f is not finite there.
  bool start() {
    constexpr int most_tries = 20;
    S* guess = dx_;
    S* slack = ds_;
    const Guess<S> found = survey_guess(equations_, scaling_, guess, slack);
    S root = found.violation;
    for (int k = 0; k < most_tries && root > 0 && !run_.over(); ++k, root /= 4) {
      mu_ = found.slope * root * root;
      for (int i = 0; i < n_; ++i) {
        // The x whose centred s has the guess's x - s / slope.
        const S d = guess[i] - slack[i] / found.slope;
        const S larger = (abs(d) + hypot(d, 2 * root)) / 2;
        x_[i] = k > 0 ? guess[i] + root : d > 0 ? larger : root * (root / larger);
        s_[i] = mu_ / x_[i];
      }
      x_[n_] = 1;
      s_[n_] = weight(n_) * mu_;
      if (run_.budget.spend(passes(16, n_)) && evaluate(x_, r_)) {
        for (int i = 0; i <= n_; ++i) {
          r_[i] = s_[i] - r_[i];
        }
        return true;
      }
    }
    return false;
  }

  /// Solves (3.7) and (3.8) for a right-hand side whose first n entries `d` holds. In the unknowns
  /// v = dx - x dtau / tau and dtau, the first n equations are (J + S / X) v + border dtau = d. By
  /// (3.2) and (3.4), with eta = 1 - gamma, the last is r'v + x's dtau / tau = 0, in which nothing
  /// cancels.
  bool solve_newton(S* d, S pivot) {
    if (!equations_.solve(d, 0)) {
      return false;
    }
    d[n_] = -dot(n_, r_, d) / pivot;
    for (int i = 0; i < n_; ++i) {
      d[i] += (x_[i] / x_[n_] - border_[i]) * d[n_];
    }
    return true;
  }

  /// The direction is linear in gamma: dx gets that for 0, and centring that for 1.
  bool find_directions() {
    S* shift = next_s_;
    for (int i = 0; i < n_; ++i) {
      shift[i] = s_[i] / x_[i];
      border_[i] = f_[i] + s_[i] / x_[n_];
      dx_[i] = r_[i] - s_[i];
      centring_[i] = mu_ / x_[i] - s_[i];
    }
    if (!equations_.linearize(y_, f_) || !equations_.factor(shift) ||
        !equations_.solve(border_, 0)) {
      return false;
    }
    const S gap = (static_cast<S>(n_) + weight(n_)) * mu_;
    const S pivot = gap / x_[n_] - dot(n_, r_, border_);
    return solve_newton(dx_, pivot) && solve_newton(centring_, pivot);
  }

  /// Moves dx this share of the way to the centring direction, and takes ds from (3.8).
  void set_gamma(S gamma) {
    gamma_ = gamma;
    for (int i = 0; i <= n_; ++i) {
      dx_[i] += gamma * (centring_[i] - dx_[i]);
      ds_[i] = (gamma * weight(i) * mu_ - s_[i] * dx_[i]) / x_[i] - s_[i];
    }
  }

  /// The share of the gap, and of r, that a step leaves (lemma 3.7).
  [[nodiscard]] S left_by(S theta) const { return 1 - (1 - gamma_) * theta; }

  /// 1 if the next point is in the neighbourhood (3.10). Otherwise a little less than the share of
  /// its step at which a straight line between the products leaves it. That is near 1 when the step
  /// is nearly right, as fast convergence needs.
  [[nodiscard]] S share_within(S beta, S theta) const {
    constexpr S margin = 1.25;
    S share = 1;
    for (int i = 0; i <= n_; ++i) {
      const S least = beta * weight(i) * mu_;
      const S after = next_x_[i] * next_s_[i] - least * left_by(theta);
      if (!(after >= 0)) {
        const S before = x_[i] * s_[i] - least;
        share = min(min(1 + margin * after / (before - after), 1 - 4 * epsilon<S>), share);
      }
    }
    return share;
  }

  /// The longest step in the neighbourhood, from theta down; 0 if there is none. s follows ds, or,
  /// if `curved`, psi as in (3.9).
  S search(S theta, S beta, bool curved) {
    constexpr int most_tries = 40;
    constexpr int fine_tries = 8;
    constexpr S coarse_cut = static_cast<S>(0.7);
    for (int k = 0; k < most_tries && !run_.over() && run_.budget.spend(passes(10, n_)); ++k) {
      for (int i = 0; i <= n_; ++i) {
        next_x_[i] = x_[i] + theta * dx_[i];
        next_s_[i] = s_[i] + theta * ds_[i];
      }
      S share = 0;
      if (!curved) {
        share = share_within(beta, theta);
      } else if (evaluate(next_x_, next_s_)) {
        add_scaled(n_ + 1, left_by(theta), r_, next_s_);
        share = share_within(beta, theta);
      }
      if (share == 1) {
        return theta;
      }
      theta *= k < fine_tries ? max(share, coarse_cut) : coarse_cut;
    }
    return 0;
  }

  /// The longest step that the linear model allows.
  S predict(S beta) {
    S theta = 1;
    for (int i = 0; i <= n_; ++i) {
      theta = dx_[i] < 0 ? min(theta, -x_[i] / dx_[i]) : theta;
      theta = ds_[i] < 0 ? min(theta, -s_[i] / ds_[i]) : theta;
    }
    return search(theta * (1 - 16 * epsilon<S>), beta, false);
  }

  /// Leaves the previous point in next_x and next_s.
  bool step() {
    if (run_.over() || !find_directions()) {
      return false;
    }
    set_gamma(0);
    const S shortfall = 1 - predict(beta_ - widening_);
    if (curbed_) {
      set_gamma(most_gamma<S>);
    } else if (shortfall < affine_shortfall<S>) {
      beta_ -= widening_;  // (5.25)
      widening_ /= 3;
    } else {
      set_gamma(clamp(shortfall * shortfall, least_gamma<S>, most_gamma<S>));
    }
    const S predicted = predict(beta_);
    const S theta = predicted > 0 ? search(predicted, beta_, true) : 0;
    if (theta == 0) {
      return false;
    }
    curbed_ = theta < predicted / 2;
    std::swap(x_, next_x_);
    std::swap(s_, next_s_);
    mu_ *= left_by(theta);
    for (int i = 0; i <= n_; ++i) {
      r_[i] *= left_by(theta);
    }
    return true;
  }

  Run<S>& run_;
  const int n_;
  Scaling<S> scaling_;
  DenseSystem<S> system_;
  ScaledEquations<S> equations_;
  S* x_;
  S* s_;
  S* r_;  ///< s - psi(x)
  S* dx_;
  S* ds_;
  S* centring_;
  S* border_;
  S* next_x_;
  S* next_s_;
  S* y_;
  S* f_;
  S mu_ = 0;
  S gamma_ = 0;
  S beta_ = first_beta<S>;
  S widening_ = first_beta<S> / 3;
  bool curbed_ = false;
};

/// The first row whose bounds are invalid, lack a lower one or have an upper one.
template <class S>
Flaw unsupported_bounds(const ProblemData<S>& problem) {
  for (int i = 0; i < problem.n; ++i) {
    const S lo = problem.lo.given() ? problem.lo[i] : 0;
    const S hi = problem.hi.given() ? problem.hi[i] : infinity<S>;
    if (const Fault fault = check_bounds(lo, hi); fault != Fault::None) {
      return {fault, i};
    }
    if (!is_finite(lo) || is_finite(hi)) {
      return {Fault::UnsupportedProblem, i};
    }
  }
  const bool has_free_rows = problem.first_free < problem.end_free;
  return has_free_rows ? Flaw{Fault::UnsupportedProblem, problem.first_free} : Flaw{};
}

template <class S>
void iterate(Run<S>& run) {
  static_assert(objects_fit<HomogeneousModel<S>>(HomogeneousMethod::needs.object_bytes));
  run.arena.template make<HomogeneousModel<S>>(run).iterate();
}

}  // namespace

template <Form F, class S>
Result<S> HomogeneousMethod::solve(const Call<S>& call) {
  // The bounds may be read only if the sizes and pointers are sound.
  const Flaw flaw = check_call(call, F, workspace_bytes<S>(needs, call.problem.shape(F)));
  return follow_path<F>(call, needs, iterate<S>, flaw ? flaw : unsupported_bounds(call.problem));
}

ABUT_ENTRY(HomogeneousMethod, Dense);
ABUT_ENTRY(HomogeneousMethod, Nonlinear);

}  // namespace abut::detail
