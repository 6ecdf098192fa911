#include "api/c_program.hpp"

#include "linalg/scalar.hpp"

namespace abut::detail {
namespace {

static_assert(ABUT_UNBOUNDED == static_cast<int>(Status::Unbounded));

template <class S>
using CProgramResult =
    std::conditional_t<std::is_same_v<S, float>, abut_program_resultf, abut_program_result>;

template <class S>
CProgramResult<S> solve_c_program(ProgramResult<S> (*solve)(const ProgramCall<S>&),
                                  const CProgram<S>* program, S* x, S* multipliers,
                                  const COptions<S>* given, Workspace workspace) {
  Fault fault = given == nullptr ? Fault::NullPointer : check_program_fields(program);
  fault = fault == Fault::None && given->method != ABUT_DEFAULT ? Fault::BadSetting : fault;
  CProgramResult<S> result{};
  if (fault != Fault::None) {
    result.status = ABUT_INVALID_INPUT;
    result.fault = static_cast<abut_fault>(fault);
    result.row = -1;
    result.cause =
        fault == Fault::BadSetting ? "a program takes only ABUT_DEFAULT" : to_string(fault);
    result.residual = infinity<S>;
    return result;
  }
  const auto observer = [given](const Iterate<S>& at) {
    given->observer(given->observer_context, at.iteration, at.work, at.residual, at.z);
  };
  const Options<S> options{given->tolerance, given->max_iterations, given->max_work,
                           given->observer != nullptr ? Observer<S>(observer) : Observer<S>()};
  const ProgramData<S> data = describe_program<S>(*program);
  ProgramOutputs outputs;
  const ProgramResult<S> r =
      solve({data,
             {x, data.variables()},
             {multipliers, multipliers != nullptr ? data.constraints() : absent},
             options,
             workspace,
             outputs,
             nullptr,
             PreparedMethod::needs});
  const auto output = [base = static_cast<const char*>(workspace.data)](Span span) {
    const void* first = span.size == 0 ? nullptr : base + span.offset;
    return static_cast<const S*>(first);
  };
  result = {static_cast<abut_status>(r.status),
            static_cast<abut_fault>(r.fault),
            r.row,
            r.cause,
            r.residual,
            r.objective,
            r.iterations,
            r.work,
            output(outputs.equality_multipliers),
            output(outputs.inequality_multipliers),
            output(outputs.bound_multipliers),
            output(outputs.violations),
            output(outputs.certificate)};
  return result;
}

template <class S>
abut_fault prepare_c_program(const CProgram<S>* program, Workspace workspace) {
  const Fault fault = check_program_fields(program);
  return static_cast<abut_fault>(
      fault != Fault::None ? fault : prepare_program(describe_program<S>(*program), workspace));
}

template <class S>
std::size_t c_program_bytes(const CProgram<S>* program) {
  const Fault fault = check_program_fields(program);
  if (fault != Fault::None && fault != Fault::BadLayout) {
    return 0;
  }
  const int rows = program->variables + program->equalities + program->inequalities;
  return workspace_bytes<S>(PreparedMethod::needs, {Form::Dense, rows, rows});
}

}  // namespace
}  // namespace abut::detail

namespace detail = abut::detail;

size_t abut_program_workspace_size(const abut_program* program) {
  return detail::c_program_bytes<double>(program);
}
size_t abut_program_workspace_sizef(const abut_programf* program) {
  return detail::c_program_bytes<float>(program);
}

int64_t abut_minimum_program_work(int variables, int constraints) {
  constexpr int most = 1 << 20;  // More could not be stored, and would overflow.
  return abut::minimum_program_work(detail::clamp(variables, 0, most),
                                    detail::clamp(constraints, 0, most));
}

abut_program_result abut_solve_program(const abut_program* program, double* x, double* multipliers,
                                       const abut_options* options, void* workspace, size_t bytes) {
  return detail::solve_c_program(detail::solve_program<double>, program, x, multipliers, options,
                                 {workspace, bytes});
}
abut_program_resultf abut_solve_programf(const abut_programf* program, float* x, float* multipliers,
                                         const abut_optionsf* options, void* workspace,
                                         size_t bytes) {
  return detail::solve_c_program(detail::solve_program<float>, program, x, multipliers, options,
                                 {workspace, bytes});
}

abut_fault abut_prepare_program(const abut_program* program, void* workspace, size_t bytes) {
  return detail::prepare_c_program<double>(program, {workspace, bytes});
}
abut_fault abut_prepare_programf(const abut_programf* program, void* workspace, size_t bytes) {
  return detail::prepare_c_program<float>(program, {workspace, bytes});
}

abut_program_result abut_solve_prepared(const abut_program* program, double* x, double* multipliers,
                                        const abut_options* options, void* workspace,
                                        size_t bytes) {
  return detail::solve_c_program(detail::solve_prepared<double>, program, x, multipliers, options,
                                 {workspace, bytes});
}
abut_program_resultf abut_solve_preparedf(const abut_programf* program, float* x,
                                          float* multipliers, const abut_optionsf* options,
                                          void* workspace, size_t bytes) {
  return detail::solve_c_program(detail::solve_prepared<float>, program, x, multipliers, options,
                                 {workspace, bytes});
}
