// Reading the caller's vectors, and saying what is wrong with the input.
#pragma once

#include "linalg/arena.hpp"
#include "linalg/scalar.hpp"

namespace abut::detail {

struct Flaw {
  Fault fault = Fault::None;
  int row = -1;

  explicit operator bool() const { return fault != Fault::None; }
};

/// Copies a vector, if it was given.
template <class S>
ABUT_NOINLINE void gather(const Strided<const S>& vector, S* to) {
  for (int i = 0; i < vector.size; ++i) {
    to[i] = vector[i];
  }
}

/// The caller's vector itself if its entries are adjacent, otherwise a copy.
template <class S>
const S* contiguous(const Strided<const S>& vector, Arena<S>& arena) {
  if (vector.stride == 1) {
    return vector.data;
  }
  S* adjacent = nullptr;
  arena.carve(Carved<carved::adjacent_q>{vector.size}, adjacent);
  gather(vector, adjacent);
  return adjacent;
}

}  // namespace abut::detail
