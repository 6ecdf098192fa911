// A Hertzian fingertip on a cylinder: a nonlinear problem, warm-started each tick.
#include "../fingertip.hpp"

#include <algorithm>

#include "platform.h"

int main() {
  static Fingertip<float> finger;
  std::uint32_t longest = 0;
  float hardest = 0;
  for (int tick = 0; tick <= Fingertip<float>::ticks; ++tick) {
    platform_counter_restart();
    const auto result = finger.press(tick);
    longest = std::max(longest, platform_counter_read());
    hardest = std::max(hardest, finger.force());
    if (result.status != abut::Status::Solved) {
      platform_report("not solved at tick ", tick);
      return 1;
    }
  }
  platform_report("RAM ", sizeof finger);
  platform_report(", longest solve ", longest);
  platform_report(", largest force in mN ", static_cast<int>(1000 * hardest));
  platform_print("\n");
  // The mount alone would allow 8 N, and the finger ends lifted.
  return hardest > 4 && hardest < 8 && finger.force() < 0.001F ? 0 : 1;
}
