#include "cli/read/text_input.hpp"

#include <algorithm>
#include <utility>

#include "cli/read/limits.hpp"

namespace abut::cli {
namespace {

bool is_surrogate(int unit, int half) {
  return (unit & ~0x3FF) == half;
}
constexpr int first_half = 0xD800;
constexpr int second_half = 0xDC00;

bool is_plain(int byte) {
  return (byte >= ' ' && byte <= '~') || byte == '\n' || byte == '\r' || byte == '\t';
}

}  // namespace

TextInput::TextInput(std::streambuf& bytes, std::string_view name)
    : bytes_(bytes), name_(printable(name)) {
  detect_encoding();
}

void TextInput::detect_encoding() {
  const int first = byte_ahead(0);
  const int second = first == end ? end : byte_ahead(1);
  if (first == 0xEF && second == 0xBB && byte_ahead(2) == 0xBF) {
    unread_.clear();
    return;
  }
  // Without a mark, UTF-16 shows in the zero half of its first character.
  const bool has_mark = (first == 0xFE && second == 0xFF) || (first == 0xFF && second == 0xFE);
  const bool big_endian = first == (has_mark ? 0xFE : 0);
  const std::size_t start = has_mark ? 2 : 0;
  if (second != end && (has_mark || first == 0 || second == 0) && shows_utf16(start, big_endian)) {
    encoding_ = big_endian ? Encoding::Utf16Big : Encoding::Utf16Little;
    unread_.erase(0, start);
  }
}

/// The noise of a serial line at power-up can begin as UTF-16 does. What settles it is whether a
/// run of ASCII comes first in units of two bytes or of one.
bool TextInput::shows_utf16(std::size_t start, bool big_endian) {
  constexpr std::size_t most_bytes = 4096;
  constexpr int convincing_units = 8;   // Fewer than the shortest problem has.
  constexpr int convincing_bytes = 40;  // Fewer than the shortest log, and more than chance gives.
  int units = 0;
  int bytes = 0;
  for (std::size_t i = start; i < most_bytes && byte_ahead(i) != end && byte_ahead(i + 1) != end;
       i += 2) {
    const int high = byte_ahead(big_endian ? i : i + 1);
    const int low = byte_ahead(big_endian ? i + 1 : i);
    units = high == 0 && is_plain(low) ? units + 1 : 0;
    bytes = is_plain(high) && is_plain(low) ? bytes + 2 : 0;
    if (units == convincing_units || bytes == convincing_bytes) {
      return units == convincing_units;
    }
  }
  return true;
}

int TextInput::byte_ahead(std::size_t place) {
  for (int byte = 0; unread_.size() <= place && (byte = bytes_.sbumpc()) != end;) {
    unread_ += static_cast<char>(byte);
  }
  return place < unread_.size() ? static_cast<unsigned char>(unread_[place]) : end;
}

int TextInput::next_byte() {
  if (unread_.empty()) {
    return bytes_.sbumpc();
  }
  const auto byte = static_cast<unsigned char>(unread_.front());
  unread_.erase(0, 1);
  return byte;
}

int TextInput::next_unit() {
  const int first = next_byte();
  if (encoding_ == Encoding::Utf8 || first == end) {
    return first;
  }
  const int second = next_byte();
  if (second == end) {
    add_noise("the file ends within a UTF-16 character");
    return ' ';
  }
  return encoding_ == Encoding::Utf16Big ? first << 8 | second : second << 8 | first;
}

void TextInput::add_noise(const char* cause) {
  if (!allows_noise_) {
    refuse(next_line() + std::count(decoded_.begin(), decoded_.end(), '\n'), cause);
  }
  decoded_ += '?';
}

/// Adds a character to those not yet taken. False at the end of the input.
bool TextInput::decode() {
  if (next_ == decoded_.size()) {
    decoded_.clear();
  } else {
    decoded_.erase(0, next_);
  }
  next_ = 0;
  int unit = next_unit();
  if (after_return_ && unit == '\n') {
    unit = next_unit();
  }
  after_return_ = unit == '\r';
  if (unit == end) {
    return false;
  }
  if (unit == 0) {
    add_noise("a NUL byte, so this is not text; save it as UTF-8 or UTF-16");
  } else if (encoding_ == Encoding::Utf8 || unit < 0x80) {
    decoded_ += after_return_ ? '\n' : static_cast<char>(unit);
  } else if (!is_surrogate(unit, first_half) && !is_surrogate(unit, second_half)) {
    append_utf8(static_cast<char32_t>(unit), decoded_);
  } else if (const int low = next_unit(); unit < second_half && is_surrogate(low, second_half)) {
    const int code = 0x10000 + ((unit - first_half) << 10) + (low - second_half);
    append_utf8(static_cast<char32_t>(code), decoded_);
  } else {
    add_noise("half of a UTF-16 character is missing");
  }
  return true;
}

int TextInput::get() {
  const int c = peek();
  if (c != end) {
    ++next_;
    line_ += std::exchange(after_line_end_, c == '\n') ? 1 : 0;
  }
  if (++taken_ > limits::problem_bytes) {
    refuse("the problem is above the limit of " + counted(limits::problem_bytes, "byte"));
  }
  return c;
}

std::string_view TextInput::ahead(std::size_t size) {
  while (decoded_.size() - next_ < size && decode()) {
  }
  return std::string_view(decoded_).substr(next_, size);
}

bool TextInput::looking_at(std::string_view text) {
  std::size_t size = 1;
  while (size < text.size() && ahead(size) == text.substr(0, size)) {
    ++size;
  }
  return ahead(size) == text;
}

bool TextInput::get_line(std::string& text) {
  text.clear();
  int c = get();
  for (; c != '\n' && c != end; c = get()) {
    if (text.size() == limits::token_bytes) {
      refuse("the line is longer than the limit of " + counted(limits::token_bytes, "byte"));
    }
    text += static_cast<char>(c);
  }
  return c != end || !text.empty();
}

void TextInput::refuse(LineNumber line, const std::string& cause) const {
  throw Refusal(place(name_, line) + ": " + cause);
}

}  // namespace abut::cli
