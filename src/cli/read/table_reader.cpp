// Titles, headers and labels are told from data by guesses. What makes that safe is the last check:
// M must come out square and q as long as its side, so a line that is wrongly kept or dropped is
// refused, never solved.
#include "cli/read/table_reader.hpp"

#include <algorithm>
#include <cctype>

#include "cli/read/limits.hpp"
#include "cli/read/number.hpp"
#include "cli/read/table_cells.hpp"

namespace abut::cli {
namespace {

constexpr auto npos = std::string::npos;
constexpr std::size_t most_title_lines = 100;  // A file with more is not a table.

/// With either decimal mark, and with Fortran's D for an exponent.
std::optional<double> parse_cell(std::string cell) {
  const bool hexadecimal = cell.find_first_of("xX") != npos;
  for (char& c : cell) {
    c = c == ',' ? '.' : (c == 'D' || c == 'd') && !hexadecimal ? 'e' : c;
  }
  return parse_real(cell);
}

bool all_numbers(const std::vector<std::string>& cells, std::size_t first = 0) {
  return cells.size() > first &&
         std::all_of(cells.begin() + static_cast<std::ptrdiff_t>(first), cells.end(),
                     [](const std::string& cell) { return parse_cell(cell).has_value(); });
}

/// As in "1,234" and "12.500".
bool may_group_thousands(const std::string& cell, std::size_t mark) {
  const std::size_t first = cell.find_first_not_of("+-");
  return mark > first && mark - first <= 3 && cell[first] != '0' && cell.size() == mark + 4 &&
         cell.find_first_not_of("0123456789", mark + 1) == npos;
}

/// Makes sure that points and commas mean one thing throughout a table.
class MarkWitness {
 public:
  MarkWitness(const TextInput& input, DecimalMark given) : file_(input.name()), given_(given) {}

  void see(const std::string& cell, char separator, LineNumber line) {
    const std::size_t at = cell.find_first_of(".,");
    if (at == npos) {
      return;
    }
    const DecimalMark mark = cell[at] == '.' ? DecimalMark::Point : DecimalMark::Comma;
    if (given_ != DecimalMark::Unknown && mark != given_) {
      refuse(line, in_quotes(cell) + " does not have the decimal mark that --decimal names");
    }
    if (seen_ == DecimalMark::Unknown) {
      seen_ = mark;
      first_cell_ = cell;
      first_line_ = line;
      // Spreadsheets write semicolons where the decimal mark is a comma.
      customary_ = (separator == ';') == (mark == DecimalMark::Comma);
    } else if (mark != seen_) {
      refuse(line, in_quotes(cell) + " and " + in_quotes(first_cell_) + " on line " +
                       std::to_string(first_line_) + " have different decimal marks; " +
                       "save the numbers without thousands separators");
    }
    certain_ = certain_ || !may_group_thousands(cell, at);
  }

  /// Refuses a mark that may group thousands, unless custom or the other table speaks for it.
  void confirm(DecimalMark other) const {
    const bool likely = other == DecimalMark::Unknown ? customary_ : other == seen_;
    if (seen_ != DecimalMark::Unknown && given_ == DecimalMark::Unknown && !certain_ && !likely) {
      refuse(first_line_, in_quotes(first_cell_) +
                              " may have a decimal mark or a thousands separator; " +
                              "add --decimal " + (seen_ == DecimalMark::Point ? "point" : "comma") +
                              ", or save the numbers without thousands separators");
    }
  }

  [[nodiscard]] DecimalMark certain_mark() const { return certain_ ? seen_ : DecimalMark::Unknown; }

 private:
  [[noreturn]] void refuse(LineNumber line, const std::string& cause) const {
    throw Refusal(place(file_, line) + ": " + cause);
  }

  std::string file_;
  DecimalMark given_;
  DecimalMark seen_ = DecimalMark::Unknown;
  std::string first_cell_;
  LineNumber first_line_ = 0;
  bool customary_ = false;
  bool certain_ = false;  ///< Some number cannot be a grouping of thousands.
};

}  // namespace

class TableReader::Table {
 public:
  Table(TextInput& input, DecimalMark mark, std::size_t longest_side)
      : marks(input, mark), input_(input), longest_side_(longest_side) {}

  void read(bool commas_separate) {
    TableLine line;
    while (next_table_line(input_, line)) {
      add(line, commas_separate);
    }
    finish();
  }

  void add(const TableLine& line, bool commas_separate) {
    Cells cells = split_cells(line.text, commas_separate);
    // pandas and R leave the corner of the header empty, above a column of row labels.
    const bool below_corner = previous_.indent > cells.indent && numbers.rows <= 1 &&
                              previous_.texts.size() + 1 == cells.texts.size();
    if (!labelled_ && below_corner && all_numbers(cells.texts, 1) &&
        (numbers.rows == 0 || first_row_counts())) {
      numbers = {};
      labelled_ = true;
    }
    if (numbers.rows == 0 && !labelled_ && !all_numbers(cells.texts)) {
      skip_title(line, cells);
    } else {
      add_row(line.number, cells);
    }
    previous_ = std::move(cells);
  }

  void finish() const {
    if (numbers.rows == 0) {
      input_.refuse(std::max<LineNumber>(title_line_, 1),
                    titles_ == 0 ? "the file is empty, or holds no numbers"
                                 : "no line is a row of numbers; here, " + title_flaw_);
    }
  }

  /// Whether the table begins with 0, 1, 2... or 1, 2, 3..., as a header of column numbers does.
  [[nodiscard]] bool first_row_counts() const {
    for (std::size_t j = 0; j < numbers.cols; ++j) {
      if (numbers.values[j] != numbers.values[0] + static_cast<double>(j)) {
        return false;
      }
    }
    return numbers.values[0] == 0 || numbers.values[0] == 1;
  }

  void drop_first_row() {
    const auto first = numbers.values.begin();
    numbers.values.erase(first, first + static_cast<std::ptrdiff_t>(numbers.cols));
    --numbers.rows;
  }

  [[noreturn]] void refuse_shape(const std::string& name, const std::string& wanted) const {
    std::string cause = name + " has " + counted(numbers.rows, "row") + " of " +
                        counted(numbers.cols, "number") + ", but " + wanted;
    if (titles_ > 0 && !labelled_) {
      cause +=
          "; line " + std::to_string(title_line_) + " was taken for a title, as " + title_flaw_;
    }
    if (separator == ',' && marks.certain_mark() == DecimalMark::Unknown) {
      cause += "; if the commas are decimal marks, add --decimal comma";
    }
    input_.refuse(first_line_, cause);
  }

  Matrix numbers;
  MarkWitness marks;
  char separator = ' ';

 private:
  static std::string flaw_of(const std::string& cell) {
    if (cell.empty()) {
      return "a cell is empty";
    }
    const bool grouped = cell.find_first_not_of("+-0123456789.,' ") == npos &&
                         std::isdigit(static_cast<unsigned char>(cell.back())) != 0;
    return in_quotes(cell) + " is not a number" +
           (grouped ? " (thousands separators are not read)" : "");
  }

  void skip_title(const TableLine& line, const Cells& cells) {
    if (cells.texts.size() == 2 && cells.texts[1] == "*" && parse_cell(cells.texts[0])) {
      input_.refuse(line.number, "a common factor, as MATLAB displays; use save -ascii -double");
    }
    const auto word = std::find_if_not(cells.texts.begin(), cells.texts.end(), parse_cell);
    title_line_ = line.number;
    title_flaw_ = flaw_of(word != cells.texts.end() ? *word : "");
    if (titles_ == 0 && line.text.front() == '{') {
      input_.refuse(line.number, "this looks like JSON, which comes as one file, not two");
    }
    if (++titles_ > most_title_lines) {
      finish();
    }
  }

  void add_row(LineNumber line, const Cells& cells) {
    const std::size_t first = labelled_ && !cells.texts.empty() ? 1 : 0;
    const std::size_t cols = cells.texts.size() - first;
    if (numbers.rows == 0) {
      numbers.cols = cols;
      first_line_ = line;
      indent_ = cells.indent;
      separator = cells.separator;
    }
    if (cols > longest_side_ || numbers.rows > longest_side_ ||
        numbers.values.size() > limits::matrix_entries) {
      input_.refuse(line, "the table is larger than the limit of " + std::to_string(longest_side_) +
                              " rows or columns");
    }
    for (std::size_t j = first; j < cells.texts.size(); ++j) {
      const auto value = parse_cell(cells.texts[j]);
      if (!value) {
        input_.refuse(line, "column " + std::to_string(cells.indent + j + 1) + ": " +
                                flaw_of(cells.texts[j]));
      }
      marks.see(cells.texts[j], cells.separator, line);
      numbers.values.push_back(*value);
    }
    if (cols != numbers.cols) {
      input_.refuse(line, "this row has " + counted(cols, "number") + ", but line " +
                              std::to_string(first_line_) + " has " + std::to_string(numbers.cols));
    }
    if (cells.separator != ' ' && cells.indent != indent_) {
      input_.refuse(line, "this row begins in another column than line " +
                              std::to_string(first_line_) + ", so a cell is empty");
    }
    ++numbers.rows;
  }

  TextInput& input_;
  std::size_t longest_side_;
  Cells previous_;
  bool labelled_ = false;
  LineNumber first_line_ = 0;
  std::size_t indent_ = 0;
  std::size_t titles_ = 0;
  LineNumber title_line_ = 0;  ///< The last line that was skipped, and why it was.
  std::string title_flaw_;
};

TableReader::TableReader(DecimalMark mark) : mark_(mark) {}
TableReader::~TableReader() = default;

Matrix TableReader::read_matrix(TextInput& input) {
  auto M = std::make_unique<Table>(input, mark_, limits::dense_rows);
  M->read(mark_ != DecimalMark::Comma);
  // Without labels, pandas still numbers the columns of both tables from 0.
  numbered_ = M->numbers.rows == M->numbers.cols + 1 && M->first_row_counts();
  if (numbered_) {
    M->drop_first_row();
  }
  if (M->numbers.rows != M->numbers.cols) {
    M->refuse_shape("M", "must be square");
  }
  M_ = std::move(M);
  return std::move(M_->numbers);
}

/// A column has no separators, so it cannot show what its commas are: "1,5" may be one number, or
/// a label and a number. It is one number where M was saved with decimal commas in mind.
Vector TableReader::read_vector(TextInput& input, std::size_t n, const std::string& M_name) {
  const DecimalMark M_mark = M_ ? M_->marks.certain_mark() : DecimalMark::Unknown;
  const bool decimal_commas = mark_ == DecimalMark::Comma || M_mark == DecimalMark::Comma ||
                              (M_ && M_->separator == ';' && M_mark != DecimalMark::Point);
  const std::size_t longest_side = std::max(n, limits::dense_rows);
  std::vector<TableLine> lines;
  std::size_t numeric_lines = 0;
  bool one_cell_a_line = true;
  for (TableLine line;
       lines.size() <= longest_side + most_title_lines && next_table_line(input, line);) {
    const Cells cells = split_cells(line.text, true);
    if (all_numbers(cells.texts)) {
      const auto whole = split_cells(line.text, false).texts;
      ++numeric_lines;
      one_cell_a_line =
          one_cell_a_line && cells.indent == 0 && whole.size() == 1 && all_numbers(whole);
    }
    lines.push_back(line);
  }
  const bool is_column = one_cell_a_line && numeric_lines == n;
  auto q = std::make_unique<Table>(input, mark_, longest_side);
  for (const TableLine& line : lines) {
    q->add(line, mark_ != DecimalMark::Comma && !(decimal_commas && is_column));
  }
  q->read(mark_ != DecimalMark::Comma);

  if (numbered_ && q->numbers.values.size() == n + q->numbers.cols && q->first_row_counts()) {
    q->drop_first_row();
  }
  if (q->numbers.values.size() != n || (q->numbers.rows != 1 && q->numbers.cols != 1)) {
    q->refuse_shape("q",
                    "must be one row or one column of " + std::to_string(n) + " to fit " + M_name);
  }
  q_ = std::move(q);
  return std::move(q_->numbers.values);
}

void TableReader::confirm_marks() const {
  if (M_) {
    M_->marks.confirm(q_ ? q_->marks.certain_mark() : DecimalMark::Unknown);
  }
  if (q_) {
    q_->marks.confirm(M_ ? M_->marks.certain_mark() : DecimalMark::Unknown);
  }
}

}  // namespace abut::cli
