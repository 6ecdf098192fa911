/* The periodic interrupt, from the first timer of Arm's MPS2 boards. */
#include "cortex-m/registers.h"
#include "platform.h"

#define TIMER_CTRL REGISTER(0x40000000U)
#define TIMER_VALUE REGISTER(0x40000004U)
#define TIMER_RELOAD REGISTER(0x40000008U)
#define TIMER_INTCLEAR REGISTER(0x4000000CU)

enum { TIMER_IRQ = 8, ENABLE = 1, INTERRUPT = 8 };

static void (*volatile on_tick)(void);

static void timer_handler(void) {
  TIMER_INTCLEAR = 1;
  on_tick();
}

__attribute__((section(".vectors.board"), used)) static void (*const vectors[])(void) = {
    [TIMER_IRQ] = timer_handler};

void platform_timer_start(uint32_t hertz, void (*handler)(void)) {
  on_tick = handler;
  TIMER_RELOAD = PLATFORM_CLOCK_HERTZ / hertz - 1;
  TIMER_VALUE = TIMER_RELOAD;
  TIMER_CTRL = ENABLE | INTERRUPT;
  NVIC_ISER0 = 1U << TIMER_IRQ;
}

void platform_timer_stop(void) {
  NVIC_ICER0 = 1U << TIMER_IRQ;
  TIMER_CTRL = 0;
}
