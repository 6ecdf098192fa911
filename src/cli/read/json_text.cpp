#include "cli/read/json_text.hpp"

#include <cctype>
#include <cmath>

#include "cli/printable.hpp"
#include "cli/read/limits.hpp"
#include "cli/read/number.hpp"

namespace abut::cli {
namespace {

constexpr int end = TextInput::end;

bool is_in_word(int c) {
  return std::isalnum(c) != 0 || c == '+' || c == '-' || c == '.';
}

bool is_utf8(std::string_view text) {
  while (!text.empty() && first_character(text).bytes != 0) {
    text.remove_prefix(first_character(text).bytes);
  }
  return text.empty();
}

}  // namespace

bool JsonText::find_problem() {
  problem_bytes_ = 0;
  while (input_.peek() != '{') {
    const int c = input_.get();
    if (c == end) {
      if (in_array_) {
        input_.refuse("the file ends before the ] that closes its array of problems");
      }
      return false;
    }
    if (c == '#' || c == '/' || (c == '`' && input_.peek() == '`')) {
      skip_comment(c);
    } else if (c == (in_array_ ? ']' : '[')) {
      in_array_ = !in_array_;
    } else if (c == 0xEF && input_.get() == 0xBB && input_.get() == 0xBF) {
      continue;  // The byte-order mark of a file that was appended.
    } else if (std::isspace(c) == 0 && c != ',') {
      std::string found(1, static_cast<char>(c));
      while (found.size() < 60 && input_.peek() != '\n' && input_.peek() != end) {
        found += static_cast<char>(input_.get());
      }
      input_.refuse("expected a JSON object such as {\"M\": [[2]], \"q\": [-1]}, but found " +
                    in_quotes(found) + "; tables of numbers come as two files, M and q");
    }
  }
  return true;
}

void JsonText::skip_comment(int first) {
  const LineNumber start = input_.line();
  if (first == '/' && input_.peek() == '*') {
    input_.get();
    for (int c = input_.get(); c != '*' || input_.peek() != '/'; c = input_.get()) {
      if (c == end) {
        input_.refuse(start, "the comment that begins here is never closed");
      }
    }
    input_.get();
    return;
  }
  if (first == '/' && input_.peek() != '/') {
    input_.refuse("a stray /; JSON has no fractions, so write the value as a decimal number");
  }
  while (input_.peek() != '\n' && input_.peek() != end) {
    input_.get();
  }
}

void JsonText::keep(int c) {
  if (token_.size() > limits::token_bytes) {
    input_.refuse("a value is longer than the limit of " + counted(limits::token_bytes, "byte"));
  }
  token_ += static_cast<char>(c);
}

void JsonText::read_string() {
  for (bool escaped = false, closed = false; !closed;) {
    const int c = input_.get();
    if (c == end || c == '\n') {
      input_.refuse("the line ends within the string that begins " + in_quotes(token_.substr(1)));
    }
    keep(c);
    closed = c == '"' && !escaped;
    escaped = c == '\\' && !escaped;
  }
  if (!is_utf8(token_)) {
    input_.refuse("the text " + printable(token_, 40) +
                  " is in an unknown encoding; save the file as UTF-8");
  }
}

void JsonText::read_word() {
  while (is_in_word(input_.peek())) {
    keep(input_.get());
  }
  // The parser refuses 1e999 too. No number without one of these letters overflows in practice.
  if (token_.find_first_of("eEnN") != std::string::npos) {
    if (const auto value = parse_real(token_); value && !std::isfinite(*value)) {
      token_ = '"' + token_ + '"';
    }
  }
}

int JsonText::peek() {
  if (next_ == token_.size()) {
    const int c = input_.get();
    if (c == end) {
      return end;
    }
    next_ = 0;
    token_.assign(1, static_cast<char>(c));
    if (c == '"') {
      read_string();
    } else if (is_in_word(c)) {
      read_word();
    } else if (c == '#' || c == '/') {
      skip_comment(c);
      token_ = " ";
    }
    problem_bytes_ += token_.size();
    if (problem_bytes_ > limits::problem_bytes) {
      input_.refuse("the problem is above the limit of " + counted(limits::problem_bytes, "byte"));
    }
  }
  return static_cast<unsigned char>(token_[next_]);
}

}  // namespace abut::cli
