// The friction models, as template arguments of ContactStep and FrictionPyramid.
#pragma once

#include "abut/contact/detail/friction.hpp"

namespace abut {

/// No friction: an Lcp with a row for each contact.
struct Frictionless {
  static constexpr detail::Friction friction{detail::FrictionKind::None};
};

/// Each tangent impulse is limited on its own, as in ODE, Bullet and DART: a BoxedLcp with a
/// friction index.
struct FrictionBox {
  static constexpr detail::Friction friction{detail::FrictionKind::Box};
};

/// Coulomb's exact cone: a CoulombContact.
struct FrictionCone {
  static constexpr detail::Friction friction{detail::FrictionKind::Cone};
};

/// Stewart and Trinkle's pyramid inside the cone: an Lcp that is not monotone, for Lemke.
template <int Edges>
struct StewartTrinkle {
  static_assert(detail::valid_edges(Edges), "a pyramid has 3 to 1024 edges");
  static constexpr detail::Friction friction{detail::FrictionKind::StewartTrinkle, Edges};
};

/// Anitescu's convex relaxation of that pyramid: a monotone Lcp. A contact that slides at speed s
/// rises to a gap of about mu s dt.
template <int Edges>
struct Anitescu {
  static_assert(detail::valid_edges(Edges), "a pyramid has 3 to 1024 edges");
  static constexpr detail::Friction friction{detail::FrictionKind::Anitescu, Edges};
};

}  // namespace abut
