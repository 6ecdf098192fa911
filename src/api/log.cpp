// Logs of complementarity problems.
#include "abut/log.h"

#include "api/c_problem.hpp"
#include "api/log_writer.hpp"
#include "core/checks.hpp"

namespace abut::detail {
namespace {

/// The solver's own check of sizes and pointers, with options and room that always pass it.
template <class S>
Fault check_readable(const LogEntry<S>& entry) {
  const Options<S> options;
  Outputs outputs;
  const Strided<S> z{const_cast<S*>(entry.guess.data), entry.guess.size, entry.guess.stride};
  return check_call<S>({entry.problem, z, options, {&outputs, 0}, outputs}, entry.form, 0).fault;
}

template <class S>
Fault log_from_c(const CProblem<S>* problem, const S* guess, const COptions<S>* given,
                 const char* name, Sink sink, bool active_set_only) {
  if (problem == nullptr || given == nullptr || sink.write == nullptr) {
    return Fault::NullPointer;
  }
  const Form form = form_of(*problem);
  if (const Fault fault = can_log(form) ? check_fields(*problem, form) : Fault::UnsupportedProblem;
      fault != Fault::None) {
    return fault;
  }
  const char* method =
      with_method<const char*>(given->method, nullptr, [](auto chosen) { return name_of(chosen); });
  if (method == nullptr) {
    return Fault::BadSetting;
  }
  const Options<S> options{given->tolerance, given->max_iterations, given->max_work, {}};
  return write_log<S>({describe<S>(*problem, form),
                       form,
                       {guess, problem->n},
                       options,
                       method,
                       name,
                       active_set_only},
                      sink);
}

}  // namespace

const char* methods_build() {
  return methods_hash;
}

template <class S>
Fault write_log(const LogEntry<S>& entry, Sink sink) {
  if (const Fault fault = check_readable(entry); fault != Fault::None) {
    return fault;
  }
  const ProblemData<S>& problem = entry.problem;
  const LogWriter out(sink);
  out.begin(entry.name, entry.method, entry.options);
  out.flag("active_set_only", entry.active_set_only);
  const bool banded = entry.form == Form::Banded;
  out.matrix(banded ? "bands" : "M", problem.M, banded);
  out.optional_member("q", problem.q);
  out.optional_member("lo", problem.lo);
  out.optional_member("hi", problem.hi);
  out.optional_member("findex", problem.findex);
  if (entry.form == Form::Coulomb) {
    out.optional_member("mu", problem.mu);
  }
  out.optional_member("z0", entry.guess);
  out.end();
  return Fault::None;
}

template Fault write_log(const LogEntry<float>&, Sink);
template Fault write_log(const LogEntry<double>&, Sink);

}  // namespace abut::detail

abut_fault abut_log_problem(const abut_problem* problem, const double* guess,
                            const abut_options* options, const char* name, abut_sink sink,
                            void* context) {
  return static_cast<abut_fault>(
      abut::detail::log_from_c(problem, guess, options, name, {sink, context}, false));
}

abut_fault abut_log_problemf(const abut_problemf* problem, const float* guess,
                             const abut_optionsf* options, const char* name, abut_sink sink,
                             void* context) {
  return static_cast<abut_fault>(
      abut::detail::log_from_c(problem, guess, options, name, {sink, context}, false));
}

abut_fault abut_log_active_set(const abut_problem* problem, const double* guess,
                               const abut_options* options, const char* name, abut_sink sink,
                               void* context) {
  return static_cast<abut_fault>(
      abut::detail::log_from_c(problem, guess, options, name, {sink, context}, true));
}

abut_fault abut_log_active_setf(const abut_problemf* problem, const float* guess,
                                const abut_optionsf* options, const char* name, abut_sink sink,
                                void* context) {
  return static_cast<abut_fault>(
      abut::detail::log_from_c(problem, guess, options, name, {sink, context}, true));
}
