#include "linalg/band.hpp"
#include "linalg/vector.hpp"
#include "methods/interior/equations.hpp"

namespace abut::detail {
namespace {

/// Entries of y this far below the largest are what rounding left of a 0.
template <class S>
constexpr S noise = by_precision<S>(1e-5F, 1e-11);

}  // namespace

template <class S>
FeasibilityEquations<S>::FeasibilityEquations(const Scaling<S>& scaling, S* storage)
    : Equations<S>(scaling.run, 2 * scaling.run.n),
      scaling_(scaling),
      bandwidth_(scaling.run.map.M.width() - 1),
      entries_(storage) {
  scaling.run.arena.carve(Carved<carved::feasibility_scratch>{scaling.run.n}, weights_, scratch_);
  const int n = this->run.n;
  S* lo = nullptr;
  S* hi = nullptr;
  scaling.run.arena.carve(Carved<carved::feasibility_bounds>{2 * n}, lo, hi);
  for (int i = 0; i < n; ++i) {
    lo[i] = scaling.lo[i];
    hi[i] = scaling.hi[i];
    lo[n + i] = lo[i] == -infinity<S> ? -infinity<S> : 0;
    hi[n + i] = hi[i] == infinity<S> ? infinity<S> : 0;
  }
  this->lo = lo;
  this->hi = hi;
}

/// Closely, since A'y must come to 0 within the last bits of y, however large x has grown.
template <class S>
void FeasibilityEquations<S>::add_product(S sign, Side side, const S* x, S* out) const {
  const Columns<S>& M = this->run.map.M;
  for (int i = 0; i < M.n; ++i) {
    S high = out[i];
    S low = 0;
    const int end = M.end(i);
    for (int j = M.first(i); j < end; ++j) {
      const S entry = side == Side::Transposed ? scaling_(j, i) : scaling_(i, j);
      if (entry != 0) {
        add_product_closely(entry, sign * x[j], high, low);
      }
    }
    out[i] = high + low;
  }
}

template <class S>
bool FeasibilityEquations<S>::evaluate(const S* x, S* f) {
  Run<S>& run = this->run;
  const int n = run.n;
  const S* y = x + n;
  if (feasible_ || !run.budget.spend(products_work())) {
    return false;
  }
  for (int i = 0; i < n; ++i) {
    f[i] = 0;
    f[n + i] = scaling_.row[i] * run.map.q[i];
  }
  add_product(-1, Side::Transposed, y, f);
  add_product(1, Side::Plain, x, f + n);
  feasible_ = true;
  for (int i = 0; i < n; ++i) {
    const S shortfall = clamp(-f[n + i], this->lo[n + i], this->hi[n + i]);
    feasible_ = feasible_ && abs(shortfall) <= scaling_.row[i] * run.allowed();
    f[n + i] += y[i];
  }
  verify(y);
  return !feasible_ && all_finite(2 * n, f);
}

template <class S>
void FeasibilityEquations<S>::verify(const S* y) {
  const int n = this->run.n;
  const S least = noise<S> * max_abs(n, y);
  for (int i = 0; i < n; ++i) {
    scratch_[i] = abs(y[i]) > least ? scaling_.row[i] * y[i] : 0;
  }
  this->run.verify_certificate(scratch_);
}

/// Only y matters here. It is projected on A'y = 0 in the columns that are not struck out. Whatever
/// then has the wrong sign, as degenerate entries do by a hair, is held at 0 and the rest projected
/// again.
template <class S>
void FeasibilityEquations<S>::solve_face(S* x, S* shift, S* step) {
  constexpr int most_faces = 6;
  constexpr int refinements = 4;
  Run<S>& run = this->run;
  const int n = run.n;
  S* y = x + n;
  const S start = max_abs(n, y);
  for (int face = 1; factor(shift); ++face) {
    for (int k = 0;; ++k) {
      // A y that vanishes was no certificate to begin with.
      if (run.over() || !(max_abs(n, y) > start / 64) || !run.budget.spend(products_work())) {
        return;
      }
      fill(2 * n, S(0), step);
      add_product(1, Side::Transposed, y, step);
      if (k == refinements) {
        break;
      }
      // The first steps also solve A x + b + y = 0, which keeps q'y negative.
      if (k < 2 && face == 1) {
        for (int i = 0; i < n; ++i) {
          step[n + i] = -scaling_.row[i] * run.map.q[i];
        }
        add_product(-1, Side::Plain, x, step + n);
        add_scaled(n, S(-1), y, step + n);
      }
      if (!solve(step, 0)) {
        return;
      }
      add_scaled(2 * n, S(1), step, x);
      verify(y);
    }
    if (face == most_faces || !tighten(y, step, shift) || !run.begin_iteration(0, work(n))) {
      return;
    }
  }
}

/// False if nothing was left to hold at 0.
template <class S>
bool FeasibilityEquations<S>::tighten(S* y, const S* slopes, S* shift) const {
  const int n = this->run.n;
  const S least = noise<S> * max_abs(n, y);
  bool changed = false;
  for (int i = 0; i < n; ++i) {
    if (y[i] != 0 && !(abs(clamp(y[i], this->lo[n + i], this->hi[n + i])) > least)) {
      y[i] = 0;
      shift[n + i] = infinity<S>;
      changed = true;
    }
    const bool unbounded = (slopes[i] > -least && this->hi[i] == infinity<S>) ||
                           (slopes[i] < least && this->lo[i] == -infinity<S>);
    if (unbounded && shift[i] == infinity<S>) {
      shift[i] = epsilon<S>;
      changed = true;
    }
  }
  return changed;
}

/// Of a product with A and one with A', and the passes around them.
template <class S>
Work FeasibilityEquations<S>::products_work() const {
  return 24 * this->run.map.work + passes(16, this->run.n);
}

template <class S>
Work FeasibilityEquations<S>::work(int /*rows*/) const {
  const Run<S>& run = this->run;
  return (bandwidth_ / 2 + 6) * run.map.work + band_ldlt_work(run.n, bandwidth_);
}

/// The lower half of A' W A, with its diagonal raised by this share.
template <class S>
ABUT_OWN_FRAME Columns<S> FeasibilityEquations<S>::normal_matrix(S raise) const {
  const Columns<S>& M = this->run.map.M;
  const Columns<S> normal{entries_, bandwidth_, M.n, bandwidth_};
  for (int j = 0; j < M.n; ++j) {
    const int end = M.end(j);
    for (int k = M.first(j); k < end; ++k) {
      scratch_[k] = weights_[k] * scaling_(k, j) * scaling_.row[k];
    }
    S* column = entries_ + std::ptrdiff_t{j} * bandwidth_;
    for (int i = j; i < normal.end(j); ++i) {
      const int first = M.first(i);
      column[i] = dot(end - first, M.column(i) + first, scratch_ + first) * scaling_.column[i];
    }
    column[j] += raise * column[j];
  }
  return normal;
}

/// Eliminates y, which leaves diag(shift) + A' W A. A dense matrix is a band of full width.
template <class S>
bool FeasibilityEquations<S>::factor(const S* shift) {
  const int n = this->run.n;
  // The product squares A's condition, so the diagonal gets no more than rounding makes it need.
  for (S raise = 2 * epsilon<S>; raise < 1 && this->run.budget.spend(work(n)); raise *= 16) {
    for (int i = 0; i < n; ++i) {
      weights_[i] = 1 / (1 + shift[n + i]);
    }
    if (detail::factor(BandLdlt<S>{entries_, n, bandwidth_}, normal_matrix(raise), shift)) {
      return true;
    }
  }
  return false;
}

template <class S>
bool FeasibilityEquations<S>::solve(S* x, S /*share*/) {
  const int n = this->run.n;
  S* y = x + n;
  if (!this->run.budget.spend(products_work() + 2 * this->run.map.work)) {
    return false;
  }
  for (int i = 0; i < n; ++i) {
    scratch_[i] = weights_[i] * y[i];
  }
  add_product(1, Side::Transposed, scratch_, x);
  detail::solve(BandLdlt<S>{entries_, n, bandwidth_}, x);
  add_product(-1, Side::Plain, x, y);
  for (int i = 0; i < n; ++i) {
    y[i] *= weights_[i];
  }
  return all_finite(2 * n, x);
}

template class FeasibilityEquations<float>;
template class FeasibilityEquations<double>;

}  // namespace abut::detail
