// The end of a solve whose loads are so heavy that the last bit of z shows in the residual.
#pragma once

#include "core/run.hpp"

namespace abut::detail {

/// Starts from run.latest(), and does nothing unless rounding z could explain its violation. It is
/// for a dense M of a few dozen rows at most.
template <class S>
void run_lattice_search(Run<S>& run);

}  // namespace abut::detail
