#include "builders/program/program_run.hpp"

#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

template <class S>
ABUT_NOINLINE void scatter(const S* from, Strided<S> to) {
  int i = to.stride == 1 ? max(to.size, 0) / 4 * 4 : 0;
  padded_copy(i, from, to.data);
  for (; i < to.size; ++i) {
    to[i] = from[i];
  }
}

}  // namespace

template <class S>
ProgramRun<S>::ProgramRun(const ProgramCall<S>& its_call, S* point, Arena<S>& arena)
    : ProgramInstance<S>(its_call.program, arena),
      call(its_call),
      budget(its_call.options.max_iterations, its_call.options.max_work),
      z(point),
      w(arena.take(rows)),
      ray_(arena.take(first)) {}

/// The caller's x, which holds the best point so far, moved to within the bounds.
template <class S>
void ProgramRun<S>::load_x() {
  load_padded({call.x.data, call.x.size, call.x.stride}, first, S(0), z);
  if (!padded_all_finite(first, z)) {
    padded_fill(first, S(0), z);
  }
  confine_x();
}

template <class S>
ABUT_KERNEL void ProgramRun<S>::confine_multipliers() {
  const auto confine = [multipliers = z + first, lo = lo + first, hi = hi + first,
                        penalties = this->penalties](auto at) {
    const auto zero = at.all(0);
    const auto y = at(multipliers);
    const auto reach = abs(y + if_less(zero, y, at(hi), at(lo)));
    const auto within = min(at(penalties), max(zero - at(penalties), y + zero));
    const auto kept = if_less(reach, at.all(infinity<S>), within, zero);
    at.set(multipliers, kept);
    return Totals{zero, if_less(zero, abs(kept), at.all(1), zero)};
  };
  const auto given = [multipliers = z + first](int i, S) { return nonzero_lanes(multipliers + i); };
  guessed_rows = static_cast<int>(totals_in_lanes<S>(rows - first, given, confine).sum);
}

template <class S>
ABUT_OWN_FRAME bool ProgramRun<S>::start() {
  load_x();
  const Strided<S> given = call.multipliers;
  load_padded({given.data, given.size, given.stride}, rows - first, S(0), z + first);
  confine_multipliers();
  const bool may_go_on = call.options.max_iterations > 0 && this->curvature != Curvature::Unknown &&
                         budget.left() > reserve() + verify_work();
  if (!may_go_on || !guess_looks_wrong()) {
    verify();
  }
  reserved_ = may_go_on && !over() && budget.spend(reserve());
  if (!reserved_) {
    budget.exhaust();
  }
  return !over();
}

template <class S>
void ProgramRun<S>::report_iteration() {
  if (observed() && reported_ < budget.iterations()) {
    reported_ = budget.iterations();
    call.options.observer({reported_, budget.spent() - reserve(), residual_, z, n});
  }
}

template <class S>
bool ProgramRun<S>::begin_iteration(Work own, bool verified) {
  if (observed() && !verified) {
    assess();
  }
  report_iteration();
  return budget.begin_iteration(own, 0);
}

template <class S>
void ProgramRun<S>::forget_ray() {
  if (has_ray_) {
    gather(call.program.c, c);
    this->cost_size = padded_magnitude(first, c);
    has_ray_ = false;
  }
}

/// A point is better if it violates the hard rows less or, among feasible points, costs less. A
/// dual method's points are infeasible, so from a feasible one it goes only part of the way.
template <class S>
void ProgramRun<S>::keep_if_better(S* spare) {
  forget_ray();
  if (!all_finite(rows, z)) {
    fill(rows, S(0), z);
  }
  assess();
  const S new_violation = infeasibility();
  const S new_cost = objective_ + penalty_paid();
  copy(first, z, spare);
  copy(m, w + first, spare + first);
  load_x();
  assess();
  const S old_violation = infeasibility();
  const S old_cost = objective_ + penalty_paid();

  S step = new_violation < old_violation && is_finite(old_violation) ? 1 : 0;
  if (old_violation == 0) {
    S slope = 0;
    step = 1;
    for (int j = 0; j < n; ++j) {
      slope += w[j] * (spare[j] - z[j]);
    }
    for (int i = first; i < first + m; ++i) {
      const S change = spare[i] - w[i];
      slope -= z[i] * change;
      if (new_violation > 0 && this->penalty(i) == infinity<S> && change != 0) {
        step = min((clamp(spare[i], min(lo[i], w[i]), max(hi[i], w[i])) - w[i]) / change, step);
      }
    }
    const S curvature = (new_cost - old_cost) - slope;
    step = slope < 0 && curvature > 0 ? min(-slope / (2 * curvature), step) : step;
  }
  if (step > 0) {
    for (int j = 0; j < n; ++j) {
      z[j] = step == 1 ? spare[j] : z[j] + step * (spare[j] - z[j]);
    }
    assess();
    if (!all_finite(n, z) ||
        (old_violation == 0 && !(feasible() && objective_ + penalty_paid() < old_cost))) {
      load_x();
      assess();
    }
  }
  scatter(z, call.x);
}

template <class S>
ABUT_OWN_FRAME ProgramResult<S> ProgramRun<S>::finish(S* spare, S* certificate) {
  const bool cut_off = status_ == Status::Stalled && budget.exhausted();
  const Work unused = reserved_ && status_ == Status::Solved ? reserve() : 0;
  if (status_ == Status::Infeasible) {
    copy(m, certificate_, certificate);
  }
  if (status_ == Status::Unbounded) {
    forget_ray();
    assess();
  } else if (status_ != Status::Solved && reserved_) {
    keep_if_better(spare);
  }
  report_iteration();
  const S objective = objective_ + penalty_paid();
  const int equalities = call.program.equalities.count();
  const int inequalities = m - equalities;
  S* const violations = scratch + first + equalities;
  if (status_ == Status::Solved && !this->soft) {
    padded_fill(rows - first, S(0), scratch + first);
  } else {
    const S floor = noise(padded_max_abs(first, z));
    for (int i = first + equalities; i < first + m; ++i) {
      const bool holds = status_ == Status::Solved && abs(z[i]) < this->penalty(i);
      scratch[i] = holds ? 0 : violation(i, floor);
    }
  }
  // The bounds' multipliers take up what they can of the gradient.
  const int from = at_bounds.first;
  if (at_bounds.end - from < first) {
    padded_fill(first, S(0), spare);
  }
  wide_sweep<S>(at_bounds.end - from, [x = z + from, w = w + from, lo = lo + from, hi = hi + from,
                                       v = spare + from](auto at) {
    const auto zero = at.all(0);
    if (skips_strictly_within(at(x), at(lo), at(hi))) {
      return at.set(v, zero);
    }
    const auto least = if_less(at(lo), at(x), zero, at.all(-largest<S>));
    const auto most = if_less(at(x), at(hi), zero, at.all(largest<S>));
    at.set(v, min(max(zero - at(w), least), most));
  });
  scatter(z, call.x);
  scatter(z + first, call.multipliers);

  const auto span = [base = static_cast<const char*>(call.workspace.data)](const S* at, int size) {
    return Span{
        static_cast<std::size_t>(static_cast<const char*>(static_cast<const void*>(at)) - base),
        size};
  };
  call.outputs = {span(z + first, equalities), span(z + first + equalities, inequalities),
                  span(spare, n),
                  status_ == Status::Infeasible ? span(certificate, m)
                                                : span(ray_, status_ == Status::Unbounded ? n : 0),
                  span(violations, inequalities)};
  return {{cut_off ? Status::BudgetExhausted : status_, Fault::None, -1, residual_,
           budget.iterations(), budget.spent() - unused},
          objective};
}

// NOLINTBEGIN(bugprone-macro-parentheses): S is a type
#define ABUT_INSTANTIATE_RUN(S)                                             \
  template ProgramRun<S>::ProgramRun(const ProgramCall<S>&, S*, Arena<S>&); \
  template void ProgramRun<S>::confine_multipliers();                       \
  template bool ProgramRun<S>::start();                                     \
  template bool ProgramRun<S>::begin_iteration(Work, bool);                 \
  template void ProgramRun<S>::report_iteration();                          \
  template void ProgramRun<S>::keep_if_better(S*);                          \
  template ProgramResult<S> ProgramRun<S>::finish(S*, S*);
// NOLINTEND(bugprone-macro-parentheses)
ABUT_INSTANTIATE_RUN(float)
ABUT_INSTANTIATE_RUN(double)

}  // namespace abut::detail
