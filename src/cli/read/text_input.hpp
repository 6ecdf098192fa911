// The one place where bytes become text.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <streambuf>
#include <string>
#include <string_view>

namespace abut::cli {

using LineNumber = std::int64_t;  ///< From 1.

/// A file or an argument that cannot be used. The message is printable and names the cause.
class Refusal : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// For a message: printable, short and in quotation marks.
std::string in_quotes(std::string_view text);

/// "1 row", "2 rows".
std::string counted(std::size_t count, const std::string& noun);

/// Gives UTF-8 with "\n" line ends, from UTF-8 or UTF-16 with any line ends. It never waits for a
/// byte that it was not asked for, so a live pipe is answered line by line.
class TextInput {
 public:
  static constexpr int end = -1;

  TextInput(std::streambuf& bytes, std::string_view name);

  int peek() {
    if (next_ == decoded_.size()) {
      decode();
    }
    return decoded_.empty() ? end : static_cast<unsigned char>(decoded_[next_]);
  }
  int get();

  /// Without its line end. False at the end of the input.
  bool get_line(std::string& text);

  /// Of the last character taken.
  [[nodiscard]] LineNumber line() const { return line_; }
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::string place(LineNumber line) const;
  [[noreturn]] void refuse(LineNumber line, const std::string& cause) const;
  [[noreturn]] void refuse(const std::string& cause) const { refuse(line_, cause); }

 private:
  enum class Encoding { Utf8, Utf16Little, Utf16Big };

  void detect_encoding();
  int next_byte();
  int next_unit();
  void decode();

  std::streambuf& bytes_;
  std::string name_;
  Encoding encoding_ = Encoding::Utf8;
  std::string unread_;   ///< Bytes that detect_encoding looked at.
  std::string decoded_;  ///< One character.
  std::size_t next_ = 0;
  LineNumber line_ = 1;
  bool after_return_ = false;
  bool after_line_end_ = false;
};

}  // namespace abut::cli
