// The lines of a table of numbers, cut into cells. What the cells mean is left to table_reader.
#pragma once

#include <string>
#include <vector>

#include "cli/read/text_input.hpp"

namespace abut::cli {

struct TableLine {
  LineNumber number = 0;
  std::string text;
};

/// The next line that holds more than blanks, separators and a comment, without the comment.
bool next_table_line(TextInput& input, TableLine& line);

struct Cells {
  char separator = ' ';            ///< ';', ',', or ' ' for any run of blanks and tabs.
  std::size_t indent = 0;          ///< Empty cells before the first.
  std::vector<std::string> texts;  ///< Unquoted and trimmed, without the empty ones at either end.
};

/// The separator is found from the line. `commas_separate` is false where only decimal commas can
/// be.
Cells split_cells(const std::string& line, bool commas_separate);

}  // namespace abut::cli
