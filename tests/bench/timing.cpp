#include "bench/timing.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <limits>
#include <numeric>

namespace abut::bench {
namespace {

constexpr int most_passes = 300;       // Enough for each problem to meet a quiet moment.
constexpr double seconds_allowed = 1;  // For one contender on one set, so that slow ones end.
constexpr double never = std::numeric_limits<double>::infinity();

double seconds_of(const std::function<void()>& action) {
  const auto start = std::chrono::steady_clock::now();
  action();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// What reading the clock twice and calling through a std::function cost.
double overhead() {
  double least = never;
  for (int k = 0; k < 1000; ++k) {
    least = std::min(least, seconds_of([] {}));
  }
  return least;
}

}  // namespace

std::vector<Samples> least_seconds(std::size_t problems, const std::vector<Timed>& contenders) {
  const double idle = overhead();
  std::vector<Samples> least(contenders.size(), Samples(problems, never));
  Samples spent(contenders.size());
  for (int pass = 0; pass < most_passes; ++pass) {
    for (std::size_t c = 0; c < contenders.size(); ++c) {
      if (spent[c] > seconds_allowed) {
        continue;
      }
      for (std::size_t p = 0; p < problems; ++p) {
        if (contenders[c].prepare) {
          contenders[c].prepare(p);
        }
        const double seconds = std::max(seconds_of(contenders[c].run) - idle, 0.0);
        least[c][p] = std::min(least[c][p], seconds);
        spent[c] += seconds;
      }
    }
  }
  return least;
}

double least_seconds(const std::function<void()>& action) {
  return least_seconds(1, {{nullptr, action}})[0][0];
}

double mean(const Samples& samples) {
  return std::accumulate(samples.begin(), samples.end(), 0.0) / static_cast<double>(samples.size());
}

double geometric_mean(const Samples& samples) {
  Samples logarithms;
  for (const double sample : samples) {
    logarithms.push_back(std::log(sample));
  }
  return std::exp(mean(logarithms));
}

double quantile(Samples samples, double share) {
  std::sort(samples.begin(), samples.end());
  const double rank = std::ceil(share * static_cast<double>(samples.size()));
  return samples.at(static_cast<std::size_t>(std::max(rank, 1.0)) - 1);
}

}  // namespace abut::bench
