// A friction model as plain data, and the compiled functions that turn a cone into a pyramid.
#pragma once

#include "abut/detail/call.hpp"

namespace abut::detail {

enum class FrictionKind { None, Box, Cone, StewartTrinkle, Anitescu };

/// At the upper limit a pyramid is within 5e-6 of its cone.
constexpr bool valid_edges(int edges) {
  return edges >= 3 && edges <= 1024;
}

struct Friction {
  FrictionKind kind;
  int edges = 0;

  [[nodiscard]] constexpr bool pyramid() const {
    return kind == FrictionKind::StewartTrinkle || kind == FrictionKind::Anitescu;
  }

  /// In the plane a cone has two edges, so its pyramid is exact.
  [[nodiscard]] constexpr int edges_in(int dimension) const { return dimension == 2 ? 2 : edges; }

  /// The rows of a contact that has friction.
  [[nodiscard]] constexpr int rows_in(int dimension) const {
    if (pyramid()) {
      return edges_in(dimension) + (kind == FrictionKind::StewartTrinkle ? 2 : 0);
    }
    return kind == FrictionKind::None ? 1 : dimension;
  }
};

/// What a builder refused, and where.
struct Refusal {
  Fault fault = Fault::None;
  int row = -1;

  explicit operator bool() const { return fault != Fault::None; }

  template <class S>
  [[nodiscard]] Result<S> result() const {
    return {Status::InvalidInput, fault, row, std::numeric_limits<S>::infinity()};
  }
};

/// The unknowns of a pyramid's Lcp, contact by contact: the normal impulse alone where mu is 0;
/// otherwise, for Anitescu, the normal impulse along each edge, and for Stewart and Trinkle the
/// normal impulse, the friction towards each edge and a multiple of the sliding speed.
template <class S>
struct Pyramids {
  Friction friction;
  int dimension;
  Strided<const S> mu;

  static Pyramids of(Friction friction, const ProblemData<S>& cone) {
    return {friction, cone.mu.size > 0 ? cone.n / cone.mu.size : 3, cone.mu};
  }

  /// Checks the model, the sizes and mu. The other functions need that to have passed.
  static Refusal check(Friction friction, const ProblemData<S>& cone);

  [[nodiscard]] int rows_of(int contact) const {
    return mu[contact] > 0 ? friction.rows_in(dimension) : 1;
  }
  [[nodiscard]] int rows() const;

  /// Fills in M, column-major and unpadded, and q, unless the cone's data is refused.
  Refusal build(const ProblemData<S>& cone, int max_rows, S* M, S* q) const;

  /// A z that gives these impulses, or the nearest that the pyramids allow.
  void guess(Strided<const S> impulses, S* z) const;

  /// The impulses of a z >= 0, cut back to their cones.
  void impulses(const S* z, Strided<S> impulses) const;
};

}  // namespace abut::detail
