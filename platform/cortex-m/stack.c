/* The stack's high-water mark: paint what is free, call, and see how much paint is left. */
#include "platform.h"

extern uint32_t stack_start[]; /* From sections.ld. */

size_t platform_stack_use(void (*function)(void*), void* context) {
  const uint32_t paint = 0xC5A3E19BU;
  uint32_t* top = NULL;
  __asm volatile("mov %0, sp" : "=r"(top));
  for (volatile uint32_t* word = stack_start; word != top; ++word) {
    *word = paint;
  }

  /* An interrupt would add its own frame. */
  __asm volatile("cpsid i" ::: "memory");
  function(context);
  const volatile uint32_t* deepest = stack_start;
  while (deepest != top && *deepest == paint) {
    ++deepest;
  }
  __asm volatile("cpsie i" ::: "memory");
  return (size_t)(top - deepest) * sizeof *top;
}
