// The check of a point: each row's error as a share of its own terms, plus a floor for rounding.
#include "builders/program/program_run.hpp"
#include "linalg/updated_qr.hpp"
#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

/// Added to each size, since products below it lose digits.
template <class S>
constexpr S underflow_size = smallest<S> / epsilon<S>;

/// Along a direction in which H is flat, its terms grow while H x does not, and would make any
/// slope look small. So they count only up to this many times the objective's gradient.
template <class S>
constexpr S curved_reach = 4;

/// Adds c to H x, and its magnitudes to the terms. Returns the objective.
template <class S>
ABUT_KERNEL S add_cost(int size, const S* c, const S* x, S* gradient, S* terms) {
  return vectorized<S>([=](auto use) mutable {
    using Q = typename decltype(use)::type;
    Q objective = Q::zero();
    for (const S* const end = c + size; c != end;) {
      Q cost = read_quad<Q>(c);
      Q curved = load_quad<Q, 1>(gradient);
      write_quad<2>(load_quad<Q, 2>(terms) + abs(cost), terms);
      write_quad<2>(curved + cost, gradient);
      objective = objective + (curved * S(0.5) + cost) * read_quad<Q, 2>(x);
    }
    return objective.sum();
  });
}

}  // namespace

template <class S>
void ProgramRun<S>::confine_x() {
  at_bounds = padded_clamp(first, lo, hi, z);
}

/// Sets w and the objective, and leaves the sum of each row's terms in the scratch.
template <class S>
void ProgramRun<S>::multiply_out() {
  S* const terms = scratch;
  confine_x();
  multiply(this->H, z, w, terms);
  const S cost_size = this->cost_size;
  curved_size_ = padded_max_abs(first, terms);
  gradient_size_ = cost_size > 0 ? cost_size + padded_max_abs(first, w) : curved_size_;
  const S most = curved_reach<S> * gradient_size_;
  if (most < curved_size_) {
    sweep<S>(first, [terms, most](auto at) { at.set(terms, min(at.all(most), at(terms))); });
  }
  objective_ = add_cost(first, c, z, w, terms);
  multiply(this->C, z, w + first, terms + first);
  const S* const multipliers = z + first;
  const auto pushing = [multipliers](int i) { return nonzero_lanes(multipliers + i); };
  for_lanes(rows - first, pushing, [&](int i) {
    const S multiplier = multipliers[i];
    SparseRow<S> row = this->C.row(i);
    const S* entry = &this->C(i, row.extent.first);
    for (int j = row.extent.first; j < row.extent.end; ++j, entry += row.stride) {
      const S term = *entry * multiplier;
      w[j] += term;
      terms[j] += abs(term);
    }
  });
}

/// Sets w again, rounded only once. Returns the largest share of its terms that a row then lost.
template <class S>
S ProgramRun<S>::multiply_out_closely() {
  S lost = 0;
  for (int j = 0; j < n; ++j) {
    CloseSum<S> sum{c[j]};
    sum.add({&this->H(0, j), 1, {0, this->H.cols}}, z);
    sum.add({&this->C(0, j), 1, {0, m}}, z + first);
    w[j] = sum.value();
  }
  for (int i = first; i < first + m; ++i) {
    const CloseSum<S> sum = close_dot(this->row(i), z);
    w[i] = sum.value();
    lost = max(abs((sum.high - w[i]) + sum.low) / sum.terms, lost);
  }
  return lost;
}

template <class S>
ABUT_KERNEL void ProgramRun<S>::measure() {
  const S tolerance = this->tolerance();
  const S size = padded_max_abs(first, z);
  const S floor = noise(size) / tolerance;
  const S idle_floor = min(floor, idle_noise() / tolerance);
  const auto of_constraint = [floor, idle_floor, multipliers = z + first, values = w + first,
                              terms = scratch + first, lo = lo + first, hi = hi + first,
                              norms = norms + first, penalties = this->penalties](auto at) {
    const auto value = at(values);
    const auto [bottom, top] =
        window(at(multipliers), at(penalties), at(lo), at(hi), at.all(0), at.all(infinity<S>));
    const auto nearest = min(top, max(bottom, value));
    const auto least = if_less(at.all(0), at(terms), at.all(floor), at.all(idle_floor));
    const auto size =
        min((at(terms) + abs(nearest)) + (at(norms) * least + at.all(underflow_size<S>)),
            at.all(largest<S>));
    return Totals{abs(value - nearest) / size, nan_unless_finite(at(terms))};
  };
  const auto in_question = [multipliers = z + first, values = w + first, terms = scratch + first,
                            lo = lo + first, hi = hi + first](int i, S) {
    const Lanes lanes = lanes_outside(values + i, lo + i, hi + i) | nonzero_lanes(multipliers + i);
    return load_quad<Quad<S, sizeof(S)>>(terms + i).sum() < infinity<S> ? lanes : all_lanes;
  };
  const Totals<S> primal = totals_in_lanes<S>(rows - first, in_question, of_constraint);

  // A variable with no curvature has its floor from the other rows of the gradient. Otherwise H's
  // diagonal only multiplies noise(0), which is 0 until a size is known.
  const bool curvature_counts = this->curvature != Curvature::Definite || this->known_size != 0;
  const S most_curved = curvature_counts ? padded_max_abs(first, this->diagonal) : 0;
  const S most_terms = gradient_size_ / std::sqrt(tolerance);
  S flat_floor = 0;
  if (this->curvature != Curvature::Definite) {
    const S curved = most_curved * max(size, this->known_size);
    const S scale = gradient_size_ + curved > 0
                        ? max(min(padded_max_abs(first, scratch), most_terms), curved)
                        : 1;
    flat_floor = min(noise_share<S> * scale / tolerance, S(1));
  }
  // Neither an x that has run off nor multipliers that cancel may make any error look small.
  const S most_floor =
      curvature_counts ? max(gradient_size_, most_curved * (noise(0) / tolerance)) : gradient_size_;
  const auto of_variable = [floor, flat_floor, most_floor, most_terms, x = z, gradient = w,
                            terms = scratch, lo = lo, hi = hi, diagonal = this->diagonal](auto at) {
    const auto zero = at.all(0);
    const auto error = skips_strictly_within(at(x), at(lo), at(hi))
                           ? abs(at(gradient))
                           : max(if_less(at(lo), at(x), at(gradient), zero),
                                 if_less(at(x), at(hi), zero - at(gradient), zero));
    const auto least = if_less(zero, at(diagonal), min(at(diagonal) * floor, at.all(most_floor)),
                               at.all(flat_floor));
    return Totals{
        error / (min(at(terms), at.all(most_terms)) + (least + at.all(underflow_size<S>))),
        nan_unless_finite(at(terms) + least)};
  };
  // A row cannot be the worst if, even with no floor, it does better than another.
  const bool in_range = is_finite(most_terms + (most_floor + flat_floor));
  const auto may_be_worst = [in_range, of_others = primal.most, most_terms, gradient = w,
                             terms = scratch](int i, S so_far) {
    const S known = in_range ? max(so_far, of_others) : 0;
    using Q = Quad<S, sizeof(S)>;
    Q error = abs(load_quad<Q>(gradient + i)), own = load_quad<Q, 1>(terms + i);
    return lanes_unless(
        [&](std::size_t k) { return error[k] < known * own[k] && own[k] <= most_terms; });
  };
  const Totals<S> dual = totals_in_lanes<S>(first, may_be_worst, of_variable);
  const S hidden =
      epsilon<S> / 2 * curved_size_ / (curved_reach<S> * most_floor + underflow_size<S>);
  residual_ = primal.sum + dual.sum == 0 && is_finite(hidden)
                  ? max(max(primal.most, dual.most), hidden)
                  : infinity<S>;
  if (this->curvature != Curvature::Definite) {
    residual_ = max(residual_, duality_gap());
  }
}

/// The errors weighted by x and the multipliers, which bound the error in the objective, as a share
/// of its terms. That stays large however far x runs along a ray, in whatever units.
template <class S>
ABUT_NOINLINE S ProgramRun<S>::duality_gap() const {
  const S floor = noise(0) / tolerance();
  S gap = 0;
  S terms = abs(objective_) + underflow_size<S>;
  for (int j = 0; j < n; ++j) {
    const bool held = z[j] == (w[j] > 0 ? lo[j] : hi[j]);
    gap += held ? 0 : abs(w[j] * z[j]);
    terms += abs(z[j]) * (abs(c[j]) + (held ? abs(w[j]) : 0) + this->diagonal[j] * floor);
  }
  for (int i = first; i < first + m; ++i) {
    if (z[i] != 0) {
      const auto [bottom, top] = this->window_at(i, z[i]);
      const S nearest = clamp(w[i], bottom, top);
      gap += abs(z[i] * (w[i] - nearest));
      terms += abs(z[i]) * (abs(nearest) + norms[i] * floor);
    }
  }
  terms += floor * max(gradient_size_, padded_max_abs(first, this->diagonal) * this->known_size);
  return is_finite(terms) ? gap / (curved_reach<S> * terms) : infinity<S>;
}

/// The same for whoever asks, the observer included: it changes nothing that a method relies on.
template <class S>
void ProgramRun<S>::assess() {
  multiply_out();
  measure();
}

template <class S>
bool ProgramRun<S>::evaluate() {
  if (!budget.spend(verify_work())) {
    return false;
  }
  multiply_out();
  return all_finite(rows, scratch);
}

template <class S>
bool ProgramRun<S>::verify(bool closely, S share) {
  if (!budget.spend(verify_work())) {
    return false;
  }
  if (this->curvature == Curvature::None && !this->soft && this->cost_size == 0) {
    fill(m, S(0), z + first);  // With no objective, they are only the rounding of a proximal step.
  }
  assess();
  if (!(residual_ <= tolerance()) && this->known_size == 0 && budget.left() >= 2 * verify_work()) {
    // The floor that the vectors allow is worked out only when it may matter.
    budget.spend(2 * verify_work());
    this->expected_size();
    assess();
  }
  // Passing must leave the true error below twice the tolerance, whatever the rounding was.
  const S rounding = static_cast<S>(n + m + 8) * (epsilon<S> / 2);
  if (is_finite(residual_) && (closely || (rounding > tolerance() && residual_ <= 2 * rounding))) {
    if (!budget.spend(5 * verify_work())) {
      return false;
    }
    const S lost = multiply_out_closely();
    measure();
    residual_ += lost;
  }
  if (has_ray_ ? is_finite(residual_) && feasible() : residual_ <= share * tolerance()) {
    status_ = has_ray_ ? Status::Unbounded : Status::Solved;
  }
  return is_finite(residual_);
}

/// How far the value in w is outside the row's limits, or 0 if the tolerance covers that.
template <class S>
S ProgramRun<S>::violation(int row, S noise) const {
  const S nearest = clamp(w[row], lo[row], hi[row]);
  const S excess = w[row] - nearest;
  const S least = scratch[row] > 0 ? noise : min(noise, idle_noise());
  return abs(excess) <= tolerance() * (scratch[row] + abs(nearest)) + norms[row] * least ? 0
                                                                                         : excess;
}

/// The largest violation of a hard row, over its norm.
template <class S>
S ProgramRun<S>::infeasibility() {
  const S floor = noise(padded_max_abs(first, z));
  S most = 0;
  for (int i = first; i < first + m; ++i) {
    const S distance = this->penalty(i) < infinity<S> ? 0 : abs(violation(i, floor)) / norms[i];
    most = is_finite(distance + scratch[i]) ? max(most, distance) : infinity<S>;
  }
  return most;
}

template <class S>
S ProgramRun<S>::penalty_paid() const {
  S sum = 0;
  for (int i = first; this->soft && i < first + m; ++i) {
    const S excess = abs(violation(i, noise(0)));
    sum += this->penalty(i) < infinity<S> ? this->penalty(i) * excess : 0;
  }
  return sum;
}

template <class S>
S ProgramRun<S>::allowance(int row, S limit, const S* x) {
  const SparseRow<S> entries = this->row(row);
  S terms = abs(limit);
  for (int j = entries.extent.first; j < entries.extent.end; ++j) {
    terms += abs(entries[j] * x[j]);
  }
  return tolerance() * terms;
}

/// Tries one row of the gradient, which spares most solves the whole check of their guess.
template <class S>
bool ProgramRun<S>::guess_looks_wrong() const {
  int j = 0;
  while (j < n && (z[j] == lo[j] || z[j] == hi[j])) {
    ++j;
  }
  if (j == n) {
    return false;
  }
  const S curved = padded_dot(this->H.cols > 0 ? first : 0, &this->H(0, j), z);
  const S pushed = padded_dot(rows - first, &this->C(0, j), z + first);
  const S own = this->diagonal[j] > 0 ? this->diagonal[j] * (abs(z[j]) + 1) : 1;
  return abs((curved + c[j]) + pushed) > 2 * tolerance() * (abs(curved) + abs(c[j]) + own);
}

// NOLINTBEGIN(bugprone-macro-parentheses): S is a type
#define ABUT_INSTANTIATE_RESIDUAL(S)                     \
  template void ProgramRun<S>::confine_x();              \
  template void ProgramRun<S>::assess();                 \
  template bool ProgramRun<S>::evaluate();               \
  template bool ProgramRun<S>::verify(bool, S);          \
  template S ProgramRun<S>::violation(int, S) const;     \
  template S ProgramRun<S>::infeasibility();             \
  template S ProgramRun<S>::penalty_paid() const;        \
  template S ProgramRun<S>::allowance(int, S, const S*); \
  template bool ProgramRun<S>::guess_looks_wrong() const;
// NOLINTEND(bugprone-macro-parentheses)
ABUT_INSTANTIATE_RESIDUAL(float)
ABUT_INSTANTIATE_RESIDUAL(double)

}  // namespace abut::detail
