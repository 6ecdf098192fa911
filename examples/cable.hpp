// A heavy cable between two posts, and a roller that travels to and fro beneath it. It needs no
// heap, and no double arithmetic in float, so firmware runs it too.
#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <type_traits>

#include <abut/obstacle.hpp>

template <class S, int Nodes = 200>
class Cable {
 public:
  static constexpr int steps_per_pass = 200;

  /// Rounding z alone leaves a residual of about 2e-8 Nodes^2 in float.
  static constexpr S tolerance = static_cast<S>(std::is_same_v<S, float> ? 2e-3 : 1e-8);

  [[nodiscard]] abut::Fault assemble() {
    const abut::Fault fault = model_.assemble({span, tension, Nodes + 1});
    model_.set_load(-weight);
    return fault;
  }

  /// Puts the roller where it is at this step. The rest of the cable follows when it settles.
  void move_roller(int step) {
    const int phase = step % (2 * steps_per_pass);
    const S share = static_cast<S>(std::min(phase, 2 * steps_per_pass - phase)) / steps_per_pass;
    const S centre = span * (1 + 2 * share) / 4;
    model_.set_obstacle_below(
        [centre](S x) { return top - (x - centre) * (x - centre) / (2 * radius); }, z());
  }

  /// Starts from the last shape.
  abut::Result<S> settle(abut::Work max_work = std::numeric_limits<abut::Work>::max()) {
    abut::Options<S> options;
    options.tolerance = tolerance;
    options.max_work = max_work;
    return solver_.solve(model_.problem(), z(), options);
  }

  /// Makes the next settle a cold start.
  void forget() { heights_.fill(0); }

  [[nodiscard]] const std::array<S, Nodes>& heights() const { return heights_; }

  /// The share of the cable's weight that the roller carried when it last settled.
  [[nodiscard]] S share_on_roller() const { return solver_.slack().sum() / (weight * span); }

 private:
  // In metres and newtons. Hanging free, the cable would sag by 0.5 m.
  static constexpr S span = 10;
  static constexpr S tension = 500;
  static constexpr S weight = 20;
  static constexpr S top = S(-0.125);
  static constexpr S radius = 8;  // Of the roller's crown.

  using View = Eigen::Map<Eigen::Matrix<S, Nodes, 1>>;
  View z() { return View(heights_.data()); }

  abut::obstacle::Model<abut::obstacle::String<S>, Nodes> model_;
  abut::Solver<S, Nodes, abut::Banded<1>> solver_;
  std::array<S, Nodes> heights_{};
};
