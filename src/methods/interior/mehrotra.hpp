// The rules that the predictor-corrector methods share.
#pragma once

#include "linalg/scalar.hpp"

namespace abut::detail {

/// The gap that has the product size^2 with its dual, and exceeds it by twice `half`.
template <class S>
ABUT_INLINE S centred_gap(S half, S size) {
  const S larger = abs(half) + hypot(half, size);
  return half > 0 ? larger : size * (size / larger);
}

/// Mehrotra's corrector, from how far the direction to products of 0 could go.
template <class S>
struct Mehrotra {
  S reach;  ///< The share of that direction that stays within the bounds.
  S left;   ///< The share of the mean product that is left there.

  /// The target of the products, as a share of their mean: centre as much as the way was blocked.
  [[nodiscard]] S sigma() const { return left * left * left; }

  /// How much of the second-order term to cancel. It is mostly noise if the way was blocked early.
  [[nodiscard]] S second_order() const { return reach < static_cast<S>(0.3) ? reach : 1; }

  /// The share of the way to the boundary to go. Far from the answer, less keeps the next step
  /// long.
  [[nodiscard]] S tau() const {
    return clamp(1 - left, static_cast<S>(0.95), static_cast<S>(0.9995));
  }
};

}  // namespace abut::detail
