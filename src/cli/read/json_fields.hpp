// One JSON object as flat arrays of numbers, before any key has a meaning.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "cli/read/json_text.hpp"

namespace abut::cli {

/// The value of a key. Whether a key matters is known only once the whole object has been read, so
/// what is wrong with a value is noted here and reported when the value is used.
struct Field {
  struct Row {
    std::size_t size;
    LineNumber line;
  };

  LineNumber line = 0;
  int depth = 0;  ///< 0 for one value, 1 for an array, 2 for an array of arrays.
  std::vector<double> numbers;
  std::vector<Row> rows;            ///< At depth 2.
  std::vector<std::size_t> nulls;   ///< Places in `numbers`.
  std::optional<std::string> text;  ///< A single value as it was written.
  std::string flaw;                 ///< The first reason why this is not an array of numbers.
  LineNumber flaw_line = 0;
  LineNumber first_null_line = 0;
  LineNumber repeated_line = 0;  ///< Where the key came a second time, if it did.

  [[nodiscard]] bool is_null() const { return depth == 0 && !nulls.empty(); }
};

struct Fields {
  LineNumber line = 0;
  std::map<std::string, Field, std::less<>> by_key;
};

/// Reads the object that `text.find_problem()` found. Numbers are kept only for known keys.
Fields read_fields(JsonText& text, const TextInput& input);

}  // namespace abut::cli
