// Model-predictive control of a cart, whose speed limit gives way after a shove.
#include "mpc.hpp"

#include <cstdio>

int main() {
  static CartController<double> controller;
  if (controller.prepare() != abut::Fault::None) {
    return 1;
  }
  Cart<double> cart;
  int speeding = 0;
  std::printf("tick   place   speed    push  over the limit\n");
  while (cart.now < Cart<double>::ticks) {
    if (controller.plan(cart.place, cart.speed).status != abut::Status::Solved) {
      return 1;
    }
    if (cart.now % 10 == 0 || controller.speeding() != 0) {
      std::printf("%4d %7.3f %7.3f %7.3f %15.3f\n", cart.now, cart.place, cart.speed,
                  controller.push(), controller.speeding());
    }
    speeding += controller.speeding() != 0 ? 1 : 0;
    cart.advance(controller.push());
  }
  // Full braking takes 0.2 m/s off in a tick, so four ticks end above the limit.
  return cart.has_arrived() && speeding == 4 ? 0 : 1;
}
