// When a measured point counts as an answer. Every violation comes with a bound on its rounding
// error, which counts against the point: in full where points are compared, and by more than half
// in the check.
#pragma once

#include "problem/conditions.hpp"

namespace abut::detail {

/// The roundings of a violation's own few operations.
template <class S>
constexpr S own_rounding = 4 * epsilon<S>;

template <class S>
S upper_bound(Violation<S> v) {
  return v.value * (1 + own_rounding<S>)+v.error;
}

template <class S>
S lower_bound(Violation<S> v) {
  return v.error < infinity<S> ? v.value * (1 - own_rounding<S>)-v.error : 0;
}

/// A bound on the error of a plain sum of so many products, whose magnitudes add up to `size`.
template <class S>
ABUT_INLINE S product_rounding(S terms, S size) {
  return (terms + 2) * (epsilon<S> / 2) * size;
}

/// The same, with what the products may have lost to underflow.
template <class S>
ABUT_INLINE S with_underflow(S terms, S rounding) {
  return rounding + terms * smallest<S>;
}

/// It is -1, which no point meets, if rounding or overflow hides the reference.
template <class S>
ABUT_INLINE S allowed_violation(S tolerance, Violation<S> reference) {
  const S allowed = min(tolerance * lower_bound(reference), largest<S> / 2);
  return allowed > 0 && is_finite(reference.value) ? allowed : -1;
}

/// Passing leaves the true violation below twice the allowed one, whatever the rounding was: with
/// more than half of the error counted here, the remainder is less than what is allowed.
template <class S>
ABUT_INLINE bool is_answer(Violation<S> v, S allowed) {
  return v.value + v.error * S(0.5625) <= allowed;
}

/// Whether a closer product might change the verdict on a point that is no answer.
template <class S>
ABUT_INLINE bool is_mostly_rounding(S violation, S rounding) {
  return rounding > violation / 2;
}

}  // namespace abut::detail
