/* Counts instructions under QEMU. With -icount shift=6 each takes 64 ns, which is 8/5 of a tick of
 * the 25 MHz clock. */
#include "cortex-m/registers.h"
#include "platform.h"

enum { PERIOD = 1 << 24, ENABLE = 1, INTERRUPT = 2, CORE_CLOCK = 4 };

static volatile uint32_t periods;

void systick_handler(void) {
  ++periods;
}

void platform_counter_restart(void) {
  SYST_CSR = 0;
  SYST_RVR = PERIOD - 1;
  SYST_CVR = 0;
  periods = 0;
  SYST_CSR = ENABLE | INTERRUPT | CORE_CLOCK;
}

uint32_t platform_counter_read(void) {
  uint32_t whole = 0;
  uint32_t part = 0;
  do {
    whole = periods;
    part = (PERIOD - SYST_CVR) % PERIOD;
  } while (whole != periods);
  return whole * (PERIOD / 8 * 5) + (part * 5 + 4) / 8;
}

uint32_t platform_counts_per_second(void) {
  return PLATFORM_CLOCK_HERTZ / 8 * 5;
}
