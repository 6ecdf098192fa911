// SparseSolver on recorded scenes, on large public problems beside Siconos, and as problems grow.
#include <algorithm>

#include "abut/obstacle.hpp"
#include "bench/race.hpp"
#include "bench/section.hpp"
#include "support/c_call.hpp"
#include "support/corpus.hpp"
#include "support/sparse_generators.hpp"

namespace abut::bench {
namespace {

/// Checks, ordering and symbolic work are all timed.
class OwnSparse final : public Contender {
 public:
  explicit OwnSparse(bool multiplied_out = false)
      : Contender("SparseSolver"), multiplied_out_(multiplied_out) {}
  void load(const Problem& given) override {
    Problem problem = given;
    if (multiplied_out_) {
      problem.J = problem.mass = {};
    }
    call_ = std::make_unique<test::CCall<double>>(problem, test::Setup{});
  }
  void solve() override { outcome = call_->solve(); }
  [[nodiscard]] Vector answer() const override { return outcome.z; }

  test::Outcome outcome;

 private:
  bool multiplied_out_;
  std::unique_ptr<test::CCall<double>> call_;
};

std::string milliseconds(double seconds) {
  return figure(seconds * 1e3);
}

std::string megabytes(std::size_t bytes) {
  return figure(static_cast<double>(bytes) / 1e6);
}

void run_bodies(std::ostream& out) {
  Table table({"set", "solved to 1e-8", "mean iterations", "mean ms", "worst ms"});
  for (const std::string name : test::body_sets) {
    const Set set{name.substr(name.find('/') + 1), test::load_corpus(name)};
    const auto [score] = race_of(set, std::make_unique<OwnSparse>());
    Samples iterations;
    for (const Problem& problem : set.problems) {
      iterations.push_back(test::solve(problem).iterations);
    }
    table.add({set.label(), whole(score.solved_count()) + " of " + whole(score.solved.count()),
               figure(mean(iterations)), milliseconds(score.mean_seconds()),
               milliseconds(quantile(score.seconds, 1))});
  }
  out << table;
}

void run_large(std::ostream& out) {
  constexpr int most_sweeps = 10'000;
  constexpr int most_proximal_steps = 20;
  Table table({"problem", "rows", "ours ms", "ours, as filed", "NSGS ms", "ADMM ms", "PROX ms",
               "best peer over ours", "over ours, as filed"});
  std::array<Samples, 2> ratios;
  for (Problem& problem : test::load_corpus("public/large")) {
    problem.z0.clear();
    std::vector<ContenderPointer> contenders;
    contenders.push_back(std::make_unique<OwnSparse>(true));
    contenders.push_back(std::make_unique<OwnSparse>());
    if (problem.n == 2 * problem.mu.count()) {
      contenders.push_back(siconos_planar_nsgs(most_sweeps));
    } else {
      contenders.push_back(siconos_nsgs(most_sweeps));
      contenders.push_back(siconos_admm(most_sweeps));
      contenders.push_back(siconos_prox(most_proximal_steps));
    }
    const std::vector<Score> scores = race({problem.name, {problem}}, contenders);
    Table::Row row{problem.name, whole(problem.n)};
    for (const Score& score : scores) {
      const std::string time = milliseconds(score.seconds[0]);
      row.push_back(score.solved[0] == 1 ? time : "(" + time + ")");
    }
    row.resize(7);
    const Score& best =
        *std::min_element(scores.begin() + 2, scores.end(), [](const Score& a, const Score& b) {
          return std::pair(-a.solved[0], a.seconds[0]) < std::pair(-b.solved[0], b.seconds[0]);
        });
    for (std::size_t k = 0; k < ratios.size() && best.solved[0] == 1; ++k) {
      ratios[k].push_back(scores[k].solved[0] == 1 ? best.seconds[0] / scores[k].seconds[0] : 0);
      row.push_back(figure(ratios[k].back()));
    }
    table.add(row);
  }
  table.add({"geometric mean", "", "", "", "", "", "", figure(geometric_mean(ratios[0])),
             figure(geometric_mean(ratios[1]))});
  out << table;
}

/// The plate of the section "obstacle", as a band and by its entries.
void run_plate(std::ostream& out) {
  using Plate = obstacle::Plate<double>;
  const Plate plate{1, 1, 1, 100, 100};
  std::vector<unsigned char> memory(obstacle::Model<Plate>::workspace_size(plate));
  obstacle::Model<Plate> model(memory.data(), memory.size());
  if (model.assemble(plate) != Fault::None) {
    return;
  }
  model.set_load(-1000);
  model.set_obstacle_below(-0.1);
  const auto banded = model.problem();

  detail::ProblemData<double> data;
  detail::Callbacks<double> unused;
  detail::Access::describe(banded, data, unused);
  Problem sparse;
  sparse.n = data.n;
  std::vector<test::Entry> entries;
  for (int j = 0, k = data.M.rows / 2; j < data.n; ++j) {
    for (int i = std::max(j - k, 0); i < std::min(j + k + 1, data.n); ++i) {
      if (const double value = data.M.data[k + i - j + j * data.M.col_stride]; value != 0) {
        entries.push_back({i, j, value});
      }
    }
    sparse.q.push_back(data.q[j]);
    sparse.lo.push_back(data.lo[j]);
    sparse.hi.push_back(data.hi[j]);
  }
  sparse.entries = {data.n, data.n, entries};

  std::vector<unsigned char> workspace(Pgip<double>::workspace_size(banded));
  Pgip<double> pgip(workspace.data(), workspace.size());
  Eigen::VectorXd z;
  Result<double> result;
  OwnSparse own;
  const auto seconds = least_seconds(
      1, {{[&](std::size_t) { z.setZero(data.n); }, [&] { result = pgip.solve(banded, z); }},
          {[&](std::size_t) { own.load(sparse); }, [&] { own.solve(); }}});
  const std::size_t band_bytes = memory.size() + workspace.size();
  const std::size_t bytes = own.outcome.required_bytes +
                            entries.size() * (sizeof(double) + sizeof(int)) +
                            sparse.q.size() * (3 * sizeof(double) + sizeof(int));
  Table table({"the plate of " + whole(data.n) + " rows", "status", "iterations", "seconds", "MB"},
              2);
  table.add({"Pgip on the band", to_string(result.status), whole(result.iterations),
             figure(seconds[0][0]), megabytes(band_bytes)});
  table.add({"SparseSolver", to_string(own.outcome.status), whole(own.outcome.iterations),
             figure(seconds[1][0]), megabytes(bytes)});
  table.add({"ratio", "", "", figure(seconds[1][0] / seconds[0][0]),
             figure(static_cast<double>(bytes) / static_cast<double>(band_bytes))});
  out << table;
}

void run_stacks(std::ostream& out) {
  test::Random random(1);
  std::vector<Problem> stacks;
  Set set;
  for (const std::size_t count : {10U, 100U}) {
    while (stacks.size() < count) {
      stacks.push_back(test::wall_problem(random, test::Friction::Index, 2, 5));
    }
    set.problems.push_back(test::side_by_side(stacks));
  }
  const auto [score] = race_of(set, std::make_unique<OwnSparse>());
  const std::size_t few = test::solve(set.problems[0]).required_bytes;
  const std::size_t many = test::solve(set.problems[1]).required_bytes;
  Table table({"separate stacks of ten boxes, cold", "ms", "MB"});
  table.add({"10", milliseconds(score.seconds[0]), megabytes(few)});
  table.add({"100", milliseconds(score.seconds[1]), megabytes(many)});
  table.add({"ratio", figure(score.seconds[1] / score.seconds[0]),
             figure(static_cast<double>(many) / static_cast<double>(few))});
  out << table;
}

const Section sparse("sparse", "SparseSolver on scenes, on the plate and on many stacks",
                     [](std::ostream& out) {
                       if (test::has_corpus()) {
                         run_bodies(out);
                       }
                       run_plate(out);
                       run_stacks(out);
                     });
const Section large("large", "large public problems beside Siconos; takes minutes",
                    [](std::ostream& out) {
                      if (test::has_corpus()) {
                        run_large(out);
                      }
                    });

}  // namespace
}  // namespace abut::bench
