// Numbers as programs write them, for files and arguments alike.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace abut::cli {

/// Decimal with a point, C99 hexadecimal, or inf, infinity or nan in any case. The whole text must
/// be the number. It is rounded to the nearest double, so 1e999 is infinite.
std::optional<double> parse_real(const std::string& text);

/// Exact over all 64 bits. Also takes a real with a whole value, such as 2e4.
std::optional<std::int64_t> parse_integer(const std::string& text);

/// The shortest text that reads back as the same number.
std::string exact_text(double value);

}  // namespace abut::cli
