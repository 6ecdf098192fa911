// What makes a program invalid input.
#pragma once

#include "abut/detail/program_call.hpp"
#include "core/checks.hpp"

namespace abut::detail {

struct ProgramFlaw : Flaw {
  const char* cause = "";
};

template <class S>
S entry(const MatrixData<S>& matrix, int i, int j) {
  return matrix.data[i * matrix.row_stride + j * matrix.col_stride];
}

/// Sizes, options, room and numbers: everything but convexity.
template <class S>
ProgramFlaw check_program(const ProgramCall<S>& call);

}  // namespace abut::detail
