// The fastest method first, then the surest for a monotone M, then the one that needs no monotony.
#include "methods/default.hpp"

#include "core/path.hpp"
#include "methods/active_set.hpp"
#include "methods/lemke.hpp"

namespace abut::detail {
namespace {

template <class System, class S>
void run_newton_methods(Run<S>& run, const ProblemData<S>& problem) {
  const typename Arena<S>::Scope scope(run.arena);
  System system(run, problem);
  run_active_set(run, system);
}

}  // namespace

template <class S>
void run_default(Run<S>& run) {
  run_newton_methods<DenseSystem<S>>(run, run.problem());
  if (!run.over()) {
    run.return_to_best();
    run_lemke(run);
  }
}

template <Form F, class S>
Result<S> DefaultMethod::solve(const Call<S>& call) {
  return follow_path<F>(call, needs, [](Run<S>& run) {
    if constexpr (F == Form::Dense) {
      run_default(run);
    } else {
      run_newton_methods<BandSystem<S>>(run, run.problem());
    }
  });
}

template void run_default(Run<float>&);
template void run_default(Run<double>&);
ABUT_ENTRY(DefaultMethod, Dense);
ABUT_ENTRY(DefaultMethod, Banded);

}  // namespace abut::detail
