// Turns JSON as people save it into the strict JSON that the parser takes.
#pragma once

#include <string>

#include "cli/read/text_input.hpp"

namespace abut::cli {

/// How firmware begins a log.
constexpr std::string_view log_start = "{\"abut_log\":";

/// Drops comments, puts NaN and Infinity (which Python writes bare) in quotes, and keeps to the
/// limits on size. It holds one token at most, so a file of any length can pass through.
class JsonText {
 public:
  explicit JsonText(TextInput& input) : input_(input) {}

  /// Moves to the opening brace of the next problem. False if there is none. Problems may follow
  /// one another, or be the elements of an array.
  bool find_problem();

  /// Starts on the problem whose opening brace is next in the input.
  void begin_problem();
  /// Whether that problem begins as firmware writes a log.
  [[nodiscard]] bool in_log() const { return in_log_; }

  /// The next character of the problem, or TextInput::end.
  int peek();
  void advance() { ++next_; }

 private:
  int take(bool may_hold_log);
  void skip_comment(int first);
  void read_string();
  void read_word();
  void keep(int c);

  TextInput& input_;
  std::string token_;
  std::size_t next_ = 0;
  bool in_log_ = false;
  bool expects_value_ = false;
  bool in_array_ = false;
};

}  // namespace abut::cli
