// Turns JSON as people save it into the strict JSON that the parser takes.
#pragma once

#include <string>

#include "cli/read/text_input.hpp"

namespace abut::cli {

/// Drops comments, puts NaN and Infinity (which Python writes bare) in quotes, and keeps to the
/// limits on size. It holds one token at most, so a file of any length can pass through.
class JsonText {
 public:
  explicit JsonText(TextInput& input) : input_(input) {}

  /// Moves to the opening brace of the next problem. False if there is none. Problems may follow
  /// one another, or be the elements of an array.
  bool find_problem();

  /// The next character of the problem, or TextInput::end.
  int peek();
  void advance() { ++next_; }

 private:
  void skip_comment(int first);
  void read_string();
  void read_word();
  void keep(int c);

  TextInput& input_;
  std::string token_;
  std::size_t next_ = 0;
  std::size_t problem_bytes_ = 0;
  bool in_array_ = false;
};

}  // namespace abut::cli
