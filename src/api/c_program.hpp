// From the structs of program.h to what the library takes.
#pragma once

#include <initializer_list>

#include "abut/detail/program_call.hpp"
#include "abut/program.h"
#include "api/c_problem.hpp"

namespace abut::detail {

template <class S>
using CProgram = std::conditional_t<std::is_same_v<S, float>, abut_programf, abut_program>;

/// What must hold before a program can be described.
template <class Program>
Fault check_program_fields(const Program* p) {
  constexpr int most_rows = 1 << 29;  // More could not be stored, and their sum would overflow.
  if (p == nullptr) {
    return Fault::NullPointer;
  }
  for (const int size : {p->variables, p->equalities, p->inequalities}) {
    if (size < 0 || size > most_rows) {
      return Fault::SizeMismatch;
    }
  }
  const bool has_matrix = p->H != nullptr || p->equalities > 0 || p->inequalities > 0;
  const bool has_layout = p->layout == ABUT_COLUMN_MAJOR || p->layout == ABUT_ROW_MAJOR;
  return has_matrix && !has_layout ? Fault::BadLayout : Fault::None;
}

template <class S>
ProgramData<S> describe_program(const CProgram<S>& p) {
  const int n = p.variables;
  const auto matrix = [n, by_rows = p.layout == ABUT_ROW_MAJOR](const S* entries, int rows) {
    return MatrixData<S>{entries, rows, n, by_rows ? n : 1, by_rows ? 1 : rows};
  };
  return {p.H != nullptr,
          matrix(p.H, p.H != nullptr ? n : 0),
          {p.c, n},
          {matrix(p.A, p.equalities), {p.b, p.equalities}},
          {matrix(p.G, p.inequalities), {p.h, p.inequalities}},
          optional(p.lo, n),
          optional(p.hi, n),
          optional(p.l, p.inequalities),
          optional(p.penalties, p.inequalities)};
}

}  // namespace abut::detail
