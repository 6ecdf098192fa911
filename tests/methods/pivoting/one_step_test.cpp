// The shortcut for a warm solve of one step, against the whole path, which an observer forces.
#include "methods/pivoting/one_step.hpp"

#include "support/c_call.hpp"
#include "support/checked_solve.hpp"
#include "support/corpus.hpp"
#include "support/generators.hpp"
#include "support/same_bits.hpp"

namespace abut::test {
namespace {

template <class S>
bool takes_shortcut(const Problem& problem, const Setup& setup) {
  CCall<S> given(problem, setup);
  const int n = problem.n;
  detail::ProblemData<S> data;
  data.n = n;
  data.M = {given.M.data(), n, n, 1, n};
  data.q = {given.q.data(), n};
  const Options<S> options{given.options.tolerance, setup.max_iterations, setup.max_work, {}};
  detail::Outputs outputs;
  Result<S> result;
  return detail::solve_in_one_step<S>(
      {data, {given.z.data(), n}, options, {given.workspace, given.bytes}, outputs}, result);
}

/// Checks that both ways give the same bits. True if the first was the shortcut.
bool compare(const Problem& problem, Setup setup) {
  const Outcome unobserved = solve(problem, setup);
  setup.observed = true;
  CHECK(same_bits(solve(problem, setup), unobserved));
  return setup.single ? takes_shortcut<float>(problem, setup)
                      : takes_shortcut<double>(problem, setup);
}

/// The guess is the answer from before q moved by this much.
Problem drifted(Problem problem, Random& random, double drift) {
  problem.z0 = solve(problem).z;
  for (double& entry : problem.q) {
    entry += drift * random.uniform();
  }
  return problem;
}

TEST_CASE("one step gives the bits of the whole path, and is taken for a nearby guess") {
  Random random(1);
  Setup setup;
  int nearby = 0;
  int taken = 0;
  for (int n = 4; n <= 22; ++n) {
    CAPTURE(n);
    for (const bool single : {false, true}) {
      setup.single = single;
      for (const Matrix matrix : {Matrix::Definite, Matrix::Singular, Matrix::Monotone}) {
        const Problem problem = planted(random, n, matrix, Bounds::Orthant, n % 3 == 0);
        for (const double drift : {0.0, 1e-3, 3e-2, 1.0}) {
          const bool shortcut = compare(drifted(problem, random, drift), setup);
          const bool expected = matrix == Matrix::Definite && n % 3 != 0 && drift <= 1e-3;
          nearby += expected ? 1 : 0;
          taken += expected && shortcut ? 1 : 0;
        }
        compare(with_uneven_rows(drifted(problem, random, 1e-3), random, 1e9), setup);
      }
    }
  }
  CHECK(100 * taken >= 80 * nearby);
}

TEST_CASE("one step needs the budget that the whole path needs") {
  Random random(2);
  const Problem problem = drifted(planted(random, 9, Matrix::Definite), random, 1e-3);
  Setup setup;
  setup.max_work = solve(problem, setup).work;
  CHECK(compare(problem, setup));
  --setup.max_work;
  CHECK_FALSE(compare(problem, setup));
  setup = {};
  setup.max_iterations = 0;
  CHECK_FALSE(compare(problem, setup));
}

TEST_CASE("one step gives the bits of the whole path on recorded contact") {
  if (skipped_without_corpus()) {
    return;
  }
  Setup setup;
  for (const char* set : lcp_sets) {
    for (const Problem& problem : load_corpus(set)) {
      CAPTURE(problem.name);
      for (const bool single : {false, true}) {
        setup.single = single;
        compare(problem, setup);
      }
    }
  }
}

}  // namespace
}  // namespace abut::test
