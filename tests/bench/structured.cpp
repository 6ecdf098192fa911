// Pgip on the large problems and the programs of its paper, beside the paper's iterations.
#include "support/structured.hpp"

#include <map>
#include <sstream>

#include "bench/section.hpp"
#include "bench/table.hpp"
#include "bench/timing.hpp"
#include "support/c_call.hpp"
#include "support/corpus.hpp"

namespace abut::bench {
namespace {

using test::Structured;

std::string outcome(const Result<double>& result) {
  return (result.status == Status::Solved ? "" : to_string(result.status) + std::string(" in ")) +
         whole(result.iterations);
}

std::string beside(const Result<double>& result, int published) {
  return outcome(result) + " (" + whole(published) + ")";
}

void print_murty(std::ostream& out) {
  Table table(
      {"Murty: iterations (Table 1)", "0 % degenerate", "25 %", "50 %", "75 %", "worst ms"});
  for (const test::MurtyRow& row : test::murty_table) {
    Table::Row cells{"n = " + whole(row.n)};
    double seconds = 0;
    int quarters = 0;
    for (const int published : row.iterations) {
      Structured problem = Structured::murty(row.n, quarters++);
      cells.push_back(beside(problem.solve(ABUT_PGIP), published));
      seconds = std::max(seconds, least_seconds([&] { (void)problem.solve(ABUT_PGIP); }));
    }
    cells.push_back(figure(1e3 * seconds));
    table.add(cells);
  }
  out << table;
}

void print_pentadiagonal(std::ostream& out) {
  Table table({"pentadiagonal", "iterations (Table 3)", "residual", "ms"});
  for (const test::PentadiagonalRow& row : test::pentadiagonal_table) {
    Structured problem = Structured::pentadiagonal(row.n, 0);
    const Result<double> result = problem.solve(ABUT_PGIP);
    std::ostringstream residual;
    residual.precision(1);
    residual << std::scientific << problem.residual();
    table.add({"n = " + whole(row.n), beside(result, row.iterations), residual.str(),
               figure(1e3 * least_seconds([&] { (void)problem.solve(ABUT_PGIP); }))});
  }
  out << table;
}

void print_growth(std::ostream& out) {
  Table table({"a band of 10,000 rows over one of 1,000", "memory", "time an iteration"});
  for (const abut_method method : {ABUT_DEFAULT, ABUT_FULL_NEWTON, ABUT_PGIP}) {
    std::vector<double> bytes;
    std::vector<double> seconds;
    for (const int n : {1000, 10'000}) {
      Structured problem = Structured::pentadiagonal(n, 0, 0.01);
      const int iterations = problem.solve(method).iterations;
      bytes.push_back(static_cast<double>(problem.bytes()));
      seconds.push_back(least_seconds([&] { (void)problem.solve(method); }) / iterations);
    }
    table.add({test::methods.at(static_cast<std::size_t>(method)).name, figure(bytes[1] / bytes[0]),
               figure(seconds[1] / seconds[0])});
  }
  out << table;
}

/// The iterations of Pgip before its test of feasibility. That test tries no z, so the observer
/// sees the same one from then on.
int iterations_before_test(const test::Problem& problem) {
  struct Watch {
    std::vector<double> z;
    int last_move = 0;
  } watch{std::vector<double>(problem.q.size())};
  test::CCall<double> call(problem, {ABUT_PGIP});
  call.options.observer_context = &watch;
  call.options.observer = [](void* context, int iteration, Work, double, const double* at) {
    auto& seen = *static_cast<Watch*>(context);
    const std::vector<double> z(at, at + seen.z.size());
    seen.last_move = z == seen.z ? seen.last_move : iteration;
    seen.z = z;
  };
  (void)call.solve();
  return watch.last_move;
}

void print_netlib(std::ostream& out) {
  const std::map<std::string, std::string> published{
      {"afiro", "13"}, {"blend", "21"}, {"share2b", "24"}, {"itest2", "7"},
      {"itest6", "6"}, {"bgprtr", "4"}, {"klein1", "8"}};
  Table table(
      {"NETLIB: iterations", "rows", "Pgip", "of those, in the test", "Tables 4 and 10", "Solver"});
  for (const test::Problem& problem : test::load_corpus("public/netlib")) {
    const auto paper = published.find(problem.name);
    const test::Outcome pgip = test::solve(problem, {ABUT_PGIP});
    table.add({problem.name, whole(problem.n), outcome(pgip),
               pgip.solved() ? "" : whole(pgip.iterations - iterations_before_test(problem)),
               paper == published.end() ? "" : paper->second, outcome(test::solve(problem))});
  }
  out << table;
}

void run(std::ostream& out) {
  print_murty(out);
  print_pentadiagonal(out);
  print_growth(out);
  if (test::has_corpus()) {
    print_netlib(out);
  }
}

const Section section("structured", "large banded and matrix-free problems, and NETLIB", run);

}  // namespace
}  // namespace abut::bench
