// The scene that the Bullet and DART examples share, and the table that they print.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdio>

namespace stack {

/// Three cubes on the ground, the heaviest on top, each set off a little from the one below.
constexpr std::array<double, 3> masses{1, 100, 10'000};
constexpr double side = 1;
constexpr double friction = 0.5;
constexpr double gravity = 9.81;
constexpr double duration = 10;

using Position = std::array<double, 3>;

constexpr Position start(std::size_t cube) {
  const auto level = static_cast<double>(cube);
  return {0.05 * level, 0.03 * level, (level + 0.5) * side};
}

/// The furthest that any cube has been from its start, in metres.
struct Movement {
  double sinking = 0;
  double drift = 0;
  double time = 0;

  void observe(std::size_t cube, const Position& at) {
    const Position from = start(cube);
    // In this order std::max keeps a NaN.
    sinking = std::max(from[2] - at[2], sinking);
    drift = std::max(std::hypot(at[0] - from[0], at[1] - from[1]), drift);
  }

  [[nodiscard]] bool fallen() const { return !(sinking < side / 2 && drift < side / 2); }
  [[nodiscard]] bool stands() const { return sinking < 0.01 * side && drift < 0.01 * side; }
};

/// Calls step() until the time is up or the stack has fallen. position(cube) says where a cube is.
template <class Step, class Locate>
Movement simulate(double dt, Step step, Locate position) {
  Movement movement;
  while (movement.time + dt / 2 < duration && !movement.fallen()) {
    step();
    movement.time += dt;
    for (std::size_t cube = 0; cube < masses.size(); ++cube) {
      movement.observe(cube, position(cube));
    }
  }
  return movement;
}

inline void print_heading(const char* engine) {
  std::printf("%-28s %10s %14s %12s\n", engine, "fallbacks", "sinking (mm)", "drift (mm)");
}

inline void print_row(const char* solver, const Movement& movement, long fallbacks) {
  std::printf("%-28s %10ld", solver, fallbacks);
  if (movement.fallen()) {
    std::printf("   falls after %.2f s\n", movement.time);
  } else {
    std::printf(" %14.4f %12.4f\n", 1000 * movement.sinking, 1000 * movement.drift);
  }
}

}  // namespace stack
