// Bad input is refused with its fault and its row, and z is left as it was.
#include <cmath>
#include <set>

#include "abut/options.hpp"
#include "contract/every_method.hpp"
#include "support/c_call.hpp"
#include "support/same_bits.hpp"

namespace abut::test {
namespace {

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
constexpr int rows = 6;
constexpr int no_row = -1;

/// Its guess is outside the bounds, so that a projection which leaked would show.
Problem good_problem() {
  Random random(4);
  Problem problem = planted(random, rows, Matrix::Definite);
  problem.lo = Vector(rows, 0);
  problem.hi = Vector(rows, inf);
  problem.z0 = {-1, 2, -0.0, 0, 3, -4};
  return problem;
}

Problem friction_index_problem() {
  Problem problem = good_problem();
  problem.findex = {-1, 0, 0, -1, 3, 3};
  problem.lo = {0, -1, -1, 0, -1, -1};
  problem.hi = {inf, 1, 1, inf, 1, 1};
  return problem;
}

Problem cone_problem() {
  Problem problem = good_problem();
  problem.lo = problem.hi = {};
  problem.mu = {0.5, 0.5};
  return problem;
}

void check_refusal(const Outcome& outcome, Fault fault, int row) {
  CHECK(outcome.status == Status::InvalidInput);
  CHECK(outcome.fault == fault);
  CHECK(outcome.row == row);
  CHECK(same_bits(outcome.z, outcome.guess));
  CHECK(outcome.residual == inf);
  CHECK(outcome.allocations == 0);
  CHECK((outcome.slack.empty() && outcome.certificate.empty()));
}

/// By every method that takes the problem's kind, warm and cold.
void check_refused(const Problem& problem, Fault fault, int row) {
  for_every_solve({problem}, [&](const Problem& taken, Setup setup) {
    check_refusal(solve(taken, setup), fault, row);
    setup.warm = false;
    check_refusal(solve(taken, setup), fault, row);
  });
}

template <class Spoil>
void check_spoilt_call(Fault fault, Spoil spoil) {
  for_every_method([&](const Setup& setup) {
    with_c_call(good_problem(), setup, [&](auto& call) {
      spoil(call);
      check_refusal(call.solve(), fault, no_row);
    });
  });
}

TEST_CASE("the problems that these tests spoil are good") {
  for_every_solve({good_problem(), friction_index_problem(), cone_problem()},
                  [](const Problem& problem, const Setup& setup) {
                    CHECK(checked_solve(problem, setup).status == Status::Solved);
                  });
}

TEST_CASE("a NaN or an infinity is found in any entry of M or q") {
  for (const Problem& good : {good_problem(), friction_index_problem(), cone_problem()}) {
    for (const double bad : {not_a_number, inf, -inf}) {
      for (int i = 0; i < rows; ++i) {
        for (int j = 0; j < rows; ++j) {
          Problem problem = good;
          problem(i, j) = bad;
          check_refused(problem, Fault::NonFiniteMatrix, i);
        }
        Problem problem = good;
        problem.q[i] = bad;
        check_refused(problem, Fault::NonFiniteVector, i);
      }
    }
  }
}

TEST_CASE("a bad M is found even where z = 0 would solve the problem") {
  Problem problem = good_problem();
  problem.q = Vector(rows, 1);
  problem(4, 3) = not_a_number;
  check_refused(problem, Fault::NonFiniteMatrix, 4);
}

TEST_CASE("a bound that is NaN, and bounds with nothing between them, are refused") {
  struct Case {
    double lo, hi;
    Fault fault;
  };
  for (const Case& bad :
       {Case{not_a_number, inf, Fault::NanBound}, Case{0, not_a_number, Fault::NanBound},
        Case{2, 1, Fault::EmptyBounds}, Case{inf, inf, Fault::EmptyBounds},
        Case{-inf, -inf, Fault::EmptyBounds}}) {
    for (Problem problem : {good_problem(), friction_index_problem()}) {
      problem.lo[3] = bad.lo;
      problem.hi[3] = bad.hi;
      check_refused(problem, bad.fault, 3);
    }
  }
}

TEST_CASE("a friction index that is out of range or points at a friction row is refused") {
  for (const int index : {rows, std::numeric_limits<int>::max(), 1, 4}) {
    Problem problem = friction_index_problem();
    problem.findex[4] = index;
    check_refused(problem, Fault::BadFrictionIndex, 4);
  }
}

TEST_CASE("a friction coefficient that is negative or not finite is refused") {
  for (const double mu : {-0.1, not_a_number, inf}) {
    Problem problem = cone_problem();
    problem.mu[1] = mu;
    check_refused(problem, Fault::BadFrictionCoefficient, 3);
  }
}

TEST_CASE("sizes that disagree are refused") {
  for (const int contacts : {1, 4, 6}) {
    Problem problem = cone_problem();
    problem.mu = Vector(contacts, 0.5);
    check_refused(problem, Fault::SizeMismatch, no_row);
  }
  check_spoilt_call(Fault::SizeMismatch, [](auto& call) { call.problem.n = -1; });
}

TEST_CASE("a method refuses a kind of problem that it does not take") {
  Problem bounded = good_problem();
  bounded.hi[2] = 1;
  Problem free_row = good_problem();
  free_row.lo[2] = -inf;
  for_every_method([&](const Setup& setup) {
    for (const Problem& problem : {friction_index_problem(), cone_problem(), bounded, free_row}) {
      if (!takes(setup.method, problem)) {
        const bool for_a_bound = problem.findex.empty() && problem.mu.empty();
        check_refusal(solve(problem, setup), Fault::UnsupportedProblem, for_a_bound ? 2 : no_row);
      }
    }
    if (!takes_nonlinear(setup.method, good_problem())) {
      check_refusal(solve(CubicProblem{good_problem()}, setup), Fault::UnsupportedProblem, no_row);
    }
  });
}

TEST_CASE("a function that is not finite at the start is refused") {
  for_every_method([](const Setup& setup) {
    if (takes_nonlinear(setup.method, good_problem())) {
      check_refusal(solve(CubicProblem{good_problem(), 1, 2.5}, setup), Fault::NonFiniteFunction,
                    4);
    }
  });
}

TEST_CASE("a null pointer is refused") {
  check_spoilt_call(Fault::NullPointer, [](auto& call) { call.problem.M = nullptr; });
  check_spoilt_call(Fault::NullPointer, [](auto& call) { call.problem.q = nullptr; });
  check_spoilt_call(Fault::NullPointer, [](auto& call) { call.workspace = nullptr; });
  check_spoilt_call(Fault::NullPointer, [](auto& call) { call.z = decltype(call.z)(); });
}

TEST_CASE("a workspace that is too small is refused, however large the problem claims to be") {
  check_spoilt_call(Fault::WorkspaceTooSmall, [](auto& call) { --call.bytes; });
  check_spoilt_call(Fault::WorkspaceTooSmall, [](auto& call) { call.bytes = 0; });
  check_spoilt_call(Fault::AboveCapacity, [](auto& call) {
    call.problem.n = std::numeric_limits<int>::max();
    call.bytes = std::numeric_limits<std::size_t>::max();
  });
}

TEST_CASE("an unset layout and an unknown method are refused") {
  for (const int unknown : {-1, 99}) {
    check_spoilt_call(Fault::BadLayout, [&](auto& call) { call.problem.layout = unknown; });
    check_spoilt_call(Fault::BadSetting, [&](auto& call) { call.options.method = unknown; });
  }
  check_spoilt_call(Fault::BadLayout, [](auto& call) { call.problem.layout = 0; });
}

TEST_CASE("a tolerance that is not positive and finite is refused") {
  for (const double tolerance : {0.0, -1e-6, not_a_number, inf}) {
    check_spoilt_call(Fault::BadTolerance, [&](auto& call) {
      call.options.tolerance = static_cast<decltype(call.options.tolerance)>(tolerance);
    });
  }
}

TEST_CASE("a budget below the minimum is refused") {
  for (const Work work : {minimum_work(rows) - 1, Work{0}, std::numeric_limits<Work>::min()}) {
    check_spoilt_call(Fault::BudgetTooSmall, [&](auto& call) { call.options.max_work = work; });
  }
  check_spoilt_call(Fault::BudgetTooSmall, [](auto& call) { call.options.max_iterations = -1; });
}

TEST_CASE("each fault and each status has words of its own") {
  std::set<std::string> words{abut_fault_string(-1), abut_status_string(-1)};
  for (int fault = ABUT_FAULT_NONE; fault <= ABUT_FAULT_BAD_PARAMETER; ++fault) {
    CHECK(words.insert(abut_fault_string(fault)).second);
  }
  for (int status = ABUT_SOLVED; status <= static_cast<int>(Status::Unbounded); ++status) {
    CHECK(words.insert(abut_status_string(status)).second);
  }
}

}  // namespace
}  // namespace abut::test
