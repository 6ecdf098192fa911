// A cable of 200 nodes over a moving roller: a banded problem, warm-started each step.
#include "../cable.hpp"

#include "platform.h"

int main() {
  static Cable<float> cable;
  if (cable.assemble() != abut::Fault::None) {
    return 1;
  }
  std::uint32_t longest = 0;
  for (int step = 0; step < Cable<float>::steps_per_pass; ++step) {
    cable.move_roller(step);
    platform_counter_restart();
    const auto result = cable.settle();
    const std::uint32_t taken = platform_counter_read();
    longest = step > 0 ? std::max(longest, taken) : 0;
    const float share = cable.share_on_roller();
    if (result.status != abut::Status::Solved || !(share > 0.25F && share < 1)) {
      platform_report("wrong at step ", step);
      return 1;
    }
  }
  platform_report("RAM ", sizeof cable);
  platform_report(", longest warm solve ", longest);
  platform_print("\n");
  return 0;
}
