// The keys of the JSON formats, and the hunt for misspelt ones.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cli/read/json_fields.hpp"

namespace abut::cli {

/// In any of the formats.
bool is_known_key(std::string_view name);

/// An unknown key that may have been meant as a known one.
struct Suspect {
  std::string key;
  LineNumber line;
  std::string doubt;
  bool fatal;  ///< Ignoring it would most likely solve another problem than the one meant.
};

std::vector<Suspect> find_suspects(const Fields& fields, bool is_program);

}  // namespace abut::cli
