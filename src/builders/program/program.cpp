// The path of a program: check, factor, iterate, verify. A prepared program skips to the third.
#include <cstdint>

#include "builders/program/dual_active_set.hpp"
#include "builders/program/optimality.hpp"
#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

/// What prepare leaves at the start of the workspace. The rest is in the arrays that follow.
struct Preparation {
  static constexpr std::uint32_t valid = 0x61627574;  // A buffer rarely starts so by chance.

  std::uint32_t mark;
  int variables;
  int equalities;
  int inequalities;
  int held;  ///< The equalities that do not depend on others.
  Curvature curvature;
  bool quadratic;
  bool symmetric;
  bool inverted;
  ProgramFlaw flaw;
};
static_assert(sizeof(Preparation) <= PreparedMethod::record_bytes);

template <class S>
void* take_preparation(Arena<S>& arena) {
  return arena.take(PreparedMethod::record_bytes / sizeof(S));
}

/// One by one, since a microcontroller's memset goes byte by byte.
void clear(ProgramOutputs& outputs) {
  outputs.equality_multipliers = outputs.inequality_multipliers = outputs.bound_multipliers = {};
  outputs.certificate = outputs.violations = {};
}

template <class S>
ProgramResult<S> refuse_program(ProgramFlaw flaw) {
  return {refusal<S>(flaw), 0, flaw.cause};
}

template <class S>
class ProgramPath {
 public:
  ProgramPath(const ProgramCall<S>& call, Arena<S> arena, bool prepared)
      : ProgramPath(
            call, arena.take(padded(call.program.variables()) + padded(call.program.constraints())),
            arena, prepared) {}

  ProgramFlaw load_matrices() { return run_.load(program(), prepared()); }
  ProgramFlaw factor() { return run_.factor(run_.budget, run_.scratch); }

  void record(Preparation& kept) {
    method_.set.store_images();
    hold_equalities(run_.budget);
    kept.held = method_.set.equalities;
    kept.curvature = run_.curvature;
    kept.symmetric = run_.symmetric;
    kept.inverted = run_.K.inverted;
  }

  ProgramFlaw recall(const Preparation& kept) {
    method_.set.equalities = kept.held;
    run_.curvature = kept.curvature;
    run_.symmetric = kept.symmetric;
    run_.K.inverted = kept.inverted;
    return run_.compare(program());
  }

  ProgramFlaw load_vectors() { return run_.load_vectors(program()); }

  ProgramResult<S> solve() {
    if (run_.start()) {
      if (run_.call.method != nullptr) {
        go_through(run_.call.method);
      } else if (prepared() || hold_equalities(run_.budget)) {
        method_.iterate();
        fall_back_on(PgipMethod::solve<Form::Dense, S>);
        fall_back_on(LemkeMethod::solve<Form::Dense, S>);
      }
    }
    return run_.finish(method_.below, method_.above);
  }

 private:
  ProgramPath(const ProgramCall<S>& call, S* point, Arena<S>& arena, bool prepared)
      : room_(arena), run_(call, point, arena), method_(run_, arena, prepared) {
    run_.budget.spend(run_.pass_work() + passes(12, run_.rows));  // To load matrices and vectors.
  }

  [[nodiscard]] const ProgramData<S>& program() const { return run_.call.program; }
  [[nodiscard]] bool prepared() const { return method_.set.images != nullptr; }

  bool hold_equalities(Budget& budget) {
    return method_.set.hold_equalities(program().equalities.count(), budget);
  }

  void fall_back_on(LcpMethod<S> method) {
    if (!run_.over() && run_.budget.spend(run_.reserve())) {
      run_.keep_if_better(method_.below);
      run_.report_iteration();
      go_through(method);
    }
  }

  /// A method for complementarity problems has one residual for all rows. Where its answer fails
  /// the check of each, the active-set method finishes from there.
  ABUT_OWN_FRAME void go_through(LcpMethod<S> method) {
    const int rows = program().rows();
    const int equalities = program().equalities.count();
    method_.set.size = min(equalities, run_.n);
    const Work restoring = 3 * run_.pass_work() + 4 * root_work(run_.first) +
                           method_.set.store_work() + equalities * method_.set.change_work();
    if (run_.budget.left() < restoring + 2 * minimum_work(rows)) {
      run_.budget.exhaust();
      return;
    }
    run_.budget.spend(restoring + minimum_work(rows));
    const Status status = solve_optimality_conditions(run_, method, room_);
    run_.at_bounds = {0, run_.first};  // Its x was not confined here.

    // These passed before, and give the same bits again, so what was prepared stays so.
    Budget paid(0, restoring);
    run_.load(program(), prepared());
    run_.known_size = 0;
    run_.load_vectors(program());
    run_.factor(paid, run_.scratch);
    method_.set.store_images();
    hold_equalities(paid);

    S* const multipliers = run_.z + run_.first;
    if (status == Status::Infeasible && !run_.verify_certificate(multipliers)) {
      fill(run_.m, S(0), multipliers);
    }
    run_.confine_multipliers();  // Their weights may have underflowed.
    if (status == Status::Solved) {
      run_.verify();
    } else if (status == Status::BudgetExhausted) {
      run_.budget.exhaust();
    } else {
      fill(run_.n, S(0), run_.z);  // It may have run off to where any error looks small.
    }
    if (!run_.over()) {
      method_.iterate();
    }
  }

  Arena<S> room_;  ///< All of the workspace but the point.
  ProgramRun<S> run_;
  DualActiveSet<S> method_;
};

template <class S>
ProgramFlaw check_preparation(const Preparation& kept, const ProgramData<S>& program) {
  if (kept.mark != Preparation::valid) {
    return {{Fault::BadParameter}, "the program was not prepared, or its buffer was overwritten"};
  }
  if (kept.variables != program.variables() || kept.equalities != program.equalities.count() ||
      kept.inequalities != program.inequalities.count() || kept.quadratic != program.quadratic) {
    return {{Fault::SizeMismatch}, "the sizes differ from those that were prepared"};
  }
  return kept.flaw;
}

}  // namespace

template <class S>
ProgramResult<S> solve_program(const ProgramCall<S>& call) {
  clear(call.outputs);
  ProgramFlaw flaw = check_program(call, false);
  if (flaw) {
    return refuse_program<S>(flaw);
  }
  ProgramPath<S> path(call, Arena<S>(call.workspace.data), false);
  flaw = path.load_matrices();
  flaw = flaw ? flaw : path.load_vectors();
  flaw = flaw ? flaw : path.factor();
  return flaw ? refuse_program<S>(flaw) : path.solve();
}

template <class S>
Fault prepare_program(const ProgramData<S>& program, Workspace workspace) {
  const Options<S> options;
  ProgramOutputs outputs;
  const ProgramCall<S> call{program,   {},      {},      options,
                            workspace, outputs, nullptr, PreparedMethod::needs};
  const ProgramFlaw flaw = check_program(call, true);
  if (workspace.data == nullptr || workspace.bytes < workspace_alignment + sizeof(Preparation)) {
    return flaw.fault;
  }
  Arena<S> arena(workspace.data);
  Preparation& kept = *new (take_preparation(arena)) Preparation{};
  if (flaw) {
    return flaw.fault;
  }
  kept.variables = program.variables();
  kept.equalities = program.equalities.count();
  kept.inequalities = program.inequalities.count();
  kept.quadratic = program.quadratic;
  ProgramPath<S> path(call, arena, true);
  kept.flaw = path.load_matrices();
  kept.flaw = kept.flaw ? kept.flaw : path.factor();
  if (!kept.flaw) {
    path.record(kept);
  }
  kept.mark = Preparation::valid;
  return kept.flaw.fault;
}

template <class S>
ProgramResult<S> solve_prepared(const ProgramCall<S>& call) {
  clear(call.outputs);
  ProgramFlaw flaw = check_program(call, true);
  if (flaw) {
    return refuse_program<S>(flaw);
  }
  Arena<S> arena(call.workspace.data);
  const Preparation& kept = *static_cast<const Preparation*>(take_preparation(arena));
  ProgramPath<S> path(call, arena, true);
  flaw = check_preparation(kept, call.program);
  flaw = flaw ? flaw : path.recall(kept);
  flaw = flaw ? flaw : path.load_vectors();
  return flaw ? refuse_program<S>(flaw) : path.solve();
}

template ProgramResult<float> solve_program(const ProgramCall<float>&);
template ProgramResult<double> solve_program(const ProgramCall<double>&);
template Fault prepare_program(const ProgramData<float>&, Workspace);
template Fault prepare_program(const ProgramData<double>&, Workspace);
template ProgramResult<float> solve_prepared(const ProgramCall<float>&);
template ProgramResult<double> solve_prepared(const ProgramCall<double>&);

}  // namespace abut::detail
