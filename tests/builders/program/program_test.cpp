#include <doctest/doctest.h>

#include <cmath>
#include <string>

#include "builders/program/programs.hpp"
#include "support/corpus.hpp"

namespace abut::test {
namespace {

VectorXd column(std::initializer_list<double> entries) {
  return Eigen::Map<const VectorXd>(entries.begin(), static_cast<Eigen::Index>(entries.size()));
}

/// A program of free variables, with no constraint and no curvature.
Data linear(const VectorXd& c) {
  Data p;
  p.c = c;
  p.H = MatrixXd::Zero(c.size(), c.size());
  p.hi = VectorXd::Constant(c.size(), inf);
  p.lo = -p.hi;
  p.A = p.G = MatrixXd(0, c.size());
  return p;
}

/// The point nearest to (3, 2, -1) with x0 + x1 + x2 = 2, x0 - x1 <= -1/2 and x2 >= -1/2.
Data projection() {
  Data p = linear(column({-3, -2, 1}));
  p.H.setIdentity();
  p.A = MatrixXd{{1, 1, 1}};
  p.b = column({2});
  p.G = MatrixXd{{1, -1, 0}};
  p.h = column({-0.5});
  p.lo[2] = -0.5;
  return p;
}

TEST_CASE("a quadratic program gives x, each kind of multiplier and the objective") {
  const Answer a = answer(projection());
  REQUIRE(a.status == Status::Solved);
  CHECK(most(a.x - column({1, 1.5, -0.5})) < 1e-7);
  CHECK(most(a.y - column({1.25})) < 1e-7);
  CHECK(most(a.u - column({0.75})) < 1e-7);
  CHECK(most(a.v - column({0, 0, -1.75})) < 1e-7);
  CHECK(a.objective == doctest::Approx(-4.75));
  CHECK(a.certificate.size() == 0);
}

TEST_CASE("a linear program in fixed-size, row-major storage needs no heap and starts warm") {
  const Eigen::Vector2f c(-3, -5);
  const Eigen::Matrix<float, 3, 2, Eigen::RowMajor> G{{1, 0}, {0, 2}, {3, 2}};
  const Eigen::Vector3f h(4, 12, 18);
  const Eigen::Vector2f zero = Eigen::Vector2f::Zero();
  const auto program = Program(c).inequalities(G, h).lower_bounds(zero);
  static ProgramSolver<float, 5> solver;
  Eigen::Vector2f x = zero;
  Eigen::Vector3f multipliers = Eigen::Vector3f::Zero();
  ProgramResult<float> result;
  CHECK(allocations_in([&] { result = solver.solve(program, x, multipliers); }) == 0);
  REQUIRE(result.status == Status::Solved);
  CHECK((x - Eigen::Vector2f(2, 6)).norm() < 1e-3F);
  CHECK((multipliers - Eigen::Vector3f(0, 1.5F, 1)).norm() < 1e-3F);
  CHECK(std::abs(result.objective + 36) < 1e-2F);

  result = solver.solve(program, x, multipliers);
  CHECK(result.status == Status::Solved);
  CHECK(result.iterations == 0);

  static ProgramSolver<float, 4> small;
  CHECK(small.solve(program, x).fault == Fault::AboveCapacity);
}

TEST_CASE("a prepared program follows its vectors, and refuses a matrix that has changed") {
  Data p = projection();
  const Program<double> program = p.view();
  std::vector<unsigned char> buffer(PreparedProgram<double>::workspace_size(program));
  PreparedProgram<double> mpc(buffer.data(), buffer.size());
  VectorXd x = VectorXd::Zero(3);
  VectorXd multipliers = VectorXd::Zero(2);
  CHECK(mpc.solve(program, x, multipliers).status == Status::InvalidInput);
  REQUIRE(mpc.prepare(program) == Fault::None);
  p.h[0] = inf;
  CHECK(mpc.solve(program, x, multipliers).status == Status::Solved);
  CHECK(most(x - column({1.75, 0.75, -0.5})) < 1e-9);
  p.H(1, 1) = 2;
  CHECK(std::string(mpc.solve(program, x, multipliers).cause).find("H has changed") == 0);
}

TEST_CASE("soft rows that conflict give way, the cheaper first, and say by how much") {
  const MatrixXd G{{1, 1}, {1, 1}};
  const VectorXd c = column({0, 0});
  const VectorXd l = column({-1, 3});
  const VectorXd h = column({1, 4});
  const VectorXd penalties = column({100, 10});
  const MatrixXd H = MatrixXd::Identity(2, 2);
  static ProgramSolver<double, 8> solver;
  VectorXd x = c;
  auto program = Program(H, c).inequalities(G, l, h);
  CHECK(solver.solve(program, x).status == Status::Infeasible);
  const ProgramResult<double> result = solver.solve(program.penalties(penalties), x);
  REQUIRE(result.status == Status::Solved);
  CHECK(most(x - column({0.5, 0.5})) < 1e-9);
  CHECK(most(solver.violations() - column({0, -2})) < 1e-9);
  CHECK(result.objective == doctest::Approx(20.25));
}

template <class S, class Method>
void check_every_outcome(int count, double accuracy) {
  for (int seed = 0; seed < count; ++seed) {
    CAPTURE(seed);
    Random random(static_cast<std::uint64_t>(seed));
    const Planted planted = planted_program(random, random.integer(1, 8));
    const Answer optimum = answer<S, Method>(planted.data);
    REQUIRE(optimum.status == Status::Solved);
    CHECK(optimality_error(planted.data, optimum) < 100 * accuracy);
    CHECK(optimum.allocations == 0);

    const Data open = with_ray(planted.data, random);
    const Answer unbounded = answer<S, Method>(open);
    REQUIRE(unbounded.status == Status::Unbounded);
    CHECK(is_ray(open, unbounded.certificate, accuracy));
    CHECK(infeasibility(open, unbounded.x) < 100 * accuracy);

    // The second has a ray as well, so its dual is infeasible too.
    for (const Data& p :
         {with_contradiction(planted.data, random), with_contradiction(open, random)}) {
      const Answer infeasible = answer<S, Method>(p);
      REQUIRE(infeasible.status == Status::Infeasible);
      CHECK(proves_infeasible(p, infeasible.certificate, accuracy));
      CHECK(infeasible.allocations == 0);
    }
  }
}

TEST_CASE("optimal, unbounded and infeasible programs are told apart, each with its proof") {
  check_every_outcome<double, Solver<double>>(80, 1e-8);
  check_every_outcome<double, Pgip<double>>(40, 1e-8);
  check_every_outcome<double, Lemke<double>>(40, 1e-8);
  check_every_outcome<float, Solver<float>>(15, 1e-4);
}

TEST_CASE("the outcome depends on the units of neither x, the objective nor a constraint") {
  for (int seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Random random(static_cast<std::uint64_t>(seed));
    const Planted planted = planted_program(random, random.integer(1, 8));
    const double cost = std::ldexp(1.0, random.integer(-40, 40));
    const double length = std::ldexp(1.0, random.integer(-30, 30));
    const Answer a = answer(in_units(planted.data, random, cost, length));
    REQUIRE(a.status == Status::Solved);
    CHECK(a.objective / cost == doctest::Approx(planted.objective).epsilon(1e-5));
    CHECK(infeasibility(planted.data, a.x / length) < 1e-6);
    const Data impossible = with_contradiction(planted.data, random);
    CHECK(answer(in_units(impossible, random, cost, length)).status == Status::Infeasible);
  }
}

TEST_CASE("large numbers elsewhere do not hide a broken constraint") {
  Data p = linear(column({-1, -2}));
  p.G = MatrixXd{{1, 1}, {-1, 0}, {0, -1}, {-1, -1}};
  p.h = column({1, 0, 0, 0});
  SUBCASE("a curvature so slight that the free minimum is far away") {
    p.H.diagonal().setConstant(1e-12);
  }
  SUBCASE("bounds of 1e20 that stand for none") {
    p.hi.setConstant(1e20);
    p.lo.setConstant(-1e20);
  }
  const Answer a = answer(p);
  CHECK(a.status == Status::Solved);
  CHECK(most(a.x - column({0, 1})) < 1e-7);
  p.h[3] = -1.001;
  CHECK(answer(p).status == Status::Infeasible);
}

TEST_CASE("programs at the edge of the definition") {
  Data p = projection();
  SUBCASE("an infinite limit switches its row off") {
    p.h[0] = inf;
    const Answer a = answer(p);
    CHECK(most(a.x - column({1.75, 0.75, -0.5})) < 1e-7);
    CHECK(a.u[0] == 0);
  }
  SUBCASE("a row of zeros fails by any margin but rounding") {
    p.G.setZero();
    p.h[0] = -1e-17;
    CHECK(answer(p).status == Status::Solved);
    p.h[0] = -1e-12;
    CHECK(answer(p).status == Status::Infeasible);
  }
  SUBCASE("a limit that is 0 but for rounding") {
    p.b[0] = 1e-17;
    p.h[0] = -1e-17;
    p.lo[2] = -inf;
    const Answer a = answer(p);
    CHECK(a.status == Status::Solved);
    CHECK(optimality_error(p, a) < 1e-7);
  }
  SUBCASE("no objective") {
    p.H.setZero();
    p.c.setZero();
    const Answer a = answer(p);
    CHECK(a.status == Status::Solved);
    CHECK(optimality_error(p, a) < 1e-7);
  }
  SUBCASE("no constraint") {
    CHECK(answer(linear(column({0, 1}))).status == Status::Unbounded);
  }
  SUBCASE("no variable") {
    CHECK(answer(linear(VectorXd())).status == Status::Solved);
  }
}

TEST_CASE("no budget is exceeded, and a short one never yields a wrong verdict") {
  Random random(3);
  const Data optimal = planted_program(random, 5).data;
  const Data open = with_ray(optimal, random);
  for (const Data& p : {optimal, open, with_contradiction(open, random)}) {
    const Answer full = answer(p);
    const Work least = minimum_program_work(static_cast<int>(p.c.size()),
                                            static_cast<int>(p.b.size() + p.h.size()));
    Options<double> options;
    options.max_work = least - 1;
    CHECK(answer(p, options).fault == Fault::BudgetTooSmall);
    for (int step = 0; step < 100; ++step) {
      options = {};
      if (step % 2 == 0) {
        options.max_work = least + (full.work - least) * step / 100;
      } else {
        options.max_iterations = full.iterations * step / 100;
      }
      const Answer a = answer(p, options);
      CHECK((a.status == Status::BudgetExhausted || a.status == full.status));
      CHECK(a.work <= options.max_work);
      CHECK(a.iterations <= options.max_iterations);
      CHECK(std::isfinite(infeasibility(p, a.x)));
    }
  }
}

TEST_CASE("an observer sees x, with iterations counted on through both solves") {
  Random random(3);
  const Data p = with_ray(planted_program(random, 5).data, random);
  int seen = 0;
  const auto observe = [&](const Iterate<double>& at) {
    CHECK(at.iteration == ++seen);
    CHECK(at.size == p.c.size());
  };
  Options<double> options;
  options.observer = observe;
  const Answer a = answer(p, options);
  CHECK(a.status == Status::Unbounded);
  CHECK(a.iterations == seen);
}

TEST_CASE("bad input is named, and leaves x and the multipliers alone") {
  using Spoil = void (*)(Data&);
  const auto refused = [](Spoil spoil, Fault fault, int row, const char* cause) {
    Data p = projection();
    spoil(p);
    static ProgramSolver<double, 8> solver;
    VectorXd x = column({7, 8, 9});
    VectorXd multipliers = column({5, 6});
    const ProgramResult<double> result = solver.solve(p.view(), x, multipliers);
    CAPTURE(std::string(result.cause));
    CHECK(result.status == Status::InvalidInput);
    CHECK(result.fault == fault);
    CHECK(result.row == row);
    CHECK(std::string(result.cause).find(cause) == 0);
    CHECK(most(x - column({7, 8, 9})) + most(multipliers - column({5, 6})) == 0);
    CHECK(solver.bound_multipliers().size() == 0);
  };
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  refused([](Data& p) { p.H(1, 2) = nan; }, Fault::NonFiniteMatrix, 1, "H has");
  refused([](Data& p) { p.A(0, 2) = inf; }, Fault::NonFiniteMatrix, 0, "A has");
  refused([](Data& p) { p.G(0, 1) = nan; }, Fault::NonFiniteMatrix, 0, "G has");
  refused([](Data& p) { p.c[2] = inf; }, Fault::NonFiniteVector, 2, "c has");
  refused([](Data& p) { p.b[0] = inf; }, Fault::NonFiniteVector, 0, "b has");
  refused([](Data& p) { p.h[0] = -inf; }, Fault::NonFiniteVector, 0, "h has");
  refused([](Data& p) { p.lo[1] = nan; }, Fault::NanBound, 1, "a bound");
  refused([](Data& p) { p.hi[2] = -1; }, Fault::EmptyBounds, 2, "lo is above");
  refused([](Data& p) { p.H(0, 1) = 0.5; }, Fault::NotPositiveDefinite, 1, "H is not symmetric");
  refused([](Data& p) { p.H(2, 2) = -1e-9; }, Fault::NotPositiveDefinite, -1, "H is not positive");
  refused([](Data& p) { p.H(0, 1) = p.H(1, 0) = 1.001; }, Fault::NotPositiveDefinite, -1,
          "H is not positive");
  refused([](Data& p) { p.H.resize(2, 3); }, Fault::SizeMismatch, -1, "H needs");
  refused([](Data& p) { p.A.resize(1, 2); }, Fault::SizeMismatch, -1, "A needs");
  refused([](Data& p) { p.h.resize(2); }, Fault::SizeMismatch, -1, "G needs");
  refused([](Data& p) { p.lo.resize(2); }, Fault::SizeMismatch, -1, "lo and hi");
  refused([](Data& p) { p = linear(column({1})); }, Fault::SizeMismatch, -1, "x needs");
  refused([](Data& p) { p = linear(column({1, 2, 3})); }, Fault::SizeMismatch, -1, "the multi");
}

TEST_CASE("a buffer that is short or missing, and a bad tolerance, are refused") {
  const Data p = projection();
  VectorXd x = VectorXd::Zero(3);
  std::vector<unsigned char> buffer(ProgramSolver<double>::workspace_size(5) - 1);
  CHECK(ProgramSolver<double>(buffer.data(), buffer.size()).solve(p.view(), x).fault ==
        Fault::WorkspaceTooSmall);
  CHECK(ProgramSolver<double>().solve(p.view(), x).fault == Fault::NullPointer);
  Options<double> options;
  options.tolerance = 0;
  CHECK(answer(p, options).fault == Fault::BadTolerance);
}

/// The linear program whose optimality conditions a problem holds.
Data program_in(const Problem& conditions) {
  const int n = conditions.variables;
  Data p = linear(Eigen::Map<const VectorXd>(conditions.q.data(), n));
  for (int i = 0; i < n; ++i) {
    p.lo[i] = conditions.lower(i);
    p.hi[i] = conditions.upper(i);
  }
  for (int i = n; i < conditions.n; ++i) {
    MatrixXd& matrix = conditions.lower(i) == 0 ? p.G : p.A;
    VectorXd& limits = conditions.lower(i) == 0 ? p.h : p.b;
    const Eigen::Index row = limits.size();
    matrix.conservativeResize(row + 1, n);
    limits.conservativeResize(row + 1);
    for (int j = 0; j < n; ++j) {
      matrix(row, j) = -conditions(i, j);
    }
    limits[row] = conditions.q[i];
  }
  return p;
}

TEST_CASE("NETLIB's programs reach the published optimum, or are proven infeasible") {
  if (skipped_without_corpus()) {
    return;
  }
  for (const Problem& conditions : load_corpus("public/netlib")) {
    CAPTURE(conditions.name);
    const Data p = program_in(conditions);
    for (const Answer& a : {answer(p), answer<double, Pgip<double>>(p)}) {
      CHECK(std::string(to_string(a.status)) == conditions.expect);
      if (a.status == Status::Solved) {
        CHECK(a.objective == doctest::Approx(conditions.objective).epsilon(1e-6));
      } else {
        CHECK(proves_infeasible(p, a.certificate, 1e-10));
      }
    }
  }
}

}  // namespace
}  // namespace abut::test
