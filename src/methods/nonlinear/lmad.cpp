#include "methods/nonlinear/lmad.hpp"

#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

// Section 5.1's values.
template <class S>
constexpr S lmad_beta = static_cast<S>(0.55);
template <class S>
constexpr S sigma1 = 0.5;
template <class S>
constexpr S sigma2 = static_cast<S>(1e-4);
template <class S>
constexpr S alpha = by_precision<S>(0x1p-12F, 0x1p-26);  // The root of epsilon.
template <class S>
constexpr S cos_theta = static_cast<S>(0.8660254);  // Of pi / 6.

/// H's entries are near 1, so a smaller pivot is rounding, and a smaller mu is lost in H'H.
template <class S>
constexpr S least_relative_pivot = 64 * epsilon<S>;
template <class S>
constexpr S least_mu = 16 * epsilon<S>;

/// Passes over a vector that one evaluation of the merit is worth: a root and three quotients.
constexpr int merit_passes = 12;

/// A function of two arguments, and its derivatives by each.
template <class S>
struct Slopes {
  S value, first, second;
};

/// Fischer and Burmeister's a + b - sqrt(a^2 + b^2), which has the sign of min(a, b).
template <class S>
Slopes<S> soft_min(S a, S b) {
  if (a == infinity<S>) {
    return {b, 0, 1};
  }
  const S root = hypot(a, b);
  if (root == 0) {
    return {0, 0.5, 0.5};
  }
  const S sum = a + b;
  return {sum > 0 ? 2 * a / (sum + root) * b : sum - root, 1 - a / root, 1 - b / root};
}

/// One row of Phi, with its derivatives by x and by f. For a box the function is applied twice.
template <class S>
ABUT_NOINLINE Slopes<S> phi(S x, S f, S lo, S hi) {
  if (lo == hi) {
    return {x - lo, 1, 0};
  }
  const Slopes<S> upper = soft_min(hi - x, -f);
  const Slopes<S> both = soft_min(x - lo, -upper.value);
  return {both.value, both.first + both.second * upper.first, both.second * upper.second};
}

}  // namespace

template <class S>
Lmad<S>::Lmad(PerturbedProblem<S>& problem)
    : fischer_burmeister(problem.run.arena, problem.n),
      alternative(problem.run.arena, problem.n),
      lu{problem.run.arena.take_aligned(std::ptrdiff_t{padded(problem.n)} * problem.n), nullptr,
         problem.n},
      problem_(problem) {
  problem.run.arena.carve(Carved<carved::lmad>{problem.n}, direction, lu.swaps, gradient_, column_,
                          rows_);
}

template <class S>
S Lmad<S>::merit(const typename PerturbedProblem<S>::Point& at) const {
  const Scaling<S>& scaling = problem_.scaling;
  S sum = 0;
  for (int i = 0; i < problem_.n; ++i) {
    const S value = phi(at.x[i], problem_.value(at, i), scaling.lo[i], scaling.hi[i]).value;
    sum += value * value;
  }
  return sum / 2;
}

template <class S>
bool Lmad<S>::begin_iteration() {
  const int n = problem_.n;
  const Work own = problem_.product_work() + passes(merit_passes + 8, n);
  if (!problem_.run.begin_iteration(own, 0) || !problem_.linearize()) {
    return false;
  }
  const Reformulation<S>& Phi = fischer_burmeister;
  for (int i = 0; i < n; ++i) {
    const Slopes<S> row = phi(problem_.now.x[i], problem_.value(problem_.now, i),
                              problem_.scaling.lo[i], problem_.scaling.hi[i]);
    Phi.value[i] = row.value;
    Phi.a[i] = row.first;
    Phi.b[i] = row.second;
  }
  merit_ = dot(n, Phi.value, Phi.value) / 2;
  problem_.multiply_transposed(Phi, Phi.value, gradient_);
  return merit_ > 0 && is_finite(merit_);
}

template <class S>
bool Lmad<S>::promising() {
  const int n = problem_.n;
  if (!problem_.run.budget.spend(problem_.product_work() + passes(8, n))) {
    return false;
  }
  problem_.multiply_transposed(alternative, alternative.value, column_);
  return dot(n, column_, gradient_) > cos_theta<S> * norm(n, column_) * norm(n, gradient_);
}

/// Solves H d = -G, which is (15) for a vanishing mu without the squared condition number. Rows of
/// H that hold only a diagonal entry stay out of the factors. False if H is nearly singular.
template <class S>
bool Lmad<S>::find_newton_direction(const Reformulation<S>& G) {
  const int n = problem_.n;
  int count = 0;
  for (int i = 0; i < n; ++i) {
    rows_[count] = i;
    count += G.b[i] != 0 ? 1 : 0;
    direction[i] = G.b[i] != 0 ? 0 : -G.value[i] / G.a[i];
  }
  if (problem_.run.over() ||
      !problem_.run.budget.spend(3 * problem_.product_work() + lu_work(count) +
                                 passes(2 * count, count))) {
    return false;
  }
  const Lu<S> reduced{lu.entries, lu.swaps, count};
  S* rest = problem_.trial.x;
  for (int k = 0; k < count; ++k) {
    rest[k] = -G.value[rows_[k]];
  }
  for (int j = 0, packed = 0; j < n; ++j) {
    if (G.b[j] == 0 && direction[j] == 0) {
      continue;
    }
    problem_.column_of(G, j, column_);
    S* gathered = G.b[j] != 0 ? reduced.column(packed++) : column_;
    for (int k = 0; k < count; ++k) {
      gathered[k] = column_[rows_[k]];
    }
    if (G.b[j] == 0) {
      add_scaled(count, -direction[j], gathered, rest);
    }
  }
  if (!factor(reduced)) {
    return false;
  }
  for (int k = 0; k < count; ++k) {
    if (abs(reduced.column(k)[k]) * least_relative_pivot < S >> 1) {
      return false;  // The factors hold the reciprocals of the pivots.
    }
  }
  solve(reduced, rest);
  for (int k = 0; k < count; ++k) {
    direction[rows_[k]] = rest[k];
  }
  return all_finite(n, direction);
}

template <class S>
bool Lmad<S>::find_direction(const Reformulation<S>& G) {
  return find_newton_direction(G) || find_damped_direction(G);
}

template <class S>
bool Lmad<S>::find_damped_direction(const Reformulation<S>& G) {
  const int n = problem_.n;
  Budget& budget = problem_.run.budget;
  if (problem_.run.over() ||
      !budget.spend(problem_.normal_matrix_work() + lu_work(n) + 3 * problem_.product_work())) {
    return false;
  }
  // The paper's mu, but falling with G, as theorem 5.3 asks for fast convergence.
  const S paper_mu = static_cast<S>(1e-2) / static_cast<S>(budget.iterations());
  const S mu = max(min(dot(n, G.value, G.value), paper_mu), least_mu<S>);
  problem_.normal_matrix(G, mu, column_, lu.entries, padded(n));
  problem_.multiply_transposed(G, G.value, direction);
  for (int i = 0; i < n; ++i) {
    direction[i] = -direction[i];
    // With the blocked variables held, the direction still descends after its projection.
    if (problem_.now.x[i] == (direction[i] < 0 ? problem_.scaling.lo : problem_.scaling.hi)[i]) {
      for (int j = 0; j < n; ++j) {
        lu.column(j)[i] = i == j ? 1 : 0;
      }
      direction[i] = 0;
    }
  }
  if (!factor(lu)) {
    return false;
  }
  solve(lu, direction);
  return all_finite(n, direction);
}

template <class S>
void Lmad<S>::try_step(S t) {
  const bool defined = problem_.run.budget.spend(passes(merit_passes + 2, problem_.n)) &&
                       problem_.try_step(t, direction) && !problem_.run.over();
  trial_merit_ = defined ? merit(problem_.trial) : infinity<S>;
}

template <class S>
bool Lmad<S>::take_full_step() {
  try_step(1);
  const bool halved = trial_merit_ <= sigma1<S> * merit_;
  if (halved) {
    problem_.accept();
  }
  return halved;
}

/// Armijo's rule, once the full step has been tried. The slope is taken along the step that was
/// made, which the bounds may have bent.
template <class S>
bool Lmad<S>::backtrack(int trials) {
  S t = 1;
  for (int k = 0; k < trials && !problem_.run.over(); ++k, t *= lmad_beta<S>) {
    if (k > 0) {
      try_step(t);
    }
    if (trial_merit_ < merit_) {
      S slope = 0;
      for (int i = 0; i < problem_.n; ++i) {
        slope += gradient_[i] * (problem_.trial.x[i] - problem_.now.x[i]);
      }
      if (trial_merit_ <= merit_ + sigma2<S> * slope) {
        problem_.accept();
        return true;
      }
    }
  }
  return false;
}

template <class S>
bool Lmad<S>::search_along_direction(int trials) {
  const int n = problem_.n;
  if (take_full_step()) {
    return true;
  }
  if (problem_.run.over() || !problem_.run.budget.spend(passes(10, n))) {
    return false;
  }
  const S steepness = norm(n, gradient_);
  const S length = norm(n, direction);
  const bool descends = length >= alpha<S> * steepness &&
                        dot(n, direction, gradient_) <= -alpha<S> * length * steepness;
  return descends && backtrack(trials);
}

/// The paper's step has length 1. This one has the length at which a linear model of |Phi| is 0,
/// whatever the units.
template <class S>
bool Lmad<S>::search_along_gradient(int trials) {
  const int n = problem_.n;
  if (problem_.run.over() || !problem_.run.budget.spend(passes(8, n))) {
    return false;
  }
  const S steepness = norm(n, gradient_);
  for (int i = 0; i < n; ++i) {
    direction[i] = -(gradient_[i] / steepness) * (2 * merit_ / steepness);
  }
  return steepness > 0 && (take_full_step() || backtrack(trials));
}

template class Lmad<float>;
template class Lmad<double>;

}  // namespace abut::detail
