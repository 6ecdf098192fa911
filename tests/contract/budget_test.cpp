// The promise of bounded work, at every point where a budget can cut a solve off.
#include "abut/options.hpp"
#include "contract/every_method.hpp"
#include "support/same_bits.hpp"

namespace abut::test {
namespace {

constexpr int most_iterations = 32;  // Reaches the fallbacks, and keeps the quadratic cost small.

/// A sparse solve's depends on the pattern, and is no more than one of no iterations spends.
Work least_budget(const Problem& problem, Setup setup) {
  if (!setup.sparse) {
    return minimum_work(problem.n);
  }
  setup.max_iterations = 0;
  Work enough = solve(problem, setup).work;
  for (Work too_little = 0; too_little + 1 < enough;) {
    setup.max_work = (too_little + enough) / 2;
    (solve(problem, setup).fault == Fault::BudgetTooSmall ? too_little : enough) = setup.max_work;
  }
  return enough;
}

template <class AnyProblem>
void check_every_cut_off(const AnyProblem& problem, Work least, Setup setup) {
  setup.max_iterations = most_iterations;
  const Outcome full = checked_solve(problem, setup);
  REQUIRE(full.status != Status::InvalidInput);
  Outcome judged = full;
  const auto check_cut = [&] {
    INFO("max_iterations ", setup.max_iterations, ", max_work ", setup.max_work);
    const Outcome cut = solve(problem, setup);
    CHECK((cut.work <= setup.max_work && cut.iterations <= setup.max_iterations));
    // The reference is slow, and most cuts repeat the answer of the one before.
    if (cut.status != judged.status || !same_bits(cut.z, judged.z)) {
      judged = checked_solve(problem, setup);
    }
    CHECK((cut.status == Status::BudgetExhausted || cut.solved() || cut.status == full.status));
    return cut.work;
  };
  for (setup.max_iterations = 0; setup.max_iterations < full.iterations; ++setup.max_iterations) {
    check_cut();
  }
  // One unit less than a solve spent forbids its last step, so this meets each step in turn.
  for (setup.max_work = full.work - 1; setup.max_work >= least;) {
    setup.max_work = std::min(check_cut(), setup.max_work) - 1;
  }
  setup.max_work = least;
  check_cut();
}

TEST_CASE("a linear problem keeps the promises at every cut-off") {
  for_every_solve(assorted_problems(), [](const Problem& problem, const Setup& setup) {
    check_every_cut_off(problem, least_budget(problem, setup), setup);
  });
}

TEST_CASE("a nonlinear problem keeps the promises at every cut-off") {
  Random random(3);
  const Problem linear = with_perturbed_guess(planted(random, 4, Matrix::Monotone), random, 1);
  for_every_method([&](const Setup& setup) {
    if (takes_nonlinear(setup.method, linear)) {
      check_every_cut_off(CubicProblem{linear, 1, inf, true}, minimum_work(linear.n), setup);
      check_every_cut_off(CubicProblem{linear, 1, 4, false}, minimum_work(linear.n), setup);
    }
  });
}

TEST_CASE("with no iterations or the least work, a solve checks the guess and does no more") {
  for_every_solve(easy_problems(), [](const Problem& problem, const Setup& setup) {
    Setup no_iterations = setup;
    no_iterations.max_iterations = 0;
    Setup least_work = setup;
    least_work.max_work = least_budget(problem, setup);
    const bool solved_at_origin = residual(problem, projected(problem, Vector(problem.n))) == 0;
    const Outcome outcome = checked_solve(problem, no_iterations);
    CHECK(outcome.status == (solved_at_origin ? Status::Solved : Status::BudgetExhausted));
    CHECK(outcome.work > 0);
    CHECK(same_bits(checked_solve(problem, least_work).z, outcome.z));
  });
}

TEST_CASE("a budget that is not reached changes no bit") {
  for_every_solve(easy_problems(), [](const Problem& problem, Setup setup) {
    const Outcome unlimited = checked_solve(problem, setup);
    setup.max_iterations = 10 * unlimited.iterations + 100;
    setup.max_work = 10 * unlimited.work + 100'000;
    CHECK(same_bits(checked_solve(problem, setup), unlimited));
  });
}

}  // namespace
}  // namespace abut::test
