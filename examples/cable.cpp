// A cable over a moving roller. Each step starts from the last shape, and is repeated from nothing
// to show what that saves.
#include "cable.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>

namespace {

template <class T, std::size_t Count>
T median(std::array<T, Count> values) {
  std::sort(values.begin(), values.end());
  return values[Count / 2];
}

template <class S>
bool roll(const char* precision) {
  static Cable<S> warm;
  static Cable<S> cold;
  if (warm.assemble() != abut::Fault::None || cold.assemble() != abut::Fault::None) {
    return false;
  }
  constexpr std::size_t steps = Cable<S>::steps_per_pass;
  std::array<int, steps> warm_iterations{};
  std::array<int, steps> cold_iterations{};
  for (std::size_t step = 0; step < steps; ++step) {
    warm.move_roller(static_cast<int>(step));
    cold.move_roller(static_cast<int>(step));
    cold.forget();
    const abut::Result<S> from_last = warm.settle();
    const abut::Result<S> from_nothing = cold.settle();
    const bool agree = std::abs(warm.share_on_roller() - cold.share_on_roller()) < S(1) / 100;
    if (from_last.status != abut::Status::Solved || from_nothing.status != abut::Status::Solved ||
        !agree) {
      std::printf("step %zu: warm %s, cold %s\n", step, to_string(from_last.status),
                  to_string(from_nothing.status));
      return false;
    }
    warm_iterations[step] = from_last.iterations;
    cold_iterations[step] = from_nothing.iterations;
  }
  std::printf(
      "%-6s median iterations: %d warm, %d cold. The roller ends with %.0f%% of the weight.\n",
      precision, median(warm_iterations), median(cold_iterations),
      100 * static_cast<double>(warm.share_on_roller()));
  return 3 * median(warm_iterations) <= median(cold_iterations);
}

}  // namespace

int main() {
  return roll<double>("double") && roll<float>("float") ? 0 : 1;
}
