// Each method's flash, RAM, stack and instructions, and the limit on the stack.
#include <type_traits>

#include "bits/subjects.hpp"
#include "firmware/report.hpp"

/// In the order of subjects.inc, from flash_sizes.sh.
extern "C" const int flash_sizes[];  // NOLINT(modernize-avoid-c-arrays): generated C

namespace abut::test {
namespace {

using S = SCALAR;

constexpr int kilobyte = 1024;
constexpr int timed_samples = 50;

/// The limit on the stack is for float on the Cortex-M4F, the smallest target.
constexpr bool limited = std::is_same_v<S, float> && !DOUBLE_IN_HARDWARE;

Trial<S> trial;

/// The deepest stack over samples of every trait. Failing solves reach the rarest code.
int stack_use(const Subject<S>& subject, int rows) {
  static const Subject<S>* current;
  static Options<S> options;
  current = &subject;
  options.max_work = Work{12} * rows * rows * rows + 200'000;
  std::size_t most = 0;
  for (int seed = 0; seed < variety; seed += rows < typical_rows ? 1 : 5) {
    trial.sample.generate(varied(subject.kind, rows, seed));
    trial.reset(subject);
    const auto solve = [](void* /*context*/) { (void)trial.solve(*current, options); };
    most = std::max(most, platform_stack_use(solve, nullptr));
  }
  return static_cast<int>(most);
}

/// Warm solves of definite problems.
Tally instructions(const Subject<S>& subject, int& unsolved) {
  Tally tally;
  const Options<S> options;
  for (int seed = 0; seed < timed_samples; ++seed) {
    trial.sample.generate({subject.kind, typical_rows, seed});
    trial.reset(subject);
    Status status{};
    tally.add(count([&] { status = trial.solve(subject, options).status; }));
    unsolved += status == Status::Solved ? 0 : 1;
  }
  return tally;
}

int run() {
  static Verdict verdict;
  Table<8> table({{{"method", 19},
                   {"problem", 14},
                   {" flash"},
                   {"  RAM"},
                   {"stack, 4"},
                   {"stack, 48"},
                   {"   mean"},
                   {"   worst"}}});
  for (std::size_t i = 0; i < subject_count; ++i) {
    const Subject<S>& subject = subjects<S>()[i];
    if (subject.has_setting) {
      continue;
    }
    int unsolved = 0;
    const Tally tally = instructions(subject, unsolved);
    const int small = stack_use(subject, 4);
    const int large = stack_use(subject, most_rows);
    table.row(subject.method, name_of(subject.kind), flash_sizes[i], subject.ram, small, large,
              tally.mean(), tally.worst);
    verdict.at_most(unsolved, 0, subject.method, "the number unsolved");
    if (limited) {
      // A proof, or a method for the optimality conditions, runs on top of a program's frames.
      const int limit = subject.kind == Kind::Program ? 2 * kilobyte : kilobyte;
      verdict.at_most(std::max(small, large), limit, subject.method, "stack");
      verdict.at_most(large - small, 0, subject.method, "the stack's growth from 4 to 48 rows");
    }
  }
  return verdict.conclude();
}

}  // namespace
}  // namespace abut::test

int main() {
  return abut::test::run();
}
