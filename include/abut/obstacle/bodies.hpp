// Elastic bodies on meshes of equal elements. Each lies from 0 to its length, or its width and
// depth, and deflects a little at right angles to that. Units are the caller's, if consistent.
#pragma once

#include "abut/detail/mesh.hpp"

namespace abut::obstacle {

/// -tension u'' = load, with both ends held. Linear elements.
template <class S>
struct String {
  S length = 1;
  S tension = 1;
  int elements = 0;
};

enum class Support { Free, Pinned, Clamped };

/// rigidity u'''' = load, where the rigidity is E I. Cubic elements.
template <class S>
struct Beam {
  S length = 1;
  S rigidity = 1;
  int elements = 0;
  Support left = Support::Clamped;
  Support right = Support::Clamped;
};

/// -tension (u_xx + u_yy) = load, with the edges held. The five-point stencil.
template <class S>
struct Membrane {
  S width = 1;
  S depth = 1;
  S tension = 1;
  int x_elements = 0;
  int y_elements = 0;
};

/// rigidity (u_xxxx + 2 u_xxyy + u_yyyy) = load, with the edges clamped, where the rigidity is
/// E t^3 / (12 (1 - nu^2)). Bogner, Fox and Schmit's rectangles with 16 degrees of freedom.
template <class S>
struct Plate {
  S width = 1;
  S depth = 1;
  S rigidity = 1;
  int x_elements = 0;
  int y_elements = 0;
};

}  // namespace abut::obstacle

namespace abut::detail {

template <class S>
constexpr Mesh<S> mesh_of(const obstacle::String<S>& string) {
  return {{string.length, string.elements}, {}, string.tension, false, false};
}

template <class S>
constexpr Mesh<S> mesh_of(const obstacle::Beam<S>& beam) {
  const Axis<S> x{beam.length, beam.elements, static_cast<int>(beam.left),
                  static_cast<int>(beam.right)};
  return {x, {}, beam.rigidity, true, false};
}

template <class S>
constexpr Mesh<S> mesh_of(const obstacle::Membrane<S>& membrane) {
  const Axis<S> x{membrane.width, membrane.x_elements};
  const Axis<S> y{membrane.depth, membrane.y_elements};
  return {x, y, membrane.tension, false, true};
}

template <class S>
constexpr Mesh<S> mesh_of(const obstacle::Plate<S>& plate) {
  const Axis<S> x{plate.width, plate.x_elements, 2, 2};
  const Axis<S> y{plate.depth, plate.y_elements, 2, 2};
  return {x, y, plate.rigidity, true, true};
}

}  // namespace abut::detail

namespace abut::obstacle {

/// The size of a body's problem, and so the capacity that its model and its solver need.
template <class Body>
constexpr int rows(const Body& body) {
  return detail::mesh_of(body).rows();
}

template <class Body>
constexpr int bandwidth(const Body& body, Stored stored = Stored::Matrix) {
  return detail::mesh_of(body).bandwidth(stored);
}

}  // namespace abut::obstacle
