#include "bench/sets.hpp"

#include <algorithm>

#include "support/corpus.hpp"
#include "support/friction_generators.hpp"
#include "support/generators.hpp"

namespace abut::bench {
namespace {

using test::Problem;

constexpr int generated_count = 100;

template <class Names>
std::vector<Set> recorded(const Names& names) {
  std::vector<Set> sets;
  for (const char* path : names) {
    const std::string name = path;
    if (test::has_corpus()) {
      sets.push_back({name.substr(name.find('/') + 1), test::load_corpus(name), true});
    }
  }
  return sets;
}

template <class Generator>
Set generated(const std::string& name, Generator next) {
  test::Random random(1);
  Set set{"generated " + name, {}};
  for (int k = 0; k < generated_count; ++k) {
    set.problems.push_back(next(random));
    set.problems.back().name = set.name + " " + std::to_string(k);
  }
  return set;
}

/// A guess such as the last time step leaves: every entry a little off, and in half the problems
/// one contact that has since opened or closed.
Problem with_stale_guess(const Problem& solved, test::Random& random) {
  Problem problem = test::with_perturbed_guess(solved, random, 0.1);
  if (random.one_in(2)) {
    double& changed = problem.z0[random.integer(0, problem.n - 1)];
    changed = changed == 0 ? 0.5 : 0;
  }
  return problem;
}

Set generated_lcp(const std::string& name, int n, test::Matrix matrix) {
  return generated(name, [&](test::Random& random) {
    return with_stale_guess(test::planted(random, n, matrix), random);
  });
}

/// The guess is the answer to the same pile under pushes that differ by a few percent.
Set generated_piles(const std::string& name, test::Friction friction, const test::Pile& pile) {
  return generated(name, [&](test::Random& random) {
    test::Random replay = random;
    test::Pile earlier = pile;
    earlier.push *= 0.95;
    Problem problem = test::pile_problem(random, friction, pile);
    problem.z0 = test::solve(test::pile_problem(replay, friction, earlier)).z;
    return problem;
  });
}

void add_generated_piles(std::vector<Set>& sets, test::Friction friction) {
  test::Pile box;
  box.bodies = 1;
  box.contacts = 4;
  sets.push_back(generated_piles("box", friction, box));
  sets.push_back(generated_piles("pile", friction, {}));
}

}  // namespace

std::string Set::label() const {
  const auto [least, most] = std::minmax_element(
      problems.begin(), problems.end(), [](const auto& a, const auto& b) { return a.n < b.n; });
  return name + ", n = " + std::to_string(least->n) +
         (least->n == most->n ? "" : "-" + std::to_string(most->n));
}

std::vector<Set> lcp_sets() {
  std::vector<Set> sets = recorded(test::lcp_sets);
  sets.push_back(generated_lcp("definite", 12, test::Matrix::Definite));
  sets.push_back(generated_lcp("definite", 48, test::Matrix::Definite));
  sets.push_back(generated_lcp("singular", 24, test::Matrix::Singular));
  return sets;
}

std::vector<Set> friction_index_sets() {
  std::vector<Set> sets = recorded(test::boxed_sets);
  add_generated_piles(sets, test::Friction::Index);
  return sets;
}

std::vector<Set> coulomb_sets() {
  std::vector<Set> sets = recorded(std::array{"public/coulomb"});
  for (Set& set : sets) {
    const auto planar = [](const Problem& p) { return p.n != 3 * p.mu.count(); };
    set.problems.erase(std::remove_if(set.problems.begin(), set.problems.end(), planar),
                       set.problems.end());
  }
  add_generated_piles(sets, test::Friction::Cone);
  return sets;
}

}  // namespace abut::bench
