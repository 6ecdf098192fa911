// Writes a problem as one line of text, which `abut solve` replays to the same bits. It needs
// neither printf nor a heap, and in float it does no double arithmetic.
#pragma once

#include <cstddef>

#include "abut/abut.hpp"
#include "abut/detail/log_entry.hpp"

namespace abut {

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
  constexpr detail::Form form = detail::Access::form<Problem>;
  static_assert(detail::can_log(form), "a problem that is given by callables cannot be logged");
  static_assert(Method::takes(form), "this method does not take this kind of problem");
  static_assert(detail::viewable<const Guess&, S>,
                "the guess must be a vector, block or map of the solver's scalar type");
  detail::ProblemData<S> data;
  detail::Callbacks<S> unused;
  detail::Access::describe(problem, data, unused);

  // Unlike the sink, which may be a function or const, this can pass as a void*.
  auto forward = [&sink](const char* text, std::size_t size) { sink(text, size); };
  const auto write = [](void* erased, const char* text, std::size_t size) {
    (*static_cast<decltype(forward)*>(erased))(text, size);
  };
  return detail::write_log<S>(
      {data, form, detail::view_input(guess), options, detail::name_of(Method{}), name},
      {write, &forward});
}

}  // namespace abut
