// A clamped steel plate, pressed onto a ridge. With a file name, it draws the result there as SVG.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <string>

#include <abut/obstacle.hpp>

namespace {

// In metres and newtons.
constexpr double thickness = 0.005;
constexpr double rigidity = 210e9 * thickness * thickness * thickness / (12 * (1 - 0.3 * 0.3));
constexpr double pressure = 40e3;
constexpr abut::obstacle::Plate<double> plate{1.5, 1, rigidity, 36, 24};

/// Its crest is 1 mm below the plate, and runs at a slant.
double ridge(double x, double y) {
  const double across = (y - 0.5) - 0.25 * (x - 0.75);
  return -0.001 - 0.02 * across * across;
}

constexpr int rows = abut::obstacle::rows(plate);
constexpr int bandwidth = abut::obstacle::bandwidth(plate);
abut::obstacle::Model<abut::obstacle::Plate<double>, rows, bandwidth> model;
abut::Pgip<double, rows, abut::Banded<bandwidth>> solver;

/// The ridge's force on a node.
double force(int i, int j) {
  const int row = model.row(i, j);
  return row < 0 ? 0 : solver.slack()[row];
}

constexpr double least_force = 0.01;  // Anything less is the solver's tolerance.
constexpr int cell = 14;              // Pixels to an element.

/// A path through the nodes that are `chosen`, each run of them along x as one stroke.
template <class Chosen>
std::string strokes(Chosen chosen, bool join) {
  std::string path;
  for (int j = 0; j <= plate.y_elements; ++j) {
    for (int i = 0; i <= plate.x_elements; ++i) {
      if (chosen(i, j)) {
        const int first = i;
        while (join && i < plate.x_elements && chosen(i + 1, j)) {
          ++i;
        }
        path += 'M' + std::to_string(first) + ' ' + std::to_string(plate.y_elements - j) + 'h' +
                std::to_string(i - first);
      }
    }
  }
  return path;
}

void draw(std::ostream& svg, const Eigen::VectorXd& z, double deepest) {
  constexpr int shades = 8;
  const auto colour = [](int shade) {
    return "hsl(210,60%," + std::to_string(95 - 8 * shade) + "%)";
  };
  const auto shade_at = [&](int i, int j) {
    const int row = model.row(i, j);
    return row < 0 ? 0 : std::min(static_cast<int>(shades * -z[row] / deepest), shades - 1);
  };
  const std::string outline = "width='" + std::to_string(plate.x_elements) + "' height='" +
                              std::to_string(plate.y_elements) + "'";
  const int right = cell * (plate.x_elements + 2);
  const int bottom = cell * (plate.y_elements + 2);
  svg << "<svg xmlns='http://www.w3.org/2000/svg' width='" << right + 150 << "' height='" << bottom
      << "' font-family='sans-serif' font-size='13'>\n"
      << "<rect width='100%' height='100%' fill='white'/>\n<g transform='scale(" << cell
      << ") translate(1 1)'>\n<g stroke-linecap='square' shape-rendering='crispEdges'>\n";
  svg << "<rect " << outline << " fill='" << colour(0) << "'/>\n";
  for (int shade = 1; shade < shades; ++shade) {
    svg << "<path stroke='" << colour(shade) << "' d='"
        << strokes([&](int i, int j) { return shade_at(i, j) == shade; }, true) << "'/>\n";
  }
  svg << "</g>\n<path stroke='#d9480f' stroke-width='.5' stroke-linecap='round' d='"
      << strokes([](int i, int j) { return force(i, j) > least_force; }, false) << "'/>\n"
      << "<rect " << outline
      << " fill='none' stroke='#333' stroke-width='.15'/>\n</g>\n<g transform='translate("
      << right + 8 << " 24)'>\n<text>Deflection</text>\n";
  for (int shade = 0; shade < shades; ++shade) {
    svg << "<rect y='" << 16 + 28 * shade << "' width='20' height='28' fill='" << colour(shade)
        << "'/>\n";
  }
  svg.precision(2);
  svg << "<text x='28' y='26'>0</text>\n<text x='28' y='240'>" << 1000 * deepest << " mm</text>\n"
      << "<circle cx='10' cy='276' r='3.5' fill='#d9480f'/>\n"
      << "<text x='28' y='280'>Node in contact</text>\n</g>\n</svg>\n";
}

}  // namespace

int main(int argc, char** argv) {
  if (const abut::Fault fault = model.assemble(plate); fault != abut::Fault::None) {
    std::puts(to_string(fault));
    return 1;
  }
  model.set_load(-pressure);
  model.set_obstacle_below(ridge);
  Eigen::VectorXd z = Eigen::VectorXd::Zero(rows);
  const auto result = solver.solve(model.problem(), z);
  std::printf("%d rows: %s in %d iterations\n", rows, to_string(result.status), result.iterations);
  if (result.status != abut::Status::Solved) {
    return 1;
  }

  int contacts = 0;
  double deepest = 0;
  double widest_gap = 0;  // At a node that the ridge pushes.
  for (int j = 0; j <= plate.y_elements; ++j) {
    for (int i = 0; i <= plate.x_elements; ++i) {
      const double x = plate.width * i / plate.x_elements;
      const double y = plate.depth * j / plate.y_elements;
      deepest = std::max(deepest, -model.deflection(z, x, y));
      if (force(i, j) > least_force) {
        ++contacts;
        widest_gap = std::max(widest_gap, std::abs(model.deflection(z, x, y) - ridge(x, y)));
      }
    }
  }
  const double share = solver.slack().sum() / (pressure * plate.width * plate.depth);
  std::printf("it sinks by %.2f mm at most; %d nodes touch, and carry %.0f%% of the load\n",
              1000 * deepest, contacts, 100 * share);

  if (argc > 1) {
    std::ofstream svg(argv[1]);
    draw(svg, z, deepest);
    if (!svg.flush()) {
      std::fprintf(stderr, "cannot write %s\n", argv[1]);
      return 2;
    }
  }
  return contacts > 0 && widest_gap < 1e-9 && share < 1 ? 0 : 1;
}
