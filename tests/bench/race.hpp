// Times contenders on a set of problems, and checks their answers.
#pragma once

#include "bench/contender.hpp"
#include "bench/sets.hpp"
#include "bench/table.hpp"
#include "bench/timing.hpp"

namespace abut::bench {

struct Score {
  std::string name;
  Samples seconds;
  Array<int> solved;  ///< 1 for each problem whose recomputed residual is within the tolerance.

  [[nodiscard]] double mean_seconds() const { return mean(seconds); }
  [[nodiscard]] int solved_count() const;
};

std::vector<Score> race(const Set& set, const std::vector<ContenderPointer>& contenders);

template <class... Pointers>
std::array<Score, sizeof...(Pointers)> race_of(const Set& set, Pointers... pointers) {
  std::vector<ContenderPointer> contenders;
  (contenders.push_back(std::move(pointers)), ...);
  std::vector<Score> list = race(set, contenders);
  std::array<Score, sizeof...(Pointers)> scores;
  std::move(list.begin(), list.end(), scores.begin());
  return scores;
}

/// A table for add_scores to fill: share solved, and mean, 99th-percentile and worst time.
Table score_table();
void add_scores(Table& table, const Set& set, const std::vector<Score>& scores);

}  // namespace abut::bench
