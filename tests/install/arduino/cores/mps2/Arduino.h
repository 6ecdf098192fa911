// As much of Arduino as the example uses.
#pragma once

#include "firmware/vendor_macros.h"
#include "platform.h"

// NOLINTBEGIN(readability-identifier-naming): Arduino's names
struct Console {
  static void begin(long /*baud*/) {}
  static void print(const char* text) { platform_print(text); }
  static void print(float positive) {
    const long hundredths = round(positive * 100);  // NOLINT(bugprone-incorrect-roundings)
    platform_print_number(hundredths / 100);
    platform_report(hundredths % 100 < 10 ? ".0" : ".", hundredths % 100);
  }
  static void println() { platform_print("\n"); }
};
constexpr Console Serial;
// NOLINTEND(readability-identifier-naming)

inline void delay(unsigned long /*milliseconds*/) {}
void setup();
void loop();
