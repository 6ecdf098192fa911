// Every method on the published nonlinear problems, beside the papers' counts.
#include "support/nonlinear.hpp"

#include <map>

#include "bench/section.hpp"
#include "bench/table.hpp"

namespace abut::bench {
namespace {

using Counts = std::map<std::string, std::string>;

std::string in_paper(const Counts& counts, const std::string& name) {
  const auto found = counts.find(name);
  return found == counts.end() ? "" : " (" + found->second + ")";
}

void run(std::ostream& out) {
  // Newton systems of de Andre and Silva's "Mod Ex", and Jacobians of Billups and Ferris' QPCOMP.
  const Counts lmad{{"josephy 1", "6"}, {"josephy 2", "5"}, {"josephy 4", "4"},  {"josephy 6", "5"},
                    {"josephy 7", "5"}, {"josephy 8", "2"}, {"kojshin 1", "9"},  {"kojshin 3", "9"},
                    {"kojshin 4", "3"}, {"kojshin 6", "5"}, {"kojshin 7", "5"},  {"kojshin 8", "2"},
                    {"nash 1", "6"},    {"nash 2", "8"},    {"billups", "fails"}};
  const Counts qpcomp{{"josephy 1", "7"}, {"josephy 2", "7"}, {"josephy 4", "4"},
                      {"josephy 6", "6"}, {"kojshin 1", "7"}, {"kojshin 3", "10"},
                      {"billups", "22"}};
  Table table({"iterations (paper)", "Solver", "Pgip", "Homogeneous", "exact penalty", "min",
               "Fischer-Burmeister", "Qpcomp"});
  for (const test::NonlinearProblem& problem : test::published_runs()) {
    const auto by = [&](abut_method method, NewtonDirection direction = {}) {
      test::NonlinearSetup setup;
      setup.method = method;
      setup.direction = direction;
      const test::Outcome outcome = test::solve(problem, setup);
      return outcome.solved() ? whole(outcome.iterations) : to_string(outcome.status);
    };
    table.add({problem.name, by(ABUT_DEFAULT), by(ABUT_PGIP), by(ABUT_HOMOGENEOUS),
               by(ABUT_SEMISMOOTH_NEWTON) + in_paper(lmad, problem.name),
               by(ABUT_SEMISMOOTH_NEWTON, NewtonDirection::Min),
               by(ABUT_SEMISMOOTH_NEWTON, NewtonDirection::FischerBurmeister),
               by(ABUT_QPCOMP) + in_paper(qpcomp, problem.name)});
  }
  out << table;
}

const Section section("nonlinear", "every method on kojshin, josephy, nash and billups", run);

}  // namespace
}  // namespace abut::bench
