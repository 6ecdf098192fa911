#include <doctest/doctest.h>

#include <algorithm>

#include "builders/program/program_judge.hpp"
#include "builders/program/random_programs.hpp"
#include "builders/program/trap_programs.hpp"
#include "support/corpus.hpp"

namespace abut::test {
namespace {

TEST_CASE("each kind of trap ends as it should, in either precision") {
  for (int kind = 0; kind < trap_kinds; ++kind) {
    for (int seed = 0; seed < 12; ++seed) {
      Random random(static_cast<std::uint64_t>(seed));
      const StoredProgram program = trap_program(kind, random, seed % 2 == 1);
      CAPTURE(program.name);
      CAPTURE(seed);
      CHECK(unexpected_outcome(program) == "");
    }
  }
}

TEST_CASE("a large guess does not excuse a row of zeros") {
  StoredProgram p;
  p.c = {0};
  p.G = {-64, 0};
  p.h = {0.25, -0.001};
  p.x0 = {1000};
  CHECK(solve_stored<float>(p).status == Status::Infeasible);
}

TEST_CASE("the corpus ends as it should; float decides nine in ten of each set, and none wrongly") {
  if (skipped_without_corpus()) {
    return;
  }
  for (const char* set : {"program-traps", "public/mpc", "public/maros-meszaros", "control/forces",
                          "control/trotting", "control/reaching", "control/whole-body",
                          "control/walking", "control/quadrotor"}) {
    const std::vector<StoredProgram> programs = load_programs(set);
    std::size_t stalled = 0;
    for (const StoredProgram& program : programs) {
      CAPTURE(program.name);
      CHECK(unexpected_outcome(program) == "");
      const StoredProgram rounded = program.rounded();
      const ProgramOutcome in_float = solve_stored<float>(rounded);
      CHECK(broken_promise(rounded, in_float, precision_of<float>()) == "");
      CHECK((in_float.status == Status::Stalled || program.expect == to_string(in_float.status)));
      stalled += in_float.status == Status::Stalled ? 1 : 0;
    }
    CHECK(10 * stalled <= programs.size());
  }
}

TEST_CASE("a linear program is solved though its answer lies far beyond most limits") {
  if (skipped_without_corpus()) {
    return;
  }
  const std::vector<StoredProgram> programs = load_programs("public/maros-meszaros");
  const auto israel = std::find_if(programs.begin(), programs.end(),
                                   [](const StoredProgram& p) { return p.name == "QISRAEL"; });
  REQUIRE(israel != programs.end());
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    Random random(seed);
    StoredProgram linear = *israel;
    linear.H.clear();
    blur(linear, random, 0);
    const ProgramOutcome outcome = solve_stored<double>(linear);
    CHECK(outcome.status == Status::Solved);
    CHECK(outcome.objective == doctest::Approx(-896644.82186));  // NETLIB's optimum.
    CHECK(outcome.iterations < 200);
  }
}

}  // namespace
}  // namespace abut::test
