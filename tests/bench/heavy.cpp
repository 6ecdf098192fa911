// Float where masses differ by 10,000: how many problems can be solved at all, and how many are.
#include "bench/section.hpp"
#include "bench/table.hpp"
#include "bench/timing.hpp"
#include "support/corpus.hpp"
#include "support/generators.hpp"
#include "support/reference.hpp"

namespace abut::bench {
namespace {

using test::Problem;

test::Setup in_float(bool warm) {
  test::Setup setup;
  setup.single = true;
  setup.warm = warm;
  return setup;
}

bool passes(const Problem& problem, const test::Vector& z) {
  return test::residual(problem, z) <= in_float(true).effective_tolerance();
}

/// The answer in double, to the problem as a float solver sees it, rounded to float.
test::Vector rounded_answer(Problem problem) {
  problem.z0 = test::solve(problem).z;
  return test::rounded_to_float(problem).z0;
}

/// Looks for a float z that passes, from many guesses. Finding one proves that there is one.
bool has_float_answer(Problem problem) {
  constexpr int guesses = 2000;
  test::Random random(1);
  problem.z0 = rounded_answer(problem);
  for (int k = 0; k < guesses; ++k) {
    const Problem moved = test::rounded_to_float(test::with_perturbed_guess(problem, random, 0.5));
    if (passes(problem, test::solve(moved, in_float(true)).z)) {
      return true;
    }
  }
  return false;
}

void run(std::ostream& out) {
  if (!test::has_corpus()) {
    return;
  }
  std::vector<Problem> problems = test::load_corpus("engine/lcp-heavy");
  int possible = 0;
  int by_rounding = 0;
  for (Problem& problem : problems) {
    problem = test::rounded_to_float(problem);
    possible += has_float_answer(problem) ? 1 : 0;
    by_rounding += passes(problem, rounded_answer(problem)) ? 1 : 0;
  }
  const std::string of_all = " of " + whole(static_cast<long long>(problems.size()));
  Table table({"lcp-heavy in float, to 1e-4", "pass", "median work", "worst work"});
  table.add({"any float z, by a search from many guesses", whole(possible) + of_all});
  table.add({"the answer in double, rounded", whole(by_rounding) + of_all});
  for (const bool warm : {true, false}) {
    int solved = 0;
    Samples work;
    for (const Problem& problem : problems) {
      const test::Outcome outcome = test::solve(problem, in_float(warm));
      solved += outcome.solved() && passes(problem, outcome.z) ? 1 : 0;
      work.push_back(static_cast<double>(outcome.work));
    }
    table.add({warm ? "Solver, warm" : "Solver, cold", whole(solved) + of_all,
               figure(quantile(work, 0.5)), figure(quantile(work, 1))});
  }
  out << table;
}

const Section section("heavy", "float under heavy loads", run);

}  // namespace
}  // namespace abut::bench
