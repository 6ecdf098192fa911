// The checks of a program that come before any of its numbers is read, and how a fault is named.
#pragma once

#include "abut/detail/program_call.hpp"
#include "core/checks.hpp"
#include "linalg/quad.hpp"

namespace abut::detail {

struct ProgramFlaw : Flaw {
  const char* cause = "";
};

template <class S>
S entry(const MatrixData<S>& matrix, int i, int j) {
  return matrix.data[i * matrix.row_stride + j * matrix.col_stride];
}

/// Room for plain structs, in whole quads so that what follows stays aligned.
template <class T, class S>
T* take_array(Arena<S>& arena, int count) {
  static_assert(alignof(T) <= alignof(S) && sizeof(T) % sizeof(S) == 0);
  constexpr int each = sizeof(T) / sizeof(S);
  return static_cast<T*>(static_cast<void*>(arena.take(padded(count * each))));
}

/// Sizes, pointers, room and options.
template <class S>
ProgramFlaw check_program(const ProgramCall<S>& call, bool prepared);

template <class S>
ProgramFlaw check_finite(const MatrixData<S>& matrix, const char* cause);

}  // namespace abut::detail
