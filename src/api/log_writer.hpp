// The log format: a line of the command line's JSON, with each real number as a hexadecimal
// string, since those are exact and need only shifts.
#pragma once

#include <array>
#include <cstring>

#include "abut/detail/log_entry.hpp"
#include "api/methods_hash.hpp"
#include "linalg/scalar.hpp"

namespace abut::detail {

/// Writes JSON to a sink.
class LogWriter {
 public:
  explicit LogWriter(Sink sink) : sink_(sink) {}

  void text(const char* text) const { sink_.write(sink_.context, text, std::strlen(text)); }

  /// Opens the line, with all that comes before the problem.
  template <class S>
  void begin(const char* name, const char* method, const Options<S>& options) const {
    constexpr int format_version = 1;
    text("{\"abut_log\":");
    value(format_version);
    member("build", methods_hash);
    if (name != nullptr) {
      member("name", name);
    }
    member("precision", std::is_same_v<S, float> ? "float" : "double");
    member("method", method);
    member("tolerance", options.tolerance);
    member("max_iterations", options.max_iterations);
    member("max_work", options.max_work);
  }

  void end() const { text("}\n"); }

  /// Starts any member but the first.
  void key(const char* name) const {
    text(",");
    value(name);
    text(":");
  }

  template <class T>
  void member(const char* name, T content) const {
    key(name);
    value(content);
  }

  /// Left out unless it is true.
  void flag(const char* name, bool is_set) const {
    if (is_set) {
      key(name);
      text("true");
    }
  }

  template <class T>
  void optional_member(const char* name, Strided<const T> vector) const {
    if (vector.given()) {
      key(name);
      array(vector.size, [&](int i) { value(vector[i]); });
    }
  }

  template <class S>
  void matrix(const char* name, const MatrixData<S>& M, bool banded = false) const {
    key(name);
    array(M.rows, [&](int i) {
      array(M.cols, [&](int j) {
        // The corners of a band lie outside M, and may be uninitialized.
        const int row = i + j - M.rows / 2;
        const bool outside = banded && (row < 0 || row >= M.cols);
        value(outside ? S(0) : M.data[i * M.row_stride + j * M.col_stride]);
      });
    });
  }

  template <class WriteEntry>
  void array(int size, WriteEntry write_entry) const {
    text("[");
    for (int i = 0; i < size; ++i) {
      if (i > 0) {
        text(",");
      }
      write_entry(i);
    }
    text("]");
  }

  /// Escapes each byte that is not printable ASCII, so that any name makes valid JSON.
  void value(const char* string) const {
    text("\"");
    for (; *string != '\0'; ++string) {
      const auto byte = static_cast<unsigned char>(*string);
      if (byte < ' ' || byte > '~' || byte == '"' || byte == '\\') {
        text("\\u00");
        digits(byte, 16, 2);
      } else {
        sink_.write(sink_.context, string, 1);
      }
    }
    text("\"");
  }

  void value(int number) const { value(Work{number}); }
  void value(Work number) const {
    const auto bits = static_cast<std::uint64_t>(number);
    if (number < 0) {
      text("-");
    }
    digits(number < 0 ? 0 - bits : bits, 10, 1);
  }

  void value(float number) const { real<std::uint32_t>(number); }
  void value(double number) const { real<std::uint64_t>(number); }

 private:
  /// Pads with zeros to at least `width` digits.
  void digits(std::uint64_t number, unsigned base, int width) const {
    std::array<char, 20> buffer{};  // The decimal digits of 2^64.
    std::size_t first = buffer.size();
    for (; number != 0 || width > 0; number /= base, --width) {
      buffer[--first] = "0123456789abcdef"[number % base];
    }
    sink_.write(sink_.context, buffer.data() + first, buffer.size() - first);
  }

  /// As printf's %a.
  template <class Word, class S>
  void real(S number) const {
    constexpr int fraction_bits = std::numeric_limits<S>::digits - 1;
    constexpr int bias = std::numeric_limits<S>::max_exponent - 1;
    Word word = 0;
    std::memcpy(&word, &number, sizeof word);
    const bool negative = (word >> (8 * sizeof word - 1)) != 0;
    const auto biased = static_cast<int>((word << 1U) >> (fraction_bits + 1));
    Word fraction = word & ((Word{1} << fraction_bits) - 1);
    if (biased > 2 * bias) {
      value(fraction != 0 ? "nan" : negative ? "-inf" : "inf");
      return;
    }

    text(negative ? "\"-0x" : "\"0x");
    text(biased == 0 ? "0" : "1");
    if (fraction != 0) {
      int width = (fraction_bits + 3) / 4;
      for (fraction <<= 4 * width - fraction_bits; fraction % 16 == 0; fraction /= 16) {
        --width;
      }
      text(".");
      digits(fraction, 16, width);
    }
    const int exponent = biased == 0 && fraction == 0 ? 0 : max(biased, 1) - bias;
    text(exponent < 0 ? "p" : "p+");
    value(exponent);
    text("\"");
  }

  Sink sink_;
};

}  // namespace abut::detail
