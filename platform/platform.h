/* What the images and examples need from a target. The library itself uses none of it. */
#ifndef ABUT_PLATFORM_H
#define ABUT_PLATFORM_H

/* NOLINTBEGIN(modernize-*): this header is C. */
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Console. */
void platform_write(const char* text, size_t size);
void platform_print(const char* text);
void platform_print_number(int64_t number);
void platform_report(const char* label, int64_t number); /* Prints the one, then the other. */
__attribute__((noreturn)) void platform_exit(int status);

/* Counter: instructions under QEMU, cycles on a board, nanoseconds on a host. */
void platform_counter_restart(void);
uint32_t platform_counter_read(void);
uint32_t platform_counts_per_second(void);

/* Periodic timer. The handler runs in its interrupt. */
void platform_timer_start(uint32_t hertz, void (*handler)(void));
void platform_timer_stop(void);
void platform_wait_for_interrupt(void);

/* Calls function(context) and gives the most stack that it wrote, in bytes. Cortex-M only. */
size_t platform_stack_use(void (*function)(void*), void* context);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*) */

#endif /* ABUT_PLATFORM_H */
