#include "cli/read/table_cells.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <string_view>
#include <utility>

namespace abut::cli {
namespace {

constexpr auto npos = std::string::npos;
constexpr const char* blanks = " \t\f\v";

bool begins_with(std::string_view text, std::string_view start) {
  return text.substr(0, start.size()) == start;
}

std::string trimmed(const std::string& text) {
  const std::size_t first = text.find_first_not_of(blanks);
  return first == npos ? "" : text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

/// Typeset signs become plain ones, and the brackets of a printed array become blanks.
std::string in_plain_signs(std::string_view text) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 7> signs{{
      {"\u2212", "-"},
      {"\u2013", "-"},
      {"\u221E", "inf"},
      {"\u00A0", " "},
      {"\uFEFF", ""},
      {"[", " "},
      {"]", " "},
  }};
  std::string plain;
  while (!text.empty()) {
    const auto* sign = std::find_if(signs.begin(), signs.end(), [text](const auto& entry) {
      return text.front() == entry.first.front() && begins_with(text, entry.first);
    });
    plain += sign != signs.end() ? sign->second : text.substr(0, 1);
    text.remove_prefix(sign != signs.end() ? sign->first.size() : 1);
  }
  return plain;
}

bool is_spreadsheet_error(std::string_view text) {
  const std::string_view word = text.substr(0, text.find_first_of(" \t,;"));
  return word == "#N/A" || word == "#DIV/0!" || word == "#NUM!" || word == "#VALUE!" ||
         word == "#REF!" || word == "#NAME?" || word == "#NULL!";
}

/// After numbers, a percent sign opens a comment only if a word follows: "50 %" is not 50.
std::size_t comment_start(std::string_view text) {
  const std::size_t first = text.find_first_not_of(blanks);
  for (std::size_t i = first; i < text.size(); ++i) {
    if (i > first && text[i - 1] != ' ' && text[i - 1] != '\t') {
      continue;
    }
    const std::string_view rest = text.substr(i);
    if ((rest[0] == '#' && !is_spreadsheet_error(rest)) || begins_with(rest, "//") ||
        begins_with(rest, "```")) {
      return i;
    }
    if (rest[0] == '%') {
      const std::size_t word = rest.find_first_not_of("% \t");
      if (i == first ||
          (word != npos && std::isalpha(static_cast<unsigned char>(rest[word])) != 0)) {
        return i;
      }
    }
  }
  return npos;
}

/// These formats hold rows of numbers that are not the rows of the matrix.
void refuse_other_formats(const TextInput& input, const std::string& text) {
  if (begins_with(text, "%%MatrixMarket")) {
    input.refuse("the first line of a Matrix Market file must be this one");
  }
  const bool octave_table = text == "# type: matrix" || text == "# type: float matrix" ||
                            text == "# type: scalar" || text == "# type: float scalar";
  if (begins_with(text, "# type: ") && !octave_table) {
    input.refuse(in_quotes(text) + " is not a plain table; use save -ascii -double on full(...)");
  }
}

/// As in "1,5 2,25": there are blanks between cells, and every comma stands between digits.
bool has_blanks_between_decimal_commas(const std::string& line) {
  const auto is_digit = [&line](std::size_t i) {
    return i < line.size() && std::isdigit(static_cast<unsigned char>(line[i])) != 0;
  };
  for (std::size_t i = line.find(','); i != npos; i = line.find(',', i + 1)) {
    const std::size_t next = line.find_first_of(", \t", i + 1);
    if (i == 0 || !is_digit(i - 1) || !is_digit(i + 1) || (next != npos && line[next] == ',')) {
      return false;
    }
  }
  return trimmed(line).find_first_of(blanks) != npos || line.find('\t') != npos;
}

char separator_of(const std::string& line, bool commas_separate) {
  bool quoted = false;
  bool has_comma = false;
  for (const char c : line) {
    quoted = quoted != (c == '"');
    has_comma = has_comma || (c == ',' && !quoted);
    if (c == ';' && !quoted) {
      return ';';
    }
  }
  return has_comma && commas_separate && !has_blanks_between_decimal_commas(line) ? ',' : ' ';
}

}  // namespace

bool next_table_line(TextInput& input, TableLine& line) {
  while (input.get_line(line.text)) {
    refuse_other_formats(input, trimmed(line.text));
    line.number = input.line();
    line.text = in_plain_signs(line.text);
    line.text.resize(std::min(line.text.size(), comment_start(line.text)));
    if (line.text.find_first_not_of(" \t\f\v,;\"") != npos) {
      return true;
    }
  }
  return false;
}

Cells split_cells(const std::string& line, bool commas_separate) {
  Cells cells;
  cells.separator = separator_of(line, commas_separate);
  const bool by_blanks = cells.separator == ' ';
  cells.indent = by_blanks && line.front() == '\t' ? 1 : 0;
  std::string cell;
  const auto end_cell = [&] {
    cell = trimmed(cell);
    if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"') {
      cell = trimmed(cell.substr(1, cell.size() - 2));
    }
    if (!cell.empty() || (!by_blanks && !cells.texts.empty())) {
      cells.texts.push_back(cell);
    } else if (!by_blanks) {
      ++cells.indent;
    }
    cell.clear();
  };
  bool quoted = false;
  for (const char c : line) {
    quoted = quoted != (c == '"');
    if (!quoted && (c == cells.separator || (by_blanks && c == '\t'))) {
      end_cell();
    } else {
      cell += c;
    }
  }
  end_cell();
  while (!cells.texts.empty() && cells.texts.back().empty()) {
    cells.texts.pop_back();
  }
  return cells;
}

}  // namespace abut::cli
