// The derivative of a dense problem: check z as a solve checks its guess, then one linear system.
#include "core/path.hpp"
#include "derivatives/linearization.hpp"
#include "derivatives/shifted_system.hpp"

namespace abut::detail {
namespace derivative {
namespace {

template <class S>
class DenseEquations {
 public:
  DenseEquations(Run<S>& run, const Linearization<S>& rows, bool reverse)
      : M_(run.map.M),
        rows_(rows),
        budget_(run.budget),
        system_(run.n, run.arena, run.budget),
        scratch_(run.arena.take(run.n)),
        reverse_(reverse) {}

  bool factor() {
    system_.choose(rows_.n, [role = rows_.role](int i) { return role[i] <= Role::Across; });
    if (!budget_.spend(passes(rows_.n, rows_.n))) {
      return false;
    }
    if (!rows_.slides && system_.factor_symmetric(M_, rows_.scale)) {
      return true;
    }
    if (!budget_.spend(passes(3 * rows_.n, system_.count))) {
      return false;
    }
    assemble();
    return system_.factor_general(reverse_);
  }

  bool solve(S* x) { return system_.solve(x); }
  bool singular() { return system_.singular(); }

  /// In reverse, only for the rows that have a limit to credit.
  bool multiply(const S* x, S* y) {
    const int n = rows_.n;
    if (!budget_.spend(passes(n, n))) {
      return false;
    }
    if (!reverse_) {
      fill(n, S(0), scratch_);
      detail::multiply(M_, x, scratch_, y);
    }
    for (int j = 0; reverse_ && j < n; ++j) {
      const auto term = [x, column = M_.column(j)](auto at) {
        return Totals{at.all(0), at(column) * at(x)};
      };
      const bool needed = rows_.role[j] != Role::Free && rows_.role[j] != Role::Open;
      y[j] = needed ? totals_over<S, Summing::Rounded>(n, term).sum : 0;
    }
    return true;
  }

 private:
  /// Adds `factor` times R' times column j of M.
  void add_column(S factor, int j, S* to) const {
    const S* from = M_.column(j);
    for (int k = 0; k < system_.count; ++k) {
      const int i = system_.rows[k];
      to[k] += factor * (rows_.role[i] == Role::Across
                             ? rows_.share[i - 1] * from[i - 1] + rows_.share[i] * from[i]
                             : from[i]);
    }
  }

  void assemble() {
    int* const place = static_cast<int*>(static_cast<void*>(scratch_));
    for (int k = 0; k < system_.count; ++k) {
      const int j = system_.rows[k];
      const bool across = rows_.role[j] == Role::Across;
      S* const column = system_.column(k);
      place[j] = k;
      fill(system_.count, S(0), column);
      add_column(across ? rows_.share[j] : 1, j, column);
      if (across) {
        add_column(rows_.share[j - 1], j - 1, column);
        column[k] += rows_.drag[j];
      }
      system_.set_scale(k, across ? rows_.scale[j] + rows_.drag[j] : rows_.scale[j]);
    }
    for (int j = 0; j < rows_.n; ++j) {
      if (rows_.sliding(j) && rows_.has_unknown(rows_.normal[j])) {
        add_column(rows_.slope[j], j, system_.column(place[rows_.normal[j]]));
      }
    }
  }

  const Columns<S>& M_;
  const Linearization<S>& rows_;
  Budget& budget_;
  PackedSystem<S> system_;
  S* scratch_;
  bool reverse_;
};

/// `work` is that of the caller's arrays.
template <class S>
DerivativeResult<S> differentiate_run(Run<S>& run, const Request<S>& request, Work work) {
  const int n = run.n;
  run.budget.spend(minimum_work(n));
  run.start();
  DerivativeResult<S> result{run.finish()};
  if (result.status == Status::InvalidInput) {
    return refuse<S>({{result.fault, result.row}});
  }
  bool done = run.budget.spend(work + Linearization<S>::work(n));
  if (done) {
    const Columns<S>& M = run.map.M;
    const Grid<S>& of_matrix = request.data[Datum::M];
    const S* z = run.latest().z;
    const Linearization<S> rows(run, {M.data, n, M.stride + 1});
    const Sensitivities<S> s(request.data, n, run.arena.take(carved::sensitivities * n));
    DenseEquations<S> equations(run, rows, request.reverse);
    s.load(request);
    if (!request.reverse) {
      add_product(S(1), of_matrix, z, s.x);
    }
    done = equations.factor() && rows.differentiate(equations, request.reverse, s);
    result.ties = rows.ties;
    result.redundant = done && equations.singular();
    done = done && !run.budget.exhausted() && s.store(request) &&
           (!request.reverse || write_products<S>({s.x, z}, of_matrix));
  }
  if (!done) {
    give_up(request, run.budget.exhausted(), result);
  }
  result.work = run.budget.spent();
  return result;
}

}  // namespace
}  // namespace derivative

template <Form F, class S>
DerivativeResult<S> differentiate_dense(const ProblemData<S>& problem, const Request<S>& request) {
  using namespace derivative;
  const int n = problem.n;
  Outputs outputs;
  Call<S> call{problem, {}, request.options, request.workspace, outputs};
  const auto size_of = [&problem](Datum datum) {
    return datum == Datum::M ? Size{problem.n, problem.n} : vector_size(problem, datum);
  };
  Work work = 0;
  Objection objection{
      check_call(call, F, workspace_bytes<S>(DerivativeRoom::dense, problem.shape(F)))};
  objection = objection ? objection : check_request(request, n, size_of, work);
  if (objection) {
    return refuse<S>(objection);
  }
  if (n == 0) {
    return {{Status::Solved}};
  }
  Arena<S> arena(request.workspace.data);
  call.z = {arena.take(n), n};  // A run writes its z.
  load_padded(request.z, n, S(0), call.z.data);
  MapFor<F, S> map(problem, F, arena);
  const ConditionsFor<F, S> conditions(problem, arena);
  Run<S> run(call, arena, map, conditions);
  return differentiate_run(run, request, work);
}

// NOLINTBEGIN(bugprone-macro-parentheses): S is a type
#define ABUT_INSTANTIATE_DENSE(form, S)                                               \
  template DerivativeResult<S> differentiate_dense<Form::form>(const ProblemData<S>&, \
                                                               const Request<S>&);
// NOLINTEND(bugprone-macro-parentheses)
ABUT_INSTANTIATE_DENSE(Dense, float)
ABUT_INSTANTIATE_DENSE(Dense, double)
ABUT_INSTANTIATE_DENSE(FrictionIndex, float)
ABUT_INSTANTIATE_DENSE(FrictionIndex, double)
ABUT_INSTANTIATE_DENSE(Coulomb, float)
ABUT_INSTANTIATE_DENSE(Coulomb, double)

}  // namespace abut::detail
