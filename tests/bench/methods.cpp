// Every method, warm and cold, beside every peer, on contact without friction.
#include "bench/race.hpp"
#include "bench/section.hpp"

namespace abut::bench {
namespace {

void run(std::ostream& out) {
  std::vector<ContenderPointer> contenders;
  for (const test::Method& method : test::methods) {
    contenders.push_back(own(method.id, Start::Warm));
    contenders.push_back(own(method.id, Start::Cold));
  }
  contenders.push_back(bullet_dantzig());
  contenders.push_back(dart_dantzig());
  contenders.push_back(siconos_lemke());
  contenders.push_back(bullet_pgs(50));

  Set recorded{"all lcp- sets", {}, true};
  Set generated{"all generated sets", {}};
  for (const Set& set : lcp_sets()) {
    std::vector<Problem>& all = (set.recorded ? recorded : generated).problems;
    all.insert(all.end(), set.problems.begin(), set.problems.end());
  }
  Table table = score_table();
  for (const Set* set : {&recorded, &generated}) {
    if (!set->problems.empty()) {
      add_scores(table, *set, race(*set, contenders));
    }
  }
  out << table;
}

const Section section("methods", "every method and peer: share solved, and the spread of times",
                      run);

}  // namespace
}  // namespace abut::bench
