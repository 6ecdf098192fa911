/* From reset to main, and what happens on a fault. Static constructors are not run: abut needs
 * none, and the linker script refuses an image that has any. */
#include "cortex-m/registers.h"
#include "platform.h"

/* From sections.ld. */
extern uint32_t data_image[], data_start[], data_end[], bss_start[], bss_end[], stack_end[];

int main(void);

/* The FPU is off at reset, so this function must not save its registers. */
__attribute__((target("general-regs-only"))) void reset_handler(void) {
#ifdef __ARM_FP
  SCB_CPACR |= 0xFU << 20U;
  __asm volatile("dsb\n isb" ::: "memory");
#endif

  /* Volatile keeps memcpy and memset out, so that an image's size shows who needs them. */
  const uint32_t* from = data_image;
  for (volatile uint32_t* to = data_start; to != data_end; ++to) {
    *to = *from++;
  }
  for (volatile uint32_t* to = bss_start; to != bss_end; ++to) {
    *to = 0;
  }
  platform_exit(main());
}

void fault_handler(void) {
  uint32_t exception = 0;
  __asm volatile("mrs %0, ipsr" : "=r"(exception));
  platform_report("fault: exception ", exception);
  platform_print("\n");
  platform_exit(1);
}

void systick_handler(void) __attribute__((weak, alias("fault_handler")));

/* The board's interrupts follow these, in the section .vectors.board. */
__attribute__((section(".vectors.core"), used)) static const struct {
  uint32_t* stack;
  void (*handlers[15])(void);
} vectors = {stack_end,
             {reset_handler, fault_handler, fault_handler, fault_handler, fault_handler,
              fault_handler, fault_handler, fault_handler, fault_handler, fault_handler,
              fault_handler, fault_handler, fault_handler, fault_handler, systick_handler}};

void platform_wait_for_interrupt(void) {
  __asm volatile("wfi" ::: "memory");
}
