// Problems, programs and firmware logs from JSON, one at a time and in constant memory.
#pragma once

#include <optional>

#include "cli/problem.hpp"
#include "cli/read/capture.hpp"
#include "cli/read/json_text.hpp"

namespace abut::cli {

class JsonReader {
 public:
  JsonReader(TextInput& input, const Warn& warn)
      : input_(input), text_(input), capture_(input, warn), warnings_(warn) {}

  /// Nothing after the last problem. Throws a Refusal for a bad problem, or if there is none. In a
  /// file of logs, what is not a whole log is skipped with a warning.
  std::optional<Problem> next();

 private:
  TextInput& input_;
  JsonText text_;
  Capture capture_;
  Warnings warnings_;
  bool found_any_ = false;
  bool only_logs_ = true;
};

}  // namespace abut::cli
