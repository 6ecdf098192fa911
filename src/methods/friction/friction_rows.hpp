// Rows with bounds, some of which follow a normal row: a friction index, or cones in a plane.
#pragma once

#include "linalg/scalar.hpp"

namespace abut::detail {

template <class S>
struct FrictionRows {
  const S* lo;
  const S* hi;        ///< For a friction row, its coefficient.
  const int* normal;  ///< Negative unless the row is a friction row.

  [[nodiscard]] S upper(int i, const S* z) const {
    return normal[i] < 0 ? hi[i] : abs(hi[i] * z[normal[i]]);
  }
  [[nodiscard]] S lower(int i, const S* z) const { return normal[i] < 0 ? lo[i] : -upper(i, z); }

  /// Whether the bounds are equal for every z, so that w may be anything.
  [[nodiscard]] bool fixed(int i) const { return hi[i] == (normal[i] < 0 ? lo[i] : 0); }
};

}  // namespace abut::detail
