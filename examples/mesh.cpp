// A round membrane is pressed on a flat floor. The mesh is unstructured, the stiffness matrix is
// assembled here from linear triangles, and the answer is compared with the exact one.
#include <array>
#include <cmath>
#include <cstdio>
#include <vector>

#include <abut/sparse.hpp>

namespace {

constexpr double pi = 3.141592653589793;
constexpr double pressure = 4;  // The radius and the tension are 1.
constexpr double gap = 0.4;     // From the rim down to the floor.

struct Mesh {
  std::vector<Eigen::Vector2d> nodes{{0, 0}};
  std::vector<std::array<int, 3>> triangles;
  int free_nodes = 0;  ///< The rim's come after them.
};

/// Stands for a mesh from a file: rings of unevenly spaced nodes, each stitched to the last.
Mesh disc(int rings) {
  Mesh mesh;
  for (int ring = 1, inner = 0, inner_count = 1; ring <= rings; ++ring) {
    const int outer = mesh.free_nodes = inner + inner_count;
    const int count = 7 * ring;
    for (int k = 0; k < count; ++k) {
      const double angle = 2 * pi * (k + 0.25 * std::sin(5.0 * k * ring)) / count;
      const double radius = (ring + (ring < rings ? 0.2 * std::cos(3.0 * k * k) : 0)) / rings;
      mesh.nodes.emplace_back(radius * std::cos(angle), radius * std::sin(angle));
    }
    for (int i = ring == 1 ? 1 : 0, o = 0; i < inner_count || o < count;) {
      const bool outside = i == inner_count || (o + 1) * inner_count < (i + 1) * count;
      mesh.triangles.push_back({inner + i % inner_count, outer + o % count,
                                outside ? outer + (o + 1) % count : inner + (i + 1) % inner_count});
      ++(outside ? o : i);
    }
    inner = outer;
    inner_count = count;
  }
  return mesh;
}

/// K z + load is the floor's force on each node, for heights z.
void assemble(const Mesh& mesh, Eigen::SparseMatrix<double>& K, Eigen::VectorXd& load) {
  std::vector<Eigen::Triplet<double>> entries;
  load.setZero(mesh.free_nodes);
  for (const auto& corners : mesh.triangles) {
    const auto edge = [&](std::size_t opposite) -> Eigen::Vector2d {
      const Eigen::Vector2d* node = mesh.nodes.data();
      return node[corners[(opposite + 1) % 3]] - node[corners[(opposite + 2) % 3]];
    };
    const double area = std::abs(edge(0).x() * edge(1).y() - edge(0).y() * edge(1).x()) / 2;
    for (std::size_t a = 0; a < 3; ++a) {
      for (std::size_t b = 0; b < 3; ++b) {
        if (corners[a] < mesh.free_nodes && corners[b] < mesh.free_nodes) {
          entries.emplace_back(corners[a], corners[b], edge(a).dot(edge(b)) / (4 * area));
          load[corners[a]] += a == b ? pressure * area / 3 : 0;
        }
      }
    }
  }
  K.resize(mesh.free_nodes, mesh.free_nodes);
  K.setFromTriplets(entries.begin(), entries.end());
}

/// The membrane leaves the floor at a tangent, at the radius from which it just reaches the rim.
double exact_contact_radius() {
  double radius = 0.5;
  for (int k = 2; k < 40; ++k) {
    const double rise = pressure / 4 * (1 - radius * radius * (1 - 2 * std::log(radius)));
    radius += std::ldexp(rise > gap ? 1 : -1, -k);
  }
  return radius;
}

}  // namespace

int main() {
  const Mesh mesh = disc(40);
  Eigen::SparseMatrix<double> K;
  Eigen::VectorXd load;
  assemble(mesh, K, load);
  const Eigen::VectorXd floor = Eigen::VectorXd::Constant(K.rows(), -gap);
  const Eigen::VectorXd ceiling = Eigen::VectorXd::Constant(K.rows(), HUGE_VAL);

  abut::SparseSolver<double> solver;
  std::vector<unsigned char> buffer;
  Eigen::VectorXd height = Eigen::VectorXd::Zero(K.rows());
  const auto result = solver.solve_growing(buffer, abut::BoxedLcp(K, load, floor, ceiling), height);
  std::printf("%d nodes: %s in %d iterations, in %zu KB\n", mesh.free_nodes,
              to_string(result.status), result.iterations, result.required_bytes / 1000);

  const double force = solver.slack().sum();
  const double exact = pressure * pi * std::pow(exact_contact_radius(), 2);
  std::printf("The floor carries %.4f; exactly, %.4f.\n", force, exact);
  return result.status == abut::Status::Solved && std::abs(force / exact - 1) < 0.01 ? 0 : 1;
}
