#include "bench/race.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "support/reference.hpp"

namespace abut::bench {
namespace {

bool solves(const Problem& problem, const Vector& z) {
  return std::all_of(z.begin(), z.end(), [](double x) { return std::isfinite(x); }) &&
         test::residual(problem, z) <= test::Setup{}.effective_tolerance();
}

}  // namespace

int Score::solved_count() const {
  return std::accumulate(solved.begin(), solved.end(), 0);
}

std::vector<Score> race(const Set& set, const std::vector<ContenderPointer>& contenders) {
  std::vector<Score> scores;
  std::vector<Timed> timed;
  for (const ContenderPointer& contender : contenders) {
    scores.push_back({contender->name, {}, {}});
    for (const Problem& problem : set.problems) {
      contender->load(problem);
      contender->solve();
      const bool solved = contender->met_its_own_test() || solves(problem, contender->answer());
      scores.back().solved.push_back(solved ? 1 : 0);
    }
    timed.push_back({[&](std::size_t p) { contender->load(set.problems[p]); },
                     [solver = contender.get()] { solver->solve(); }});
  }
  std::vector<Samples> seconds = least_seconds(set.problems.size(), timed);
  for (std::size_t c = 0; c < scores.size(); ++c) {
    scores[c].seconds = std::move(seconds[c]);
  }
  return scores;
}

Table score_table() {
  return Table({"set", "solver", "solved", "mean µs", "99 % µs", "worst µs"}, 2);
}

void add_scores(Table& table, const Set& set, const std::vector<Score>& scores) {
  std::string label = set.label();
  for (const Score& score : scores) {
    table.add({std::exchange(label, ""), score.name,
               whole(score.solved_count()) + " of " + whole(score.solved.count()),
               microseconds(score.mean_seconds()), microseconds(quantile(score.seconds, 0.99)),
               microseconds(quantile(score.seconds, 1))});
  }
}

}  // namespace abut::bench
