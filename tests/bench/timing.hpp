// Timing by minima over interleaved passes, which a busy machine spoils least.
#pragma once

#include <functional>
#include <vector>

namespace abut::bench {

struct Timed {
  std::function<void(std::size_t problem)> prepare;  ///< Not timed. May be empty.
  std::function<void()> run;
};

using Samples = std::vector<double>;

/// For each contender, the least seconds that it took on each problem. The contenders take turns
/// at whole passes through the problems, so they meet the same machine, and the branch predictor
/// cannot learn one problem. A contender stops early once its passes have taken a second.
std::vector<Samples> least_seconds(std::size_t problems, const std::vector<Timed>& contenders);

/// The same for one action.
double least_seconds(const std::function<void()>& action);

double mean(const Samples& samples);
double geometric_mean(const Samples& samples);

/// The least sample that `share` of them do not exceed: 0.5 for the median, 1 for the worst.
double quantile(Samples samples, double share);

}  // namespace abut::bench
