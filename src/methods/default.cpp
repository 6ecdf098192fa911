// The fastest method first, then the surest for a monotone M, then the one that needs no monotony.
#include "methods/default.hpp"

#include "core/path.hpp"
#include "methods/interior/pgip.hpp"
#include "methods/pivoting/active_set.hpp"
#include "methods/pivoting/lemke.hpp"

namespace abut::detail {
namespace {

template <class System, class S, class... Setting>
void run_newton_methods(Run<S>& run, Setting... setting) {
  const typename Arena<S>::Scope scope(run.arena);
  System system(run, run.problem(), setting...);
  run_active_set(run, system);
  if (!run.over()) {
    run.return_to_best();
    system.revise();
    run_pgip(run, system);
  }
}

template <class S>
void fall_back_on_lemke(Run<S>& run) {
  if (!run.over()) {
    run.return_to_best();
    run_lemke(run);
  }
}

}  // namespace

template <Form F, class S>
Result<S> DefaultMethod::solve(const Call<S>& call) {
  if constexpr (F == Form::FrictionIndex || F == Form::Coulomb) {
    return solve_with_friction<F>(call);
  } else if constexpr (F == Form::Nonlinear) {
    return solve_nonlinear(call);
  } else {
    return follow_path<F>(call, needs, [](Run<S>& run) {
      if constexpr (F == Form::Dense) {
        run_newton_methods<DenseSystem<S>>(run, DenseSystem<S>::Symmetry::Presumed);
        fall_back_on_lemke(run);
      } else {
        run_newton_methods<BandSystem<S>>(run);
      }
    });
  }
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
    fall_back_on_lemke(run);
  });
}

template Result<float> solve_by_active_sets(const Call<float>&);
template Result<double> solve_by_active_sets(const Call<double>&);
ABUT_ENTRY(DefaultMethod, Dense);
ABUT_ENTRY(DefaultMethod, Banded);
ABUT_ENTRY(DefaultMethod, FrictionIndex);
ABUT_ENTRY(DefaultMethod, Coulomb);
ABUT_ENTRY(DefaultMethod, Nonlinear);

}  // namespace abut::detail
