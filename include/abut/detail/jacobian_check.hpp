// What JacobianChecker reports, and its compiled entry point.
#pragma once

#include "abut/detail/methods.hpp"

namespace abut {

/// The entry of a Jacobian that agrees least with differences.
template <class S>
struct [[nodiscard]] JacobianCheck {
  Fault fault = Fault::None;  ///< Why nothing was compared; `row` is then the fault's.
  int row = -1;
  int column = -1;
  S given = 0;
  S estimated = 0;
  /// Their distance over the larger of them, less what rounding explains: near 0 if the entry is
  /// right, 1 if it is missing, 2 if its sign is wrong. Infinite on a fault, or if it is not
  /// finite.
  S error = 0;
};

namespace detail {

struct JacobianCheckMethod {
  static constexpr Needs needs{0};
  static_assert(carved::bounds + carved::jacobian_check <= carved::every_solve, "it has no run");
  template <class S>
  static JacobianCheck<S> check(const ProblemData<S>& problem, Strided<const S> z,
                                Workspace workspace);
};

}  // namespace detail
}  // namespace abut
