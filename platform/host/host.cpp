// The platform on a machine with an operating system.
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <thread>

#include "platform.h"

namespace {

using Clock = std::chrono::steady_clock;
using std::chrono::nanoseconds;

Clock::time_point counter_start;
Clock::time_point next_tick;
nanoseconds tick_period;
void (*on_tick)();

}  // namespace

void platform_write(const char* text, size_t size) {
  if (std::fwrite(text, 1, size, stdout) != size) {
    platform_exit(EXIT_FAILURE);
  }
}

void platform_exit(int status) {
  std::exit(status);
}

void platform_counter_restart() {
  counter_start = Clock::now();
}

uint32_t platform_counter_read() {
  return static_cast<uint32_t>(nanoseconds(Clock::now() - counter_start).count());
}

uint32_t platform_counts_per_second() {
  return std::nano::den;
}

void platform_timer_start(uint32_t hertz, void (*handler)()) {
  tick_period = nanoseconds(std::nano::den / hertz);
  next_tick = Clock::now();
  on_tick = handler;
}

void platform_timer_stop() {
  on_tick = nullptr;
}

// A host has no interrupts, so the handler runs here.
void platform_wait_for_interrupt() {
  if (on_tick != nullptr) {
    std::this_thread::sleep_until(next_tick += tick_period);
    on_tick();
  }
}
