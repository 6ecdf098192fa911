// Every method on the recorded and the public problems.
#include <algorithm>
#include <cmath>

#include "support/checked_solve.hpp"
#include "support/corpus.hpp"
#include "support/generators.hpp"

namespace abut::test {
namespace {

constexpr std::array<const char*, 4> sets_with_expectations{"traps", "public/lcp", "public/relay",
                                                            "public/mixed"};

constexpr std::array<abut_method, 3> named_methods{ABUT_LEMKE, ABUT_FULL_NEWTON, ABUT_PGIP};

Setup setup_for(abut_method method, bool warm, bool single = false) {
  Setup setup;
  setup.method = method;
  setup.warm = warm;
  setup.single = single;
  return setup;
}

/// By the recomputed residual as well as by the status.
bool solves(const Problem& problem, const Setup& setup) {
  INFO(problem.name, std::string(setup.warm ? ", warm" : ", cold"));
  const Outcome outcome = checked_solve(problem, setup);
  return outcome.solved() && residual(setup.single ? rounded_to_float(problem) : problem,
                                      outcome.z) <= setup.effective_tolerance();
}

int count_solved(const std::vector<Problem>& problems, const Setup& setup) {
  return static_cast<int>(std::count_if(problems.begin(), problems.end(),
                                        [&](const Problem& p) { return solves(p, setup); }));
}

template <class Names>
std::vector<Problem> load_all(const Names& sets) {
  std::vector<Problem> all;
  for (const char* set : sets) {
    const std::vector<Problem> problems = load_corpus(set);
    all.insert(all.end(), problems.begin(), problems.end());
  }
  return all;
}

int median_iterations(const std::vector<Problem>& problems, const Setup& setup) {
  Array<int> counts;
  for (const Problem& problem : problems) {
    counts.push_back(solve(problem, setup).iterations);
  }
  std::sort(counts.begin(), counts.end());
  return counts[counts.count() / 2];
}

TEST_CASE("Solver solves every engine LCP in double and each named method 99 %, warm and cold") {
  if (skipped_without_corpus()) {
    return;
  }
  const std::vector<Problem> problems = load_all(lcp_sets);
  const auto all = static_cast<int>(problems.size());
  REQUIRE(all > 0);
  for (const bool warm : {true, false}) {
    CAPTURE(warm);
    CHECK(count_solved(problems, setup_for(ABUT_DEFAULT, warm)) == all);
    for (const abut_method method : named_methods) {
      CAPTURE(method);
      CHECK(100 * count_solved(problems, setup_for(method, warm)) >= 99 * all);
    }
  }
}

TEST_CASE("in float Solver solves every engine LCP, but for a few of the heavy ones") {
  if (skipped_without_corpus()) {
    return;
  }
  for (const std::string set : lcp_sets) {
    const std::vector<Problem> problems = load_corpus(set);
    const int percent = set == "engine/lcp-heavy" ? 95 : 100;
    for (const bool warm : {true, false}) {
      INFO(set, ", warm: ", warm);
      CHECK(100 * count_solved(problems, setup_for(ABUT_DEFAULT, warm, true)) >=
            percent * static_cast<int>(problems.size()));
    }
  }
}

TEST_CASE("no method lies on an engine LCP, in either precision") {
  if (skipped_without_corpus()) {
    return;
  }
  for (const Problem& problem : load_all(lcp_sets)) {
    for (const Method& method : methods) {
      for (const bool single : {false, true}) {
        INFO(problem.name, " by ", std::string(method.name), ", float: ", single);
        Setup setup = setup_for(method.id, true, single);
        setup.max_work = 1'000'000;  // Keeps the hopeless cases short.
        checked_solve(problem, setup);
      }
    }
  }
}

TEST_CASE("a warm start at least halves each named method's median iterations") {
  if (skipped_without_corpus()) {
    return;
  }
  for (const std::string set : {"quadruped", "grasp", "stack", "tower"}) {
    CAPTURE(set);
    const std::vector<Problem> problems = load_corpus("engine/lcp-" + set);
    for (const abut_method method : named_methods) {
      CAPTURE(method);
      CHECK(2 * median_iterations(problems, setup_for(method, true)) <=
            median_iterations(problems, setup_for(method, false)));
    }
  }
}

TEST_CASE("Solver ends each trap and public problem as its line expects, and no method lies") {
  if (skipped_without_corpus()) {
    return;
  }
  for (const Problem& problem : load_all(sets_with_expectations)) {
    INFO(problem.name, " expects ", problem.expect);
    for (const bool warm : {true, false}) {
      const Status status = checked_solve(problem, setup_for(ABUT_DEFAULT, warm)).status;
      CHECK(status != Status::InvalidInput);
      if (problem.expect == "unsolvable") {
        CHECK(status != Status::Solved);
      } else if (problem.expect != "hard") {
        CHECK(to_string(status) == problem.expect);
      }
    }
    for (const Method& method : methods) {
      for (const bool single : {false, true}) {
        INFO(std::string(method.name), ", float: ", single);
        Setup setup = setup_for(method.id, true, single);
        setup.max_work = 10'000'000;  // Keeps the hopeless cases short.
        checked_solve(problem, setup);
      }
    }
  }
}

TEST_CASE("a trap of scale is never called infeasible, and is solved only at its true answer") {
  if (skipped_without_corpus()) {
    return;
  }
  for (const Problem& problem : load_corpus("scale-traps")) {
    for (const Method& method : methods) {
      if (!takes(method.id, problem)) {
        continue;
      }
      INFO(problem.name, " by ", std::string(method.name));
      const Setup setup = setup_for(method.id, true, problem.single);
      const Outcome outcome = checked_solve(problem, setup);
      CHECK(outcome.status != Status::Infeasible);
      CHECK((outcome.solved() || problem.expect == "solvable"));
      for (int i = 0; i < problem.answer.count(); ++i) {
        CHECK(std::abs(outcome.z[i] - problem.answer[i]) <
              10 * setup.effective_tolerance() * problem.answer[0]);
      }
    }
  }
}

TEST_CASE("other units, uneven rows, repeated contacts and a wild guess do not stop Solver") {
  if (skipped_without_corpus()) {
    return;
  }
  std::vector<Problem> problems = load_all(lcp_sets);
  const std::vector<Problem> others = load_all(sets_with_expectations);
  std::copy_if(others.begin(), others.end(), std::back_inserter(problems),
               [](const Problem& problem) { return problem.expect == "solved"; });
  Random random(1);
  for (const Problem& problem : problems) {
    const auto check = [&](const std::string& change, const Problem& changed) {
      INFO(problem.name, " with ", change);
      CHECK(solves(changed, {}));
    };
    const double matrix_unit = std::pow(10, random.integer(-9, 9));
    const double vector_unit = std::pow(10, random.integer(-9, 9));
    check("other units", in_other_units(problem, matrix_unit, vector_unit));
    check("uneven rows", with_uneven_rows(problem, random, 1e3));
    if (problem.n > 0) {
      check("repeated rows", with_repeated_rows(problem, random, 1 + problem.n / 4));
    }
    Problem wild = problem;
    wild.z0 = Vector(problem.n);
    const double size = std::pow(10, random.integer(0, 30));
    for (double& entry : wild.z0) {
      entry = size * random.uniform();
    }
    check("a wild guess", wild);
  }
}

TEST_CASE(
    "Solver and Pgip reach NETLIB's optima from the optimality conditions, or a certificate") {
  if (skipped_without_corpus()) {
    return;
  }
  for (const Problem& problem : load_corpus("public/netlib")) {
    for (const abut_method method : {ABUT_DEFAULT, ABUT_PGIP}) {
      INFO(problem.name, " by method ", method);
      const Outcome outcome = checked_solve(problem, setup_for(method, false));
      CHECK(to_string(outcome.status) == problem.expect);
      double objective = 0;
      for (int i = 0; i < problem.variables; ++i) {
        objective += problem.q[i] * outcome.z[i];
      }
      CHECK((!outcome.solved() || objective == doctest::Approx(problem.objective).epsilon(1e-6)));
    }
  }
}

TEST_CASE("Lemke takes 3 pivots on Example 3.3 of Drummer's thesis") {
  const Problem example = make_problem({{1, -1, -1}, {-1, 1, -1}, {1, 1, 0}}, {4, -1, -2});
  const Outcome outcome = checked_solve(example, setup_for(ABUT_LEMKE, false));
  CHECK(outcome.status == Status::Solved);
  CHECK(outcome.iterations == 3);
  const Vector expected{0, 2, 1};
  for (int i = 0; i < example.n; ++i) {
    CHECK(outcome.z[i] == doctest::Approx(expected[i]));
  }
}

}  // namespace
}  // namespace abut::test
