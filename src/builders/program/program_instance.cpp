#include "builders/program/program_instance.hpp"

#include "linalg/vector.hpp"
#include "problem/conditions.hpp"

namespace abut::detail {
namespace {

/// Of the positive values that are not far beyond the least, to within a factor of two, by
/// bisecting the exponent.
template <class S>
S rough_median(int count, S* values) {
  S low = infinity<S>;
  for (int i = 0; i < count; ++i) {
    low = min(low, values[i]);
  }
  for (int i = count - 1; i >= 0; --i) {
    if (is_far(values[i], low)) {
      values[i] = values[--count];
    }
  }
  S high = max_abs(count, values);
  while (high > 2 * low) {
    const S middle = std::sqrt(low) * std::sqrt(high);
    int below = 0;
    for (int i = 0; i < count; ++i) {
      below += values[i] <= middle ? 1 : 0;
    }
    (2 * below >= count ? high : low) = middle;
  }
  return high;
}

/// Names the fault in a row's limits.
template <class S>
ABUT_NOINLINE ProgramFlaw limit_flaw(const ProgramInstance<S>& p, int row, int equalities) {
  const Fault fault = check_bounds(p.lo[row], p.hi[row]);
  const int constraint = row - p.first;
  if (constraint < 0) {
    return {{fault, row}, to_string(fault)};
  }
  if (constraint < equalities) {
    return {{Fault::NonFiniteVector, constraint}, "b has a NaN or an infinity"};
  }
  const int i = constraint - equalities;
  if (!(p.hi[row] > -infinity<S>)) {
    return {{Fault::NonFiniteVector, i}, "h has a NaN or minus infinity"};
  }
  return p.lo[row] < infinity<S>
             ? ProgramFlaw{{Fault::EmptyBounds, i}, "l is above h"}
             : ProgramFlaw{{Fault::NonFiniteVector, i}, "l has a NaN or infinity"};
}

}  // namespace

template <class S>
ProgramFlaw ProgramInstance<S>::load_vectors(const ProgramData<S>& program) {
  const int equalities = program.equalities.count();
  const int from = first + equalities;
  load_padded(program.c, first, S(0), c);
  load_padded(program.lo, first, -infinity<S>, lo);
  load_padded(program.hi, first, infinity<S>, hi);
  if (equalities > 0) {
    load_padded(program.equalities.limits, equalities, S(0), lo + first);
    load_padded(program.equalities.limits, equalities, S(0), hi + first);
    fill(equalities, infinity<S>, penalties);
  }
  load_padded(program.l, rows - from, -infinity<S>, lo + from);
  load_padded(program.inequalities.limits, rows - from, infinity<S>, hi + from);
  load_padded(program.penalties, rows - from, infinity<S>, penalties + equalities);

  cost_size = padded_magnitude(first, c);
  if (!is_finite(cost_size)) {
    return {{Fault::NonFiniteVector, first_non_finite(n, c)}, "c has a NaN or an infinity"};
  }
  for (int i = 0; i < program.penalties.size; ++i) {
    if (!(program.penalties[i] > 0)) {
      return {{Fault::BadParameter, i},
              "a penalty is not positive; an infinite one keeps a row hard"};
    }
  }
  soft = program.penalties.given();
  return are_ordered(rows, lo, hi) ? ProgramFlaw{} : mend_limits(equalities);
}

/// Limits that cross by rounding are equal.
template <class S>
ABUT_NOINLINE ProgramFlaw ProgramInstance<S>::mend_limits(int equalities) {
  for (int i = 0; i < rows; ++i) {
    const S width = hi[i] - lo[i];
    if (width >= 0) {
      continue;
    }
    if (!is_finite(width) ||
        -width > noise_share<S> * max(abs(hi[i]), norms[i] * min(expected_size(), S(1)))) {
      return limit_flaw(*this, i, equalities);
    }
    lo[i] = hi[i];
  }
  return {};
}

template <class S>
S ProgramInstance<S>::free_size() const {
  S size = 0;
  for (int j = 0; j < n; ++j) {
    size = c[j] != 0 ? max(size, abs(c[j] / this->diagonal[j])) : size;
  }
  return size > 0 ? min(size, S(1)) : 1;
}

template <class S>
S ProgramInstance<S>::expected_size() {
  if (known_size == 0) {
    const S unlimited = free_size();
    const S least = max(noise_share<S> * unlimited, smallest<S>);
    int count = 0;
    for (int i = 0; i < rows; ++i) {
      const S below = is_limit(i, lo[i]) ? abs(lo[i]) / norms[i] : 0;
      const S above = is_limit(i, hi[i]) ? abs(hi[i]) / norms[i] : 0;
      const S nearer = min(below, above);
      const S farther = max(below, above);
      const S distance = nearer > least && is_far(farther, nearer) ? nearer : farther;
      if (distance > least) {
        scratch[count++] = distance;
      }
    }
    known_size = count > 0 ? rough_median(count, scratch) : unlimited;
  }
  return known_size;
}

template struct ProgramInstance<float>;
template struct ProgramInstance<double>;

}  // namespace abut::detail
