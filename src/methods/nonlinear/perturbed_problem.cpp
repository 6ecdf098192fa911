#include "methods/nonlinear/perturbed_problem.hpp"

#include <utility>

#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

/// A row is scaled as if its root were no further off than this many times the size of z. Where
/// its slope vanishes, its value tells more of its units.
template <class S>
constexpr S reach_in_sizes = 64;

/// A column is scaled only for a real difference in units, such as metres beside newtons.
template <class S>
constexpr S column_leeway = 16;

/// The units freeze after this many iterations without progress, since steps that each lower their
/// own merit function can go round in a circle.
constexpr int idle_balancings = 3;

/// The power of two that brings a magnitude to within a factor `leeway` of 1.
template <class S>
S correction(S magnitude, S leeway) {
  const S unit = magnitude > 0 ? power_of_two(magnitude) : 1;
  return clamp(unit, 1 / leeway, leeway) / unit;
}

}  // namespace

template <class S>
PerturbedProblem<S>::PerturbedProblem(Run<S>& solve, S leeway)
    : run(solve), n(run.n), scaling(run), leeway_(leeway) {
  run.arena.carve(Carved<carved::perturbed_problem>{n}, now.x, now.f, trial.x, trial.f, center_,
                  scratch_);
  if (!run.warm()) {
    run.start_from_origin();
  }
  scaling.latest(now.x, now.f);
  violation_ = run.latest().violation.value;
}

template <class S>
bool PerturbedProblem<S>::linearize() {
  if (run.map.q != nullptr) {
    return true;
  }
  if (!linearized_) {
    for (int i = 0; i < n; ++i) {
      scratch_[i] = now.f[i] / scaling.row[i];
    }
    linearized_ = run.map.linearize(scaling.unscaled(now.x), scratch_, run.budget);
  }
  if (linearized_ && lambda_ == 0 && progress_.note(violation_) < idle_balancings &&
      run.budget.spend(4 * product_work())) {
    balance();
  }
  return !run.over();
}

/// Newton's step does not depend on the units, but the choice between x and f in each row does, and
/// so does the merit. Stiff contact in SI units is out of balance by six orders of magnitude.
template <class S>
void PerturbedProblem<S>::balance() {
  const S reach = reach_in_sizes<S> * max(max_abs(n, scaling.unscaled(now.x)), S(1));
  const Columns<S>& J = run.map.M;
  S* row_most = scratch_;
  fill(n, S(0), row_most);
  for (int j = 0; j < n; ++j) {
    for (int i = 0; i < n; ++i) {
      row_most[i] = max(abs(J(i, j)), row_most[i]);
    }
  }
  for (int i = 0; i < n; ++i) {
    const S w = now.f[i] / scaling.row[i];
    scaling.row[i] = correction(max(row_most[i], abs(w) / reach), leeway_);
    now.f[i] = scaling.row[i] * w;
    row_most[i] = 1 / power_of_two(row_most[i]);
  }
  for (int j = 0; j < n; ++j) {
    S most = 0;
    for (int i = 0; i < n; ++i) {
      most = max(abs(J(i, j)) * row_most[i], most);
    }
    const S unit = min(correction(most, column_leeway<S>), 1 / epsilon<S>);
    now.x[j] *= scaling.column[j] / unit;
    scaling.column[j] = unit;
    scaling.lo[j] = run.conditions.lo[j] / unit;
    scaling.hi[j] = run.conditions.hi[j] / unit;
  }
}

template <class S>
void PerturbedProblem<S>::perturb(S lambda) {
  copy(n, now.x, center_);
  lambda_ = lambda;
  damping_ = 1 / (1 + lambda);
}

template <class S>
void PerturbedProblem<S>::reformulate_by_min(const Reformulation<S>& G) const {
  for (int i = 0; i < n; ++i) {
    const S above = now.x[i] - scaling.lo[i];
    const S below = now.x[i] - scaling.hi[i];
    const S f = value(now, i);
    G.value[i] = min(above, max(below, f));
    G.b[i] = below < f && f < above ? 1 : 0;
    G.a[i] = 1 - G.b[i];
  }
}

template <class S>
void PerturbedProblem<S>::column_of(const Reformulation<S>& G, int j, S* column) const {
  const S* entries = run.map.M.column(j);
  const S unit = scaling.column[j] * damping_;
  for (int i = 0; i < n; ++i) {
    column[i] = G.b[i] * (scaling.row[i] * entries[i] * unit);
  }
  column[j] += G.a[j] + G.b[j] * lambda_ * damping_;
}

template <class S>
void PerturbedProblem<S>::multiply_transposed(const Reformulation<S>& G, const S* y, S* out) const {
  for (int i = 0; i < n; ++i) {
    scratch_[i] = scaling.row[i] * G.b[i] * y[i];
  }
  detail::multiply_transposed(run.map.M, scratch_, out);
  for (int j = 0; j < n; ++j) {
    out[j] = out[j] * scaling.column[j] * damping_ + (G.a[j] + G.b[j] * lambda_ * damping_) * y[j];
  }
}

template <class S>
void PerturbedProblem<S>::normal_matrix(const Reformulation<S>& G, S mu, S* column, S* entries,
                                        int stride) const {
  for (int j = 0; j < n; ++j) {
    S* out = entries + std::ptrdiff_t{j} * stride;
    column_of(G, j, column);
    multiply_transposed(G, column, out);
    out[j] += mu;
    for (int i = 0; i < j; ++i) {
      out[i] = entries[j + std::ptrdiff_t{i} * stride];  // Symmetric to the last bit.
    }
  }
}

template <class S>
bool PerturbedProblem<S>::try_step(S t, const S* d) {
  if (!run.budget.spend(passes(10, n))) {
    return false;
  }
  for (int i = 0; i < n; ++i) {
    trial.x[i] = clamp(now.x[i] + t * d[i], scaling.lo[i], scaling.hi[i]);
  }
  return scaling.verify(trial.x, trial.f);
}

template <class S>
void PerturbedProblem<S>::accept() {
  std::swap(now, trial);
  linearized_ = false;
  violation_ = run.latest().violation.value;
}

template class PerturbedProblem<float>;
template class PerturbedProblem<double>;

}  // namespace abut::detail
