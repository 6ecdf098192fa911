/* The console and the exit status, through QEMU or a debugger. */
#include "platform.h"

enum { SYS_OPEN = 0x01, SYS_WRITE = 0x05, SYS_EXIT = 0x18 };
enum { OPEN_FOR_WRITING = 4, APPLICATION_EXIT = 0x20026, RUN_TIME_ERROR = 0x20023 };

static uintptr_t call_host(uintptr_t operation, uintptr_t argument) {
  register uintptr_t r0 __asm("r0") = operation;
  register uintptr_t r1 __asm("r1") = argument;
  __asm volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
  return r0;
}

void platform_write(const char* text, size_t size) {
  static uintptr_t console; /* A handle is never 0. */
  if (console == 0) {
    static const char name[] = ":tt";
    const uintptr_t open[] = {(uintptr_t)name, OPEN_FOR_WRITING, sizeof name - 1};
    console = call_host(SYS_OPEN, (uintptr_t)open);
  }
  /* The host answers with the number of bytes that it did not take, as when a pipe is full. */
  for (size_t left = size; left != 0;) {
    const uintptr_t write[] = {console, (uintptr_t)(text + size - left), left};
    left = call_host(SYS_WRITE, (uintptr_t)write);
  }
}

void platform_exit(int status) {
  for (;;) {
    call_host(SYS_EXIT, status == 0 ? APPLICATION_EXIT : RUN_TIME_ERROR);
  }
}
