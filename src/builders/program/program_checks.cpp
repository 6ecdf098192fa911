#include "builders/program/program_checks.hpp"

namespace abut::detail {
namespace {

/// Keeps the first fault among the sizes and pointers that it is shown.
class SizeCheck {
 public:
  template <class T>
  void vector(const Strided<T>& v, int size, const char* cause) {
    note(check_vector(v, size), cause);
  }
  template <class S>
  void matrix(const MatrixData<S>& m, int rows, int cols, const char* cause) {
    const bool fits = m.rows == rows && (rows == 0 || m.cols == cols);
    const bool null = m.data == nullptr && rows > 0 && cols > 0;
    note(!fits ? Fault::SizeMismatch : null ? Fault::NullPointer : Fault::None, cause);
  }

  ProgramFlaw flaw;

 private:
  void note(Fault fault, const char* cause) {
    if (fault != Fault::None && !flaw) {
      flaw = {{fault}, fault == Fault::SizeMismatch ? cause : "a pointer is null"};
    }
  }
};

template <class S>
ProgramFlaw check_program_sizes(const ProgramCall<S>& call) {
  const ProgramData<S>& p = call.program;
  const int n = p.variables();
  if (n < 0) {
    return {{Fault::SizeMismatch}, "c is not a vector"};
  }
  const int equalities = p.equalities.count();
  const int inequalities = p.inequalities.count();
  const char* const of_a = "A needs a row for each entry of b, and a column for c's";
  const char* const of_g = "G needs a row for each entry of h, and a column for c's";
  SizeCheck check;
  check.vector(p.c, n, "");
  check.matrix(p.H, p.quadratic ? n : 0, n, "H needs a row and a column for each entry of c");
  check.matrix(p.equalities.matrix, equalities, n, of_a);
  check.vector(p.equalities.limits, equalities, of_a);
  check.matrix(p.inequalities.matrix, inequalities, n, of_g);
  check.vector(p.inequalities.limits, inequalities, of_g);
  check.vector(p.l, inequalities, "l needs an entry for each row of G");
  check.vector(p.penalties, inequalities, "the penalties need an entry for each row of G");
  check.vector(p.lo, n, "lo and hi need the size of c");
  check.vector(p.hi, n, "lo and hi need the size of c");
  check.vector(call.x, n, "x needs the size of c");
  check.vector(call.multipliers, p.constraints(),
               "the multipliers need an entry for each equality and inequality");
  return check.flaw;
}

}  // namespace

template <class S>
ProgramFlaw check_program(const ProgramCall<S>& call, bool prepared) {
  if (const ProgramFlaw flaw = check_program_sizes(call)) {
    return flaw;
  }
  const ProgramData<S>& p = call.program;
  const int rows = p.rows();
  const std::size_t bytes = workspace_bytes<S>(call.needs, {Form::Dense, rows, rows});
  // Even a program of no rows works in its buffer.
  Fault fault = check_room(call.workspace, rows, bytes);
  fault = fault == Fault::None && rows == 0
              ? check_room({call.workspace.data, call.workspace.bytes}, 1, bytes)
              : fault;
  if (fault == Fault::None) {
    fault = check_options(call.options, prepared
                                            ? 3 * minimum_work(rows)
                                            : minimum_program_work(p.variables(), p.constraints()));
  }
  switch (fault) {
    case Fault::None:
      return {};
    case Fault::AboveCapacity:
      return {
          {fault},
          "the variables, equalities and inequalities together are above the solver's capacity"};
    case Fault::BudgetTooSmall:
      return {{fault},
              prepared ? "max_work is below 3 * minimum_work, or max_iterations below 0"
                       : "max_work is below minimum_program_work, or max_iterations below 0"};
    default:
      return {{fault}, to_string(fault)};
  }
}

template <class S>
ProgramFlaw check_finite(const MatrixData<S>& matrix, const char* cause) {
  for (int i = 0; i < matrix.rows; ++i) {
    for (int j = 0; j < matrix.cols; ++j) {
      if (!is_finite(entry(matrix, i, j))) {
        return {{Fault::NonFiniteMatrix, i}, cause};
      }
    }
  }
  return {};
}

template ProgramFlaw check_program(const ProgramCall<float>&, bool);
template ProgramFlaw check_program(const ProgramCall<double>&, bool);
template ProgramFlaw check_finite(const MatrixData<float>&, const char*);
template ProgramFlaw check_finite(const MatrixData<double>&, const char*);

}  // namespace abut::detail
