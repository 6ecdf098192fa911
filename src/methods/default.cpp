// The stages of Solver: the active-set method, which is fastest; the lattice search, if only
// rounding is in the way; Pgip, which is surest for a monotone M; and Lemke, for any other.
#include "methods/default.hpp"

#include "core/path.hpp"
#include "methods/interior/pgip.hpp"
#include "methods/pivoting/active_set.hpp"
#include "methods/pivoting/lattice.hpp"
#include "methods/pivoting/lemke.hpp"
#include "methods/pivoting/one_step.hpp"

namespace abut::detail {
namespace {

/// Whether there is anything left for another stage. That is handed the best point so far, though
/// Pgip and Lemke start from it only if the solve is warm.
template <class S>
bool next_stage(Run<S>& run) {
  if (run.over()) {
    return false;
  }
  run.return_to_best();
  return true;
}

/// Presumes that M is symmetric, until a step gives reason to check.
template <class S>
void run_dense_active_set(Run<S>& run) {
  const typename Arena<S>::Scope scope(run.arena);
  DenseSystem<S> system(run, run.problem(), DenseSystem<S>::Symmetry::Presumed);
  run_active_set(run, system);
}

/// Lemke's method follows, and is a better last resort than gradient steps.
template <class S>
void run_dense_pgip(Run<S>& run) {
  const typename Arena<S>::Scope scope(run.arena);
  DenseSystem<S> system(run, run.problem());
  run_pgip<S, GradientSteps::No>(run, system);
}

template <class S>
void run_dense_stages(Run<S>& run) {
  run_dense_active_set(run);
  if (next_stage(run)) {
    run_lattice_search(run);
  }
  if (next_stage(run)) {
    run_dense_pgip(run);
  }
  if (next_stage(run)) {
    run_lemke(run);
  }
}

template <class S>
void run_banded_stages(Run<S>& run) {
  BandSystem<S> system(run, run.problem());
  run_active_set(run, system);
  if (next_stage(run)) {
    run_pgip(run, system);
  }
}

template <class S, class Stages>
ABUT_INLINE Result<S> follow_dense_path(const Call<S>& call, Stages stages) {
  if constexpr (tries_one_step<S>) {
    if (Result<S> result; solve_in_one_step(call, result)) {
      return result;
    }
  }
  return follow_path<Form::Dense>(call, DefaultMethod::needs, stages);
}

}  // namespace

template <Form F, class S>
Result<S> DefaultMethod::solve(const Call<S>& call) {
  if constexpr (F == Form::FrictionIndex || F == Form::Coulomb) {
    return solve_with_friction<F>(call);
  } else if constexpr (F == Form::Nonlinear) {
    return solve_nonlinear(call);
  } else if constexpr (F == Form::Banded) {
    return follow_path<F>(call, needs, [](Run<S>& run) { run_banded_stages(run); });
  } else {
    return follow_dense_path(call, [](Run<S>& run) { run_dense_stages(run); });
  }
}

template <Form F, class S, std::enable_if_t<F == Form::Dense, int>>
Result<S> DefaultMethod::solve(const Call<S>& call, ActiveSetOnly /*setting*/) {
  return follow_dense_path(call, [](Run<S>& run) {
    DefiniteSystem<S> system(run);
    run_active_set(run, system);
  });
}

template <class S>
Result<S> solve_by_active_sets(const Call<S>& call) {
  return follow_path<Form::Dense>(call, DefaultMethod::needs, [](Run<S>& run) {
    {
      const typename Arena<S>::Scope scope(run.arena);
      auto&& system = run.arena.template make<DenseSystem<S>>(run, run.problem(),
                                                              DenseSystem<S>::Symmetry::Presumed);
      run_active_set(run, system);
    }
    if (next_stage(run)) {
      run_lemke(run);
    }
  });
}

template Result<float> solve_by_active_sets(const Call<float>&);
template Result<double> solve_by_active_sets(const Call<double>&);
ABUT_ENTRY(DefaultMethod, Dense);
ABUT_ENTRY_WITH(DefaultMethod, Dense, ActiveSetOnly, ActiveSetOnly);
ABUT_ENTRY(DefaultMethod, Banded);
ABUT_ENTRY(DefaultMethod, FrictionIndex);
ABUT_ENTRY(DefaultMethod, Coulomb);
ABUT_ENTRY(DefaultMethod, Nonlinear);

}  // namespace abut::detail
