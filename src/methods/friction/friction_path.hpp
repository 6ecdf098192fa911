// Follows the solutions of  (M + e D)(z - c) + w(c) + t r = w  from t = 1, where r makes the start
// c one of them, to t = 0. They form a chain of straight pieces, at whose corners one row starts or
// stops touching or sliding. Like Lemke's path, it may climb in t before it falls again.
#pragma once

#include <cstdint>

#include "methods/friction/friction_basis.hpp"
#include "methods/friction/friction_rows.hpp"

namespace abut::detail {

template <class S>
class FrictionPath {
 public:
  /// `stiffness` is D, and is positive.
  FrictionPath(Run<S>& run, const FrictionRows<S>& rows, const S* stiffness);

  /// Holds the rows of z that are at a bound and frees the others.
  void choose_active_set(S proximity);

  /// Goes from z, whose slack is w, to t = 0. Each held row starts with a slack of at least about
  /// `margin` times its stiffness. False if the path is lost, t climbs past `highest`, or the
  /// budget runs out.
  bool follow(S margin, S highest);

  S* z;
  S* w;

 private:
  /// The next corner: a row, the bound that it reaches or leaves, and how far off that is.
  struct Corner {
    int row;
    int side;  ///< -1 for the lower bound, 1 for the upper.
    S distance;
  };

  S cover(S margin);
  bool find_direction(Corner passed);
  [[nodiscard]] Corner next_corner() const;
  [[nodiscard]] bool accurate(S distance, S size) const;
  bool turn(Corner corner);
  bool change_equation(int row);
  [[nodiscard]] typename FrictionBasis<S>::Equation equation(int row) const;
  [[nodiscard]] S coefficient(int row) const;

  Run<S>& run_;
  const int n_;
  FrictionRows<S> rows_;
  const S* stiffness_;
  FrictionBasis<S> basis_;
  int* side_;   ///< -1 if held at the lower bound, 1 at the upper, 0 if free.
  int* sense_;  ///< The sign of a normal row's z; 0 for other rows.
  S* r_;
  S* dz_;  ///< The change as t falls by 1.
  S* dw_;
  S* offset_;
  S heading_ = 1;  ///< -1 while t climbs.
  S proximity_ = 0;
  bool factored_ = false;
  std::uint32_t noise_ = 1;
};

}  // namespace abut::detail
