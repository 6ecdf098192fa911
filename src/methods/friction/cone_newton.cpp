// Each step solves the equations of the contacts' modes for the velocity w + e D (z - centre). Once
// the function has fallen by a quarter, z becomes the centre and e falls; if it does not, e rises.
#include "methods/friction/cone_newton.hpp"

#include "linalg/lu.hpp"
#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

/// The least e: above the rounding of a pivot, and too small to show in the residual.
template <class S>
constexpr S least_proximity = by_precision<S>(1e-5F, 1e-10);

/// The least e after a failure. Anything smaller would repeat the same steps.
template <class S>
constexpr S raised_proximity = static_cast<S>(1e-4);

/// Steps from one centre before e is raised. Newton's method rarely recovers later.
constexpr int most_tries = 10;

/// With this e the contacts no longer feel one another, so more would not help.
template <class S>
constexpr S most_proximity = 100;

/// What a contact does, and the number of unknowns that this leaves it.
enum Mode : int { Open = 0, Frictionless = 1, Sliding = 2, Sticking = 3 };

template <class S>
class ConeNewton {
 public:
  ConeNewton(Run<S>& run, const S* stiffness)
      : run_(run),
        n_(run.n),
        mu_(run.problem().mu),
        stiffness_(stiffness),
        lu_{run.arena.take_aligned(std::ptrdiff_t{padded(n_)} * n_), nullptr, 0} {
    run.arena.carve(Carved<carved::cone_newton>{n_}, z_, w_, centre_, centre_w_, slip_, column_,
                    step_, modes_, lu_.swaps);
  }

  void solve(S first_proximity, int most_steps) {
    proximity_ = first_proximity;
    copy(n_, run_.latest().z, z_);
    copy(n_, run_.latest().w, w_);
    if (!run_.budget.spend(passes(30, n_))) {
      return;
    }
    S at_centre = recentre();
    for (int steps = 0, tries = 1; steps < most_steps && !run_.over(); ++steps, ++tries) {
      const S left = step() ? classify() : infinity<S>;
      if (left <= at_centre * S(0.75)) {
        run_.verify(z_);
        proximity_ = max(least_proximity<S>, proximity_ / (tries <= 2 ? 10 : 2));
      } else if (tries >= most_tries || !is_finite(left)) {
        // Near the answer the function is mostly rounding, and only the run can judge.
        if (left < at_centre || at_centre < 100 * run_.allowed()) {
          run_.verify(z_);
        }
        copy(n_, centre_, z_);
        copy(n_, centre_w_, w_);
        proximity_ = clamp(10 * proximity_, raised_proximity<S>, most_proximity<S>);
      } else {
        run_.show(z_);
        continue;
      }
      tries = 0;
      at_centre = recentre();
    }
  }

 private:
  S recentre() {
    copy(n_, z_, centre_);
    copy(n_, w_, centre_w_);
    return classify();
  }

  [[nodiscard]] S velocity(int i) const {
    return w_[i] + proximity_ * stiffness_[i] * (z_[i] - centre_[i]);
  }

  /// Sets each contact's mode and slip. Returns the size of the function, as a velocity.
  S classify() {
    lu_.m = 0;
    for (int c = 0, i = 0; i < n_; ++c, i += 3) {
      const S normal = max(z_[i] - velocity(i) / stiffness_[i], S(0));
      const S x1 = z_[i + 1] - velocity(i + 1) / stiffness_[i + 1];
      const S x2 = z_[i + 2] - velocity(i + 2) / stiffness_[i + 2];
      const S radius = mu_[c] * normal;
      const S length = hypot(x1, x2);
      modes_[c] = normal == 0       ? Open
                  : radius == 0     ? Frictionless
                  : length > radius ? Sliding
                                    : Sticking;
      lu_.m += modes_[c];
      const S shrink = modes_[c] == Sliding ? radius / length : modes_[c] == Sticking ? 1 : 0;
      if (modes_[c] == Sliding) {
        slip_[i] = shrink;
        slip_[i + 1] = x1 / length;
        slip_[i + 2] = x2 / length;
      }
      column_[i] = stiffness_[i] * (z_[i] - normal);
      column_[i + 1] = stiffness_[i + 1] * (z_[i + 1] - shrink * x1);
      column_[i + 2] = stiffness_[i + 2] * (z_[i + 2] - shrink * x2);
    }
    return all_finite(n_, column_) && all_finite(n_, w_) ? norm(n_, column_) : infinity<S>;
  }

  /// The left sides of the equations, for a change of velocity.
  void reduce(const S* velocities, S* to) const {
    for (int c = 0, i = 0; i < n_; ++c, i += 3) {
      const S* v = velocities + i;
      if (modes_[c] != Open) {
        *to++ = v[0] * step_[i];
      }
      if (modes_[c] == Sticking) {
        *to++ = v[1] * step_[i + 1];
        *to++ = v[2] * step_[i + 1];
      } else if (modes_[c] == Sliding) {
        *to++ = slip_[i] * (slip_[i + 1] * v[2] - slip_[i + 2] * v[1]) * step_[i + 1];
      }
    }
  }

  /// Fills column k for an unknown that moves the contact at row i by (a, b, c).
  void fill_column(int k, int i, S a, S b, S c) {
    const Columns<S>& M = run_.map.M;
    const S* first = M.column(i);
    const S* second = M.column(i + 1);
    const S* third = M.column(i + 2);
    for (int row = 0; row < n_; ++row) {
      column_[row] = a * first[row] + b * second[row] + c * third[row];
    }
    column_[i] += proximity_ * stiffness_[i] * a;
    column_[i + 1] += proximity_ * stiffness_[i + 1] * b;
    column_[i + 2] += proximity_ * stiffness_[i + 2] * c;
    reduce(column_, lu_.column(k));
  }

  bool step() {
    const Work work = lu_work(lu_.m) + passes(4 * lu_.m + 60, n_) + 2 * run_.map.work;
    if (!run_.begin_iteration(work, 0)) {
      return false;
    }
    for (int i = 0; i < n_; ++i) {
      step_[i] = 1 / stiffness_[i];
    }
    for (int c = 0, i = 0, k = 0; i < n_; k += modes_[c], ++c, i += 3) {
      if (modes_[c] == Sliding) {
        const S across = slip_[i + 1] * z_[i + 2] - slip_[i + 2] * z_[i + 1];
        const S along = mu_[c] * z_[i];
        z_[i + 1] = along * slip_[i + 1] - across * slip_[i + 2];
        z_[i + 2] = along * slip_[i + 2] + across * slip_[i + 1];
        fill_column(k, i, 1, mu_[c] * slip_[i + 1], mu_[c] * slip_[i + 2]);
        fill_column(k + 1, i, 0, -slip_[i + 2], slip_[i + 1]);
        lu_.column(k + 1)[k + 1] += (1 - slip_[i]);
        continue;
      }
      for (int j = 0; j < 3; ++j) {
        if (j < modes_[c]) {
          fill_column(k + j, i, j == 0 ? 1 : 0, j == 1 ? 1 : 0, j == 2 ? 1 : 0);
        } else {
          z_[i + j] = 0;
        }
      }
    }
    if (!factor(lu_)) {
      return false;
    }
    multiply(run_.map.M, z_, run_.map.q, w_);
    for (int i = 0; i < n_; ++i) {
      column_[i] = velocity(i);
    }
    reduce(column_, w_);
    for (int c = 0, i = 0, k = 0; i < n_; k += modes_[c], ++c, i += 3) {
      if (modes_[c] == Sliding) {
        w_[k + 1] += (1 - slip_[i]) * (slip_[i + 1] * z_[i + 2] - slip_[i + 2] * z_[i + 1]);
      }
    }
    detail::solve(lu_, w_);
    for (int c = 0, i = 0, k = 0; i < n_; k += modes_[c], ++c, i += 3) {
      if (modes_[c] == Sliding) {
        z_[i] -= w_[k];
        z_[i + 1] -= mu_[c] * slip_[i + 1] * w_[k] - slip_[i + 2] * w_[k + 1];
        z_[i + 2] -= mu_[c] * slip_[i + 2] * w_[k] + slip_[i + 1] * w_[k + 1];
      } else {
        add_scaled(modes_[c], S(-1), w_ + k, z_ + i);
      }
    }
    multiply(run_.map.M, z_, run_.map.q, w_);
    return true;
  }

  Run<S>& run_;
  const int n_;
  const Strided<const S> mu_;
  const S* stiffness_;
  S* z_;
  S* w_;
  S* centre_;
  S* centre_w_;
  S* slip_;
  S* column_;
  S* step_;
  int* modes_;
  Lu<S> lu_;
  S proximity_ = 0;
};

}  // namespace

template <class S>
void run_cone_newton(Run<S>& run, const S* stiffness, S first_proximity, int most_steps) {
  const typename Arena<S>::Scope scope(run.arena);
  ConeNewton<S>(run, stiffness).solve(first_proximity, most_steps);
}

template void run_cone_newton(Run<float>&, const float*, float, int);
template void run_cone_newton(Run<double>&, const double*, double, int);

}  // namespace abut::detail
