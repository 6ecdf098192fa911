// A Hertzian fingertip on a cylinder. Each tick starts from the last answer, and is repeated from
// nothing to show what that saves.
#include "fingertip.hpp"

#include <cstdio>

int main() {
  Fingertip<double> warm;
  Fingertip<double> cold;
  int warm_iterations = 0;
  int cold_iterations = 0;
  std::printf("tick  force (N)  pads touching\n");
  for (int tick = 0; tick <= Fingertip<double>::ticks; ++tick) {
    cold.forget();
    const auto from_last = warm.press(tick);
    const auto from_nothing = cold.press(tick);
    if (from_last.status != abut::Status::Solved || from_nothing.status != abut::Status::Solved ||
        std::abs(warm.force() - cold.force()) > 1e-6) {
      return 1;
    }
    warm_iterations += from_last.iterations;
    cold_iterations += from_nothing.iterations;
    if (tick % 25 == 0) {
      std::printf("%4d %10.3f %14d\n", tick, warm.force(), warm.pads_touching());
    }
  }
  std::printf("iterations in all: %d warm, %d cold\n", warm_iterations, cold_iterations);
  return warm_iterations < cold_iterations ? 0 : 1;
}
