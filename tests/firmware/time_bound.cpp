// Checks instructions <= a + b work, for every subject and trait and at every cut-off point.
#include "time_bound.h"

#include "bits/subjects.hpp"
#include "firmware/report.hpp"

namespace abut::test {
namespace {

using S = SCALAR;

/// Small problems have the most overhead for their work, so each is tried with every trait, guess
/// and kind of bound. A walk over the cut-off points takes time quadratic in the budget.
struct Plan {
  int rows;
  int seed_step;  ///< Shares no factor with `variety`.
  Work budget;    ///< Where the walk starts.
};
constexpr std::array<Plan, 8> plans{{{1, 1, 2'500},
                                     {2, 1, 4'000},
                                     {3, 1, 5'000},
                                     {4, 1, 6'000},
                                     {6, 5, 12'000},
                                     {12, 5, 25'000},
                                     {21, 7, 50'000},
                                     {48, 7, 120'000}}};

/// Each sample is also solved once with this many times the budget, to reach the late fallbacks.
constexpr int long_run = 10;

Trial<S> trial;

struct Findings {
  std::int64_t solves = 0;
  std::int64_t share = 0;  ///< The most of the bound that a solve took, in per cent, rounded up.
  Recipe worst{};
  Work worst_work = 0;
  std::int64_t worst_instructions = 0;
  Work overspent = 0;
};

Result<S> measure(const Subject<S>& subject, Work budget, Findings& found) {
  Options<S> options;
  options.max_work = budget;
  Result<S> result;
  trial.reset(subject);
  const std::int64_t instructions = count([&] { result = trial.solve(subject, options); });
  if (result.status == Status::InvalidInput) {
    result.work = std::min(budget, minimum_work(trial.sample.n, trial.sample.bandwidth));
  }
  const std::int64_t bound = TIME_BOUND_A + TIME_BOUND_B * result.work;
  const std::int64_t share = (100 * instructions + bound - 1) / bound;
  ++found.solves;
  found.overspent = std::max(found.overspent, result.work - budget);
  if (share > found.share) {
    found = {found.solves, share, trial.sample.recipe, result.work, instructions, found.overspent};
  }
  return result;
}

/// A budget one below what a solve spent stops it at the cut-off point before.
void walk_cut_offs(const Subject<S>& subject, Work budget, Findings& found) {
  Result<S> result = measure(subject, long_run * budget, found);
  while (result.status != Status::InvalidInput) {
    budget = std::min(budget, result.work) - 1;
    result = measure(subject, budget, found);
  }
}

int run() {
  static Verdict verdict;
  Table<8> table({{{"method", 21},
                   {"problem", 14},
                   {"solves"},
                   {"% of bound"},
                   {"at rows"},
                   {"seed"},
                   {"    work"},
                   {"instructions"}}});
  for (const Subject<S>& subject : subjects<S>()) {
    Findings found;
    for (const Plan& plan : plans) {
      for (int seed = 0; seed < variety; seed += plan.seed_step) {
        trial.sample.generate(varied(subject.kind, plan.rows, seed));
        walk_cut_offs(subject, plan.budget, found);
      }
    }
    table.row(subject.method, name_of(subject.kind), found.solves, found.share, found.worst.rows,
              found.worst.seed, found.worst_work, found.worst_instructions);
    verdict.at_most(found.share, 100, subject.method, "the percentage of the bound");
    verdict.at_most(found.overspent, 0, subject.method, "the work beyond the budget");
  }
  return verdict.conclude();
}

}  // namespace
}  // namespace abut::test

int main() {
  return abut::test::run();
}
