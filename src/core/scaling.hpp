// Units in which a problem's entries and its violation at the origin are near 1, so that the
// methods' constants mean the same for every problem. All factors are powers of two, hence exact.
#pragma once

#include "core/run.hpp"

namespace abut::detail {

/// z = column * x and f = row * w, entry by entry.
template <class S>
class Scaling {
 public:
  enum class Units { Balanced, Callers };

  /// A nonlinear problem keeps the caller's units, in which its residual is defined.
  explicit Scaling(Run<S>& solve, Units units = Units::Balanced);

  /// Verifies the point x, and gives f there if `f` is not null. False as Run::verify is.
  bool verify(const S* x, S* f) const;

  /// The run's latest point, in these units.
  void latest(S* x, S* f) const;

  /// x in the caller's units, until the next call.
  S* unscaled(const S* x) const;

  /// 0, moved to within the bounds.
  void origin(S* x) const;

  /// An entry of the scaled matrix.
  S operator()(int i, int j) const { return row[i] * run.map.M(i, j) * column[j]; }

  Run<S>& run;
  S* row;
  S* column;
  S* lo;
  S* hi;

 private:
  void balance_diagonal();
  void balance_magnitudes();
  void normalize_violation();

  S* z_;
};

}  // namespace abut::detail
