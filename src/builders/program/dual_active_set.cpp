// One round of the method. Each multiplier has a range, which ends at the penalty if its row is
// soft, and a row leaves when its multiplier reaches either end.
#include "builders/program/dual_active_set.hpp"

#include <utility>

#include "linalg/vector.hpp"

namespace abut::detail {

template <class S>
void DualActiveSet<S>::leave(const Member<S>& member, S multiplier) {
  const Window<S> allowed = run_.window_at(member.row, multiplier);
  below[member.row] = allowed.bottom;
  above[member.row] = allowed.top;
  if (member.row >= run_.first) {
    run_.z[member.row] = multiplier;
  }
}

/// Starts from the run's z and w. The u that results takes no account of the limits.
template <class S>
void DualActiveSet<S>::take_centre() {
  const int first = run_.first;
  S* const z = run_.z;
  S* const w = run_.w;
  if (centred_) {
    padded_copy(first, z, centre_);
  }
  padded_copy(run_.rows, run_.lo, below);
  padded_copy(run_.rows, run_.hi, above);
  for (int i = first; run_.soft && i < run_.rows; ++i) {
    leave({0, 0, 0, 0, 0, i}, z[i]);
  }
  for (Member<S>& member : set) {
    const int row = member.row;
    member.target = (member.most > 0 ? run_.hi : run_.lo)[row] - (row < first ? z : w)[row];
    member.multiplier = row < first ? -std::exchange(w[row], S(0)) : z[row];
    below[row] = -infinity<S>;
    above[row] = infinity<S>;
  }
  multiply(run_.K, {w, 1, {0, run_.n}}, u_);
  padded_scale(first, -1 / stiffness_, u_);
  blur_ = noise_share<S> * padded_max_abs(first, u_);
}

/// Moves u to where the members are at their limits, and lets those go that would have to pull.
template <class S>
bool DualActiveSet<S>::settle() {
  S* const step = set.shares;
  S* const along = run_.scratch;
  for (int before = -1; set.size > 0 && set.size != before;) {
    if (!run_.budget.spend(set.change_work())) {
      return false;
    }
    before = set.size;
    for (int k = 0; k < before; ++k) {
      step[k] = set.members[k].target;
    }
    solve_lower(set.qr, before, step);
    project(set.qr, before, u_, along);
    for (int k = 0; k < before; ++k) {
      step[k] = along[k] - step[k];
    }
    subtract_columns(set.qr, 0, before, step, u_);
    solve_upper(set.qr, before, step, step);
    for (int k = before - 1; k >= 0; --k) {
      Member<S>& member = set.members[k];
      member.multiplier += stiffness_ * step[k];
      if (member.multiplier < member.least || member.multiplier > member.most) {
        if (!run_.budget.spend(set.change_work())) {
          return false;
        }
        const S end = clamp(member.multiplier, member.least, member.most);
        const S change = (end - member.multiplier) / stiffness_;
        for (int j = 0; j <= k; ++j) {
          along[j] = change * set.qr.r_column(k)[j];
        }
        subtract_columns(set.qr, 0, k + 1, along, u_);
        leave(member, end);
        set.remove(k, set.size);
      }
    }
  }
  return true;
}

template <class S>
void DualActiveSet<S>::find_x() {
  multiply_transposed(run_.K, u_, run_.z);
  if (centred_) {
    sweep<S>(run_.first,
             [x = run_.z, centre = centre_](auto at) { at.set(x, at(x) + at(centre)); });
  }
}

/// Completes z, once it has x. A variable that is held is at its bound exactly.
template <class S>
void DualActiveSet<S>::publish() {
  for (const Member<S>& member : set) {
    const int row = member.row;
    run_.z[row] = row < run_.first ? (member.most > 0 ? run_.hi : run_.lo)[row]
                                   : clamp(member.multiplier, member.least, member.most);
  }
}

/// Finds x and the rows' values. Leaves each row's violation over its norm in the scratch, and
/// returns the largest.
template <class S>
S DualActiveSet<S>::scan() {
  const int first = run_.first;
  find_x();
  multiply(run_.C, run_.z, run_.w + first);
  padded_copy(first, run_.z, run_.w);
  threshold_ = run_.noise(padded_max_abs(first, run_.z)) / 4;
  return find_excesses(run_.rows, run_.w, below, above, run_.norms, run_.scratch);
}

/// After a scan. A row that is no further off than the members are may well depend on them, and
/// come back when they do.
template <class S>
bool DualActiveSet<S>::is_rounding(S violation) {
  if (!(violation > threshold_)) {
    return true;
  }
  if (centred_ || shared_ || violation > by_precision<S>(1e3F, 1e6) * threshold_) {
    return false;
  }
  S off = 0;
  for (const Member<S>& member : set) {
    off += abs(run_.w[member.row] - member.target) / run_.norms[member.row];
  }
  return violation <= 4 * off;
}

/// After a scan. Where K is large, rounding leaves the members off their limits. This moves x back
/// to them, for a fraction of the cost of another round.
template <class S>
bool DualActiveSet<S>::polish() {
  S* const errors = set.shares;
  bool off = false;
  for (int k = 0; k < set.size; ++k) {
    const int row = set.members[k].row;
    const S limit = (set.members[k].most > 0 ? run_.hi : run_.lo)[row];
    errors[k] = run_.w[row] - limit;
    const S excess = 4 * (abs(errors[k]) - threshold_ * run_.norms[row]);
    off = off ||
          (excess > run_.tolerance() * abs(limit) && excess > run_.allowance(row, limit, run_.z));
  }
  if (!off || shared_ || !run_.budget.spend(set.change_work())) {
    return !run_.budget.exhausted();
  }
  S* const move = run_.scratch;
  solve_lower(set.qr, set.size, errors);
  padded_fill(run_.first, S(0), u_);
  subtract_columns(set.qr, 0, set.size, errors, u_);
  multiply_transposed(run_.K, u_, move);
  sweep<S>(run_.first, [x = run_.z, move](auto at) { at.set(x, at(x) + at(move)); });
  solve_upper(set.qr, set.size, errors, errors);
  for (int k = 0; k < set.size; ++k) {
    set.members[k].multiplier += stiffness_ * errors[k];
  }
  return true;
}

/// Lets the rows that the scan found enter, the worst first, for as long as their violations are
/// much as it found them. So rows that have little to do with each other share one scan.
template <class S>
bool DualActiveSet<S>::enter_violated() {
  constexpr S unchanged = S(0.25);
  int misses_left = 2;  // The second worst is often a neighbour that the worst takes along.
  S* const violations = run_.scratch;
  for (bool fresh = true;; fresh = false) {
    const int row = index_of_largest(run_.rows, violations);
    const S worst = violations[row];
    if (!(worst > threshold_)) {
      break;
    }
    if (--changes_left_ < 0 || !run_.budget.spend(set.change_work() + passes(2, run_.rows))) {
      return false;
    }
    const S side = run_.w[row] > above[row] ? 1 : -1;
    const S limit = side > 0 ? above[row] : below[row];
    Member<S>& candidate = set.candidate();
    candidate.target = limit;
    if (centred_) {
      const SparseRow<S> entries = run_.row(row);
      for (int j = entries.extent.first; j < entries.extent.end; ++j) {
        candidate.target -= entries[j] * centre_[j];
      }
    }
    violations[row] = 0;
    const Image<S> image = set.image(row);
    const S violation = fresh
                            ? side * (run_.w[row] - limit)
                            : side * (padded_dot(run_.first, image.entries, u_) - candidate.target);
    if (!fresh && !(violation >= unchanged * worst * run_.norms[row])) {
      if (--misses_left == 0) {
        break;
      }
      continue;
    }
    set.append(image);
    if (!enter(side, violation)) {
      return !run_.over();
    }
  }
  return true;
}

/// Raises the candidate's multiplier (or lowers it, if `side` is -1) until its violation is gone.
/// False if the scan's findings no longer hold.
template <class S>
bool DualActiveSet<S>::enter(S side, S violation) {
  const int row = set.candidate().row;
  const S start = row < run_.first ? 0 : run_.z[row];
  set.candidate().multiplier = start;
  aim(set.candidate(), (start != 0 ? start : side) > 0 ? 1 : -1);
  for (bool moved = false;; moved = true) {
    const int size = set.size;
    const S lengths = set.find_shares();
    const S rounding = set.rounding(lengths);
    const bool independent = set.is_independent(rounding);
    if (!independent) {
      if (!moved && violation <= max(blur_ * lengths, run_.allowance(row, 0, run_.z) / 16)) {
        tolerate(side, violation);
        return true;
      }
      set.qr.r_column(size)[size] = 0;
    }
    // The longest step that keeps each multiplier in its range, the candidate's too.
    const S distance = set.qr.diagonal(size);
    S step = independent ? stiffness_ * violation * set.qr.inverses[size] * set.qr.inverses[size]
                         : infinity<S>;
    int blocking = -1;
    for (int k = set.equalities; k <= size; ++k) {
      const Member<S>& member = set.members[k];
      const S rate = side * set.shares[k];
      const S room =
          max(rate > 0 ? member.multiplier - member.least : member.most - member.multiplier, S(0));
      if (room < step * abs(rate) &&
          (independent || k == size || abs(rate) * member.length > rounding)) {
        step = room / abs(rate);
        blocking = k;
      }
    }
    if (!(step < infinity<S>)) {
      return contradict(side, violation, rounding);
    }
    for (int k = 0; k <= size; ++k) {
      set.members[k].multiplier -= side * step * set.shares[k];
    }
    const S move = side * step * (distance / stiffness_);
    subtract_columns(set.qr, size, 1, &move, u_);
    if (blocking < 0) {
      below[row] = -infinity<S>;
      above[row] = infinity<S>;
      ++set.size;
      return true;
    }
    const Member<S>& member = set.members[blocking];
    leave(member, side * set.shares[blocking] > 0 ? member.least : member.most);
    if (blocking == size || !run_.budget.spend(set.change_work())) {
      return false;
    }
    violation = max(violation - side * move * distance, S(0));
    set.remove(blocking, size + 1);
  }
}

/// Widens the candidate's window to where it is, for this round.
template <class S>
void DualActiveSet<S>::tolerate(S side, S violation) {
  const int row = set.candidate().row;
  S& limit = side > 0 ? above[row] : below[row];
  limit += side * (2 * violation + 2 * epsilon<S> * abs(limit));
}

/// The candidate is a combination of members that can give way no further. Either its weights
/// prove the program infeasible, or the rows share the violation among their tolerances.
template <class S>
ABUT_OWN_FRAME bool DualActiveSet<S>::contradict(S side, S violation, S rounding) {
  const int size = set.size;
  const int first = run_.first;
  const Member<S> candidate = set.candidate();
  if (!run_.budget.spend(2 * run_.verify_work() + 2 * set.change_work())) {
    return false;
  }
  find_x();
  // w has the weight of each row. One step of refinement leaves only their own rounding.
  S* const weights = run_.w;
  S* const rest = run_.scratch;
  for (int pass = 0; pass < 2; ++pass) {
    fill(run_.rows, S(0), weights);
    for (int k = 0; k <= size; ++k) {
      const Member<S>& member = set.members[k];
      const bool counts = k == size || abs(set.shares[k]) * member.length > rounding;
      weights[member.row] = set.shares[k] = counts ? set.shares[k] : 0;
    }
    if (pass == 0) {
      for (int j = 0; j < run_.n; ++j) {
        CloseSum<S> sum{weights[j]};
        sum.add({&run_.C(0, j), 1, {0, run_.m}}, weights + first);
        rest[j] = sum.value();
      }
      multiply(run_.K, {rest, 1, {0, run_.n}}, set.qr.q_column(size));
      project(set.qr, size, set.qr.q_column(size), rest);
      solve_upper(set.qr, size, rest, rest);
      add_scaled(size, S(-1), rest, set.shares);
    }
  }
  for (int i = first; i < run_.rows; ++i) {
    weights[i] *= -side;
  }
  if (run_.verify_certificate(weights + first)) {
    return false;
  }

  const S floor = run_.noise(padded_max_abs(first, run_.z));
  S total = 0;
  for (int k = 0; k <= size; ++k) {
    const int row = set.members[k].row;
    const S limit = (set.members[k].most > 0 ? run_.hi : run_.lo)[row];
    rest[row] = row < first ? 0 : run_.allowance(row, limit, run_.z) + run_.norms[row] * floor;
    total += abs(set.shares[k]) * rest[row];
  }
  shared_ = true;
  const S share = violation < total ? violation / total : 0;
  for (int k = 0; k < size; ++k) {
    Member<S>& member = set.members[k];
    const S weight = -side * set.shares[k];
    member.target += (weight > 0 ? share : weight < 0 ? -share : 0) * rest[member.row];
    member.multiplier += candidate.multiplier * set.shares[k];
  }
  tolerate(side, violation);
  settle();
  return false;
}

template <class S>
bool DualActiveSet<S>::solve_round() {
  changes_left_ = 8 * run_.rows;
  shared_ = false;
  const bool scanned = std::exchange(scanned_, false);
  if (!scanned) {
    take_centre();
  }
  bool going = scanned ? enter_violated() : settle();
  for (bool opening = !scanned; going; opening = false) {
    if (!run_.budget.spend(scan_work())) {
      break;
    }
    if (is_rounding(scan())) {
      going = polish();
      publish();
      return going;
    }
    if (!opening) {
      if (run_.observed()) {
        publish();
      }
      if (!run_.begin_iteration(0)) {
        break;
      }
      if (run_.observed()) {
        scan();
      }
    }
    going = enter_violated();
  }
  find_x();
  publish();
  return false;
}

// NOLINTBEGIN(bugprone-macro-parentheses): S is a type
#define ABUT_INSTANTIATE_ROUND(S)                \
  template bool DualActiveSet<S>::solve_round(); \
  template S DualActiveSet<S>::scan();           \
  template void DualActiveSet<S>::take_centre();
// NOLINTEND(bugprone-macro-parentheses)
ABUT_INSTANTIATE_ROUND(float)
ABUT_INSTANTIATE_ROUND(double)

}  // namespace abut::detail
