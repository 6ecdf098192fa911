// The promises of an honest status, a usable z and no hidden state, on valid input.
#include <algorithm>
#include <cmath>

#include "contract/every_method.hpp"
#include "support/c_call.hpp"
#include "support/same_bits.hpp"

namespace abut::test {
namespace {

TEST_CASE("every method solves an easy problem of each kind that it takes, warm and cold") {
  for_every_solve(easy_problems(), [](const Problem& problem, Setup setup) {
    for (const bool warm : {false, true}) {
      setup.warm = warm;
      const Outcome outcome = checked_solve(problem, setup);
      CHECK(outcome.status == Status::Solved);
      CHECK(outcome.fault == Fault::None);
      CHECK(outcome.row == -1);
    }
  });
}

TEST_CASE("the reported residual and slack belong to the returned z, whatever the status") {
  for_every_solve(assorted_problems(), [](const Problem& given, Setup setup) {
    const Problem problem = setup.single ? rounded_to_float(given) : given;
    const double rounding = setup.single ? 1e-5 : 1e-13;
    for (const int iterations : {0, 1, 1000}) {
      setup.max_iterations = iterations;
      const Outcome outcome = checked_solve(problem, setup);
      CHECK(outcome.certificate.empty() == (outcome.status != Status::Infeasible));
      REQUIRE(outcome.slack.count() == problem.n);
      double largest_term = 1;
      for (int i = 0; i < problem.n; ++i) {
        double w = problem.q[i];
        for (int j = 0; j < problem.n; ++j) {
          w += problem(i, j) * outcome.z[j];
          largest_term = std::max(largest_term, std::abs(problem(i, j) * outcome.z[j]));
        }
        CHECK(std::abs(outcome.slack[i] - w) <= rounding * largest_term);
      }
      CHECK(outcome.residual ==
            doctest::Approx(residual(problem, outcome.z)).epsilon(10 * rounding * largest_term));
    }
  });
}

TEST_CASE("a tolerance that the precision cannot reach is not claimed, and the solve ends") {
  for_every_solve(assorted_problems(), [](const Problem& problem, Setup setup) {
    setup.tolerance = 1e-30;
    CHECK(checked_solve(problem, setup).iterations < setup.max_iterations);
  });
}

TEST_CASE("a guess that solves the problem comes back unchanged, in no iterations") {
  for_every_solve(easy_problems(), [](Problem problem, const Setup& setup) {
    problem.z0 = checked_solve(problem, setup).z;
    const Outcome again = checked_solve(problem, setup);
    CHECK(again.solved());
    CHECK(again.iterations == 0);
    CHECK(again.z == problem.z0);
  });
}

TEST_CASE("a guess that is not finite is a cold start") {
  for_every_solve(assorted_problems(), [](Problem problem, const Setup& setup) {
    problem.z0 = Vector(problem.n);
    const Outcome cold = checked_solve(problem, setup);
    for (const double bad : {inf, -inf, std::nan("")}) {
      problem.z0 = Vector(problem.n, 1);
      problem.z0.back() = bad;
      CHECK(same_bits(checked_solve(problem, setup), cold));
    }
  });
}

TEST_CASE("a guess near overflow does not stop an easy problem from being solved") {
  for_every_solve(easy_problems(), [](Problem problem, const Setup& setup) {
    problem.z0 = Vector(problem.n, setup.single ? 3e38 : 1e308);
    CHECK(checked_solve(problem, setup).status == Status::Solved);
  });
}

TEST_CASE("neither the workspace's alignment nor what it held changes a bit") {
  for_every_solve(assorted_problems(), [](const Problem& problem, Setup setup) {
    const Outcome first = checked_solve(problem, setup);
    for (const int misalignment : {1, 2, 4, 7, 8, 16, 17, 31}) {
      setup.misalignment = misalignment;
      setup.litter = static_cast<unsigned char>((misalignment - 1) * 37);
      CHECK(same_bits(checked_solve(problem, setup), first));
    }
  });
}

TEST_CASE("an earlier solve in the same workspace changes no bit") {
  for_every_solve(assorted_problems(), [](const Problem& problem, const Setup& setup) {
    const Outcome after_another = with_c_call(problem, setup, [](auto& call) {
      const auto guess = call.z;
      std::reverse(call.q.begin(), call.q.end());
      CHECK(call.solve().status != Status::InvalidInput);
      std::reverse(call.q.begin(), call.q.end());
      call.z = guess;
      return call.solve();
    });
    CHECK(same_bits(after_another, solve(problem, setup)));
  });
}

TEST_CASE(
    "M by rows gives the bits of M by columns, and nothing outside the workspace is written") {
  for_every_solve(assorted_problems(), [](const Problem& problem, const Setup& setup) {
    Problem transposed = problem;
    for (int k = 0; k < problem.n * problem.n; ++k) {
      transposed.M[k] = problem(k / problem.n, k % problem.n);
    }
    Setup turned = setup;
    turned.by_columns = true;
    const Outcome by_rows =
        with_c_call(setup.sparse ? problem : transposed, turned, [](auto& call) {
          constexpr std::ptrdiff_t fence = 257;  // Odd, so that the most is lost to alignment.
          std::vector<char> memory(call.bytes + 2 * fence, 'x');
          call.workspace = memory.data() + fence;
          call.problem.layout = ABUT_ROW_MAJOR;
          Outcome outcome = call.solve();
          CHECK(std::count(memory.begin(), memory.begin() + fence, 'x') == fence);
          CHECK(std::count(memory.end() - fence, memory.end(), 'x') == fence);
          return outcome;
        });
    CHECK(same_bits(by_rows, solve(problem, setup)));
  });
}

TEST_CASE("an observer sees each iteration once, and changes nothing") {
  using Sightings = std::vector<std::pair<int, Work>>;
  for_every_solve(assorted_problems(), [](const Problem& problem, const Setup& setup) {
    Sightings seen;
    const Outcome observed = with_c_call(problem, setup, [&](auto& call) {
      call.options.observer_context = &seen;
      call.options.observer = [](void* context, int iteration, Work work, auto residual,
                                 const auto* z) {
        CHECK((residual >= 0 && std::isfinite(z[0])));
        static_cast<Sightings*>(context)->emplace_back(iteration, work);
      };
      return call.solve();
    });
    CHECK(same_bits(observed, solve(problem, setup)));
    CHECK(static_cast<int>(seen.size()) == observed.iterations);
    std::pair<int, Work> last{0, 0};
    for (const auto& [iteration, work] : seen) {
      CHECK((iteration == last.first + 1 && work > last.second && work <= observed.work));
      last = {iteration, work};
    }
  });
}

TEST_CASE("a problem with no rows is solved, with null pointers and no workspace") {
  for_every_method([](const Setup& setup) {
    with_c_call(Problem(0), setup, [](auto& call) {
      call.workspace = nullptr;
      call.bytes = 0;
      const Outcome outcome = call.solve();
      CHECK(outcome.status == Status::Solved);
      CHECK(outcome.residual == 0);
      CHECK(outcome.iterations == 0);
    });
  });
}

TEST_CASE("if the origin is a solution it is the answer, whatever the guess") {
  Problem problem = make_problem({{0, 0}, {0, -1}}, {0, 3});
  problem.lo = {-1, 2};
  problem.z0 = {5, 3};
  for_every_solve({problem}, [](const Problem& at_origin, const Setup& setup) {
    const Outcome outcome = checked_solve(at_origin, setup);
    CHECK(outcome.solved());
    CHECK(outcome.z == Vector{0, 2});
  });
}

TEST_CASE("every method that takes a function solves a monotone one, with or without a Jacobian") {
  for_every_solve(easy_problems(), [](const Problem& linear, Setup setup) {
    if (setup.sparse || !takes_nonlinear(setup.method, linear) || !takes(ABUT_PGIP, linear)) {
      return;
    }
    for (const bool has_jacobian : {true, false}) {
      const CubicProblem problem{linear, 0.5, inf, has_jacobian};
      const Outcome outcome = checked_solve(problem, setup);
      CHECK(outcome.status == Status::Solved);
      setup.misalignment += 3;
      setup.litter /= 3;
      CHECK(same_bits(checked_solve(problem, setup), outcome));
    }
  });
}

}  // namespace
}  // namespace abut::test
