// Hands a problem to the library, in either precision.
#pragma once

#include <functional>

#include "abut/result.hpp"
#include "cli/problem.hpp"

namespace abut::cli {

/// What a solve uses: each choice from the command line, or else the log, or else the library.
struct Settings {
  abut_method method;
  bool in_float;
  double tolerance;
  int max_iterations;
  Work max_work;
  bool cold;
  bool active_set_only;
};

Settings settings_for(const Problem& problem, const Choices& given);

struct Answer : Result<double> {
  std::string cause;  ///< Of invalid input.
  Vector z;           ///< Or a program's x.
  Vector w;
  Vector certificate;
  double objective = 0;
  Vector equality_multipliers, inequality_multipliers, bound_multipliers;
  Vector violations;
};

using Watcher = std::function<void(Work work, double residual)>;

/// The watcher, if there is one, sees the end of each iteration.
Answer solve(const Problem& problem, const Settings& settings, const Watcher& watcher = {});

}  // namespace abut::cli
