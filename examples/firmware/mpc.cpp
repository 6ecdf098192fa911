// Model-predictive control of a cart, under a budget that is derived from a deadline.
#include "../mpc.hpp"

#include <algorithm>

#include "platform.h"
#include "time_bound.h"

int main() {
  static CartController<float> controller;
  if (controller.prepare() != abut::Fault::None) {
    return 1;
  }
  constexpr std::uint32_t deadline = 400'000;  // Instructions.
  abut::Options<float> options;
  options.max_work = (deadline - TIME_BOUND_A) / TIME_BOUND_B;

  Cart<float> cart;
  std::uint32_t longest = 0;
  int solved = 0;
  while (cart.now < Cart<float>::ticks) {
    platform_counter_restart();
    const auto result = controller.plan(cart.place, cart.speed, options);
    longest = std::max(longest, platform_counter_read());
    solved += result.status == abut::Status::Solved ? 1 : 0;
    cart.advance(controller.push());  // Cut off, the plan is still no worse than the guess.
  }
  platform_report("RAM ", sizeof controller);
  platform_report(", solved ", solved);
  platform_report(" of ", Cart<float>::ticks);
  platform_report(", longest plan ", longest);
  platform_print("\n");
  return cart.has_arrived() && longest <= deadline ? 0 : 1;
}
