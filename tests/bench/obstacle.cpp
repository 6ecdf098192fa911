// The clamped plate of Andreani, Judice, Martinez and Patricio, at the sizes of their Table 8.
#include "abut/obstacle.hpp"

#include <array>
#include <sstream>
#include <string>
#include <vector>

#include "bench/section.hpp"
#include "bench/table.hpp"
#include "bench/timing.hpp"

namespace abut::bench {
namespace {

using obstacle::Stored;
using Plate = obstacle::Plate<double>;

struct Grid {
  int elements;
  const char* diagonal_iterations;  ///< In the paper.
  const char* band_iterations;
};
constexpr std::array<Grid, 4> grids{
    {{25, "13", "12"}, {50, "13", "15"}, {75, "7", "11"}, {100, "6", "8"}}};

struct Measured {
  Result<double> result;
  Eigen::VectorXd z;
  double seconds = 0;
  std::size_t bytes = 0;
};

template <class Problem>
Measured solve_cold(const Problem& problem, int rows) {
  std::vector<unsigned char> workspace(Pgip<double>::workspace_size(problem));
  Pgip<double> solver(workspace.data(), workspace.size());
  Measured measured;
  measured.bytes = workspace.size();
  measured.seconds = least_seconds([&] {
    measured.z.setZero(rows);
    measured.result = solver.solve(problem, measured.z);
  });
  return measured;
}

Measured measure(const Plate& plate, Stored stored) {
  std::vector<unsigned char> buffer(obstacle::Model<Plate>::workspace_size(plate, stored));
  obstacle::Model<Plate> model(buffer.data(), buffer.size());
  if (model.assemble(plate, stored) != Fault::None) {
    return {};
  }
  model.set_load(-1000);
  model.set_obstacle_below(-0.1);
  Measured measured = stored == Stored::Matrix
                          ? solve_cold(model.problem(), model.rows())
                          : solve_cold(model.matrix_free_problem(), model.rows());
  measured.bytes += buffer.size();
  return measured;
}

std::string difference(const Eigen::VectorXd& z, const Eigen::VectorXd& reference) {
  std::ostringstream text;
  text.precision(0);
  text << std::scientific
       << (z - reference).cwiseAbs().maxCoeff() / reference.cwiseAbs().maxCoeff();
  return text.str();
}

void run(std::ostream& out) {
  out << "A clamped unit square of rigidity 1 under a load of -1000, over a floor at -0.1, by "
         "`Pgip`\n"
         "from a cold start to 1e-8. Memory is the model's and the solver's. The difference is "
         "the\n"
         "largest from the direct z, over that z's largest entry.\n\n";
  Table table({"elements", "linear system", "status", "rows", "iterations", "Table 8", "seconds",
               "MB", "difference"},
              3);
  for (const Grid& grid : grids) {
    const Plate plate{1, 1, 1, grid.elements, grid.elements};
    const Measured direct = measure(plate, Stored::Matrix);
    const auto add = [&](const char* system, const Measured& measured, const char* published) {
      table.add({whole(grid.elements) + " x " + whole(grid.elements), system,
                 to_string(measured.result.status), whole(obstacle::rows(plate)),
                 whole(measured.result.iterations), published, figure(measured.seconds),
                 figure(static_cast<double>(measured.bytes) / 1e6),
                 &measured == &direct ? "" : difference(measured.z, direct.z)});
    };
    add("direct", direct, "");
    add("inexact, diagonal", measure(plate, Stored::Diagonal), grid.diagonal_iterations);
    add("inexact, band", measure(plate, Stored::Lines), grid.band_iterations);
  }
  out << table;
}

const Section section("obstacle", "the clamped plate, direct and inexact; takes a minute or two",
                      run);

}  // namespace
}  // namespace abut::bench
