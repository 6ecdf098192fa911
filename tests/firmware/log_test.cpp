#include "abut/log.h"

#include <doctest/doctest.h>

#include <cstdlib>
#include <cstring>
#include <iomanip>
#include <sstream>
#include <string>

#include "bits/golden.hpp"
#include "support/problem.hpp"
#include "support/random.hpp"

namespace abut::test {
namespace {

void append(void* line, const char* text, std::size_t size) {
  static_cast<std::string*>(line)->append(text, size);
}

/// The text of one number, as the guess of a problem of one row.
template <class CProblem, class S, class COptions, class Log>
std::string logged(S number, const COptions& options, Log log) {
  const S one = 1;
  CProblem problem{};
  problem.n = 1;
  problem.M = problem.q = &one;
  problem.layout = ABUT_ROW_MAJOR;
  std::string line;
  REQUIRE(log(&problem, &number, &options, nullptr, append, &line) == ABUT_FAULT_NONE);
  const std::size_t end = line.rfind('"');
  const std::size_t first = line.rfind('"', end - 1) + 1;
  return line.substr(first, end - first);
}
std::string logged(float number) {
  return logged<abut_problemf>(number, abut_default_optionsf(), abut_log_problemf);
}
std::string logged(double number) {
  return logged<abut_problem>(number, abut_default_options(), abut_log_problem);
}

TEST_CASE_TEMPLATE("logged numbers are exact", S, float, double) {
  using Limits = std::numeric_limits<S>;
  CHECK(logged(S(0)) == "0x0p+0");
  CHECK(logged(-S(0)) == "-0x0p+0");
  CHECK(logged(S(-0.75)) == "-0x1.8p-1");
  CHECK(logged(Limits::infinity()) == "inf");
  CHECK(logged(-Limits::infinity()) == "-inf");
  CHECK(logged(Limits::quiet_NaN()) == "nan");

  std::vector<S> numbers{Limits::denorm_min(), Limits::min(), Limits::max(), Limits::lowest(),
                         Limits::min() - Limits::denorm_min()};
  Random random(1);
  while (numbers.size() < 2000) {
    const std::array<std::uint32_t, 2> bits{random.next(), random.next()};
    S number = 0;
    std::memcpy(&number, bits.data(), sizeof number);
    numbers.push_back(number == number ? number : 0);  // NOLINT(misc-redundant-expression): NaN
  }
  for (const S number : numbers) {
    REQUIRE(std::strtod(logged(number).c_str(), nullptr) == static_cast<double>(number));
  }
}

struct Fixture {
  Fixture() {
    problem.n = 2;
    problem.M = M.data();
    problem.layout = ABUT_COLUMN_MAJOR;
    problem.q = q.data();
  }
  abut_fault log(const char* name = nullptr) {
    return abut_log_problem(&problem, guess, &options, name, append, &line);
  }

  std::array<double, 4> M{1, 2, 3, 4};
  std::array<double, 2> q{-1, 0.5};
  const double* guess = q.data();
  abut_problem problem{};
  abut_options options = abut_default_options();
  std::string line;
};

TEST_CASE_FIXTURE(Fixture, "a log line has the documented form") {
  const std::array<double, 2> hi{inf, 0.25};
  const std::array<int, 2> findex{-1, 0};
  problem.hi = hi.data();
  problem.findex = findex.data();
  options.tolerance = 0x1p-20;
  options.max_iterations = 7;
  CHECK(log("\"é\n") == ABUT_FAULT_NONE);
  std::ostringstream
      build;  // So this fails if the golden hash changes and the log does not say so.
  build << "0x" << std::hex << std::setfill('0') << std::setw(16) << golden_hash;
  CHECK(line ==
        R"({"abut_log":1,"build":")" + build.str() +
            R"(","name":"\u0022\u00c3\u00a9\u000a","precision":"double",)"
            R"("method":"default","tolerance":"0x1p-20","max_iterations":7,)"
            R"("max_work":9223372036854775807,"M":[["0x1p+0","0x1.8p+1"],["0x1p+1","0x1p+2"]],)"
            R"("q":["-0x1p+0","0x1p-1"],"hi":["inf","0x1p-2"],"findex":[-1,0],)"
            R"("z0":["-0x1p+0","0x1p-1"]})"
            "\n");
}

TEST_CASE_FIXTURE(Fixture, "a problem that cannot be read is refused, and nothing is logged") {
  SUBCASE("no guess") {
    guess = nullptr;
    CHECK(log() == ABUT_FAULT_NULL_POINTER);
  }
  SUBCASE("no matrix") {
    problem.M = nullptr;
    CHECK(log() == ABUT_FAULT_NULL_POINTER);
  }
  SUBCASE("no problem, options or sink") {
    CHECK(abut_log_problem(nullptr, guess, &options, "", append, &line) == ABUT_FAULT_NULL_POINTER);
    CHECK(abut_log_problem(&problem, guess, nullptr, "", append, &line) == ABUT_FAULT_NULL_POINTER);
    CHECK(abut_log_problem(&problem, guess, &options, "", {}, &line) == ABUT_FAULT_NULL_POINTER);
  }
  SUBCASE("a negative size") {
    problem.n = -1;
    CHECK(log() == ABUT_FAULT_SIZE_MISMATCH);
  }
  SUBCASE("no layout") {
    problem.layout = 0;
    CHECK(log() == ABUT_FAULT_BAD_LAYOUT);
  }
  SUBCASE("an unknown method") {
    options.method = -1;
    CHECK(log() == ABUT_FAULT_BAD_SETTING);
  }
  SUBCASE("a nonlinear problem") {
    problem.value = [](void*, int, const double*, double*) {};
    CHECK(log() == ABUT_FAULT_UNSUPPORTED_PROBLEM);
  }
  CHECK(line.empty());
}

struct ProgramFixture : Fixture {
  ProgramFixture() {
    program.variables = 1;
    program.inequalities = 2;
    program.layout = ABUT_ROW_MAJOR;
    program.H = program.c = program.G = M.data();
    program.l = q.data();
    program.h = program.penalties = &M[2];
  }

  abut_program program{};
};

TEST_CASE_FIXTURE(ProgramFixture, "a program's log has the documented form") {
  CHECK(abut_log_prepared(&program, guess, guess, &options, {}, append, &line) == ABUT_FAULT_NONE);
  CHECK(line.substr(line.find("\"prepared")) ==
        R"("prepared":true,"H":[["0x1p+0"]],"c":["0x1p+0"],"G":[["0x1p+0"],["0x1p+1"]],)"
        R"("l":["-0x1p+0","0x1p-1"],"h":["0x1.8p+1","0x1p+2"],"penalties":["0x1.8p+1","0x1p+2"],)"
        R"("x0":["-0x1p+0"],"last_multipliers":["-0x1p+0","0x1p-1"]})"
        "\n");
}

TEST_CASE_FIXTURE(ProgramFixture, "a program that cannot be read is refused, and not logged") {
  const auto fault_of = [this](const abut_program* p, const double* x) {
    return abut_log_program(p, x, nullptr, &options, nullptr, append, &line);
  };
  CHECK(fault_of(nullptr, guess) == ABUT_FAULT_NULL_POINTER);
  CHECK(fault_of(&program, nullptr) == ABUT_FAULT_NULL_POINTER);
  options.method = ABUT_LEMKE;
  CHECK(fault_of(&program, guess) == ABUT_FAULT_BAD_SETTING);
  options.method = ABUT_DEFAULT;
  program.equalities = 1;
  CHECK(fault_of(&program, guess) == ABUT_FAULT_NULL_POINTER);
  program.equalities = -1;
  CHECK(fault_of(&program, guess) == ABUT_FAULT_SIZE_MISMATCH);
  CHECK(line.empty());
}

}  // namespace
}  // namespace abut::test
