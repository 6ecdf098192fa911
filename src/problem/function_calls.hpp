// Calls to a nonlinear problem's code. For a variational inequality they assemble the KKT system:
// z = (x, lambda) against w = (F(x) + Jg' lambda, -g(x)).
#pragma once

#include "abut/detail/call.hpp"

namespace abut::detail {

/// w = F(z). `scratch` has n entries if there are multipliers.
template <class S>
void call_value(const Callbacks<S>& callbacks, int n, const S* z, S* w, S* scratch);

/// The columns of J that the caller does not give begin with a NaN.
template <class S>
void call_jacobian(const Callbacks<S>& callbacks, int n, const S* z, S* J);

}  // namespace abut::detail
