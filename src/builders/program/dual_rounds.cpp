// The rounds of the dual active-set method: the warm start, refinement, and the proximal steps of a
// singular H.
#include <utility>

#include "builders/program/dual_active_set.hpp"
#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

/// A linear program's first step is this many times as long as x is expected to be. A longer one
/// takes fewer rounds, but loses more digits in each.
template <class S>
constexpr S stride = by_precision<S>(64, 16384);

/// Rounds that may pass with neither a lower objective nor half the residual.
constexpr int idle_rounds = 4;

}  // namespace

/// Whether the dual objective falls from 0 towards the guessed multipliers, as it may when the rows
/// of a horizon have moved on. That takes a cold start's first scan, which then goes on.
template <class S>
ABUT_OWN_FRAME bool DualActiveSet<S>::guess_is_stale() {
  constexpr int rows_at_stake = 4;  // Fewer cost less to hold than to doubt.
  if (run_.guessed_rows < rows_at_stake || run_.curvature != Curvature::Definite || run_.soft ||
      !run_.budget.spend(2 * scan_work())) {
    return false;
  }
  centre_on_zero();
  take_centre();
  scan();
  const int first = run_.first;
  const auto slope = [guess = run_.z + first, values = run_.w + first, lo = run_.lo + first,
                      hi = run_.hi + first](auto at) {
    const auto zero = at.all(0);
    const auto limit = if_less(zero, at(guess), at(hi), if_less(at(guess), zero, at(lo), zero));
    return Totals{zero, at(guess) * (at(values) - limit)};
  };
  return totals_over<S, Summing::Rounded>(run_.rows - first, slope).sum < 0;
}

/// At its upper (1) or lower (-1) limit, if it is plainly independent of the members.
template <class S>
void DualActiveSet<S>::hold(int row, int side) {
  Member<S>& member = set.candidate();
  if (run_.budget.spend(set.change_work()) && set.hold_if_plainly_independent(row)) {
    aim(member, side);
  }
}

/// Holds the rows that have a multiplier or, if none has, that x is on. Only their signs are kept.
template <class S>
bool DualActiveSet<S>::hold_guess() {
  const int first = run_.first;
  S* const z = run_.z;
  set.size = set.equalities;
  for (Member<S>& member : set) {
    aim(member, 1);
  }
  const int n = run_.n;
  const S* const lo = run_.lo;
  const S* const hi = run_.hi;
  const bool cold = next_nonzero(0, n, z) == n;
  for (int j = run_.at_bounds.first, last = min(run_.at_bounds.end, n); j < last; ++j) {
    if ((z[j] == lo[j] || z[j] == hi[j]) && (!cold || lo[j] == hi[j])) {
      hold(j, z[j] == hi[j] ? 1 : -1);
    }
  }
  const int from = first + run_.call.program.equalities.count();
  const int end = first + run_.m;
  scanned_ = set.size == 0 && guess_is_stale();
  if (scanned_) {
    padded_fill(run_.rows - first, S(0), z + first);
    return true;
  }
  const bool any = run_.guessed_rows > 0;
  const auto guessed = [multipliers = z + first](int k) { return nonzero_lanes(multipliers + k); };
  for_lanes(run_.rows - first, guessed, [&](int k) {
    const int i = first + k;
    if (abs(z[i]) < run_.penalties[k]) {
      const int side = std::exchange(z[i], S(0)) > 0 ? 1 : -1;
      if (i >= from) {
        hold(i, side);
      }
    }
  });
  if (!any && !cold && from < end && run_.budget.spend(run_.product_work())) {
    multiply(run_.C, z, run_.w + first);
    const S near = run_.tolerance() * padded_max_abs(first, z);
    for (int i = from; i < end; ++i) {
      const S up = abs(run_.hi[i] - run_.w[i]);
      const S down = abs(run_.lo[i] - run_.w[i]);
      if (min(up, down) <= near * run_.norms[i]) {
        hold(i, up <= down ? 1 : -1);
      }
    }
  }
  return !run_.budget.exhausted();
}

/// z and w at x = 0 cost no product. Soft rows that gave way keep their multipliers.
template <class S>
void DualActiveSet<S>::centre_on_zero() {
  S* const w = run_.w;
  centred_ = false;
  padded_fill(run_.first, S(0), run_.z);
  padded_copy(run_.first, run_.c, w);
  for (const Member<S>& member : set) {
    if (member.row >= run_.first) {
      run_.z[member.row] = w[member.row] = 0;
    }
  }
  for (int i = run_.first; run_.soft && i < run_.rows; ++i) {
    const SparseRow<S> row = run_.row(i);
    for (int j = row.extent.first; run_.z[i] != 0 && j < row.extent.end; ++j) {
      w[j] += row[j] * run_.z[i];
    }
  }
}

/// Takes off d the part that H curves, and the part that moves a member, down to their rounding.
template <class S>
bool DualActiveSet<S>::flatten(S* d) {
  const int n = run_.n;
  S* const rest = run_.scratch;
  for (int pass = 0; pass < 3; ++pass) {
    if (!run_.budget.spend(5 * run_.verify_work() + 2 * set.change_work())) {
      return false;
    }
    for (int j = 0; j < n; ++j) {
      rest[j] = close_dot<S>({&run_.H(0, j), 1, {0, run_.H.cols}}, d).value();
    }
    multiply(run_.K, {rest, 1, {0, n}}, u_);
    for (int k = 0; k < set.size; ++k) {
      set.shares[k] = close_dot(run_.row(set.members[k].row), d).value();
    }
    solve_lower(set.qr, set.size, set.shares);
    project(set.qr, set.size, u_, rest);
    add_scaled(set.size, S(-1), set.shares, rest);
    subtract_columns(set.qr, 0, set.size, rest, u_);
    multiply_transposed(run_.K, u_, rest);
    add_scaled(n, S(-1), rest, d);
  }
  return true;
}

/// Where H is flat a proximal step is short, and the next would repeat it. This follows that step
/// to the first limit, or to the objective's least. If there is neither, it may be a ray.
template <class S>
ABUT_OWN_FRAME bool DualActiveSet<S>::extrapolate() {
  const int first = run_.first;
  if (!run_.budget.spend(run_.verify_work() + 2 * set.change_work() + Work{first} * first)) {
    return false;
  }
  take_centre();
  for (int pass = 0; pass < 2; ++pass) {  // The second takes off the rounding of the first.
    project(set.qr, set.size, u_, set.shares);
    subtract_columns(set.qr, 0, set.size, set.shares, u_);
  }
  if (padded_max_abs(first, u_) <= blur_) {
    fill(first, S(0), u_);  // The members leave no way open.
  }
  S* const d = centre_;
  S* const slopes = run_.scratch;
  multiply_transposed(run_.K, u_, d);
  const auto least_along_d = [&] {
    multiply(run_.H, d, slopes);
    const S curvature = padded_dot(first, d, slopes);
    const S fall = -padded_dot(first, d, run_.w);
    return !(fall > 0) ? 0 : curvature > 0 ? fall / curvature : infinity<S>;
  };
  constexpr S flat = 16;  // Proximal steps to the least of the objective.
  S least = least_along_d();
  if (least > flat) {
    if (!flatten(d)) {
      return false;
    }
    least = least_along_d();
  }
  for (const Member<S>& member : set) {
    if (member.row < first) {
      d[member.row] = 0;
      run_.w[member.row] = -member.multiplier;
    }
  }
  copy(first, d, slopes);
  multiply(run_.C, d, slopes + first);
  const S noise = by_precision<S>(4e-6F, 1e-12) * padded_max_abs(first, d);
  S blocked = infinity<S>;
  for (int i = 0; i < run_.rows; ++i) {
    const S limit = slopes[i] > 0 ? above[i] : below[i];
    if (abs(slopes[i]) > noise * run_.norms[i] && run_.is_limit(i, limit)) {
      blocked = min((limit - (i < first ? run_.z : run_.w)[i]) / slopes[i], blocked);
    }
  }
  if (blocked == infinity<S> && least > flat && run_.verify_ray(d)) {
    fill(run_.m, S(0), run_.z + first);
    centre_on_zero();
    return true;
  }
  // Rounding may be all that curves a direction which nothing stops.
  const S length = blocked < infinity<S> ? min(least, blocked)
                                         : min(least, 1 / std::sqrt(std::sqrt(epsilon<S>)));
  if (length > 2 && is_finite(length * padded_max_abs(first, d))) {
    add_scaled(first, length, d, run_.z);
    return run_.evaluate();
  }
  return !run_.over();
}

/// Sets a linear program's proximal term, for an x of this size.
template <class S>
void DualActiveSet<S>::stiffen_for(S size) {
  const S cost = run_.cost_size;
  stiffness_ = power_of_two((cost > 0 ? cost / stride<S> : 1) / size);
}

template <class S>
void DualActiveSet<S>::iterate() {
  const bool definite = run_.curvature == Curvature::Definite;
  const Work round_work = run_.triangle_work() + passes(8, run_.rows);
  if (!run_.begin_iteration(round_work, true) || !hold_guess()) {
    return;
  }
  // A proximal term is best centred on the guess, unless that is absurdly far.
  centred_ = !definite &&
             padded_max_abs(run_.first, run_.z) * std::sqrt(epsilon<S>) < run_.expected_size() &&
             run_.evaluate();
  if (!centred_ && !scanned_) {
    centre_on_zero();
  }
  const bool linear = run_.curvature == Curvature::None;
  if (linear) {
    stiffen_for(run_.expected_size());
  }

  S least_residual = infinity<S>;
  S least_objective = infinity<S>;
  for (int round = 0, idle = 0; solve_round(); ++round) {
    // A proximal step that barely passes may be on a gentle slope, which one more round follows.
    const bool wary = !definite && !(least_residual <= run_.tolerance()) &&
                      run_.budget.iterations() < run_.call.options.max_iterations;
    if (!run_.verify(idle > 0, wary ? S(1) / 64 : 1) || run_.over()) {
      return;
    }
    const S objective = run_.objective();
    const bool lower = !definite && objective + noise_share<S> * abs(objective) < least_objective;
    idle = lower || run_.residual() < least_residual / 2 ? 0 : idle + 1;
    least_residual = min(least_residual, run_.residual());
    least_objective = round == 0 ? least_objective : min(least_objective, objective);
    if (idle > idle_rounds || round > 16 + 2 * run_.rows ||
        !run_.begin_iteration(round_work, true)) {
      return;
    }
    centred_ = true;
    if (linear) {
      // The limits may all be far beyond the answer, or far short of it.
      const S size = padded_max_abs(run_.first, run_.z);
      const S likely = min(max(size, S(1)), run_.expected_size());
      stiffen_for(lower && round > 1 ? max(size, likely) : likely);
    }
    if (round >= (definite ? 2 : 0) && !run_.has_ray() && !extrapolate()) {
      return;
    }
  }
}

template void DualActiveSet<float>::iterate();
template void DualActiveSet<double>::iterate();

}  // namespace abut::detail
