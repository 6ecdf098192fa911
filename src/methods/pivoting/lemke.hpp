// Lemke's method for a dense problem with any bounds.
#pragma once

#include "core/run.hpp"

namespace abut::detail {

/// Starts from the basis of run.latest() if the run is warm.
template <class S>
void run_lemke(Run<S>& run);

}  // namespace abut::detail
