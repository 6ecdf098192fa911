// The default solver's first stage alone, and its search among last bits.
#include <cmath>
#include <numeric>

#include "abut/options.hpp"
#include "support/c_call.hpp"
#include "support/checked_solve.hpp"
#include "support/generators.hpp"

namespace abut::test {
namespace {

Outcome by_first_stage(const Problem& problem, const Setup& setup) {
  CCall<double> call(problem, setup);
  call.dense_entry = abut_solve_active_set;
  Outcome outcome = call.solve();
  CHECK(broken_promise(problem, setup, outcome) == "");
  return outcome;
}

Setup cold() {
  Setup setup;
  setup.warm = false;
  return setup;
}

/// Boxes on four corners each, every one `ratio` times as heavy as the one under it, after a step
/// of free fall. A box moves up and down, rolls and pitches.
Problem heavy_stack(Random& random, int boxes, double ratio) {
  Problem problem(4 * boxes);
  std::vector<Vector> J(static_cast<std::size_t>(problem.n), Vector(3 * boxes));
  int i = 0;
  for (Vector& row : J) {
    const int box = i / 4;
    const Vector arm{1, (i % 2 == 0 ? 1 : -1) + random.uniform() / 20,
                     (i % 4 < 2 ? 1 : -1) + random.uniform() / 20};
    for (int k = 0; k < 3; ++k) {
      row[3 * box + k] = arm[k] / std::pow(ratio, box / 2.0);
      if (box > 0) {
        row[3 * box - 3 + k] = -arm[k] / std::pow(ratio, (box - 1) / 2.0);
      }
    }
    problem.q[i++] = box == 0 ? -0.1 : 0;
  }
  for (std::size_t r = 0; r < J.size(); ++r) {
    for (std::size_t c = 0; c < J.size(); ++c) {
      problem(static_cast<int>(r), static_cast<int>(c)) =
          std::inner_product(J[r].begin(), J[r].end(), J[c].begin(), 0.0);
    }
  }
  return problem;
}

TEST_CASE("the first stage alone gives Solver's answer on contact, redundant or not") {
  Random random(1);
  for (const Matrix matrix : {Matrix::Definite, Matrix::Singular}) {
    for (const Bounds bounds : {Bounds::Orthant, Bounds::Mixed}) {
      for (int n = 1; n <= 18; ++n) {
        const Problem problem =
            with_perturbed_guess(planted(random, n, matrix, bounds), random, 0.3);
        for (const Setup& setup : {Setup{}, cold()}) {
          CAPTURE(n);
          const Outcome alone = by_first_stage(problem, setup);
          CHECK(alone.status == Status::Solved);
          CHECK(alone.z == solve(problem, setup).z);
        }
      }
    }
  }
}

TEST_CASE("the first stage alone stalls where Solver goes on") {
  Random random(2);
  const Problem impossible = infeasible(random, 6);
  CHECK(by_first_stage(impossible, cold()).status == Status::Stalled);
  CHECK(checked_solve(impossible, cold()).status == Status::Infeasible);

  const Problem program = planted(random, 12, Matrix::Skew);
  CHECK(by_first_stage(program, cold()).status == Status::Stalled);
  CHECK(checked_solve(program, cold()).status == Status::Solved);
}

TEST_CASE("a step that the budget let begin is verified, however tight the budget") {
  Random random(4);
  for (const Matrix matrix : {Matrix::Singular, Matrix::Monotone}) {
    const Problem problem = planted(random, 12, matrix, Bounds::Mixed);
    Setup setup = cold();
    const Work enough = solve(problem, setup).work;
    for (setup.max_work = minimum_work(problem.n); setup.max_work < enough; setup.max_work += 29) {
      CCall<double> call(problem, setup);
      double last_seen = inf;
      call.options.observer_context = &last_seen;
      call.options.observer = [](void* seen, int, Work, double residual, const double*) {
        *static_cast<double*>(seen) = residual;
      };
      const Outcome outcome = call.solve();
      CAPTURE(setup.max_work);
      CHECK(outcome.residual <= last_seen * (1 + 1e-9));
    }
  }
}

TEST_CASE("in float Solver holds up a stack whose load hides the tolerance in the last bit of z") {
  Random random(3);
  Setup setup = cold();
  setup.single = true;
  int solved = 0;
  int by_steps_alone = 0;
  constexpr int count = 40;
  for (int k = 0; k < count; ++k) {
    const Problem problem =
        k % 2 == 0 ? heavy_stack(random, 3, 100) : heavy_stack(random, 2 + k % 5, 10);
    solved += checked_solve(problem, setup).solved() ? 1 : 0;
    CCall<float> call(problem, setup);
    call.dense_entry = abut_solve_active_setf;
    by_steps_alone += call.solve().solved() ? 1 : 0;
  }
  CHECK(100 * by_steps_alone < 75 * count);  // Or these stacks would not need the search.
  CHECK(100 * solved >= 90 * count);
}

}  // namespace
}  // namespace abut::test
