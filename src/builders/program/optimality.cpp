// The conditions are a boxed problem in z = (x, multipliers):
//
//       [  H  C' ]        [ c      ]
//   M = [ -C  0  ]    q = [ limits ]
//
// The objective and each constraint carry a weight, a power of two, so the data stay exact. A row
// with two sides keeps the one that x is nearer to; the method that comes after mends the rest.
#include "builders/program/optimality.hpp"

#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

template <class S>
class Optimality {
 public:
  /// The run's copies are in the way, so this reads the caller's data.
  Optimality(ProgramRun<S>& run, Arena<S>& arena, S objective_weight)
      : run_(run),
        program_(run.call.program),
        n_(run.n),
        rows_(run.n + run.m),
        objective_weight_(objective_weight),
        entries_(arena.take(std::ptrdiff_t{rows_} * rows_)),
        q_(arena.take(rows_)),
        lo_(arena.take(rows_)),
        hi_(arena.take(rows_)),
        weights_(arena.take(rows_)),
        z_(arena.take(rows_)) {
    state_variables();
    state(program_.equalities, n_, true);
    state(program_.inequalities, n_ + program_.equalities.count(), false);
  }

  Result<S> solve(LcpMethod<S> method, const Options<S>& options, Workspace workspace) {
    ProblemData<S> problem;
    problem.n = rows_;
    problem.M = {entries_, rows_, rows_, 1, rows_};
    problem.q = {q_, rows_};
    problem.lo = {lo_, rows_};
    problem.hi = {hi_, rows_};
    Outputs outputs;
    const Result<S> result = method({problem, {z_, rows_}, options, workspace, outputs});
    const S* room = static_cast<const S*>(workspace.data);
    if (result.status != Status::InvalidInput) {
      take_point(room + outputs.slack / sizeof(S));
    }
    for (int i = n_; i < outputs.certificate_size; ++i) {
      multiplier(i) =
          room[outputs.certificate / sizeof(S) + static_cast<std::size_t>(i)] * weights_[i];
    }
    return result;
  }

 private:
  S& at(int i, int j) { return entries_[i + std::ptrdiff_t{j} * rows_]; }
  S& multiplier(int row) { return run_.z[run_.first + row - n_]; }

  void state_variables() {
    const S half = objective_weight_ / 2;
    for (int j = 0; j < n_; ++j) {
      const S lo = program_.lo.given() ? program_.lo[j] : -infinity<S>;
      const S hi = program_.hi.given() ? program_.hi[j] : infinity<S>;
      lo_[j] = lo > -no_limit<S> ? min(lo, hi) : -infinity<S>;
      hi_[j] = hi < no_limit<S> ? hi : infinity<S>;
      q_[j] = objective_weight_ * program_.c[j];
      z_[j] = run_.z[j];
      for (int i = 0; i < n_; ++i) {
        at(i, j) = program_.quadratic
                       ? half * entry(program_.H, i, j) + half * entry(program_.H, j, i)
                       : 0;
      }
    }
  }

  void state(const Constraints<S>& constraints, int first_row, bool equalities) {
    for (int k = 0; k < constraints.count(); ++k) {
      const int row = first_row + k;
      S norm = 0;
      S value = 0;
      for (int j = 0; j < n_; ++j) {
        norm = max(norm, abs(entry(constraints.matrix, k, j)));
        value += entry(constraints.matrix, k, j) * z_[j];
      }
      const S h = constraints.limits[k];
      const S l = equalities ? h : program_.l.given() ? min(program_.l[k], h) : -infinity<S>;
      const bool upper = multiplier(row) != 0 ? multiplier(row) > 0 : !(value - l < h - value);
      const S limit = upper ? h : l;
      // A row of zeros holds or fails whatever x is, so it is left to the check.
      const bool off = !(abs(limit) / norm < no_limit<S>);
      weights_[row] = off ? 0 : 1 / power_of_two(norm);
      for (int j = 0; j < n_; ++j) {
        at(j, row) = weights_[row] * entry(constraints.matrix, k, j);
        at(row, j) = -at(j, row);
      }
      fill(rows_ - n_, S(0), &at(n_, row));
      const S unit = off ? 0 : objective_weight_ / weights_[row];
      const bool soft = !equalities && program_.penalties.given();
      const S most = off ? 0 : soft ? program_.penalties[k] * unit : infinity<S>;
      q_[row] = off ? 0 : weights_[row] * limit;
      lo_[row] = !upper || l == h ? -most : 0;
      hi_[row] = upper || l == h ? most : 0;
      z_[row] = multiplier(row) * unit;
    }
  }

  /// An interior point is near its bounds. Those that it is nearer to than w is to 0 are made
  /// exact.
  void take_point(const S* w) {
    for (int i = 0; i < rows_; ++i) {
      const S bound = w[i] > 0 ? lo_[i] : hi_[i];
      const S exact = abs(z_[i] - bound) < abs(w[i]) ? bound : z_[i];
      if (i < n_) {
        run_.z[i] = exact;
      } else {
        multiplier(i) = exact * weights_[i] / objective_weight_;
      }
    }
  }

  ProgramRun<S>& run_;
  const ProgramData<S>& program_;
  int n_;
  int rows_;
  S objective_weight_;
  S* entries_;
  S* q_;
  S* lo_;
  S* hi_;
  S* weights_;
  S* z_;
};

/// Makes the objective's gradient about as large as x is expected to be.
template <class S>
S weight_of_objective(ProgramRun<S>& run) {
  const S stiffness =
      max(max_abs(run.n, run.c) / run.expected_size(), max_abs(run.n, run.diagonal));
  return stiffness > 0 ? 1 / power_of_two(stiffness) : 1;
}

}  // namespace

template <class S>
ABUT_OWN_FRAME Status solve_optimality_conditions(ProgramRun<S>& run, LcpMethod<S> method,
                                                  Arena<S> room) {
  const ProgramCall<S>& call = run.call;
  Optimality<S> conditions(run, room, weight_of_objective(run));
  const auto relay = [&run](const Iterate<S>& at) { run.relay(at); };
  Options<S> options{run.tolerance(),
                     call.options.max_iterations - run.budget.iterations(),
                     run.budget.left(),
                     {}};
  if (run.observed()) {
    options.observer = relay;
  }
  S* rest = room.take(0);
  const auto used = static_cast<std::size_t>(static_cast<char*>(static_cast<void*>(rest)) -
                                             static_cast<char*>(call.workspace.data));
  const Result<S> result = conditions.solve(method, options, {rest, call.workspace.bytes - used});
  for (int i = 0; i < result.iterations; ++i) {
    run.budget.begin_iteration(0, 0);
  }
  run.budget.spend(result.work);
  return result.status;
}

template Status solve_optimality_conditions(ProgramRun<float>&, LcpMethod<float>, Arena<float>);
template Status solve_optimality_conditions(ProgramRun<double>&, LcpMethod<double>, Arena<double>);

}  // namespace abut::detail
