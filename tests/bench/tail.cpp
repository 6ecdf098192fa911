// How far the worst warm solve is from the usual one, in counted work, which no machine changes.
#include <cmath>

#include "bench/section.hpp"
#include "bench/sets.hpp"
#include "bench/table.hpp"
#include "bench/timing.hpp"

namespace abut::bench {
namespace {

void run(std::ostream& out) {
  Table table({"Solver, warm", "median iterations", "most iterations", "median work", "99 % work",
               "worst work", "worst / median"});
  for (const std::vector<Set>& sets : {lcp_sets(), friction_index_sets()}) {
    for (const Set& set : sets) {
      Samples iterations;
      Samples work;
      for (const test::Problem& problem : set.problems) {
        const test::Outcome outcome = test::solve(problem);
        iterations.push_back(outcome.iterations);
        work.push_back(static_cast<double>(outcome.work));
      }
      const auto at = [](const Samples& samples, double share) {
        return whole(std::llround(quantile(samples, share)));
      };
      table.add({set.label(), at(iterations, 0.5), at(iterations, 1), at(work, 0.5), at(work, 0.99),
                 at(work, 1), figure(quantile(work, 1) / quantile(work, 0.5))});
    }
  }
  out << table;
}

const Section section("tail", "the worst work of a warm solve over the median", run);

}  // namespace
}  // namespace abut::bench
