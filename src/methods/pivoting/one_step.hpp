// A shortcut for an Lcp whose guess is an answer, or one step of the active-set method from one.
#pragma once

#include "abut/detail/methods.hpp"
#include "linalg/quad.hpp"

namespace abut::detail {

/// A try that fails is lost time, which the count of work leaves out. A microcontroller has no room
/// for that in its time bound, nor for the code in its flash.
template <class S>
constexpr bool tries_one_step = takes_shortcuts&& has_vector_unit<S>;

/// True if it solved the problem, with the z, w and result that the whole path would give, bit for
/// bit. Otherwise it has written only the workspace.
template <class S>
bool solve_in_one_step(const Call<S>& call, Result<S>& result);

}  // namespace abut::detail
