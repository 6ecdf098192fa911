/* Checks the two instruments against known quantities. */
#include "platform.h"

enum { OVERHEAD = 16, FRAME = 400 };

/* Two instructions a turn. */
static int counts_exactly(uint32_t turns) {
  const uint32_t expected = 2 * turns;
  platform_counter_restart();
  __asm volatile("1: subs %0, #1\n bne 1b" : "+r"(turns)::"cc");
  const uint32_t counted = platform_counter_read();
  return counted >= expected && counted <= expected + 2 * OVERHEAD;
}

static void use_stack(void* context) {
  volatile unsigned char frame[FRAME];
  frame[0] = context != NULL;
  (void)frame;
}

int main(void) {
  const size_t stack = platform_stack_use(use_stack, NULL);
  const int wraps_correctly = counts_exactly(12000000); /* Over two periods of SysTick. */
  return counts_exactly(1000) && wraps_correctly && stack >= FRAME && stack <= FRAME + 16 ? 0 : 1;
}
