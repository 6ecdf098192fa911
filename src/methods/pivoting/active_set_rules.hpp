// How the active-set method chooses the rows that are free in a step.
#pragma once

#include "linalg/scalar.hpp"

namespace abut::detail {

/// The first e: above the rounding of a pivot, and too small to show in the residual.
template <class S>
constexpr S least_proximal_weight = by_precision<S>(2e-6F, 1e-11);

/// A row that is wrong by less stays as it is, so rounding cannot flip it.
template <class S>
ABUT_INLINE S negligible_error(S allowed) {
  return max(allowed / 4, S(0));
}

/// Whether w is too small to take a row to a bound that is `room` away.
template <class S>
ABUT_INLINE bool is_clearly_free(S room, S w, S d, S negligible) {
  return d * room > abs(w) + negligible;
}

/// The wrong sign that w may have in a row that stays active, given the largest w of the clearly
/// free rows. The answer to a nearby problem errs a little in every row, and the step that mends
/// the free rows mostly mends smaller errors in the active ones too.
template <class S>
ABUT_INLINE S excused_error(S largest_error, S negligible, S reference) {
  constexpr auto nearby =
      static_cast<S>(0.2);  // From 0.05 to 0.2 serve equally on recorded robots.
  return largest_error < nearby * reference ? max(largest_error, negligible) : negligible;
}

enum class RowChoice { Active, Free, MoveToBound };

/// For a row that is not clearly free. One at a bound is freed if its w has the wrong sign by more
/// than is excused. Any other is freed unless its own step, -w / D, would reach a bound.
template <class S>
ABUT_INLINE RowChoice choose_row(S z, S w, const S& d, const S& lo, const S& hi, S excused) {
  const S bound_ahead = w > 0 ? lo : hi;
  if (z == bound_ahead) {
    return RowChoice::Active;
  }
  if (z == lo || z == hi) {
    return abs(w) > excused ? RowChoice::Free : RowChoice::Active;
  }
  return d * abs(z - bound_ahead) > abs(w) ? RowChoice::Free : RowChoice::MoveToBound;
}

}  // namespace abut::detail
