#include "abut/abut.h"
#include "api/c_problem.hpp"
#include "core/checks.hpp"

namespace abut::detail {
namespace {

static_assert(ABUT_DIVERGED == static_cast<int>(Status::Diverged) &&
              ABUT_FAULT_BAD_PARAMETER == static_cast<int>(Fault::BadParameter));

template <class S>
void call_value(const void* problem, int n, const S* z, S* w) {
  const auto& p = *static_cast<const CProblem<S>*>(problem);
  p.value(p.context, n, z, w);
}

template <class S>
void call_jacobian(const void* problem, int n, const S* z, S* J) {
  const auto& p = *static_cast<const CProblem<S>*>(problem);
  p.jacobian(p.context, n, z, J);
  for (std::ptrdiff_t j = 0; p.layout == ABUT_ROW_MAJOR && j < n; ++j) {
    for (std::ptrdiff_t i = 0; i < j; ++i) {
      const S entry = J[i + j * n];
      J[i + j * n] = J[j + i * n];
      J[j + i * n] = entry;
    }
  }
}

template <class S>
using Entry = Result<S> (*)(const Call<S>&);

template <Fault Why, class S>
Result<S> refuse(const Call<S>& /*call*/) {
  return refusal<S>({Why});
}

template <class Method, Form F, class S>
Result<S> solve_if_taken(const Call<S>& call) {
  if constexpr (Method::takes(F)) {
    return Method::template solve<F>(call);
  } else {
    return refuse<Fault::UnsupportedProblem>(call);
  }
}

template <class S>
Entry<S> any_entry(abut_method method, Form form) {
  return with_method(method, Entry<S>{refuse<Fault::BadSetting, S>},
                     [form](auto chosen) -> Entry<S> {
                       using Method = decltype(chosen);
                       switch (form) {
                         case Form::Nonlinear:
                           return solve_if_taken<Method, Form::Nonlinear, S>;
                         case Form::Coulomb:
                           return solve_if_taken<Method, Form::Coulomb, S>;
                         case Form::FrictionIndex:
                           return solve_if_taken<Method, Form::FrictionIndex, S>;
                         default:
                           return solve_if_taken<Method, Form::Dense, S>;
                       }
                     });
}

template <class S>
Result<S> solve_by_first_stage(const Call<S>& call) {
  return DefaultMethod::solve<Form::Dense>(call, ActiveSetOnly{});
}

template <class S, Entry<S> Solve = DefaultMethod::solve<Form::Dense, S>>
Entry<S> lcp_entry(abut_method method, Form form) {
  if (method != ABUT_DEFAULT) {
    return refuse<Fault::BadSetting, S>;
  }
  return form == Form::Dense ? Solve : refuse<Fault::UnsupportedProblem, S>;
}

template <class S>
Fault check_arguments(const CProblem<S>* problem, const COptions<S>* options) {
  return problem == nullptr || options == nullptr ? Fault::NullPointer
                                                  : check_fields(*problem, form_of(*problem));
}

template <class S>
ABUT_OWN_FRAME Result<S> with_callbacks(Entry<S> entry, const CProblem<S>& problem,
                                        ProblemData<S>& data, const Call<S>& call) {
  const Callbacks<S> callbacks{&problem, call_value<S>,
                               problem.jacobian != nullptr ? call_jacobian<S> : nullptr};
  data.callbacks = &callbacks;
  const Result<S> result = entry(call);
  data.callbacks = nullptr;
  return result;
}

template <auto FindEntry, class S>
CResult<S> solve_from_c(const CProblem<S>* problem, S* z, const COptions<S>* given, void* workspace,
                        std::size_t bytes) {
  if (const Fault fault = check_arguments<S>(problem, given); fault != Fault::None) {
    return to_c(refusal<S>({fault}));
  }
  const Form form = form_of(*problem);
  const CObserver<S> observer{*given};
  const Options<S> options = observer.options();
  ProblemData<S> data = describe<S>(*problem, form);
  Outputs outputs;
  const Call<S> call{data, {z, problem->n}, options, {workspace, bytes}, outputs};
  const Entry<S> entry = FindEntry(given->method, form);
  return to_c(form == Form::Nonlinear ? with_callbacks(entry, *problem, data, call) : entry(call),
              outputs, workspace);
}

template <class S>
std::size_t workspace_size(const CProblem<S>* problem, abut_method method) {
  if (problem == nullptr || problem->n < 0) {
    return 0;
  }
  return with_method(method, std::size_t{0}, [problem](auto chosen) {
    return workspace_bytes<S>(chosen.needs, {form_of(*problem), problem->n, problem->n});
  });
}

template <class S>
COptions<S> default_options() {
  constexpr Options<S> options;
  return {ABUT_DEFAULT,     options.tolerance, options.max_iterations,
          options.max_work, nullptr,           nullptr};
}

}  // namespace
}  // namespace abut::detail

namespace detail = abut::detail;

abut_options abut_default_options() {
  return detail::default_options<double>();
}
abut_optionsf abut_default_optionsf() {
  return detail::default_options<float>();
}

size_t abut_workspace_size(const abut_problem* problem, abut_method method) {
  return detail::workspace_size<double>(problem, method);
}
size_t abut_workspace_sizef(const abut_problemf* problem, abut_method method) {
  return detail::workspace_size<float>(problem, method);
}

int64_t abut_minimum_work(int n) {
  constexpr int most_rows = 1 << 30;  // More could not be stored, and would overflow.
  return abut::minimum_work(detail::clamp(n, 0, most_rows));
}

abut_result abut_solve(const abut_problem* problem, double* z, const abut_options* options,
                       void* workspace, size_t bytes) {
  return detail::solve_from_c<detail::any_entry<double>>(problem, z, options, workspace, bytes);
}
abut_resultf abut_solvef(const abut_problemf* problem, float* z, const abut_optionsf* options,
                         void* workspace, size_t bytes) {
  return detail::solve_from_c<detail::any_entry<float>>(problem, z, options, workspace, bytes);
}

abut_result abut_solve_lcp(const abut_problem* problem, double* z, const abut_options* options,
                           void* workspace, size_t bytes) {
  return detail::solve_from_c<detail::lcp_entry<double>>(problem, z, options, workspace, bytes);
}
abut_resultf abut_solve_lcpf(const abut_problemf* problem, float* z, const abut_optionsf* options,
                             void* workspace, size_t bytes) {
  return detail::solve_from_c<detail::lcp_entry<float>>(problem, z, options, workspace, bytes);
}

abut_result abut_solve_active_set(const abut_problem* problem, double* z,
                                  const abut_options* options, void* workspace, size_t bytes) {
  constexpr auto entry = detail::lcp_entry<double, detail::solve_by_first_stage<double>>;
  return detail::solve_from_c<entry>(problem, z, options, workspace, bytes);
}
abut_resultf abut_solve_active_setf(const abut_problemf* problem, float* z,
                                    const abut_optionsf* options, void* workspace, size_t bytes) {
  constexpr auto entry = detail::lcp_entry<float, detail::solve_by_first_stage<float>>;
  return detail::solve_from_c<entry>(problem, z, options, workspace, bytes);
}

const char* abut_status_string(abut_status status) {
  return to_string(static_cast<abut::Status>(status));
}
const char* abut_fault_string(abut_fault fault) {
  return to_string(static_cast<abut::Fault>(fault));
}
