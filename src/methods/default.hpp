// The default solver on a dense problem with fixed bounds.
#pragma once

#include "core/run.hpp"

namespace abut::detail {

/// Reads the bounds from run.conditions, and takes all that DefaultMethod::needs allows.
template <class S>
void run_default(Run<S>& run);

}  // namespace abut::detail
