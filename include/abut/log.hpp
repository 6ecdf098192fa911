// Writes a problem or a program as one line of text, which `abut solve` replays to the same bits.
// It needs neither printf nor a heap, and in float it does no double arithmetic.
#pragma once

#include <cstddef>

#include "abut/abut.hpp"
#include "abut/detail/log_entry.hpp"
#include "abut/program.hpp"

namespace abut {
namespace detail {

template <class Method, class UsersSink, class Problem, class Guess, class S>
Fault log_complementarity(UsersSink& sink, const Problem& problem, const Guess& guess,
                          const Options<S>& options, const char* name, bool active_set_only) {
  constexpr Form form = Access::form<Problem>;
  static_assert(can_log(form), "a problem that is given by callables cannot be logged");
  static_assert(Method::takes(form), "this method does not take this kind of problem");
  static_assert(viewable<const Guess&, S>,
                "the guess must be a vector, block or map of the solver's scalar type");
  ProblemData<S> data;
  Callbacks<S> unused;
  Access::describe(problem, data, unused);
  return write_to(sink, [&](Sink erased) {
    return write_log<S>(
        {data, form, view_input(guess), options, name_of(Method{}), name, active_set_only}, erased);
  });
}

template <class Room, class Method, class UsersSink, class S, class X>
Fault log_program(UsersSink& sink, const Program<S>& program, const X& x,
                  Strided<const S> multipliers, const Options<S>& options, const char* name) {
  static_assert(viewable<const X&, S>,
                "x must be a vector, block or map of the solver's scalar type");
  return write_to(sink, [&](Sink erased) {
    return write_program_log<S>({ProgramAccess::data(program), view_input(x), multipliers, options,
                                 name_of(Method{}), name, std::is_same_v<Room, PreparedMethod>},
                                erased);
  });
}

}  // namespace detail

/// Logs the call `solver.solve(problem, guess, options)`; `guess` is z as it was before the solve.
/// `sink(const char* text, std::size_t size)` gets the line in short pieces, which are not
/// terminated and last only for the call. `name`, if given, labels the problem.
///
/// Bad numbers are logged as they are. A problem that cannot be read (a null pointer, sizes that
/// disagree) gives its fault, and nothing is written.
template <class Sink, class Method, class S, int Capacity, class Structure, class Problem,
          class Guess>
[[nodiscard]] Fault log_problem(
    Sink&& sink, const detail::BasicSolver<Method, S, Capacity, Structure>& /*solver*/,
    const Problem& problem, const Guess& guess, const Options<S>& options = {},
    const char* name = nullptr) {
  return detail::log_complementarity<Method>(sink, problem, guess, options, name, false);
}

/// The same for `solver.solve(problem, guess, options, ActiveSetOnly{})`.
template <class Sink, class S, int Capacity, class Structure, class Problem, class Guess>
[[nodiscard]] Fault log_problem(
    Sink&& sink,
    const detail::BasicSolver<detail::DefaultMethod, S, Capacity, Structure>& /*solver*/,
    const Problem& problem, const Guess& guess, const Options<S>& options,
    ActiveSetOnly /*setting*/, const char* name = nullptr) {
  static_assert(detail::Access::form<Problem> == detail::Form::Dense,
                "ActiveSetOnly takes a dense problem without friction");
  return detail::log_complementarity<detail::DefaultMethod>(sink, problem, guess, options, name,
                                                            true);
}

/// Logs the call `solver.solve(program, x, multipliers, options)` of a ProgramSolver or a
/// PreparedProgram, with x and the multipliers as they were before it.
template <class Sink, class S, int Capacity, class Room, class Method, auto Solve, class X, class Y,
          class = detail::ScalarOf<Y>>
[[nodiscard]] Fault log_problem(
    Sink&& sink, const detail::BasicProgramSolver<S, Capacity, Room, Method, Solve>& /*solver*/,
    const Program<S>& program, const X& x, const Y& multipliers, const Options<S>& options = {},
    const char* name = nullptr) {
  static_assert(detail::viewable<const Y&, S>,
                "the multipliers must be a vector, block or map of the solver's scalar type");
  return detail::log_program<Room, Method>(sink, program, x, detail::view_input(multipliers),
                                           options, name);
}

/// The same for `solver.solve(program, x, options)`.
template <class Sink, class S, int Capacity, class Room, class Method, auto Solve, class X>
[[nodiscard]] Fault log_problem(
    Sink&& sink, const detail::BasicProgramSolver<S, Capacity, Room, Method, Solve>& /*solver*/,
    const Program<S>& program, const X& x, const Options<S>& options = {},
    const char* name = nullptr) {
  return detail::log_program<Room, Method>(sink, program, x, {}, options, name);
}

}  // namespace abut
