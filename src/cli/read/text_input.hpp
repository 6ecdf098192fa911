// The one place where bytes become text.
#pragma once

#include <streambuf>
#include <string>
#include <string_view>

#include "cli/read/refusal.hpp"

namespace abut::cli {

/// Gives UTF-8 with "\n" line ends, from UTF-8 or UTF-16 with any line ends. It never waits for a
/// byte that it was not asked for, so a live pipe is answered line by line.
class TextInput {
 public:
  static constexpr int end = -1;

  TextInput(std::streambuf& bytes, std::string_view name);

  int peek() {
    return next_ < decoded_.size() || decode() ? static_cast<unsigned char>(decoded_[next_]) : end;
  }
  int get();

  /// These two take nothing. The text is shorter only at the end of the input.
  std::string_view ahead(std::size_t size);
  bool looking_at(std::string_view text);

  /// The limit on the size of a problem counts from here.
  void begin_problem() { taken_ = 0; }

  /// From now on, bytes that are no text become question marks, and are not refused.
  void allow_noise() { allows_noise_ = true; }

  /// Without its line end. False at the end of the input.
  bool get_line(std::string& text);

  /// Of the last character taken.
  [[nodiscard]] LineNumber line() const { return line_; }
  /// Of the next character.
  [[nodiscard]] LineNumber next_line() const { return line_ + (after_line_end_ ? 1 : 0); }
  [[nodiscard]] const std::string& name() const { return name_; }
  [[noreturn]] void refuse(LineNumber line, const std::string& cause) const;
  [[noreturn]] void refuse(const std::string& cause) const { refuse(line_, cause); }

 private:
  enum class Encoding { Utf8, Utf16Little, Utf16Big };

  void detect_encoding();
  bool shows_utf16(std::size_t start, bool big_endian);
  int byte_ahead(std::size_t place);
  int next_byte();
  int next_unit();
  bool decode();
  void add_noise(const char* cause);

  std::streambuf& bytes_;
  std::string name_;
  Encoding encoding_ = Encoding::Utf8;
  std::string unread_;   ///< Bytes that detect_encoding looked at.
  std::string decoded_;  ///< Seldom more than one character.
  std::size_t next_ = 0;
  std::size_t taken_ = 0;
  LineNumber line_ = 1;
  bool allows_noise_ = false;
  bool after_return_ = false;
  bool after_line_end_ = false;
};

}  // namespace abut::cli
