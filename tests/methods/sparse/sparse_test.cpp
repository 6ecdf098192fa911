// What SparseSolver adds to the contract: islands, Delassus operators, memory and bad patterns.
#include <algorithm>

#include "support/c_call.hpp"
#include "support/checked_solve.hpp"
#include "support/corpus.hpp"
#include "support/generators.hpp"
#include "support/same_bits.hpp"
#include "support/sparse_generators.hpp"

namespace abut::test {
namespace {

Problem by_entries(Problem problem) {
  problem.J = problem.mass = {};
  return problem;
}

/// Of each kind, by entries and as a Delassus.
std::vector<Problem> assorted_sparse_problems() {
  Random random(1);
  std::vector<Problem> problems{membrane_problem(random, 12)};
  for (const Friction friction : friction_models) {
    problems.push_back(wall_problem(random, friction, 3, 4));
    problems.push_back(by_entries(problems.back()));
  }
  return problems;
}

TEST_CASE("walls and a membrane are solved, with the same bits by rows and by columns") {
  for (const Problem& problem : assorted_sparse_problems()) {
    for (const bool single : {false, true}) {
      Setup setup;
      setup.single = single;
      const Outcome by_rows = checked_solve(problem, setup);
      CHECK(by_rows.solved());
      setup.by_columns = true;
      setup.litter = 0;
      CHECK(same_bits(solve(problem, setup), by_rows));
    }
  }
}

TEST_CASE("a wall carries a top row that is a thousand times heavier, from a cold start") {
  Random random(2);
  for (const Friction friction : friction_models) {
    CHECK(checked_solve(wall_problem(random, friction, 4, 8, 1000)).solved());
  }
}

TEST_CASE(
    "redundant contacts that disagree by less than the tolerance are solved without a search") {
  Random random(9);
  for (int trial = 0; trial < 10; ++trial) {
    Problem wall = wall_problem(random, Friction::Index, 4, 8);
    const double allowed = 1e-8 * 0.16;  // The largest violation at 0 is the speed of falling.
    for (double& velocity : wall.q) {
      velocity += (random.one_in(2) ? 0.5 : -0.5) * allowed;
    }
    const Outcome outcome = checked_solve(wall);
    CHECK(outcome.solved());
    CHECK(outcome.iterations < 40);
  }
}

TEST_CASE("a pebble beside a building is solved to its own scale, as it would be alone") {
  Random random(3);
  for (const Friction friction : friction_models) {
    const Problem building = wall_problem(random, friction, 3, 3);
    Problem pebble = wall_problem(random, friction, 1, 2);
    for (double& velocity : pebble.q) {
      velocity *= 1e-12;
    }
    const Problem both = side_by_side({building, pebble});
    for (const Problem& problem : {both, by_entries(both)}) {
      const Vector z = checked_solve(problem).z;
      CHECK(residual(pebble, Vector(z.begin() + building.n, z.end())) <= 2e-8);
    }
  }
}

TEST_CASE("an island without a solution is reported, and the others are solved all the same") {
  Random random(4);
  const Problem good = planted(random, 9, Matrix::Definite);
  Problem bad = infeasible(random, 5);
  bad.z0 = Vector(bad.n);
  Problem both = side_by_side({good, bad});
  both.z0.clear();
  const Outcome outcome = checked_solve(both);
  CHECK(outcome.status == Status::Infeasible);
  CHECK(residual(good, Vector(outcome.z.begin(), outcome.z.begin() + good.n)) <= 2e-8);
}

TEST_CASE("ten times as many stacks take at most ten times the work and the memory") {
  Random random(5);
  const Problem stack = wall_problem(random, Friction::Index, 1, 4);
  const Outcome few = solve(side_by_side(std::vector<Problem>(3, stack)));
  const Outcome many = solve(side_by_side(std::vector<Problem>(30, stack)));
  CHECK(many.solved());
  CHECK(many.work <= 10 * few.work);
  CHECK(many.required_bytes <= 10 * few.required_bytes);
}

TEST_CASE("nodes numbered at random are ordered, so that the factors stay sparse") {
  Random random(6);
  const Outcome small = solve(membrane_problem(random, 20));
  const Outcome large = solve(membrane_problem(random, 60));
  CHECK(large.solved());
  // Nine times the rows: a band would take 27 times the memory, and no ordering 81 times.
  CHECK(large.required_bytes < 14 * small.required_bytes);
}

TEST_CASE("any buffer that is too small names one that is enough, and z is untouched") {
  const auto check = [](const Problem& problem, bool by_columns) {
    Setup setup;
    setup.by_columns = by_columns;
    CCall<double> call(problem, setup);
    call.options.max_iterations = 0;
    const std::size_t least = call.bytes;
    for (std::size_t missing = 1; missing <= least; missing += missing / 2 + 1) {
      for (const std::size_t bytes : {least - missing, missing - 1}) {
        std::vector<unsigned char> buffer(bytes);
        call.workspace = buffer.data();
        call.bytes = bytes;
        const Outcome refused = call.solve();
        CHECK(refused.fault == Fault::WorkspaceTooSmall);
        CHECK(refused.required_bytes >= least);
        CHECK(same_bits(refused.z, refused.guess));
      }
    }
  };
  for (const Problem& problem : assorted_sparse_problems()) {
    check(problem, false);
    check(problem, true);
  }
}

TEST_CASE("a Delassus keeps the promises wherever the budget ends") {
  Random random(7);
  for (const Friction friction : friction_models) {
    const Problem problem = side_by_side(
        {wall_problem(random, friction, 1, 1), wall_problem(random, friction, 2, 2, 100)});
    Setup setup;
    Outcome outcome = solve(problem);
    int cuts = 0;
    for (; outcome.fault != Fault::BudgetTooSmall; ++cuts) {
      CHECK(outcome.status != Status::InvalidInput);
      setup.max_work = outcome.work - 1 - outcome.work / 16;
      outcome = checked_solve(problem, setup);
    }
    CHECK(cuts > 8);
  }
}

template <class Spoil>
void check_refused(const Problem& problem, Fault fault, int row, Spoil spoil) {
  CCall<double> call(problem, {});
  spoil(call);
  const Outcome outcome = call.solve();
  CHECK(outcome.status == Status::InvalidInput);
  CHECK(outcome.fault == fault);
  CHECK(outcome.row == row);
  CHECK(same_bits(outcome.z, outcome.guess));
}

TEST_CASE("a bad pattern or number is refused with its row") {
  using Call = CCall<double>;
  Random random(8);
  const Problem wall = wall_problem(random, Friction::Index, 2, 2);
  for (const Problem& p : {wall, by_entries(wall)}) {
    const auto first = [](Call& c, int row) { return c.entries.starts[row]; };
    check_refused(p, Fault::NonFiniteMatrix, 4,
                  [&](Call& c) { c.entries.values[first(c, 4)] = inf; });
    check_refused(p, Fault::BadSparseMatrix, 5,
                  [&](Call& c) { c.entries.indices[first(c, 5)] = -1; });
    check_refused(p, Fault::BadSparseMatrix, 5,
                  [&](Call& c) { c.entries.indices[first(c, 6) - 1] = c.entries.view.cols; });
    check_refused(p, Fault::BadSparseMatrix, 3, [&](Call& c) {
      c.entries.indices[first(c, 3) + 1] = c.entries.indices[first(c, 3)];
    });
    check_refused(p, Fault::BadSparseMatrix, 2, [](Call& c) { c.entries.starts[3] = 0; });
    check_refused(p, Fault::SizeMismatch, -1, [](Call& c) { --c.entries.view.cols; });
    check_refused(p, Fault::NullPointer, -1, [](Call& c) { c.entries.view.values = nullptr; });
    check_refused(p, Fault::BadLayout, -1, [](Call& c) { c.entries.view.layout = 0; });
    check_refused(p, Fault::NonFiniteVector, 7, [](Call& c) { c.q[7] = inf; });
    check_refused(p, Fault::BadFrictionIndex, 2, [](Call& c) { c.findex[2] = 1; });
    check_refused(p, Fault::BadSetting, -1, [](Call& c) { c.options.method = ABUT_LEMKE; });
  }
  check_refused(wall, Fault::NotPositiveDefinite, 8, [](Call& c) { c.mass.values[8] = 0; });
  check_refused(wall, Fault::NullPointer, -1, [](Call& c) { c.matrix.mass = nullptr; });
}

TEST_CASE("the recorded scenes and the large public problems are solved") {
  if (skipped_without_corpus()) {
    return;
  }
  std::vector<const char*> sets(body_sets.begin(), body_sets.end());
  sets.push_back("public/large");
  for (const std::string set : sets) {
    INFO(set);
    const std::vector<Problem> problems = load_corpus(set);
    const auto failures = std::count_if(problems.begin(), problems.end(), [](const Problem& p) {
      return !checked_solve(p).solved();
    });
    CHECK(failures <= (set == "public/large" ? 1 : 0));
  }
}

}  // namespace
}  // namespace abut::test
