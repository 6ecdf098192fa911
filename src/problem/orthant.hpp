// The passes of BoxConditions where the only bounds are z >= 0: shorter, and with the same bits.
#pragma once

#include "linalg/sweep.hpp"

namespace abut::detail {

/// Projects `from` into `to`. The sum is that of the new magnitudes, or NaN.
template <class S>
auto orthant_admission(const S* from, S* to) {
  return [=](auto at) {
    const auto given = at(from);
    const auto z = max(at.all(0), given);
    at.set(to, z);
    return Totals{at.all(0), z + nan_unless_finite(given)};
  };
}

/// The sum is 0 if w is finite.
template <class S>
auto orthant_violation(const S* z, const S* w, const S* d) {
  return [=](auto at) { return Totals{abs(min(at(d) * at(z), at(w))), nan_unless_finite(at(w))}; };
}

}  // namespace abut::detail
