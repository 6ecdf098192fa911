// The default solver on the two kinds of friction, beside the sweeps that engines use for each.
#include "bench/race.hpp"
#include "bench/section.hpp"

namespace abut::bench {
namespace {

constexpr int pgs_sweeps = 50;       // A generous setting: Bullet's default is 10.
constexpr int nsgs_sweeps = 10'000;  // It stops sooner if it converges.

void compare(std::ostream& out, const std::vector<Set>& sets, ContenderPointer (*peer)()) {
  Table times = score_table();
  Table ratios({"time of " + peer()->name + " over Solver's", "of the means, warm",
                "of the means, cold", "median ratio, warm"});
  for (const Set& set : sets) {
    const auto [warm, cold, other] =
        race_of(set, own(ABUT_DEFAULT, Start::Warm), own(ABUT_DEFAULT, Start::Cold), peer());
    add_scores(times, set, {warm, cold, other});
    Samples each;
    for (std::size_t p = 0; p < set.problems.size(); ++p) {
      each.push_back(other.seconds[p] / warm.seconds[p]);
    }
    ratios.add({set.label(), figure(other.mean_seconds() / warm.mean_seconds()),
                figure(other.mean_seconds() / cold.mean_seconds()), figure(quantile(each, 0.5))});
  }
  out << ratios << times;
}

void run_friction_index(std::ostream& out) {
  compare(out, friction_index_sets(), [] { return bullet_pgs(pgs_sweeps); });
}

void run_coulomb(std::ostream& out) {
  compare(out, coulomb_sets(), [] { return siconos_nsgs(nsgs_sweeps); });
}

const Section friction_index("friction", "a friction index beside Bullet's PGS",
                             run_friction_index);
const Section coulomb("coulomb", "exact cones beside Siconos' NSGS", run_coulomb);

}  // namespace
}  // namespace abut::bench
