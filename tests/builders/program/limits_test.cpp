// What a controller relies on: its sizes and budgets stay enough, and a cut-off x is of use.
#include <doctest/doctest.h>

#include "builders/program/program_judge.hpp"
#include "builders/program/random_programs.hpp"

namespace abut::test {
namespace {

/// The first release's formula, less the room for objects that it had on 32-bit targets.
template <class S>
std::size_t released_bytes(std::size_t method_vectors, std::size_t method_scalars, std::size_t n) {
  const std::size_t scalars =
      (21 + method_vectors) * n + method_scalars + 2 * ((n + 10) * n + 18) + n * n;
  const bool objects = detail::objects_in_workspace && n > 0;
  return scalars * sizeof(S) + 2 * detail::workspace_alignment +
         (objects ? 288 + 14 * sizeof(S) : 0);
}

template <class S, class Method>
std::size_t bytes_now(int n) {
  return detail::workspace_bytes<S>(detail::ProgramMethod<Method>::needs,
                                    {detail::Form::Dense, n, n});
}

TEST_CASE("the buffers and the least budgets of the first release are enough") {
  for (int n = 0; n <= 300; ++n) {
    const auto rows = static_cast<std::size_t>(n);
    CHECK(bytes_now<float, detail::DefaultMethod>(n) <= released_bytes<float>(33, 0, rows));
    CHECK(bytes_now<double, detail::DefaultMethod>(n) <= released_bytes<double>(33, 0, rows));
    CHECK(bytes_now<float, detail::PgipMethod>(n) <= released_bytes<float>(33, 0, rows));
    CHECK(bytes_now<float, detail::LemkeMethod>(n) <= released_bytes<float>(8, 12, rows));
    const Work v = n / 3 + 3;
    CHECK(minimum_program_work(n / 3, n - n / 3) <=
          v * v * (v / 6 + 2) + 5 * ((3 * n + 24) * n + 64));
  }
}

TEST_CASE("the least budget confirms a guess that is the answer, prepared or not") {
  for (int seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    Random random(static_cast<std::uint64_t>(seed));
    StoredProgram p = random_program(random, seed % 8 == 0 ? 20 : 4);
    const ProgramOutcome full = solve_stored<double>(p);
    if (full.status != Status::Solved) {
      continue;
    }
    p.x0 = full.x;
    p.multipliers0 = full.multipliers;
    Options<double> options;
    options.max_work = minimum_program_work(p.variables(), p.constraints());
    CHECK(solve_stored(p, options).status == Status::Solved);
    ProgramJob<double> job(p);
    job.prepare();
    options.max_work = 3 * minimum_work(p.variables() + p.constraints());
    CHECK(job.solve(options).status == Status::Solved);
  }
}

/// The point nearest to (4, 4, 4) below three planes, of which each takes a step to find.
StoredProgram three_planes() {
  StoredProgram p;
  p.H = {1, 0, 0, 0, 1, 0, 0, 0, 1};
  p.c = {-4, -4, -4};
  p.G = {1, 1, 1, 1, -3, 0, -1, 2, -3};
  p.h = {3, -4, -1};
  return p;
}

TEST_CASE("cut off, a feasible guess stays feasible and gets cheaper") {
  StoredProgram p = three_planes();
  p.x0 = {-8, 0, 4};
  const ProgramOutcome full = solve_stored<double>(p);
  REQUIRE(full.iterations > 1);
  Options<double> options;
  options.max_iterations = 1;
  const ProgramOutcome cut = solve_stored(p, options);
  CHECK(cut.status == Status::BudgetExhausted);
  CHECK(cut.violations == Numbers(3));
  CHECK(cut.objective == doctest::Approx(objective_at(p, cut.x)));
  CHECK(cut.objective < objective_at(p, p.x0) - 1);
  CHECK(cut.objective > full.objective);
}

TEST_CASE("cut off at every tick, a solve goes on from its multipliers and ends") {
  StoredProgram p = three_planes();
  p.x0 = {40, 0, 0};
  ProgramJob<double> job(p);
  Options<double> options;
  options.max_iterations = 1;
  const ProgramOutcome first = job.outcome(job.solve(options));
  REQUIRE(first.status == Status::BudgetExhausted);
  CHECK(first.violations[1] > 0);
  CHECK(first.violations[1] < 10);  // The guess is 44 above that limit.
  int ticks = 1;
  while (ticks < 4 && job.solve(options).status != Status::Solved) {
    ++ticks;
  }
  CHECK(ticks < 4);
}

}  // namespace
}  // namespace abut::test
