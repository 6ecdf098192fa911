// Friction cones in space, for the interior-point method. A contact's gap is s = (mu z_n, z_t) and
// its dual y = (slip speed, w_t). Both lie in the Lorentz cone, and at a solution s o y = 0 in its
// Jordan product. Steps are taken in Nesterov and Todd's scaling W, for which W s = W^-1 y = v.
#pragma once

#include "methods/interior/mehrotra.hpp"

namespace abut::detail {

template <class S>
struct Lorentz {
  S t, x, y;

  Lorentz operator+(const Lorentz& b) const { return {t + b.t, x + b.x, y + b.y}; }
  Lorentz operator-(const Lorentz& b) const { return {t - b.t, x - b.x, y - b.y}; }
  Lorentz operator*(S a) const { return {t * a, x * a, y * a}; }
  [[nodiscard]] S dot(const Lorentz& b) const { return t * b.t + x * b.x + y * b.y; }
  [[nodiscard]] S radius() const { return std::sqrt(x * x + y * y); }
  [[nodiscard]] S determinant() const { return (t - radius()) * (t + radius()); }
  [[nodiscard]] Lorentz mirrored() const { return {t, -x, -y}; }
  [[nodiscard]] Lorentz jordan(const Lorentz& b) const {
    return {dot(b), t * b.x + b.t * x, t * b.y + b.t * y};
  }

  /// The automorphism that takes (1, 0, 0) to this, whose determinant is 1, applied to b.
  [[nodiscard]] Lorentz boost(const Lorentz& b) const {
    const S along = x * b.x + y * b.y;
    const S factor = b.t + along / (1 + t);
    return {t * b.t + along, b.x + factor * x, b.y + factor * y};
  }
};

template <class S>
struct ConePair {
  Lorentz<S> gap, dual, residual;
  Lorentz<S> gap_step, dual_step;
  Lorentz<S> axis;  ///< W is eta times its boost.
  S eta;
  S gap_root, dual_root;  ///< Of the determinants.
  S mu;
  int row;  ///< The normal.

  [[nodiscard]] Lorentz<S> constraint(const S* z) const {
    return {mu * z[row], z[row + 1], z[row + 2]};
  }

  /// Splits s - ratio y into a gap and a dual whose product is size^2 / ratio.
  void centre(int normal, S coefficient, const S* z, const S* w, S size, S ratio) {
    *this = {};
    row = normal;
    mu = coefficient;
    const Lorentz<S> s = constraint(z);
    Lorentz<S> y{0, w[row + 1], w[row + 2]};
    y.t = y.radius();
    const Lorentz<S> half = (s - y * ratio) * S(0.5);
    const S radius = half.radius();
    const auto with_eigenvalues = [&](S first, S second) {
      const S across = radius > 0 ? (first - second) / 2 / radius : 0;
      return Lorentz<S>{(first + second) / 2, across * half.x, across * half.y};
    };
    const S first = centred_gap(half.t + radius, size);
    const S second = max(centred_gap(half.t - radius, size), least_product * first);
    gap = with_eigenvalues(first, second);
    dual = with_eigenvalues(size / first, size / second) * (size / ratio);
    residual = s - gap;
  }

  /// Sets the contact's share of the shift. False if rounding has put the pair on the boundary.
  bool linearize(S following, S* diagonal, S* coupling) {
    gap_root = std::sqrt(max(gap.determinant(), S(0)));
    dual_root = std::sqrt(max(dual.determinant(), S(0)));
    if (!(gap_root > 0 && dual_root > 0)) {
      return false;
    }
    const Lorentz<S> s = gap * (1 / gap_root);
    const Lorentz<S> y = dual * (1 / dual_root);
    axis = (y + s.mirrored()) * (1 / std::sqrt(2 * (1 + s.dot(y))));
    eta = std::sqrt(dual_root / gap_root);
    // W^2 = eta^2 (2 axis axis' - diag(1, -1, -1))
    const S factor = eta * static_cast<S>(1.4142135623730951);
    diagonal[row + 1] += eta * eta;
    diagonal[row + 2] += eta * eta;
    coupling[row] = factor * axis.t * mu * following;
    coupling[row + 1] = factor * axis.x;
    coupling[row + 2] = factor * axis.y;
    return true;
  }

  [[nodiscard]] Lorentz<S> scaled(const Lorentz<S>& b) const { return axis.boost(b) * eta; }

  /// Leaves in dual_step what the new dual would be if z stayed. The product aims at `target`, less
  /// this share of the second-order term of the last direction.
  void aim(S target, S second_order, S* right_side) {
    Lorentz<S> wanted{max(target, least_product * gap.t * dual.t), 0, 0};
    if (second_order > 0) {
      wanted =
          wanted - scaled(gap_step).jordan(axis.mirrored().boost(dual_step)) * (second_order / eta);
    }
    const Lorentz<S> v = scaled(gap);
    const S t = v.mirrored().dot(wanted) / (gap_root * dual_root);
    const Lorentz<S> quotient{t, (wanted.x - t * v.x) / v.t, (wanted.y - t * v.y) / v.t};
    dual_step = scaled(quotient - scaled(residual));
    right_side[row + 1] += dual_step.x;
    right_side[row + 2] += dual_step.y;
  }

  /// Returns the reciprocal of the step that reaches the cone's surface.
  S follow(S following, const S* dz) {
    Lorentz<S> moved = constraint(dz);
    moved.t *= following;
    gap_step = moved + residual;
    dual_step = dual_step - scaled(scaled(moved)) - dual;
    const auto steepness = [](const Lorentz<S>& point, S root, const Lorentz<S>& step) {
      const Lorentz<S> seen = (point.mirrored() * (1 / root)).boost(step);
      return (seen.radius() - seen.t) / root;
    };
    return max(steepness(gap, gap_root, gap_step), steepness(dual, dual_root, dual_step));
  }

  [[nodiscard]] S product(S step) const {
    return (gap + gap_step * step).dot(dual + dual_step * step);
  }

  void advance(S step, S following, const S* dz) {
    gap = gap + gap_step * step;
    dual = dual + dual_step * step;
    residual = residual * (1 - step);
    residual.t += (1 - following) * step * mu * dz[row];
  }

  /// Against gap.t dual.t. Less would put one of them within rounding of the cone's surface.
  static constexpr S least_product = by_precision<S>(2e-6F, 1e-12);
};

}  // namespace abut::detail
