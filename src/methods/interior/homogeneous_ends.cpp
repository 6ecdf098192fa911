#include "methods/interior/homogeneous_ends.hpp"

#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

/// Makes a singular block regular. Far above rounding, and far below what masses of 1 : 10,000
/// give.
template <class S>
constexpr S block_shift = by_precision<S>(1e-5F, 1e-11);

/// Solves with the shifted block; the second removes what the shift left of the first.
constexpr int corrections = 2;

/// A monotone matrix stays monotone only if its rows are scaled as its columns are, and balancing
/// treats its two sides nearly alike. Where they differ widely, the rows had units of their own,
/// and it is the balanced matrix that may be monotone.
template <class S>
void scale_symmetrically(Scaling<S>& scaling) {
  constexpr S nearly = 16;
  const int n = scaling.run.n;
  const S ratio = scaling.row[0] / scaling.column[0];
  for (int i = 0; i < n; ++i) {
    const S mismatch = scaling.row[i] / scaling.column[i] / ratio;
    if (!(mismatch <= nearly && mismatch * nearly >= 1)) {
      return;
    }
  }
  for (int i = 0; i < n; ++i) {
    scaling.row[i] = power_of_two(ratio * scaling.column[i]);
  }
}

template <class S>
void verify_answer(Equations<S>& equations, S* x, S* change) {
  for (int k = 0; k < corrections; ++k) {
    if (!equations.evaluate(x, change) || equations.run.over() || !equations.solve(change, 0)) {
      return;
    }
    add_scaled(equations.n, S(-1), change, x);
  }
  equations.evaluate(x, nullptr);
}

/// As tau vanishes, M x is s, which is 0 in the block: x is in its null space. For a monotone M
/// that makes M'x = -s.
template <class S>
void verify_certificate(Equations<S>& equations, const Scaling<S>& scaling, S* x, S* change) {
  Run<S>& run = equations.run;
  for (int k = 0; k < corrections; ++k) {
    if (!run.budget.spend(3 * run.map.work)) {
      return;
    }
    fill(run.n, S(0), change);
    for (int j = 0; j < run.n; ++j) {
      for (int i = 0; i < run.n; ++i) {
        change[i] += scaling(i, j) * x[j];
      }
    }
    if (!equations.solve(change, 0)) {
      return;
    }
    add_scaled(run.n, S(-1), change, x);
  }
  const S noise = 1024 * epsilon<S> * max_abs(run.n, x);
  for (int i = 0; i < run.n; ++i) {
    x[i] = x[i] > noise ? scaling.row[i] * x[i] : 0;
  }
  run.verify_certificate(x);
}

}  // namespace

template <class S>
Guess<S> survey_guess(Equations<S>& equations, Scaling<S>& scaling, S* x, S* f) {
  Run<S>& run = equations.run;
  if (!run.budget.spend(run.map.work + passes(16, run.n)) ||
      !(run.warm() || run.start_from_origin())) {
    return {};
  }
  scale_symmetrically(scaling);
  scaling.latest(x, f);
  Guess<S> guess;
  if (run.map.q == nullptr) {
    if (!equations.linearize(x, f)) {
      return {};
    }
    S most = 0;
    for (int j = 0; j < run.n; ++j) {
      most = max(max_abs(run.n, run.map.M.column(j)), most);
    }
    // A slope that vanishes at the guess says nothing of the distance to the answer.
    constexpr S reach_in_sizes = 64;
    guess.slope = max(most, max_abs(run.n, f) / (reach_in_sizes * max(max_abs(run.n, x), S(1))));
  }
  for (int i = 0; i < run.n; ++i) {
    x[i] -= scaling.lo[i];
    guess.violation = max(abs(min(x[i], f[i] / guess.slope)), guess.violation);
  }
  return guess;
}

template <class S>
void round_to_partition(Equations<S>& equations, const Scaling<S>& scaling, HomogeneousPoint<S> now,
                        HomogeneousPoint<S> before, S* scratch) {
  const int n = equations.n;
  if (equations.run.over() || !equations.run.budget.spend(passes(12, n))) {
    return;
  }
  // Tapia's indicator: whichever of a pair shrinks more slowly stays positive, in any units.
  const auto stays = [&](int i) { return now.x[i] / before.x[i] > now.s[i] / before.s[i]; };
  const bool solvable = stays(n);
  S* point = before.x;
  S* shift = before.s;
  for (int i = 0; i < n; ++i) {
    const bool basic = stays(i);
    const S x = basic ? now.x[i] : 0;
    point[i] = solvable ? scaling.lo[i] + x / now.x[n] : x;
    shift[i] = basic ? block_shift<S> : infinity<S>;
  }
  if (!equations.factor(shift)) {
    return;
  }
  if (solvable) {
    verify_answer(equations, point, scratch);
  } else {
    verify_certificate(equations, scaling, point, scratch);
  }
}

template Guess<float> survey_guess(Equations<float>&, Scaling<float>&, float*, float*);
template Guess<double> survey_guess(Equations<double>&, Scaling<double>&, double*, double*);
template void round_to_partition(Equations<float>&, const Scaling<float>&, HomogeneousPoint<float>,
                                 HomogeneousPoint<float>, float*);
template void round_to_partition(Equations<double>&, const Scaling<double>&,
                                 HomogeneousPoint<double>, HomogeneousPoint<double>, double*);

}  // namespace abut::detail
