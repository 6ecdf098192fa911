#include "cli/read/text_input.hpp"

#include <array>
#include <utility>

#include "cli/printable.hpp"
#include "cli/read/limits.hpp"

namespace abut::cli {
namespace {

void append_utf8(int code, std::string& text) {
  constexpr std::array<int, 4> leads{0, 0xC0, 0xE0, 0xF0};
  const int trailing = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(leads[static_cast<std::size_t>(trailing)] | code >> (6 * trailing));
  for (int i = trailing - 1; i >= 0; --i) {
    text += static_cast<char>(0x80 | (code >> (6 * i) & 0x3F));
  }
}

bool is_surrogate(int unit, int half) {
  return (unit & ~0x3FF) == half;
}
constexpr int first_half = 0xD800;
constexpr int second_half = 0xDC00;

}  // namespace

std::string in_quotes(std::string_view text) {
  return '"' + printable(text, 40) + '"';
}

std::string counted(std::size_t count, const std::string& noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

TextInput::TextInput(std::streambuf& bytes, std::string_view name)
    : bytes_(bytes), name_(printable(name)) {
  detect_encoding();
}

void TextInput::detect_encoding() {
  for (int byte = 0; unread_.size() < 3 && (byte = bytes_.sbumpc()) != end;) {
    unread_ += static_cast<char>(byte);
  }
  const auto skip = [this](std::string_view mark) {
    const bool found = unread_.compare(0, mark.size(), mark) == 0;
    unread_.erase(0, found ? mark.size() : 0);
    return found;
  };
  if (skip("\xEF\xBB\xBF") || unread_.size() < 2) {
    return;
  }
  // Without a mark, UTF-16 shows in the zero half of its first character.
  if (skip("\xFE\xFF") || unread_[0] == 0) {
    encoding_ = Encoding::Utf16Big;
  } else if (skip("\xFF\xFE") || unread_[1] == 0) {
    encoding_ = Encoding::Utf16Little;
  } else if (skip("PK\x03") || skip("\x93NU") || skip("\x1F\x8B") || skip("\xD0\xCF\x11")) {
    refuse("this is a workbook, an archive or a NumPy binary; save it as CSV, text or JSON");
  }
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
    refuse("the file ends within a UTF-16 character");
  }
  return encoding_ == Encoding::Utf16Big ? first << 8 | second : second << 8 | first;
}

void TextInput::decode() {
  decoded_.clear();
  next_ = 0;
  int unit = next_unit();
  if (after_return_ && unit == '\n') {
    unit = next_unit();
  }
  after_return_ = unit == '\r';
  if (unit == end) {
    return;
  }
  const LineNumber line = line_ + (after_line_end_ ? 1 : 0);
  if (unit == 0) {
    refuse(line, "a NUL byte, so this is not text; save it as UTF-8 or UTF-16");
  }
  if (encoding_ == Encoding::Utf8 || unit < 0x80) {
    decoded_ += after_return_ ? '\n' : static_cast<char>(unit);
  } else if (!is_surrogate(unit, first_half) && !is_surrogate(unit, second_half)) {
    append_utf8(unit, decoded_);
  } else if (const int low = next_unit(); unit < second_half && is_surrogate(low, second_half)) {
    append_utf8(0x10000 + ((unit - first_half) << 10) + (low - second_half), decoded_);
  } else {
    refuse(line, "half of a UTF-16 character is missing");
  }
}

int TextInput::get() {
  const int c = peek();
  if (c != end) {
    ++next_;
    line_ += std::exchange(after_line_end_, c == '\n') ? 1 : 0;
  }
  return c;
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

std::string TextInput::place(LineNumber line) const {
  return name_ + ": line " + std::to_string(line);
}

void TextInput::refuse(LineNumber line, const std::string& cause) const {
  throw Refusal(place(line) + ": " + cause);
}

}  // namespace abut::cli
