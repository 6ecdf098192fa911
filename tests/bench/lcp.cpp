// The headline: the default solver and Lemke beside their peers, on contact without friction.
#include <algorithm>
#include <fstream>
#include <stdexcept>

#include "bench/race.hpp"
#include "bench/section.hpp"
#include "cli/svg.hpp"

namespace abut::bench {
namespace {

/// Each group of bars is a set.
class Picture {
 public:
  void add(const Set& set, std::initializer_list<const Score*> scores) {
    groups_.push_back(set.label());
    series_.resize(scores.size());
    auto bars = series_.begin();
    for (const Score* score : scores) {
      bars->name = score->name;
      (bars++)->values.push_back(1e6 * score->mean_seconds());
    }
  }

  void save() const {
    const std::string path = picture_folder() + "/benchmark.svg";
    const svg::Labels labels{"Time to solve a contact problem",
                             "Means, in double, to 1e-8. A peer's time counts even where it fails.",
                             "microseconds", ""};
    if (!(std::ofstream(path) << svg::bar_chart(labels, groups_, series_) << std::flush)) {
      throw std::runtime_error("cannot write " + path);
    }
  }

 private:
  std::vector<std::string> groups_;
  std::vector<svg::Bars> series_;
};

void run(std::ostream& out) {
  Table times = score_table();
  Table ratios({"ratio of mean times", "Bullet / warm", "faster Dantzig / warm",
                "faster Dantzig / cold", "Siconos / Lemke", "warm / floor"});
  std::array<Samples, 5> headline;
  Picture picture;
  const std::vector<Set> sets = lcp_sets();
  for (const Set& set : sets) {
    const auto scores = race_of(set, own(ABUT_DEFAULT, Start::Warm), own(ABUT_DEFAULT, Start::Cold),
                                factorization_floor(), bullet_dantzig(), dart_dantzig(),
                                own(ABUT_LEMKE, Start::Cold), siconos_lemke());
    add_scores(times, set, {scores.begin(), scores.end()});
    if (set.recorded == sets.front().recorded) {
      picture.add(set, {&scores[0], &scores[1], &scores[3], &scores[4], &scores[6]});
    }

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
  picture.save();
  out << ratios << times;
}

const Section section("lcp", "Solver and Lemke beside Bullet, DART, Siconos and the floor", run);

}  // namespace
}  // namespace abut::bench
