// Two solvers on two threads read the same problems at once, and must give one thread's bits.
// With --share-workspace they misuse the library, to show that ThreadSanitizer would notice.
#include <functional>
#include <iostream>
#include <string>
#include <thread>

#include "support/c_call.hpp"
#include "support/friction_generators.hpp"
#include "support/generators.hpp"
#include "support/same_bits.hpp"

namespace abut::test {
namespace {

constexpr int repeats = 10;  // So that the two threads overlap.

template <class S>
bool agree(const Problem& problem, const Setup& setup, bool share_workspace) {
  CCall<S> first(problem, setup);
  CCall<S> second(problem, setup);
  second.problem = first.problem;
  if (share_workspace) {
    second.workspace = first.workspace;
  }
  const auto repeat = [](CCall<S>& call, Outcome& outcome) {
    const Array<S> guess = call.z;
    for (int k = 0; k < repeats; ++k) {
      call.z = guess;
      outcome = call.solve();
    }
  };
  Outcome here;
  Outcome there;
  std::thread other(repeat, std::ref(second), std::ref(there));
  repeat(first, here);
  other.join();
  // Last, so that the threads are the first to meet anything that is set up on first use.
  const Outcome alone = solve(problem, setup);
  return alone.iterations > 0 && same_bits(here, alone) && same_bits(there, alone);
}

int run(bool share_workspace) {
  Random random(1);
  int failures = 0;
  for (const Problem& problem :
       {planted(random, 20, Matrix::Singular), planted(random, 9, Matrix::Monotone, Bounds::Mixed),
        infeasible(random, 6), pile_problem(random, Friction::Index, {2, 4}),
        pile_problem(random, Friction::Cone, {2, 4})}) {
    for (const Method& method : methods) {
      if (takes(method.id, problem) &&
          !(agree<double>(problem, {method.id, false, false}, share_workspace) &&
            agree<float>(problem, {method.id, true, false}, share_workspace))) {
        std::cout << method.name << " gave other bits on two threads\n";
        ++failures;
      }
    }
  }
  return failures == 0 ? 0 : 1;
}

}  // namespace
}  // namespace abut::test

int main(int argc, char** argv) {
  return abut::test::run(argc > 1 && std::string(argv[1]) == "--share-workspace");
}
