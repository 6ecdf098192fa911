// The plain data that crosses from program.hpp into the compiled library.
#pragma once

#include <cstddef>

#include "abut/detail/methods.hpp"

namespace abut {

template <class S>
struct [[nodiscard]] ProgramResult : Result<S> {
  S objective = 0;         ///< At the returned x.
  const char* cause = "";  ///< On invalid input, the fault in the program's own terms.
};

/// The least max_work for a program: that of stating and checking it, and of checking the guess.
constexpr Work minimum_program_work(int variables, int constraints) {
  const Work n = Work{variables} + 3;
  return n * n * (n / 6 + 2) + 5 * minimum_work(variables + constraints);
}

namespace detail {

template <class S>
struct Constraints {
  MatrixData<S> matrix;
  Strided<const S> limits;

  [[nodiscard]] int count() const { return matrix.rows; }
};

template <class S>
struct ProgramData {
  bool quadratic = false;
  MatrixData<S> H;
  Strided<const S> c;
  Constraints<S> equalities;
  Constraints<S> inequalities;
  Strided<const S> lo;
  Strided<const S> hi;

  [[nodiscard]] int variables() const { return c.size; }
  [[nodiscard]] int constraints() const { return equalities.count() + inequalities.count(); }
  [[nodiscard]] int rows() const { return variables() + constraints(); }
};

/// A vector that a solve left behind, in bytes from the start of the workspace.
struct Span {
  std::size_t offset = 0;
  int size = 0;
};

struct ProgramOutputs {
  Span equality_multipliers;
  Span inequality_multipliers;
  Span bound_multipliers;
  Span certificate;
};

template <class S>
struct ProgramCall {
  const ProgramData<S>& program;
  Strided<S> x;
  Strided<S> multipliers;
  const Options<S>& options;
  Workspace workspace;
  ProgramOutputs& outputs;
  Result<S> (*method)(const Call<S>&);
  Needs needs;  ///< The method's and the builder's together.
};

/// A method, with room for the optimality conditions that it is given.
template <class Method>
struct ProgramMethod {
  static constexpr Needs needs{Method::needs.vectors + 10, Method::needs.matrices + 1,
                               Method::needs.scalars, Method::needs.object_bytes};
};

template <class S>
ProgramResult<S> solve_program(const ProgramCall<S>& call);

}  // namespace detail
}  // namespace abut
