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
constexpr int steps_per_second = 240;
constexpr int steps = 10 * steps_per_second;

using Position = std::array<double, 3>;

constexpr Position start(std::size_t cube) {
  const auto level = static_cast<double>(cube);
  return {0.05 * level, 0.03 * level, (level + 0.5) * side};
}

/// The furthest that any cube has been from its start, in metres.
struct Movement {
  double sinking = 0;
  double drift = 0;

  void observe(std::size_t cube, const Position& at) {
    const Position from = start(cube);
    // In this order std::max keeps a NaN.
    sinking = std::max(from[2] - at[2], sinking);
    drift = std::max(std::hypot(at[0] - from[0], at[1] - from[1]), drift);
  }

  [[nodiscard]] bool stands() const { return sinking < 0.01 * side && drift < 0.01 * side; }
};

inline void print_heading(const char* engine) {
  std::printf("%-28s %14s %14s %10s\n", engine, "sinking (mm)", "drift (mm)", "fallbacks");
}

inline void print_row(const char* solver, const Movement& movement, long fallbacks) {
  std::printf("%-28s %14.3g %14.3g %10ld\n", solver, 1000 * movement.sinking, 1000 * movement.drift,
              fallbacks);
}

}  // namespace stack
