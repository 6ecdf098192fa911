#include "builders/program/optimality.hpp"

#include "builders/program/program_checks.hpp"
#include "linalg/ldlt.hpp"
#include "linalg/quad.hpp"
#include "linalg/vector.hpp"
#include "problem/conditions.hpp"

namespace abut::detail {
namespace {

/// The median to within a factor of two, by bisecting the exponent. The values are positive.
template <class S>
S rough_median(int count, const S* values) {
  S high = max_abs(count, values);
  S low = high;
  for (int i = 0; i < count; ++i) {
    low = min(low, values[i]);
  }
  while (high > 2 * low) {
    const S middle = std::sqrt(low) * std::sqrt(high);
    int below = 0;
    for (int i = 0; i < count; ++i) {
      below += values[i] <= middle ? 1 : 0;
    }
    (2 * below > count ? high : low) = middle;
  }
  return high;
}

/// error / size, where no error is none at any size.
template <class S>
S share(S error, S size) {
  return error == 0 ? 0 : error / size;
}

}  // namespace

template <class S>
Optimality<S>::Optimality(const ProgramData<S>& program, Arena<S>& arena)
    : variables(program.variables()),
      rows(program.rows()),
      q(arena.take(rows)),
      lo(arena.take(rows)),
      hi(arena.take(rows)),
      program_(program),
      entries_(arena.take(std::ptrdiff_t{rows} * rows)),
      weights_(arena.take(rows)),
      scratch_(arena.take(rows)) {
  for (int j = 0; j < variables; ++j) {
    lo[j] = program.lo.given() ? program.lo[j] : -infinity<S>;
    hi[j] = program.hi.given() ? program.hi[j] : infinity<S>;
    largest_cost_ = max(largest_cost_, abs(program.c[j]));
    for (int i = 0; i < program.H.rows; ++i) {
      largest_curvature_ = max(largest_curvature_, abs(entry(program.H, i, j)));
    }
  }
  state(program.equalities, variables, -infinity<S>);
  state(program.inequalities, variables + program.equalities.count(), 0);

  const S unconstrained = largest_curvature_ > 0 ? largest_cost_ / largest_curvature_ : 0;
  const S size = max(size_from_constraints(), unconstrained);
  expected_size_ = size > 0 ? min(size, largest<S> * epsilon<S>) : 1;
  weigh_empty_rows(program.equalities, variables);
  weigh_empty_rows(program.inequalities, variables + program.equalities.count());
  const S stiffness = max(largest_cost_ / expected_size_, largest_curvature_);
  weigh_objective(stiffness > 0 ? 1 / power_of_two(stiffness) : 1);
}

template <class S>
void Optimality<S>::state(const Constraints<S>& constraints, int first_row, S least_multiplier) {
  for (int k = 0; k < constraints.count(); ++k) {
    const int row = first_row + k;
    S most = 0;
    for (int j = 0; j < variables; ++j) {
      most = max(most, abs(entry(constraints.matrix, k, j)));
    }
    const S limit = constraints.limits[k];
    const bool off = limit == infinity<S>;
    // The second term keeps the weighted limit from overflowing.
    const S unit = off ? 1 : max(most, abs(limit) * (4 / largest<S>));
    weights_[row] = most > 0 || off ? 1 / power_of_two(unit) : 0;
    for (int j = 0; j < variables; ++j) {
      at(j, row) = off ? 0 : weights_[row] * entry(constraints.matrix, k, j);
      at(row, j) = -at(j, row);
    }
    fill(rows - variables, S(0), &at(variables, row));
    q[row] = off ? 0 : weights_[row] * limit;
    lo[row] = least_multiplier;
    hi[row] = off ? 0 : infinity<S>;
  }
}

/// A row of zeros has no unit of its own, and holds or fails outright. Its limit is made as large
/// as x, so that no tolerance hides a failure.
template <class S>
void Optimality<S>::weigh_empty_rows(const Constraints<S>& constraints, int first_row) {
  for (int k = 0; k < constraints.count(); ++k) {
    const S limit = constraints.limits[k];
    if (weights_[first_row + k] == 0) {
      weights_[first_row + k] = limit == 0 ? 1 : power_of_two(expected_size_ / abs(limit));
      q[first_row + k] = weights_[first_row + k] * limit;
    }
  }
}

/// How far x must be from 0 at least, or how far the constraints and bounds typically are. A median
/// is misled neither by limits of 1e20 that stand for none, nor by 1e-17 that stands for 0.
template <class S>
S Optimality<S>::size_from_constraints() {
  int count = 0;
  for (int i = 0; i < rows; ++i) {
    S distance = i < variables ? 0 : abs(q[i]);
    if (i < variables) {
      least_size_ = max(least_size_, abs(clamp(S(0), lo[i], hi[i])));
      distance = max(is_finite(lo[i]) ? abs(lo[i]) : 0, is_finite(hi[i]) ? abs(hi[i]) : 0);
    } else if (q[i] < 0 || lo[i] < 0) {
      least_size_ = max(least_size_, distance);
    }
    if (distance >= smallest<S>) {
      scratch_[count++] = distance;
    }
  }
  return max(least_size_, rough_median(count, scratch_));
}

template <class S>
void Optimality<S>::weigh_objective(S weight) {
  objective_weight_ = weight;
  const MatrixData<S>& H = program_.H;
  for (int j = 0; j < variables; ++j) {
    q[j] = weight * program_.c[j];
    for (int i = 0; i < variables; ++i) {
      at(i, j) = program_.quadratic ? (weight * entry(H, i, j) + weight * entry(H, j, i)) / 2 : 0;
    }
  }
}

template <class S>
bool Optimality<S>::convex(Arena<S> scratch) const {
  if (largest_curvature_ == 0) {
    return true;
  }
  constexpr S rounding = 8 * epsilon<S>;  // Of forming a singular J'J, and of factoring it.
  const int size = padded(variables);
  const Ldlt<S> factors{scratch.take_aligned(std::ptrdiff_t{size} * size), scratch.take(size),
                        variables};
  int* order = scratch.take_ints(size);
  S* shift = scratch.take(size);
  for (int i = 0; i < size; ++i) {
    order[i] = i < variables ? i : 0;
    const S diagonal = abs(matrix()(order[i], order[i]));
    shift[i] =
        rounding * (static_cast<S>(variables) * diagonal + objective_weight_ * largest_curvature_);
  }
  return factor(factors, matrix(), order, shift);
}

/// Both are capped by what the data suggest, lest an x that has run off make any error look small.
template <class S>
Sizes<S> Optimality<S>::sizes(const S* z) const {
  const S primal = min(max(max_abs(variables, z), least_size_), expected_size_);
  if (largest_cost_ == 0) {
    return {primal, objective_weight_ * largest_curvature_ * primal};
  }
  S dual = objective_weight_ * largest_cost_;
  for (int j = 0; largest_curvature_ > 0 && j < variables; ++j) {
    dual = max(dual, max_abs(variables, matrix().column(j)) * min(abs(z[j]), primal));
  }
  return {primal, dual};
}

template <class S>
S Optimality<S>::residual(const S* z, Sizes<S> sizes, S* w) const {
  multiply_closely(matrix(), z, q, w, scratch_);
  S most = 0;
  for (int i = 0; i < rows; ++i) {
    const S z_size = i < variables ? sizes.primal : sizes.dual;
    const S w_size = i < variables ? sizes.dual : sizes.primal;
    most = max(most, abs(min(share(z[i] - lo[i], z_size),
                             max(share(z[i] - hi[i], z_size), share(w[i], w_size)))));
  }
  return all_finite(rows, w) ? most : infinity<S>;
}

template <class S>
bool Optimality<S>::is_ray(const S* d, S tolerance) const {
  const S allowed = tolerance * max_abs(variables, d);
  for (int j = 0; j < rows; ++j) {
    const S* column = matrix().column(j);
    const S slope = dot(variables, column, d);
    const bool inequality = j >= variables && lo[j] == 0;
    if (!((inequality ? slope : abs(slope)) <= allowed * max_abs(variables, column))) {
      return false;
    }
  }
  return dot(variables, q, d) < 0;
}

template <class S>
S Optimality<S>::objective(const S* x) const {
  S sum = 0;
  for (int j = 0; j < variables; ++j) {
    S curvature = 0;
    for (int i = 0; i < program_.H.rows; ++i) {
      curvature += entry(program_.H, i, j) * x[i];
    }
    sum += (curvature / 2 + program_.c[j]) * x[j];
  }
  return sum;
}

template <class S>
ProblemData<S> Optimality<S>::problem() const {
  ProblemData<S> data;
  data.n = rows;
  data.M = {entries_, rows, rows, 1, rows};
  data.q = {q, rows};
  data.lo = {lo, rows};
  data.hi = {hi, rows};
  return data;
}

template class Optimality<float>;
template class Optimality<double>;

}  // namespace abut::detail
