// Logs of programs. They have a file of their own, so that firmware without programs links none.
#include <limits>

#include "abut/log.h"
#include "api/c_program.hpp"
#include "api/log_writer.hpp"
#include "builders/program/program_checks.hpp"

namespace abut::detail {
namespace {

/// The solver's own check of sizes and pointers, with options and room that always pass it.
template <class S>
Fault check_readable_program(const ProgramLogEntry<S>& entry) {
  const Options<S> options;
  ProgramOutputs outputs;
  const auto unread = [](Strided<const S> v) {
    return Strided<S>{const_cast<S*>(v.data), v.size, v.stride};
  };
  const Workspace room{&outputs, std::numeric_limits<std::size_t>::max()};
  return check_program<S>({entry.program,
                           unread(entry.x),
                           unread(entry.multipliers),
                           options,
                           room,
                           outputs,
                           nullptr,
                           {}},
                          entry.prepared)
      .fault;
}

template <class S>
abut_fault log_program_from_c(const CProgram<S>* program, const S* x, const S* multipliers,
                              const COptions<S>* given, const char* name, Sink sink,
                              bool prepared) {
  Fault fault = given == nullptr || sink.write == nullptr ? Fault::NullPointer
                                                          : check_program_fields(program);
  if (fault == Fault::None && given->method != ABUT_DEFAULT) {
    fault = Fault::BadSetting;
  }
  if (fault == Fault::None) {
    const ProgramData<S> data = describe_program<S>(*program);
    const Options<S> options{given->tolerance, given->max_iterations, given->max_work, {}};
    fault = write_program_log<S>({data,
                                  {x, data.variables()},
                                  optional(multipliers, data.constraints()),
                                  options,
                                  name_of(DefaultMethod{}),
                                  name,
                                  prepared},
                                 sink);
  }
  return static_cast<abut_fault>(fault);
}

}  // namespace

template <class S>
Fault write_program_log(const ProgramLogEntry<S>& entry, Sink sink) {
  if (const Fault fault = check_readable_program(entry); fault != Fault::None) {
    return fault;
  }
  const ProgramData<S>& program = entry.program;
  const LogWriter out(sink);
  out.begin(entry.name, entry.method, entry.options);
  out.flag("prepared", entry.prepared);
  if (program.quadratic) {
    out.matrix("H", program.H);
  }
  out.optional_member("c", program.c);
  if (program.equalities.count() > 0) {
    out.matrix("A", program.equalities.matrix);
    out.optional_member("b", program.equalities.limits);
  }
  if (program.inequalities.count() > 0) {
    out.matrix("G", program.inequalities.matrix);
    out.optional_member("l", program.l);
    out.optional_member("h", program.inequalities.limits);
    out.optional_member("penalties", program.penalties);
  }
  out.optional_member("lo", program.lo);
  out.optional_member("hi", program.hi);
  out.optional_member("x0", entry.x);
  out.optional_member("last_multipliers", entry.multipliers);
  out.end();
  return Fault::None;
}

template Fault write_program_log(const ProgramLogEntry<float>&, Sink);
template Fault write_program_log(const ProgramLogEntry<double>&, Sink);

}  // namespace abut::detail

abut_fault abut_log_program(const abut_program* program, const double* x, const double* multipliers,
                            const abut_options* options, const char* name, abut_sink sink,
                            void* context) {
  return abut::detail::log_program_from_c(program, x, multipliers, options, name, {sink, context},
                                          false);
}

abut_fault abut_log_programf(const abut_programf* program, const float* x, const float* multipliers,
                             const abut_optionsf* options, const char* name, abut_sink sink,
                             void* context) {
  return abut::detail::log_program_from_c(program, x, multipliers, options, name, {sink, context},
                                          false);
}

abut_fault abut_log_prepared(const abut_program* program, const double* x,
                             const double* multipliers, const abut_options* options,
                             const char* name, abut_sink sink, void* context) {
  return abut::detail::log_program_from_c(program, x, multipliers, options, name, {sink, context},
                                          true);
}

abut_fault abut_log_preparedf(const abut_programf* program, const float* x,
                              const float* multipliers, const abut_optionsf* options,
                              const char* name, abut_sink sink, void* context) {
  return abut::detail::log_program_from_c(program, x, multipliers, options, name, {sink, context},
                                          true);
}
