// The headline: the default solver and Lemke beside their peers, on contact without friction.
#include <algorithm>

#include "bench/race.hpp"
#include "bench/section.hpp"

namespace abut::bench {
namespace {

void run(std::ostream& out) {
  Table times = score_table();
  Table ratios({"ratio of mean times", "Bullet / warm", "faster Dantzig / warm",
                "faster Dantzig / cold", "Siconos / Lemke", "warm / floor"});
  std::array<Samples, 5> headline;
  for (const Set& set : lcp_sets()) {
    const auto scores = race_of(set, own(ABUT_DEFAULT, Start::Warm), own(ABUT_DEFAULT, Start::Cold),
                                factorization_floor(), bullet_dantzig(), dart_dantzig(),
                                own(ABUT_LEMKE, Start::Cold), siconos_lemke());
    add_scores(times, set, {scores.begin(), scores.end()});

    std::array<double, std::tuple_size_v<decltype(scores)>> means{};
    std::transform(scores.begin(), scores.end(), means.begin(), std::mem_fn(&Score::mean_seconds));
    const auto [warm, cold, floor, bullet, dart, lemke, siconos] = means;
    const double dantzig = std::min(bullet, dart);
    const std::array ratio{bullet / warm, dantzig / warm, dantzig / cold, siconos / lemke,
                           warm / floor};
    Table::Row row{set.label()};
    for (std::size_t k = 0; k < ratio.size(); ++k) {
      row.push_back(figure(ratio[k]));
      if (set.recorded && set.name != "lcp-heavy") {
        headline[k].push_back(ratio[k]);
      }
    }
    ratios.add(row);
  }
  if (!headline[0].empty()) {
    Table::Row row{"geometric mean of lcp-, heavy aside"};
    for (const Samples& column : headline) {
      row.push_back(figure(geometric_mean(column)));
    }
    ratios.add(row);
  }
  out << ratios << times;
}

const Section section("lcp", "Solver and Lemke beside Bullet, DART, Siconos and the floor", run);

}  // namespace
}  // namespace abut::bench
