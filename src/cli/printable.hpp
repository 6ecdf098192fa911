// Text from outside, made safe to show.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace abut::cli {

struct Character {
  char32_t code;
  std::size_t bytes;  ///< 0 if the text does not begin with valid UTF-8.
};

inline Character first_character(std::string_view text) {
  const auto byte = [text](std::size_t i) -> char32_t {
    return i < text.size() ? static_cast<unsigned char>(text[i]) : 0;
  };
  const char32_t lead = byte(0);
  if (lead < 0x80) {
    return {lead, 1};
  }
  const std::size_t bytes = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  char32_t code = lead & (0x7FU >> bytes);
  bool valid = lead >= 0xC0 && lead < 0xF8;
  for (std::size_t i = 1; i < bytes; ++i) {
    valid = valid && (byte(i) & 0xC0U) == 0x80;
    code = code << 6U | (byte(i) & 0x3FU);
  }
  const char32_t least = bytes == 2 ? 0x80 : bytes == 3 ? 0x800 : 0x10000;
  valid = valid && code >= least && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
  return valid ? Character{code, bytes} : Character{lead, 0};
}

inline bool is_utf8(std::string_view text) {
  while (!text.empty() && first_character(text).bytes != 0) {
    text.remove_prefix(first_character(text).bytes);
  }
  return text.empty();
}

inline void append_utf8(char32_t code, std::string& text) {
  const unsigned trailing = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  const unsigned lead = trailing == 0 ? 0 : 0xFF80U >> trailing;
  text += static_cast<char>(lead | code >> (6 * trailing));
  for (unsigned i = trailing; i-- > 0;) {
    text += static_cast<char>(0x80U | (code >> (6 * i) & 0x3FU));
  }
}

/// Whether a terminal would obey the character, or XML refuse it.
constexpr bool is_control(char32_t code) {
  const bool reorders = (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
  return code < 0x20 || (code >= 0x7F && code < 0xA0) || reorders || code == 0xFFFE ||
         code == 0xFFFF;
}

/// Valid UTF-8 on one line: controls become \uXXXX and stray bytes \xXX. Text beyond `most`
/// characters becomes "...".
inline std::string printable(std::string_view text, std::size_t most = std::string::npos) {
  std::string shown;
  for (; !text.empty() && most > 0; --most) {
    const auto [code, bytes] = first_character(text);
    if (bytes == 0 || is_control(code)) {
      shown += bytes == 0 ? "\\x" : "\\u";
      for (int shift = bytes == 0 ? 4 : 12; shift >= 0; shift -= 4) {
        shown += "0123456789abcdef"[code >> shift & 0xFU];
      }
    } else {
      shown += text.substr(0, bytes);
    }
    text.remove_prefix(bytes == 0 ? 1 : bytes);
  }
  return text.empty() ? shown : shown + "...";
}

}  // namespace abut::cli
