// The check of a proof that a problem has no solution.
#pragma once

#include "linalg/budget.hpp"
#include "linalg/columns.hpp"

namespace abut::detail {

/// Whether y'w is negative for every z within the bounds, although the conditions make it
/// nonnegative. y is overwritten, by the proof if there is one.
template <class S>
bool proves_infeasibility(const Columns<S>& M, const S* q, const S* lo, const S* hi, S* y,
                          Budget& budget);

}  // namespace abut::detail
