#include "cli/read/array_literal.hpp"

#include <cctype>

#include "cli/read/limits.hpp"
#include "cli/read/number.hpp"

namespace abut::cli {
namespace {

constexpr auto npos = std::string_view::npos;
constexpr int end = TextInput::end;
constexpr std::size_t longest_preamble = 4096;

/// Where the opening bracket is, or npos.
std::size_t find_bracket(std::string_view text) {
  constexpr const char* blanks = " \t\n";
  std::size_t at = text.find_first_not_of(blanks);
  while (at != npos && std::string_view("#%/`").find(text[at]) != npos) {
    at = text.find_first_not_of(blanks, text.find('\n', at));
  }
  for (char last = '='; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '[') {
      return last == '=' || last == '(' ? at : npos;
    }
    if (std::isalnum(static_cast<unsigned char>(c)) == 0 &&
        std::string_view("_.=( \t\n").find(c) == npos) {
      break;
    }
    last = std::isspace(static_cast<unsigned char>(c)) != 0 ? last : c;
  }
  return npos;
}

class LiteralReader {
 public:
  explicit LiteralReader(TextInput& input) : input_(input) {}

  Matrix read() {
    for (std::size_t left = find_bracket(input_.ahead(longest_preamble)) + 1; left > 0; --left) {
      input_.get();
    }
    while (depth_ > 0) {
      step(take());
    }
    for (int c = take(); c != end; c = take()) {
      if (std::isspace(c) == 0 && c != ';' && c != ')') {
        input_.refuse("more follows the ] that closes the array; give one array and nothing else");
      }
    }
    return std::move(matrix_);
  }

 private:
  /// The next character that is not in a comment.
  int take() {
    const int c = input_.get();
    const bool after_blank = std::exchange(after_blank_, std::isspace(c) != 0 || c == ';');
    if (c != '#' && c != '`' && (c != '%' || !after_blank) && (c != '/' || input_.peek() != '/')) {
      return c;
    }
    while (input_.peek() != '\n' && input_.get() != end) {
    }
    return ' ';
  }

  void step(int c) {
    if (c == end) {
      input_.refuse("the file ends before the ] that closes its array");
    }
    if (std::isspace(c) == 0 && std::string_view("[],;").find(static_cast<char>(c)) == npos) {
      word_ += static_cast<char>(c);
      if (word_.size() > limits::token_bytes) {
        end_number();
      }
      return;
    }
    end_number();
    if (c == ',' && std::exchange(after_comma_, true)) {
      input_.refuse("a number is missing before a comma");
    }
    if (c == '[') {
      if (++depth_ > 2 || row_size_ > 0 || (matrix_.rows > 0 && !nested_)) {
        input_.refuse("the array is nested too deeply, or mixes numbers and rows");
      }
      nested_ = true;
    }
    // MATLAB ends a row with the line, where a flat array in JSON goes on after its comma.
    if (c == ']' || c == ';' || (c == '\n' && !nested_ && !after_comma_)) {
      end_row();
      depth_ -= c == ']' ? 1 : 0;
    }
  }

  void end_number() {
    if (word_.empty()) {
      return;
    }
    const bool quoted = word_.size() > 2 && word_.front() == '"' && word_.back() == '"';
    word_ = quoted ? word_.substr(1, word_.size() - 2) : word_;
    const auto value = parse_real(word_);
    if (!value || word_.size() > limits::token_bytes) {
      input_.refuse(in_quotes(word_) + " is not a number");
    }
    if (nested_ && depth_ == 1) {
      input_.refuse("the array mixes numbers and rows");
    }
    if (matrix_.values.size() == limits::matrix_entries) {
      input_.refuse("the array has more than the limit of " +
                    counted(limits::matrix_entries, "number"));
    }
    matrix_.values.push_back(*value);
    ++row_size_;
    word_.clear();
    after_comma_ = false;
  }

  void end_row() {
    if (row_size_ == 0) {
      return;
    }
    if (matrix_.rows > 0 && row_size_ != matrix_.cols) {
      input_.refuse("row " + std::to_string(matrix_.rows + 1) + " has " +
                    counted(row_size_, "number") + ", but the first has " +
                    std::to_string(matrix_.cols));
    }
    matrix_.cols = std::exchange(row_size_, 0);
    ++matrix_.rows;
    after_comma_ = false;
  }

  TextInput& input_;
  Matrix matrix_;
  std::string word_;
  std::size_t row_size_ = 0;
  int depth_ = 1;
  bool nested_ = false;
  bool after_comma_ = true;  ///< Or at the start, where none may come either.
  bool after_blank_ = true;
};

}  // namespace

bool begins_array_literal(TextInput& input) {
  return find_bracket(input.ahead(longest_preamble)) != npos;
}

Matrix read_array_literal(TextInput& input) {
  return LiteralReader(input).read();
}

}  // namespace abut::cli
