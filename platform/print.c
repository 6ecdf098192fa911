/* Text and numbers without printf, which would link the heap and double arithmetic. */
#include "platform.h"

void platform_print(const char* text) {
  size_t size = 0;
  while (text[size] != '\0') {
    ++size;
  }
  platform_write(text, size);
}

void platform_print_number(int64_t number) {
  char digits[20]; /* 19 digits and a sign */
  size_t first = sizeof digits;
  uint64_t rest = number < 0 ? 0 - (uint64_t)number : (uint64_t)number;
  do {
    digits[--first] = (char)('0' + rest % 10);
    rest /= 10;
  } while (rest != 0);
  if (number < 0) {
    digits[--first] = '-';
  }
  platform_write(digits + first, sizeof digits - first);
}

void platform_report(const char* label, int64_t number) {
  platform_print(label);
  platform_print_number(number);
}
