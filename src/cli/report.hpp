// What `abut solve` prints.
#pragma once

#include <array>
#include <cstdio>
#include <map>
#include <string>

#include "cli/solve.hpp"

namespace abut::cli {

/// For the short cells of a table.
template <class... Values>
std::string format(const char* pattern, Values... values) {
  std::array<char, 256> text{};
  std::snprintf(text.data(), text.size(), pattern, values...);
  return text.data();
}

/// One line, with every digit. Numbers that are not finite are null.
std::string json_line(const Problem& problem, const Answer& answer);

/// A row a problem as they are solved; then the answer of a lone problem, or a count of many.
class TableReport {
 public:
  std::string row(const Problem& problem, const Answer& answer);
  [[nodiscard]] std::string ending() const;

 private:
  std::size_t problems_ = 0;
  std::map<Status, std::size_t> statuses_;
  std::string first_answer_;
};

}  // namespace abut::cli
