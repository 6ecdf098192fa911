// The other tests are worth only as much as their checks, so each check is made to fail here.
#include <cstdlib>

#include "contract/every_method.hpp"
#include "support/c_call.hpp"

namespace abut::test {
namespace {

void* volatile escaped = nullptr;  // Keeps an optimizer from removing an allocation.

/// Solved by z = (1, 0), where w = (0, 2).
Problem small_problem() {
  return make_problem({{2, 1}, {1, 2}}, {-2, 1});
}

Outcome claim(Status status, const Vector& z) {
  Outcome outcome;
  outcome.status = status;
  outcome.guess = {0.5, 0};
  outcome.z = z;
  return outcome;
}

TEST_CASE("the heap trap counts malloc and its kin, new, and containers") {
  CHECK(allocations_in([] {}) == 0);
  CHECK(allocations_in([] { std::free(escaped = std::malloc(8)); }) > 0);
  CHECK(allocations_in([] { std::free(escaped = std::calloc(1, 8)); }) > 0);
  CHECK(allocations_in([] { std::free(escaped = std::aligned_alloc(32, 32)); }) > 0);
  CHECK(allocations_in([] { delete static_cast<int*>(escaped = new int); }) > 0);
  CHECK(allocations_in([] { delete[] static_cast<int*>(escaped = new int[2]); }) > 0);
  CHECK(allocations_in([] { CHECK(Vector(3).count() == 3); }) > 0);
}

TEST_CASE("an allocation in the middle of a solve breaks the promise") {
  Setup setup;
  setup.allocation_count = allocation_count;
  CCall<double> call(small_problem(), setup);
  call.options.observer = [](void*, int, Work, double, const double*) {
    std::free(escaped = std::malloc(8));
  };
  CHECK(broken_promise(small_problem(), setup, call.solve()) == "the solve allocated");
}

TEST_CASE("the reference residual has the values worked out by hand") {
  Problem problem = small_problem();
  CHECK(residual(problem, {1, 0}) == 0);
  CHECK(residual(problem, {0, 0}) == 1);
  CHECK(residual(problem, {0.5, 0}) == 0.5);
  CHECK(residual(problem, {1, 0.25}) == 0.25);  // Row 1: min(d z, w) = min(0.5, 2.5), over 2.
  problem.hi = {0.25, inf};
  CHECK(residual(problem, {0.25, 0}) == 0);

  Problem sliding = make_problem({{1, 0}, {0, 1}}, {-3, 4});
  sliding.mu = {0.5};
  CHECK(residual(sliding, {3, -1.5}) == doctest::Approx(0));
  CHECK(residual(sliding, {3, 1.5}) > 0.1);
  sliding.mu = {};
  sliding.findex = {-1, 0};
  sliding.hi = {inf, 0.5};
  CHECK(residual(sliding, {3, -1.5}) == 0);
  CHECK(residual(sliding, {3, 0}) == 0.5);
}

TEST_CASE("the reference sees what double precision rounds away") {
  const Problem problem = make_problem({{1, -1}, {-1, 1}}, {-1, 1});
  CHECK(residual(problem, {1e30, 1e30}) == 1);
}

TEST_CASE("each way to break a promise is caught") {
  const auto broken = [](const Outcome& outcome, const Setup& setup = {}) {
    return !broken_promise(small_problem(), setup, outcome).empty();
  };
  CHECK_FALSE(broken(claim(Status::Solved, {1, 0})));
  CHECK_FALSE(broken(claim(Status::Stalled, {0.75, 0})));
  CHECK(broken(claim(Status::Solved, {1 + 3e-8, 0})));
  CHECK(broken(claim(Status::Solved, {1, -1e-300})));
  CHECK(broken(claim(Status::Stalled, {0.25, 0})));
  CHECK(broken(claim(Status::Stalled, {inf, 0})));
  CHECK(broken(claim(Status::Infeasible, {0.75, 0})));

  Outcome refusal = claim(Status::InvalidInput, {0.5, 0});
  CHECK(broken(refusal));
  refusal.fault = Fault::NanBound;
  CHECK_FALSE(broken(refusal));
  refusal.z[1] = -0.0;
  CHECK(broken(refusal));

  Outcome costly = claim(Status::Solved, {1, 0});
  costly.work = costly.iterations = 3;
  Setup little_work;
  little_work.max_work = 2;
  Setup few_iterations;
  few_iterations.max_iterations = 2;
  CHECK(broken(costly, little_work));
  CHECK(broken(costly, few_iterations));
}

TEST_CASE("a broken promise about a nonlinear problem is caught") {
  const CubicProblem problem{make_problem({{1, 0}, {0, 1}}, {-2, 1})};
  CHECK(broken_promise(problem, {}, claim(Status::Solved, {1, 0})).empty());
  CHECK_FALSE(broken_promise(problem, {}, claim(Status::Solved, {2, 0})).empty());
  CHECK_FALSE(broken_promise(problem, {}, claim(Status::Stalled, {0, 0})).empty());
  CHECK_FALSE(broken_promise(problem, {}, claim(Status::Solved, {1, -1e-12})).empty());
}

TEST_CASE("only a true certificate passes") {
  Problem problem = make_problem({{1, -1}, {-1, 1}}, {-1, -1});
  CHECK(is_certificate(problem, {1, 1}, 0));
  CHECK_FALSE(is_certificate(problem, {0, 0}, 0));
  CHECK_FALSE(is_certificate(problem, {1, 0.999}, 1e-16));
  CHECK_FALSE(is_certificate(problem, {-1, -1}, 0));
  problem.hi = {5, inf};
  CHECK_FALSE(is_certificate(problem, {1, 1}, 0));
}

TEST_CASE("a point outside its cone or its friction limit is out of bounds") {
  Problem problem = small_problem();
  problem.mu = {0.5};
  CHECK(within_bounds(problem, {2, -1}));
  CHECK_FALSE(within_bounds(problem, {2, -1.000001}));
  problem.mu = {};
  problem.findex = {-1, 0};
  problem.hi = {inf, 0.5};
  CHECK(within_bounds(problem, {2, -1}));
  CHECK_FALSE(within_bounds(problem, {2, -1.000001}));
}

}  // namespace
}  // namespace abut::test
