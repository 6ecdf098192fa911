// One gradient, in all of a problem's data, beside the warm solve that it follows.
#include <deque>
#include <stdexcept>

#include "bench/section.hpp"
#include "bench/table.hpp"
#include "bench/timing.hpp"
#include "derivatives/differentiable.hpp"
#include "support/corpus.hpp"
#include "support/random.hpp"

namespace abut::bench {
namespace {

using test::Vector;
using Subject = test::Differentiable<double>;

/// The gradient of a loss on the velocities w, or on a program's x.
Vector loss_for(const Subject& subject, test::Random& random) {
  Vector loss(subject.z.count());
  const test::Problem& problem = subject.source;
  for (int i = 0; i < loss.count(); ++i) {
    const double weight = random.uniform();
    if (problem.n == 0) {
      loss[i] = weight;
    } else {
      problem.for_each_in_row(i, [&](int j, double entry) { loss[j] += weight * entry; });
    }
  }
  return loss;
}

struct Case {
  template <class Source>
  Case(const Source& source, test::Random& random)
      : subject(source),
        guess(subject.z),
        guessed_multipliers(subject.multipliers),
        loss(loss_for(subject, random)),
        gradient(subject.data),
        grids(Subject::grids(gradient)),
        solved(subject.solve().status == Status::Solved),
        answer(subject.z),
        multipliers(subject.multipliers) {}

  /// Each contender finds the data in the cache, as it would after they were assembled.
  void prepare(bool at_answer) {
    subject.z = at_answer ? answer : guess;
    subject.multipliers = at_answer ? multipliers : guessed_multipliers;
    for (const auto& [datum, block] : subject.data) {
      gradient[datum].values = block.values;
    }
  }

  Subject subject;
  Vector guess, guessed_multipliers, loss;
  test::Data<double> gradient;
  detail::Grids<double> grids;
  bool solved;
  Vector answer, multipliers;
};

template <class Source>
double add_set(Table& table, const std::string& name, const std::vector<Source>& sources) {
  test::Random random(1);
  std::deque<Case> cases;
  for (const Source& source : sources) {
    if (!cases.emplace_back(source, random).solved) {
      cases.pop_back();
    }
  }
  Case* now = nullptr;
  const auto solve = [&] { static_cast<void>(now->subject.solve()); };
  const auto differentiate = [&] {
    if (now->subject.differentiate(true, now->grids, now->loss).status != Status::Solved) {
      throw std::runtime_error("a problem of " + name + " has no gradient");
    }
  };
  const std::vector<Samples> seconds = least_seconds(
      cases.size(), {{[&](std::size_t i) { (now = &cases[i])->prepare(false); }, solve},
                     {[&](std::size_t i) { (now = &cases[i])->prepare(true); }, differentiate}});
  const double ratio = mean(seconds[1]) / mean(seconds[0]);
  table.add({name, microseconds(mean(seconds[0])), microseconds(mean(seconds[1])), figure(ratio)});
  return ratio;
}

void run(std::ostream& out) {
  if (!test::has_corpus()) {
    out << "This section needs the corpus.\n";
    return;
  }
  Table table({"set", "warm solve", "gradient", "gradient over solve"});
  Samples ratios;
  std::vector<std::string> sets(test::lcp_sets.begin(), test::lcp_sets.end());
  sets.insert(sets.end(), test::boxed_sets.begin(), test::boxed_sets.end());
  sets.insert(sets.end(), {"public/coulomb", "bodies/pyramid", "bodies/jenga", "bodies/bridge"});
  for (const std::string& set : sets) {
    ratios.push_back(add_set(table, set.substr(set.find('/') + 1), test::load_corpus(set)));
  }
  for (const std::string set :
       {"forces", "trotting", "reaching", "whole-body", "walking", "quadrotor"}) {
    ratios.push_back(add_set(table, set, test::load_programs("control/" + set)));
  }
  table.add({"geometric mean", "", "", figure(geometric_mean(ratios))});
  out << table;
}

const Section section("derivatives", "a gradient beside a warm solve, mean microseconds", run);

}  // namespace
}  // namespace abut::bench
