// A capture of a serial line: logs among boot text, time stamps, noise and lines that were cut off.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/read/text_input.hpp"

namespace abut::cli {

/// Finds the logs, and tells what lies between them. Text counts as a capture only once it has
/// given a whole log; until then nothing is said, and if none comes, the first refusal stands.
class Capture {
 public:
  Capture(TextInput& input, Warn warn) : input_(input), warn_(std::move(warn)) {}

  /// Whether something has been skipped, so that only logs are looked for from now on.
  [[nodiscard]] bool has_begun() const { return refusal_.has_value(); }

  /// Each takes the line on which the thing began, which ends where the input now is.
  void skip_text(LineNumber first, const Refusal& why);
  void skip_log(LineNumber first, const Refusal& why);
  void note_whole_log(LineNumber first);

  /// Moves to the opening brace of the next log. False if there is none.
  bool find_log();

 private:
  void note_text(LineNumber line);
  void end_text_before(LineNumber log_line);
  void say(const std::string& message);
  void finish();

  TextInput& input_;
  Warn warn_;
  std::optional<Refusal> refusal_;
  std::vector<std::string> unsaid_;
  std::size_t messages_ = 0;
  std::size_t whole_logs_ = 0;
  std::size_t broken_logs_ = 0;
  std::size_t other_lines_ = 0;  ///< Without a log, and not blank.
  std::size_t boot_bytes_ = 0;
  LineNumber last_log_line_ = 0;
  // Of the text since the last log: its first, last but one and last line that is not blank.
  LineNumber first_line_ = 0, previous_line_ = 0, last_line_ = 0;
  bool has_prefixes_ = false;
};

}  // namespace abut::cli
