// `abut solve` and `abut compare`, once their arguments are parsed.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/problem.hpp"
#include "cli/read/table_reader.hpp"

namespace abut::cli {

struct Request {
  std::vector<std::string> files;  ///< One of whole problems, or those of M and q.
  Choices choices;
  DecimalMark decimal_mark = DecimalMark::Unknown;
  bool json = false;
  std::optional<std::string> plot;
};

/// True if every problem was solved. Throws a Refusal at the first thing that cannot be used.
bool run_solve(const Request& request);

/// True if every problem was solved by some method. Throws as run_solve does.
bool run_compare(const Request& request);

}  // namespace abut::cli
