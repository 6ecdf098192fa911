#include <doctest/doctest.h>

#include "builders/program/program_judge.hpp"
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

TEST_CASE("the corpus' traps, public programs and controllers end as they should") {
  if (skipped_without_corpus()) {
    return;
  }
  for (const char* set : {"program-traps", "public/mpc", "public/maros-meszaros", "control/forces",
                          "control/trotting", "control/reaching", "control/whole-body",
                          "control/walking", "control/quadrotor"}) {
    for (const StoredProgram& program : load_programs(set)) {
      CAPTURE(program.name);
      CHECK(unexpected_outcome(program) == "");
    }
  }
}

TEST_CASE("float solves nine in ten of the public controllers' programs, and misjudges none") {
  if (skipped_without_corpus()) {
    return;
  }
  const std::vector<StoredProgram> programs = load_programs("public/mpc");
  std::size_t solved = 0;
  for (const StoredProgram& given : programs) {
    CAPTURE(given.name);
    const StoredProgram program = given.rounded();
    const ProgramOutcome outcome = solve_stored<float>(program);
    CHECK(broken_promise(program, outcome, precision_of<float>()) == "");
    CHECK((outcome.status == Status::Solved || outcome.status == Status::Stalled));
    solved += outcome.status == Status::Solved ? 1 : 0;
  }
  CHECK(10 * solved >= 9 * programs.size());
}

}  // namespace
}  // namespace abut::test
