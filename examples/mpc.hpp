// Model-predictive control of a cart on a rail. The matrices are prepared once, and each tick
// changes only vectors. It needs no heap, and no double arithmetic in float, so firmware runs it
// too.
#pragma once

#include <abut/program.hpp>

template <class S>
class CartController {
 public:
  static constexpr int horizon = 12;
  static constexpr S tick = S(0.1);  // s
  static constexpr S top_speed = 1;  // m/s
  static constexpr S most_push = 2;  // m/s^2

  /// The unknowns are the accelerations. The cost sums the squares of the distances to the goal,
  /// and smaller shares of those of the speeds and the accelerations.
  abut::Fault prepare() {
    for (int k = 0; k < horizon; ++k) {
      for (int j = 0; j <= k; ++j) {
        speeds_(k, j) = tick;
        places_(k, j) = tick * tick * (static_cast<S>(k - j) + S(0.5));
      }
    }
    H_ = places_.transpose().lazyProduct(places_) +
         speed_weight * speeds_.transpose().lazyProduct(speeds_);
    H_.diagonal().array() += push_weight;
    return solver_.prepare(program());
  }

  /// Plans from this state, with the last plan, a tick on, as the guess.
  abut::ProgramResult<S> plan(S place, S speed, const abut::Options<S>& options = {}) {
    Vector coasting;
    for (int k = 0; k < horizon; ++k) {
      coasting[k] = place + speed * tick * static_cast<S>(k + 1);
      pushes_[k] = k + 1 < horizon ? pushes_[k + 1] : 0;
      multipliers_[k] = k + 1 < horizon ? multipliers_[k + 1] : 0;
    }
    c_ = places_.transpose().lazyProduct(coasting) +
         speed_weight * speed * speeds_.colwise().sum().transpose();
    slowest_.setConstant(-top_speed - speed);
    fastest_.setConstant(top_speed - speed);
    return solver_.solve(program(), pushes_, multipliers_, options);
  }

  /// Within its bounds, whatever the status was.
  [[nodiscard]] S push() const { return pushes_[0]; }

  /// By how much the plan must exceed the top speed at the next tick.
  [[nodiscard]] S speeding() const { return solver_.violations()[0]; }

 private:
  using Vector = Eigen::Matrix<S, horizon, 1>;
  using Matrix = Eigen::Matrix<S, horizon, horizon>;
  static constexpr S speed_weight = S(0.1);
  static constexpr S push_weight = S(0.01);

  /// The limits on speed are soft, so there is a plan even after a shove that no push can undo.
  [[nodiscard]] abut::Program<S> program() const {
    return abut::Program(H_, c_)
        .inequalities(speeds_, slowest_, fastest_)
        .penalties(penalties_)
        .bounds(lo_, hi_);
  }

  abut::PreparedProgram<S, 2 * horizon> solver_;
  Matrix H_ = Matrix::Zero();
  Matrix speeds_ = Matrix::Zero();  ///< What each push adds to each later speed, and place.
  Matrix places_ = Matrix::Zero();
  Vector c_ = Vector::Zero();
  Vector slowest_ = Vector::Zero();
  Vector fastest_ = Vector::Zero();
  Vector penalties_ = Vector::Constant(100);
  Vector lo_ = Vector::Constant(-most_push);
  Vector hi_ = Vector::Constant(most_push);
  Vector pushes_ = Vector::Zero();
  Vector multipliers_ = Vector::Zero();
};

/// Starts 4 m from the goal, and is shoved on the way.
template <class S>
struct Cart {
  static constexpr int ticks = 80;
  static constexpr int shoved_at = 15;

  void advance(S push) {
    constexpr S tick = CartController<S>::tick;
    place += tick * (speed + tick * push / 2);
    speed += tick * push + (++now == shoved_at ? S(0.9) : 0);
  }
  [[nodiscard]] bool has_arrived() const { return place * place + speed * speed < S(1e-4); }

  S place = -4;
  S speed = 0;
  int now = 0;
};
