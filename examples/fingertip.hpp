// A soft fingertip, a row of Hertzian pads on one springy mount, is pressed on a cylinder and slid
// across it. It needs no heap, and no double arithmetic in float, so firmware runs it too.
#pragma once

#include <cmath>
#include <limits>

#include <abut/abut.hpp>

/// In millimetres and newtons, which keeps the numbers near 1: an Mcp's tolerance is absolute.
template <class S>
class Fingertip {
 public:
  static constexpr int pads = 9;
  static constexpr int ticks = 200;

  /// The unknown z is how far each pad is squashed, and w is the gap that this leaves.
  abut::Result<S> press(int tick) {
    const S phase = static_cast<S>(tick) / ticks;
    const S travel = 8 * phase * (1 - phase);
    const S axis = 4 * phase - 2;
    const auto gaps = [&](const auto& z, auto& w) {
      const S give = mount_compliance * force(z);
      for (int i = 0; i < pads; ++i) {
        const S x = static_cast<S>(i) - S(pads - 1) / 2 - axis;
        const S surface = cylinder - std::sqrt(cylinder * cylinder - x * x);
        w[i] = surface - travel + give + z[i];
      }
    };
    const auto slopes = [](const auto& z, auto& J) {
      for (int j = 0; j < pads; ++j) {
        J.col(j).setConstant(mount_compliance * S(1.5) * stiffness * std::sqrt(z[j]));
        J(j, j) += 1;
      }
    };
    const Vector lo = Vector::Zero();
    const Vector hi = Vector::Constant(std::numeric_limits<S>::infinity());
    return solver_.solve(abut::Mcp(gaps, slopes, lo, hi), squash_);
  }

  /// Makes the next press a cold start.
  void forget() { squash_.setZero(); }

  [[nodiscard]] S force() const { return force(squash_); }
  [[nodiscard]] int pads_touching() const {
    return static_cast<int>((squash_.array() > 0).count());
  }

 private:
  using Vector = Eigen::Matrix<S, pads, 1>;
  static constexpr S cylinder = 10;               // Its radius.
  static constexpr S stiffness = 2;               // N / mm^1.5
  static constexpr S mount_compliance = S(0.25);  // mm / N

  /// Hertz: a pad's force grows as its squash to the power 3 / 2.
  template <class Squash>
  static S force(const Squash& z) {
    S sum = 0;
    for (int i = 0; i < pads; ++i) {
      sum += stiffness * z[i] * std::sqrt(z[i]);
    }
    return sum;
  }

  abut::Solver<S, pads> solver_;
  Vector squash_ = Vector::Zero();
};
