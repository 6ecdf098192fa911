// DartSolver reads a problem as DART's Dantzig solver does.
#include "abut/engines/dart.hpp"

#include <dart/constraint/DantzigBoxedLcpSolver.hpp>

#include "support/checked_solve.hpp"
#include "support/generators.hpp"

namespace abut::test {
namespace {

/// The padding of each row is `padding`.
struct DartCall {
  DartCall(const Problem& p, double padding) : n(p.n), x(n), findex(p.findex) {
    const int stride = n > 1 ? (n + 3) / 4 * 4 : n;
    findex.resize(x.size(), -1);
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j < stride; ++j) {
        A.push_back(j < n ? p(i, j) : padding);
      }
      b.push_back(-p.q[i]);
      lo.push_back(p.lower(i));
      hi.push_back(p.upper(i));
    }
  }
  bool solve(dart::constraint::BoxedLcpSolver& solver, int free_rows = 0,
             bool early_termination = false) {
    return solver.solve(n, A.data(), x.data(), b.data(), free_rows, lo.data(), hi.data(),
                        findex.data(), early_termination);
  }

  int n;
  Vector A, x, b, lo, hi;
  Array<int> findex;
};

void check_against_dantzig(const Problem& problem, int free_rows) {
  static DartSolver<12> own;
  dart::constraint::DantzigBoxedLcpSolver dantzig;
  DartCall call(problem, std::nan(""));
  DartCall reference(problem, 0);
  CHECK(allocations_in([&] { CHECK(call.solve(own, free_rows)); }) == 0);
  // DART 6.12's Dantzig solver does not honour nub, so it is told by the bounds instead.
  std::fill_n(reference.lo.begin(), free_rows, -inf);
  REQUIRE(reference.solve(dantzig, free_rows));
  for (int i = 0; i < problem.n; ++i) {
    CHECK(call.x[i] == doctest::Approx(reference.x[i]).epsilon(1e-6));
  }
}

TEST_CASE("rows are padded, q is -b, and the first nub rows are free whatever their bounds") {
  Random random(1);
  for (int n = 1; n <= 12; ++n) {
    for (const int free_rows : {0, n / 2, n}) {
      Problem problem = planted(random, n, Matrix::Definite);
      std::generate(problem.q.begin(), problem.q.end(), [&] { return random.uniform(); });
      check_against_dantzig(problem, free_rows);
    }
  }
}

TEST_CASE("a friction index means what it does to Dantzig, and a row's own index means none") {
  Problem problem = make_problem({{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, {-2, 3, -0.25});
  problem.lo = {0, -0.5, -0.5};
  problem.hi = {inf, 0.5, 0.5};
  problem.findex = {-1, 0, 0};
  check_against_dantzig(problem, 0);

  problem.findex = {0, 1, 2};
  DartSolver<3> own;
  DartCall call(problem, 0);
  CHECK(call.solve(own));
  CHECK(call.x[1] == -0.5);
}

TEST_CASE("an empty problem succeeds, and one above capacity fails, is counted and keeps x") {
  DartSolver<2> own;
  CHECK(DartCall(Problem(0), 0).solve(own));
  DartCall large(Problem(3), 0);
  large.x = {1, 2, 3};
  CHECK_FALSE(large.solve(own));
  CHECK(large.x == Vector{1, 2, 3});
  CHECK(own.counts().above_capacity == 1);
  CHECK(own.last_result().fault == Fault::AboveCapacity);
}

TEST_CASE("rows that contradict each other give way, and the others do not") {
  // A body between two planes that both push it out. Tilted, they could fire it at 1,000 m/s.
  for (const double tilt : {0.0, 1e-4}) {
    const double a = 1 + tilt * tilt / 4;
    DartSolver<3> own;
    DartCall call(make_problem({{1, 0, -1}, {0, 1e-6, 0}, {-1, 0, a}}, {-0.1, -1, -0.1}), 0);
    CHECK(call.solve(own));
    CHECK(call.x[0] == doctest::Approx(10).epsilon(0.01));
    CHECK(call.x[1] == doctest::Approx(1e6).epsilon(1e-7));
    CHECK((own.counts().gave_way == 1 && own.counts().approximate == 1));
    CHECK(own.last_result().status != Status::Solved);
  }
}

TEST_CASE("with early termination, a problem without a solution goes to the secondary solver") {
  DartSolver<2> own;
  CHECK_FALSE(DartCall(make_problem({{1, -1}, {-1, 1}}, {-1, -1}), 0).solve(own, 0, true));
  CHECK(own.last_result().status == Status::Infeasible);
}

}  // namespace
}  // namespace abut::test
