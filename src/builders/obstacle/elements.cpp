// Finite elements that are products of one linear or cubic element along each axis.
//
// A slope is stored times the element's length. Every unknown is then a length and every row a
// force, so the residual weighs all rows alike whatever the mesh and the units.
#include <array>

#include "abut/detail/mesh.hpp"
#include "linalg/columns.hpp"
#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

/// Integrals over an element of length 1, of products of its shape functions' derivatives. The
/// order is the first node's deflection and slope, then the second's.
struct Integrals {
  std::array<std::array<short, 4>, 4> numerators;
  short denominator;
};
constexpr Integrals cubic_values{
    {{{156, 22, 54, -13}, {22, 4, 13, -3}, {54, 13, 156, -22}, {-13, -3, -22, 4}}}, 420};
constexpr Integrals cubic_slopes{
    {{{36, 3, -36, 3}, {3, 4, -3, -1}, {-36, -3, 36, -3}, {3, -1, -3, 4}}}, 30};
constexpr Integrals cubic_curvatures{
    {{{12, 6, -12, 6}, {6, 4, -6, 2}, {-12, -6, 12, -6}, {6, 2, -6, 4}}}, 1};
constexpr Integrals linear_slopes{{{{1, 0, -1, 0}, {}, {-1, 0, 1, 0}, {}}}, 1};
/// By the trapezoidal rule, which gives the five-point stencil: an M-matrix on any rectangle.
constexpr Integrals linear_values{{{{1, 0, 0, 0}, {}, {0, 0, 1, 0}, {}}}, 2};

/// Along one axis: a node's deflection (order 0) or slope (order 1).
struct Freedom {
  int node;
  int order;
};

struct Unknown {
  Freedom x;
  Freedom y;
};

constexpr std::size_t local_index(Freedom freedom, int element) {
  const int index = 2 * (freedom.node - element) + freedom.order;
  return static_cast<std::size_t>(index);
}

/// Summed in integers, so that what should cancel does.
template <class S>
S integral(const Integrals& table, const Axis<S>& axis, Freedom a, Freedom b) {
  int sum = 0;
  const int last = min(min(a.node, b.node), axis.elements - 1);
  for (int element = max(max(a.node, b.node) - 1, 0); element <= last; ++element) {
    sum += table.numerators[local_index(a, element)][local_index(b, element)];
  }
  return static_cast<S>(sum) / static_cast<S>(table.denominator);
}

template <class S>
S spacing(const Axis<S>& axis) {
  return axis.length / static_cast<S>(max(axis.elements, 1));
}

template <class S>
S position(const Axis<S>& axis, int node) {
  return axis.length * (static_cast<S>(node) / static_cast<S>(max(axis.elements, 1)));
}

/// An entry of M. With the edges clamped, Poisson's ratio drops out of a plate's energy.
template <class S>
S stiffness(const Mesh<S>& mesh, const Unknown& a, const Unknown& b) {
  const auto along_x = [&](const Integrals& table) { return integral(table, mesh.x, a.x, b.x); };
  const auto along_y = [&](const Integrals& table) { return integral(table, mesh.y, a.y, b.y); };
  const S dx = spacing(mesh.x);
  const S dy = spacing(mesh.y);
  if (!mesh.sheet) {
    return mesh.bends ? mesh.stiffness / dx / dx / dx * along_x(cubic_curvatures)
                      : mesh.stiffness / dx * along_x(linear_slopes);
  }
  const S aspect = dy / dx;
  if (!mesh.bends) {
    return mesh.stiffness * (along_x(linear_slopes) * along_y(linear_values) * aspect +
                             along_x(linear_values) * along_y(linear_slopes) / aspect);
  }
  return mesh.stiffness / dx / dy *
         (along_x(cubic_curvatures) * along_y(cubic_values) * (aspect * aspect) +
          along_x(cubic_values) * along_y(cubic_curvatures) / (aspect * aspect) +
          2 * along_x(cubic_slopes) * along_y(cubic_slopes));
}

template <class S>
bool is_free(const Axis<S>& axis, Freedom f) {
  return f.node >= 0 && f.node <= axis.elements && (f.node > 0 || f.order >= axis.held_first) &&
         (f.node < axis.elements || f.order >= axis.held_last);
}

template <class S>
bool lines_run_along_x(const Mesh<S>& mesh) {
  return mesh.x.elements <= mesh.y.elements;
}

/// -1 if the unknown is held or off the mesh.
template <class S>
int row_of(const Mesh<S>& mesh, const Unknown& u) {
  if (!is_free(mesh.x, u.x) || (mesh.sheet ? !is_free(mesh.y, u.y) : u.y.node != 0)) {
    return -1;
  }
  if (!mesh.sheet) {
    const int held = mesh.x.held_first + (u.x.node == mesh.x.elements ? mesh.x.held_last : 0);
    return u.x.node * mesh.per_axis() + u.x.order - held;
  }
  const int place = (lines_run_along_x(mesh) ? u.x : u.y).node - 1;
  const int line = (lines_run_along_x(mesh) ? u.y : u.x).node - 1;
  return (line * mesh.line_nodes() + place) * mesh.per_node() + u.x.order + 2 * u.y.order;
}

/// The k-th unknown of a node, in the order of the rows.
constexpr Unknown unknown_of(int i, int j, int k) {
  return {{i, k % 2}, {j, k / 2}};
}

/// Calls visit(unknown, row) for all that move, of the nodes from (i, j) to (last_i, last_j).
template <class S, class Visit>
void for_unknowns(const Mesh<S>& mesh, int i, int j, int last_i, int last_j, Visit visit) {
  for (int node_j = j; node_j <= last_j; ++node_j) {
    for (int node_i = i; node_i <= last_i; ++node_i) {
      for (int k = 0; k < mesh.per_node(); ++k) {
        const Unknown unknown = unknown_of(node_i, node_j, k);
        if (const int row = row_of(mesh, unknown); row >= 0) {
          visit(unknown, row);
        }
      }
    }
  }
}

/// A point on an axis: its element, and how far along that it is, from 0 to 1.
template <class S>
struct Place {
  int element;
  S share;
};

template <class S>
Place<S> place_of(const Axis<S>& axis, S at) {
  const S elements = at / axis.length * static_cast<S>(axis.elements);
  const int element = max(min(static_cast<int>(elements), axis.elements - 1), 0);
  return {element, elements - static_cast<S>(element)};
}

template <class S>
bool on_body(const Mesh<S>& mesh, S x, S y) {
  constexpr S reach = 1 + 4 * epsilon<S>;  // n times length / n may round to above the length.
  return mesh.rows() > 0 && x >= 0 && x <= mesh.x.length * reach && y >= 0 &&
         y <= mesh.y.length * reach;
}

template <class S>
S shape(bool cubic, Freedom freedom, Place<S> place) {
  const bool first = freedom.node == place.element;
  const S away = first ? place.share : 1 - place.share;
  const S near = 1 - away;
  if (!cubic) {
    return near;
  }
  return near * near * (freedom.order == 0 ? 1 + 2 * away : first ? away : -away);
}

/// Calls visit(row, value) with each shape function that reaches the point.
template <class S, class Visit>
void for_shapes(const Mesh<S>& mesh, Place<S> x, Place<S> y, Visit visit) {
  for_unknowns(mesh, x.element, y.element, x.element + 1, y.element + (mesh.sheet ? 1 : 0),
               [&](const Unknown& u, int row) {
                 visit(row, shape(mesh.bends, u.x, x) * shape(mesh.bends, u.y, y));
               });
}

/// One of Gauss's points on an element of length 1.
template <class S>
struct Sample {
  S share;
  S weight;
};

/// Three points, which are exact for a quadratic load on a cubic element.
template <class S>
constexpr std::array<Sample<S>, 3> gauss_rule{{{static_cast<S>(0.1127016653792583), S(5) / 18},
                                               {S(0.5), S(8) / 18},
                                               {static_cast<S>(0.8872983346207417), S(5) / 18}}};

/// Takes from q the load along the line through y, times `breadth`.
template <class S>
void load_line(const Mesh<S>& mesh, Field<S> load, Place<S> y, S breadth, S* q) {
  const S dx = spacing(mesh.x);
  const S at_y = (static_cast<S>(y.element) + y.share) * spacing(mesh.y);
  for (int element = 0; element < mesh.x.elements; ++element) {
    for (const Sample<S>& sample : gauss_rule<S>) {
      const S at_x = (static_cast<S>(element) + sample.share) * dx;
      const S force = load.at(load.context, at_x, at_y) * (sample.weight * dx) * breadth;
      for_shapes(mesh, {element, sample.share}, y,
                 [&](int row, S value) { q[row] -= force * value; });
    }
  }
}

/// y += the coupling of each inner node to its neighbour `across` lines and `along` nodes on, times
/// that neighbour's x.
template <int PerNode, class S>
void add_neighbours(const Mesh<S>& mesh, int across, int along, const S* __restrict x,
                    S* __restrict y) {
  const int di = lines_run_along_x(mesh) ? along : across;
  const int dj = lines_run_along_x(mesh) ? across : along;
  std::array<S, std::size_t{PerNode} * PerNode> entries{};
  S* const block = entries.data();
  for (int k = 0; k < PerNode * PerNode; ++k) {
    block[k] =
        stiffness(mesh, unknown_of(1, 1, k % PerNode), unknown_of(1 + di, 1 + dj, k / PerNode));
  }
  if (max_abs(PerNode * PerNode, block) == 0) {
    return;
  }
  const int nodes = mesh.line_nodes();
  const int end_line = mesh.lines() - max(across, 0);
  const int end_place = nodes - max(along, 0);
  for (int line = max(-across, 0); line < end_line; ++line) {
    for (int place = max(-along, 0); place < end_place; ++place) {
      S* to = y + std::ptrdiff_t{line * nodes + place} * PerNode;
      const S* from = x + std::ptrdiff_t{(line + across) * nodes + place + along} * PerNode;
      for (int k = 0; k < PerNode; ++k) {
        add_scaled(PerNode, from[k], block + k * PerNode, to);
      }
    }
  }
}

}  // namespace

template <class S>
Fault Elements<S>::check(const Mesh<S>& mesh) {
  const auto positive = [](S value) { return value >= smallest<S> && is_finite(value); };
  const auto support = [](int held) { return held >= 0 && held <= 2; };
  if (!positive(mesh.x.length) || !positive(mesh.y.length) || !support(mesh.x.held_first) ||
      !support(mesh.x.held_last) || mesh.rows() <= 0) {
    return Fault::BadParameter;
  }
  if (mesh.rows() == std::numeric_limits<int>::max()) {
    return Fault::AboveCapacity;
  }
  const Unknown inner = unknown_of(1, mesh.sheet ? 1 : 0, 0);
  return positive(stiffness(mesh, inner, inner)) ? Fault::None : Fault::BadParameter;
}

template <class S>
int Elements<S>::row(const Mesh<S>& mesh, int i, int j) {
  return mesh.rows() > 0 ? row_of(mesh, unknown_of(i, j, 0)) : -1;
}

template <class S>
void Elements<S>::assemble(const Mesh<S>& mesh, obstacle::Stored stored, S* bands,
                           S* row_magnitudes) {
  const int k = mesh.bandwidth(stored);
  const int line_rows = max(mesh.line_nodes() * mesh.per_node(), 1);
  for_unknowns(mesh, 0, 0, mesh.x.elements, mesh.y.elements, [&](const Unknown& a, int j) {
    S* column = bands + (2 * std::ptrdiff_t{k} + 1) * j;
    fill(2 * k + 1, S(0), column);
    row_magnitudes[j] = 0;
    for_unknowns(
        mesh, a.x.node - 1, a.y.node - 1, a.x.node + 1, a.y.node + 1, [&](const Unknown& b, int i) {
          const S entry = stiffness(mesh, a, b);
          row_magnitudes[j] = max(row_magnitudes[j], abs(entry));
          // Whole diagonal blocks, unlike a band cut anywhere, stay positive definite.
          const bool kept = stored != obstacle::Stored::Lines || i / line_rows == j / line_rows;
          if (kept && abs(i - j) <= k) {
            column[k + i - j] = entry;
          }
        });
  });
}

template <class S>
void Elements<S>::multiply(const Mesh<S>& mesh, const S* bands, const S* x, S* y) {
  const int n = mesh.rows();
  fill(n, S(0), y);
  if (!mesh.sheet) {
    const int k = mesh.bandwidth(obstacle::Stored::Matrix);
    const Columns<S> M{bands + k, 2 * std::ptrdiff_t{k}, n, k};
    for (int j = 0; j < n; ++j) {
      add_scaled(M.end(j) - M.first(j), x[j], M.column(j) + M.first(j), y + M.first(j));
    }
    return;
  }
  for (int across = -1; across <= 1; ++across) {
    for (int along = -1; along <= 1; ++along) {
      (mesh.bends ? add_neighbours<4, S> : add_neighbours<1, S>)(mesh, across, along, x, y);
    }
  }
}

template <class S>
void Elements<S>::set_load(const Mesh<S>& mesh, Field<S> load, S* q) {
  fill(mesh.rows(), S(0), q);
  if (!mesh.sheet) {
    load_line(mesh, load, {0, 0}, S(1), q);
  }
  for (int element = 0; element < mesh.y.elements; ++element) {
    for (const Sample<S>& sample : gauss_rule<S>) {
      load_line(mesh, load, {element, sample.share}, sample.weight * spacing(mesh.y), q);
    }
  }
}

template <class S>
Fault Elements<S>::add_force(const Mesh<S>& mesh, S force, S x, S y, S* q) {
  if (!is_finite(force) || !on_body(mesh, x, y)) {
    return Fault::BadParameter;
  }
  for_shapes(mesh, place_of(mesh.x, x), place_of(mesh.y, y),
             [&](int row, S value) { q[row] -= force * value; });
  return Fault::None;
}

template <class S>
void Elements<S>::set_bound(const Mesh<S>& mesh, Field<S> height, S* bound, Strided<S> z) {
  for (int j = 0; mesh.rows() > 0 && j <= mesh.y.elements; ++j) {
    for (int i = 0; i <= mesh.x.elements; ++i) {
      if (const int at = row_of(mesh, unknown_of(i, j, 0)); at >= 0) {
        const S moved = height.at(height.context, position(mesh.x, i), position(mesh.y, j));
        if (z.size == mesh.rows() && z[at] == bound[at] && is_finite(moved)) {
          z[at] = moved;
        }
        bound[at] = moved;
      }
    }
  }
}

template <class S>
S Elements<S>::deflection(const Mesh<S>& mesh, Strided<const S> z, S x, S y) {
  if (z.size != mesh.rows() || !on_body(mesh, x, y)) {
    return std::numeric_limits<S>::quiet_NaN();
  }
  S sum = 0;
  for_shapes(mesh, place_of(mesh.x, x), place_of(mesh.y, y),
             [&](int row, S value) { sum += z[row] * value; });
  return sum;
}

template struct Elements<float>;
template struct Elements<double>;

}  // namespace abut::detail
