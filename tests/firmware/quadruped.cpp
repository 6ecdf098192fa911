// The default solver on the corpus' trotting robot, warm, with its input checks.
#include "abut/abut.hpp"
#include "firmware/report.hpp"
#include "time_bound.h"

/// From quadruped.jq: for each problem n, M by columns, q and the guess; then 0.
extern "C" const float quadruped[];  // NOLINT(modernize-avoid-c-arrays): generated C

namespace abut::test {
namespace {

constexpr int capacity = 16;
constexpr int mean_limit = 5'500;
constexpr int worst_limit = 16'000;
constexpr int bound_limit = 200;  ///< Per cent of the real count.

using Vector = Eigen::Matrix<float, Eigen::Dynamic, 1, 0, capacity, 1>;

Solver<float, capacity> solver;
Verdict verdict;

template <int Layout>
void run(Table<7>& table, const char* layout) {
  Tally instructions;
  Tally looseness;
  int solved = 0;
  for (const float* next = quadruped; *next != 0;) {
    const auto n = static_cast<int>(*next++);
    const Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Layout, capacity, capacity> M =
        Eigen::Map<const Eigen::MatrixXf>(next, n, n);
    const Eigen::Map<const Vector> q(next + n * n, n);
    Vector z = Eigen::Map<const Vector>(next + n * n + n, n);
    next += n * n + 2 * n;

    Result<float> result;
    const std::int64_t real = count([&] { result = solver.solve(Lcp(M, q), z); });
    const std::int64_t bound = TIME_BOUND_A + TIME_BOUND_B * result.work;
    solved += result.status == Status::Solved ? 1 : 0;
    instructions.add(real);
    looseness.add((100 * bound + real - 1) / real);
    verdict.at_most(real, bound, layout, "a count against its bound");
  }
  table.row(layout, instructions.count, solved, instructions.mean(), instructions.worst,
            looseness.mean(), looseness.worst);
  verdict.at_most(instructions.count - solved, 0, layout, "the number unsolved");
  verdict.at_most(instructions.mean(), mean_limit, layout, "the mean count");
  verdict.at_most(instructions.worst, worst_limit, layout, "the worst count");
  verdict.at_most(looseness.worst, bound_limit, layout, "the bound, in per cent of the count,");
}

}  // namespace
}  // namespace abut::test

int main() {
  using namespace abut::test;
  Table<7> table({{{"M", 12},
                   {"problems"},
                   {"solved"},
                   {" mean"},
                   {"worst"},
                   {"bound, mean %"},
                   {"bound, most %"}}});
  run<Eigen::ColMajor>(table, "column-major");
  run<Eigen::RowMajor>(table, "row-major");
  return verdict.conclude();
}
