// Calls the compiled entry points directly, since the C API has no choice of direction.
#include <algorithm>

#include "abut/detail/methods.hpp"
#include "support/nonlinear.hpp"

namespace abut::test {
namespace {

using detail::Form;

template <class To, class From>
Array<To> converted(const From* first, int count) {
  Array<To> result(count);
  std::transform(first, first + count, result.begin(), [](From x) { return static_cast<To>(x); });
  return result;
}

/// Stands between the solver and the problem, and keeps a record.
template <class S>
struct Witness {
  const NonlinearProblem& problem;
  NonlinearOutcome& outcome;
  Array<S> lo = converted<S>(problem.lo.data(), problem.n);
  Array<S> hi = converted<S>(problem.hi.data(), problem.n);

  void call(const NonlinearProblem::Function& function, const S* z, S* out, int count) const {
    for (int i = 0; i < problem.n; ++i) {
      outcome.left_bounds = outcome.left_bounds || !(lo[i] <= z[i] && z[i] <= hi[i]);
    }
    Vector wide(count);
    function(converted<double>(z, problem.n).data(), wide.data());
    std::copy_n(converted<S>(wide.data(), count).begin(), count, out);
  }
  static void value(const void* context, int n, const S* z, S* w) {
    const auto& self = *static_cast<const Witness*>(context);
    ++self.outcome.values_seen;
    self.call(self.problem.value, z, w, n);
  }
  static void jacobian(const void* context, int n, const S* z, S* J) {
    const auto& self = *static_cast<const Witness*>(context);
    ++self.outcome.jacobians_seen;
    self.call(self.problem.jacobian, z, J, n * n);
  }
};

template <class S, class Method, class... Setting>
NonlinearOutcome solve_in(const NonlinearProblem& problem, const NonlinearSetup& setup,
                          Setting... setting) {
  const int n = problem.n;
  NonlinearOutcome outcome;
  const Witness<S> witness{problem, outcome};
  detail::Callbacks<S> callbacks;
  callbacks.context = &witness;
  callbacks.value = Witness<S>::value;
  callbacks.jacobian = problem.jacobian ? Witness<S>::jacobian : nullptr;
  detail::ProblemData<S> data;
  data.n = n;
  data.lo = {witness.lo.data(), n};
  data.hi = {witness.hi.data(), n};
  data.callbacks = &callbacks;

  const auto observe = [&](const Iterate<S>& at) {
    outcome.iterates.push_back(converted<double>(at.z, at.size));
  };
  const Options<S> options{static_cast<S>(setup.effective_tolerance()), setup.max_iterations,
                           setup.max_work, setup.observed ? Observer<S>(observe) : Observer<S>()};
  const std::size_t bytes = detail::workspace_bytes<S>(Method::needs, data.shape(Form::Nonlinear));
  std::vector<unsigned char> buffer(bytes + static_cast<std::size_t>(setup.misalignment),
                                    setup.litter);
  Array<S> z = converted<S>(problem.z0.data(), n);
  outcome.guess = converted<double>(z.data(), n);
  detail::Outputs outputs;
  const detail::Workspace workspace{buffer.data() + setup.misalignment, bytes};
  const Result<S> result = Method::template solve<Form::Nonlinear>(
      detail::Call<S>{data, {z.data(), n}, options, workspace, outputs}, setting...);

  static_cast<Result<double>&>(outcome) = {
      result.status,     result.fault, result.row,         static_cast<double>(result.residual),
      result.iterations, result.work,  result.value_calls, result.jacobian_calls};
  outcome.z = converted<double>(z.data(), n);
  return outcome;
}

template <class S>
NonlinearOutcome solve_in(const NonlinearProblem& problem, const NonlinearSetup& setup) {
  switch (setup.method) {
    case ABUT_DEFAULT:
      return solve_in<S, detail::DefaultMethod>(problem, setup);
    case ABUT_PGIP:
      return solve_in<S, detail::PgipMethod>(problem, setup);
    case ABUT_HOMOGENEOUS:
      return solve_in<S, detail::HomogeneousMethod>(problem, setup);
    case ABUT_SEMISMOOTH_NEWTON:
      return solve_in<S, detail::SemismoothNewtonMethod>(problem, setup, setup.direction);
    case ABUT_QPCOMP:
      return solve_in<S, detail::QpcompMethod>(problem, setup);
    default:
      return {};
  }
}

}  // namespace

NonlinearOutcome solve(const NonlinearProblem& problem, const NonlinearSetup& setup) {
  return setup.single ? solve_in<float>(problem, setup) : solve_in<double>(problem, setup);
}

}  // namespace abut::test
