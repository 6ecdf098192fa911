// One island's M, as the methods see it: its product, its rows one at a time, and its linear
// systems.
#pragma once

#include "problem/slack_map.hpp"
#include "problem/sparse/islands.hpp"

namespace abut::detail {

/// An island's bounds. A friction row has its coefficient, with either sign, for hi.
template <class S>
struct ContactRows {
  const S* lo;
  const S* hi;
  const int* normal;
  const S* stiffness;  ///< Positive: about M's diagonal, and equal on a cone's tangents.
  bool cones;          ///< In space: a contact's two tangents are limited together.

  /// One step of projected Gauss-Seidel for each row from `first` up to `end`, which are whole
  /// contacts. `rows` gives w for a row, and moves its z.
  template <class Rows>
  ABUT_INLINE void relax(Rows& rows, int first, int end, const S* z) const {
    const auto wanted = [&](int i) { return z[i] - rows.slack(i) * (1 / stiffness[i]); };
    for (int i = first; i < end; ++i) {
      if (normal[i] < 0) {
        rows.move(i, clamp(wanted(i), lo[i], hi[i]));
        continue;
      }
      const S limit = abs(hi[i] * z[normal[i]]);
      if (cones) {
        const S x = wanted(i);
        const S y = wanted(i + 1);
        const S length = hypot(x, y);
        const S shrink = length > limit ? limit / length : 1;
        rows.move(i, shrink * x);
        rows.move(++i, shrink * y);
      } else {
        rows.move(i, clamp(wanted(i), -limit, limit));
      }
    }
  }
};

/// What a Newton step adds to M, contact by contact. Row i gets diagonal_i x_i, where infinity
/// strikes the row out, and a friction row also coupling_i x_normal. In a cone, `coupling` holds a
/// vector c for the contact instead, and a tangent gets c_i (c . x).
template <class S>
struct ContactShift {
  const S* diagonal;
  const S* coupling;  ///< Null without friction.
  bool cones;
};

template <class S>
class IslandMap : public SlackMap<S> {
 public:
  /// Prepares to solve with M + shift. The shift must last until the last solve.
  virtual bool factor(const ContactShift<S>& shift) = 0;
  virtual void solve(S* x) = 0;

  /// Relaxes each row in turn, `count` times over, for the work of one product more than twice
  /// that.
  virtual void sweep(const ContactRows<S>& rows, int count, S* z) = 0;

  const S* diagonal = nullptr;  ///< Of M, after the survey.
  Work factor_work = 0;
  Work solve_work = 0;

 protected:
  ~IslandMap() = default;
};

}  // namespace abut::detail
