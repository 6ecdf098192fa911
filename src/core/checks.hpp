// The checks that come before any of the caller's numbers is read.
#pragma once

#include "abut/detail/methods.hpp"
#include "problem/input.hpp"

namespace abut::detail {

template <class S>
Result<S> refusal(Flaw flaw) {
  return {Status::InvalidInput, flaw.fault, flaw.row, infinity<S>};
}

template <class T>
Fault check_vector(const Strided<T>& vector, int size) {
  if (!vector.given()) {
    return Fault::None;
  }
  if (vector.size != size) {
    return Fault::SizeMismatch;
  }
  return vector.data == nullptr && size > 0 ? Fault::NullPointer : Fault::None;
}

template <class S>
Fault check_options(const Options<S>& options, Work least_work) {
  if (!(options.tolerance > 0 && is_finite(options.tolerance))) {
    return Fault::BadTolerance;
  }
  const bool too_small = options.max_iterations < 0 || options.max_work < least_work;
  return too_small ? Fault::BudgetTooSmall : Fault::None;
}

inline Fault check_room(const Workspace& workspace, int n, std::size_t bytes) {
  const bool fixed = workspace.max_rows != absent;
  if ((fixed && n > workspace.max_rows) || bytes == std::numeric_limits<std::size_t>::max()) {
    return Fault::AboveCapacity;
  }
  if (n > 0 && workspace.data == nullptr) {
    return Fault::NullPointer;
  }
  if (n > 0 && workspace.bytes < bytes) {
    return fixed ? Fault::AboveCapacity : Fault::WorkspaceTooSmall;
  }
  return Fault::None;
}

/// Sizes, pointers, options and room. `bytes` is what the method needs for this problem.
template <class S>
Flaw check_call(const Call<S>& call, Form form, std::size_t bytes);

}  // namespace abut::detail
