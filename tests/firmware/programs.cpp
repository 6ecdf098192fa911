// The corpus' controllers in float, warm, with every check.
#include "abut/program.h"
#include "abut/program.hpp"
#include "firmware/report.hpp"

// From programs.jq: for each program its sizes, H and G by rows, and its vectors; then 0.
extern "C" const float forces[];   // NOLINT(modernize-avoid-c-arrays): generated C
extern "C" const float walking[];  // NOLINT(modernize-avoid-c-arrays): generated C

namespace abut::test {
namespace {

constexpr int forces_limit = 15'000;
constexpr int stack_limit = 1024;

Verdict verdict;

/// One program after another of a recording with N variables and M inequalities.
template <int N, int M>
struct Controller {
  template <int Rows, int Cols = 1>
  using Matrix = Eigen::Matrix<float, Rows, Cols>;

  bool advance() {
    if (*next == 0) {
      return false;
    }
    next += 2;
    read(H);
    read(G_by_rows);
    G = G_by_rows;
    read(c, h, lo, hi, x, multipliers);
    return true;
  }

  template <class... Matrices>
  void read(Matrices&... matrices) {
    ((matrices = Eigen::Map<const Matrices>(next), next += matrices.size()), ...);
  }

  const float* next;
  Matrix<N, N> H{};
  Matrix<M, N> G{};
  Eigen::Matrix<float, M, N, Eigen::RowMajor> G_by_rows{};
  Matrix<N> c{}, lo{}, hi{}, x{};
  Matrix<M> h{}, multipliers{};
  const Program<float> program = Program(H, c).inequalities(G, h).bounds(lo, hi);
};

struct Cost {
  std::int64_t instructions;
  std::int64_t stack;
};

/// Counts solve() on each program, and then measures its stack on each.
template <class Recording, class Solve>
Cost measure(Table<7>& table, const char* name, Recording& recording, std::size_t ram,
             Solve solve) {
  const float* const start = recording.next;
  Tally instructions;
  int solved = 0;
  while (recording.advance()) {
    instructions.add(count([&] { solved += solve() ? 1 : 0; }));
  }
  std::size_t stack = 0;
  for (recording.next = start; recording.advance();) {
    stack = std::max(
        stack, platform_stack_use([](void* action) { (*static_cast<Solve*>(action))(); }, &solve));
  }
  recording.next = start;
  table.row(name, instructions.count, solved, instructions.mean(), instructions.worst,
            static_cast<std::int64_t>(stack), static_cast<std::int64_t>(ram));
  verdict.at_most(instructions.count - solved, 0, name, "the number unsolved");
  return {instructions.mean(), static_cast<std::int64_t>(stack)};
}

void measure_forces(Table<7>& table) {
  static Controller<12, 16> r{forces};
  static ProgramSolver<float, 28> solver;
  const Cost cost = measure(table, "forces", r, sizeof solver, [] {
    return solver.solve(r.program, r.x, r.multipliers).status == Status::Solved;
  });
  verdict.at_most(cost.instructions, forces_limit, "forces", "the mean count");
  verdict.at_most(cost.stack, stack_limit, "forces", "the stack");

  static std::array<unsigned char, ABUT_PROGRAM_WORKSPACE_BOUNDF(28)> workspace;
  static const abut_optionsf options = abut_default_optionsf();
  static const abut_programf program{
      12,         0,       16,          ABUT_ROW_MAJOR,     r.H.data(),
      r.c.data(), nullptr, nullptr,     r.G_by_rows.data(), nullptr,
      r.h.data(), nullptr, r.lo.data(), r.hi.data()};
  measure(table, "forces, from C, by rows", r, sizeof workspace, [] {
    return abut_solve_programf(&program, r.x.data(), r.multipliers.data(), &options,
                               workspace.data(), sizeof workspace)
               .status == ABUT_SOLVED;
  });
}

void measure_walking(Table<7>& table) {
  static Controller<16, 32> r{walking};
  static PreparedProgram<float, 48> mpc;
  r.advance();
  r.next = walking;
  mpc.prepare(r.program);
  measure(table, "walking, prepared", r, sizeof mpc,
          [] { return mpc.solve(r.program, r.x, r.multipliers).status == Status::Solved; });
}

}  // namespace
}  // namespace abut::test

int main() {
  using namespace abut::test;
  Table<7> table(
      {{{"set", 23}, {"programs"}, {"solved"}, {"  mean"}, {" worst"}, {"stack"}, {"   RAM"}}});
  measure_forces(table);
  measure_walking(table);
  return verdict.conclude();
}
