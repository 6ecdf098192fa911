/* Counts cycles on a board. QEMU has no DWT. */
#include "cortex-m/registers.h"
#include "platform.h"

void platform_counter_restart(void) {
  SCB_DEMCR |= 1U << 24U; /* Power the trace unit. */
  DWT_LAR = 0xC5ACCE55U;  /* The M7 locks it at reset. */
  DWT_CYCCNT = 0;
  DWT_CTRL |= 1U;
}

uint32_t platform_counter_read(void) {
  return DWT_CYCCNT;
}

uint32_t platform_counts_per_second(void) {
  return PLATFORM_CLOCK_HERTZ;
}
