// The checks that come before any of the caller's numbers is read.
#pragma once

#include "abut/detail/methods.hpp"
#include "problem/input.hpp"

namespace abut::detail {

template <class S>
Result<S> refusal(Flaw flaw) {
  return {Status::InvalidInput, flaw.fault, flaw.row, infinity<S>};
}

/// Sizes, pointers, options and room. `bytes` is what the method needs for this problem.
template <class S>
Flaw check_call(const Call<S>& call, Form form, std::size_t bytes);

}  // namespace abut::detail
