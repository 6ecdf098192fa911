// The compiled side of abut/log.hpp.
#pragma once

#include <cstddef>

#include "abut/detail/methods.hpp"
#include "abut/detail/program_call.hpp"

namespace abut::detail {

// The names that the command line knows.
constexpr const char* name_of(DefaultMethod /*unused*/) {
  return "default";
}
constexpr const char* name_of(LemkeMethod /*unused*/) {
  return "lemke";
}
constexpr const char* name_of(FullNewtonMethod /*unused*/) {
  return "full-newton";
}
constexpr const char* name_of(PgipMethod /*unused*/) {
  return "pgip";
}
constexpr const char* name_of(HomogeneousMethod /*unused*/) {
  return "homogeneous";
}
constexpr const char* name_of(SemismoothNewtonMethod /*unused*/) {
  return "semismooth-newton";
}
constexpr const char* name_of(QpcompMethod /*unused*/) {
  return "qpcomp";
}

/// Whether a problem of this form is all numbers, with none of the caller's code in it.
constexpr bool can_log(Form form) {
  return form == Form::Dense || form == Form::Banded || form == Form::FrictionIndex ||
         form == Form::Coulomb;
}

/// Names the methods as they are: two builds with the same name give the same bits.
const char* methods_build();

struct Sink {
  void (*write)(void* context, const char* text, std::size_t size);
  void* context;
};

template <class S>
struct LogEntry {
  const ProblemData<S>& problem;
  Form form;
  Strided<const S> guess;
  const Options<S>& options;
  const char* method;
  const char* name;
  bool active_set_only;
};

template <class S>
Fault write_log(const LogEntry<S>& entry, Sink sink);

template <class S>
struct ProgramLogEntry {
  const ProgramData<S>& program;
  Strided<const S> x;
  Strided<const S> multipliers;
  const Options<S>& options;
  const char* method;
  const char* name;
  bool prepared;
};

template <class S>
Fault write_program_log(const ProgramLogEntry<S>& entry, Sink sink);

/// Calls `write` with a Sink that leads to the user's.
template <class UsersSink, class Write>
Fault write_to(UsersSink& sink, Write write) {
  // Unlike the sink, which may be a function or const, this can pass as a void*.
  auto forward = [&sink](const char* text, std::size_t size) { sink(text, size); };
  const auto call = [](void* erased, const char* text, std::size_t size) {
    (*static_cast<decltype(forward)*>(erased))(text, size);
  };
  return write(Sink{call, &forward});
}

}  // namespace abut::detail
