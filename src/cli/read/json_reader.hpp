// Problems, programs and firmware logs from JSON, one at a time and in constant memory.
#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>

#include "cli/problem.hpp"
#include "cli/read/json_fields.hpp"

namespace abut::cli {

class JsonReader {
 public:
  using Warn = std::function<void(const std::string& message)>;

  JsonReader(TextInput& input, Warn warn) : input_(input), text_(input), warn_(std::move(warn)) {}

  /// Nothing after the last problem. Throws a Refusal for a bad problem, or if there is none.
  std::optional<Problem> next();

 private:
  void check_spelling(const Fields& fields, bool is_program);

  TextInput& input_;
  JsonText text_;
  Warn warn_;
  std::set<std::string> warned_;
  bool found_any_ = false;
};

}  // namespace abut::cli
