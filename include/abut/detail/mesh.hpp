// The plain data that crosses from obstacle/ into the compiled library.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

#include "abut/detail/call.hpp"

namespace abut::obstacle {

/// How much of the stiffness matrix a model of a membrane or a plate keeps.
enum class Stored {
  Matrix,    ///< All of it.
  Lines,     ///< What couples each line of nodes to itself: a narrow band, as a preconditioner.
  Diagonal,  ///< The diagonal, as a preconditioner.
};

}  // namespace abut::obstacle

namespace abut::detail {

/// Along an axis a node has a deflection and, in a body that bends, a slope. A support holds the
/// first so many of these at 0, and they get no rows.
template <class S>
struct Axis {
  S length = 1;
  int elements = 0;
  int held_first = 1;
  int held_last = 1;
};

/// Equal elements, linear or cubic along each axis. A body that is no sheet has no y axis.
template <class S>
struct Mesh {
  Axis<S> x;
  Axis<S> y;
  S stiffness = 0;
  bool bends = false;
  bool sheet = false;

  [[nodiscard]] constexpr int per_axis() const { return bends ? 2 : 1; }
  [[nodiscard]] constexpr int per_node() const { return bends && sheet ? 4 : per_axis(); }

  /// Inner nodes are numbered in lines across the shorter side, which keeps the band narrow.
  [[nodiscard]] constexpr int line_nodes() const { return (std::min)(x.elements, y.elements) - 1; }
  [[nodiscard]] constexpr int lines() const { return (std::max)(x.elements, y.elements) - 1; }

  /// Saturates, so that an absurd size is refused and does not wrap round.
  [[nodiscard]] constexpr int rows() const {
    if (x.elements < 1 || (sheet && y.elements < 1)) {
      return 0;
    }
    constexpr std::int64_t most = (std::numeric_limits<int>::max)();
    const std::int64_t nodes =
        sheet ? std::int64_t{line_nodes()} * lines() : std::int64_t{x.elements} + 1;
    const int held = sheet ? 0 : x.held_first + x.held_last;
    return static_cast<int>((std::min)((std::min)(nodes, most) * per_node() - held, most));
  }

  [[nodiscard]] constexpr int bandwidth(obstacle::Stored stored) const {
    if (sheet && stored == obstacle::Stored::Diagonal) {
      return 0;
    }
    if (!sheet || stored == obstacle::Stored::Lines || rows() == 0) {
      return 2 * per_node() - 1;
    }
    // A plate's node is coupled to its diagonal neighbours, and a membrane's is not.
    const int line = (std::min)(line_nodes(), (std::numeric_limits<int>::max)() / 16);
    return bends ? 4 * line + 7 : line;
  }
};

/// A function of the position.
template <class S>
struct Field {
  const void* context;
  S (*at)(const void* context, S x, S y);
};

/// Compiled for float and for double. Vectors have mesh.rows() entries.
template <class S>
struct Elements {
  static Fault check(const Mesh<S>& mesh);

  /// The row of a node's deflection; -1 if it is held, or there is no such node.
  static int row(const Mesh<S>& mesh, int i, int j);

  /// Fills the stored bands, and the largest magnitude in each row of the whole matrix.
  static void assemble(const Mesh<S>& mesh, obstacle::Stored stored, S* bands, S* row_magnitudes);

  /// y = M x, from the stencil that all nodes of a sheet share, or else from the bands.
  static void multiply(const Mesh<S>& mesh, const S* bands, const S* x, S* y);

  static void set_load(const Mesh<S>& mesh, Field<S> load, S* q);
  static Fault add_force(const Mesh<S>& mesh, S force, S x, S y, S* q);

  /// Sets the deflections' bounds, and leaves the slopes' alone. A z of the right size moves with
  /// the bounds that it is at.
  static void set_bound(const Mesh<S>& mesh, Field<S> height, S* bound, Strided<S> z);

  static S deflection(const Mesh<S>& mesh, Strided<const S> z, S x, S y);
};

}  // namespace abut::detail
