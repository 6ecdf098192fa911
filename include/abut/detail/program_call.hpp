// The plain data that crosses from program.hpp into the compiled library.
#pragma once

#include <cstddef>
#include <type_traits>

#include "abut/detail/methods.hpp"

namespace abut {

template <class S>
struct [[nodiscard]] ProgramResult : Result<S> {
  S objective = 0;         ///< At the returned x, with the penalties of soft rows.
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
  Strided<const S> l;          ///< The inequalities' lower limits.
  Strided<const S> penalties;  ///< One for each inequality.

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
  Span violations;
};

template <class S>
using LcpMethod = Result<S> (*)(const Call<S>&);

template <class S>
struct ProgramCall {
  const ProgramData<S>& program;
  Strided<S> x;
  Strided<S> multipliers;
  const Options<S>& options;
  Workspace workspace;
  ProgramOutputs& outputs;
  LcpMethod<S> method;  ///< Null for the default.
  Needs needs;          ///< The method's and the builder's together.
};

/// A method, with room for the optimality conditions that it is given.
template <class Method>
struct ProgramMethod {
  static constexpr Needs needs{Method::needs.vectors + 10, Method::needs.matrices + 1,
                               Method::needs.scalars, Method::needs.object_bytes};

  template <class S>
  static constexpr LcpMethod<S> entry() {
    if constexpr (std::is_same_v<Method, DefaultMethod>) {
      return nullptr;
    } else {
      return [](const Call<S>& call) { return Method::template solve<Form::Dense>(call); };
    }
  }
};

/// The default method, with room for a record of what was prepared.
struct PreparedMethod {
  static constexpr int record_bytes = 64;
  static constexpr Needs solver = ProgramMethod<DefaultMethod>::needs;
  static constexpr Needs needs{solver.vectors, solver.matrices, solver.scalars + record_bytes / 4,
                               solver.object_bytes};
};

template <class S>
ProgramResult<S> solve_program(const ProgramCall<S>& call);

/// All that is prepared is kept in the workspace.
template <class S>
Fault prepare_program(const ProgramData<S>& program, Workspace workspace);

/// Takes a null method, and PreparedMethod's needs.
template <class S>
ProgramResult<S> solve_prepared(const ProgramCall<S>& call);

}  // namespace detail
}  // namespace abut
