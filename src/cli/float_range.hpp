// Finds the numbers that a float would turn into 0 or infinity, making another problem of the
// file's.
#pragma once

#include <string>

#include "cli/problem.hpp"

namespace abut::cli {

/// Each is empty, or names a number, as in "q[2] = 1e+300".
struct FloatLoss {
  /// A coefficient overflows, or a whole row or vector underflows.
  std::string ruinous;
  /// A far bound becomes infinite, or a coefficient that is tiny beside its neighbours becomes 0.
  /// A solution outlives that, but a proof that there is none may rest on it.
  std::string slight;
};

FloatLoss loss_in_float(const Problem& problem);

}  // namespace abut::cli
