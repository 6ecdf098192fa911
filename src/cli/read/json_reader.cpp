#include "cli/read/json_reader.hpp"

#include <algorithm>

#include "cli/read/interpreter.hpp"
#include "cli/read/json_fields.hpp"
#include "cli/read/keys.hpp"

namespace abut::cli {
namespace {

/// A robot's other JSON may well have a q or an f, but hardly a matrix under one of our names.
bool has_matrix(const Fields& fields) {
  return std::any_of(fields.by_key.begin(), fields.by_key.end(), [](const auto& entry) {
    return entry.second.depth > 1 && is_known_key(entry.first);
  });
}

}  // namespace

std::optional<Problem> JsonReader::next() {
  while (!capture_.has_begun() || capture_.find_log()) {
    Fields fields(input_.name());
    bool is_whole = false;
    try {
      if (!capture_.has_begun() && !text_.find_problem()) {
        break;
      }
      read_fields(text_, input_, fields);
      is_whole = true;
      Problem problem = problem_from(fields, warnings_);
      found_any_ = true;
      if (fields.by_key.count("abut_log") != 0) {
        capture_.note_whole_log(fields.line);
      } else {
        only_logs_ = false;
      }
      return problem;
    } catch (const Refusal& refusal) {
      if (!only_logs_ || (is_whole && is_newer_log(fields)) ||
          (!text_.in_log() && has_matrix(fields))) {
        throw;
      }
      if (text_.in_log()) {
        capture_.skip_log(fields.line, refusal);
      } else {
        capture_.skip_text(fields.line != 0 ? fields.line : input_.line(), refusal);
      }
    }
  }
  if (!found_any_) {
    input_.refuse(1, "the file is empty, or holds no problem");
  }
  return std::nullopt;
}

}  // namespace abut::cli
