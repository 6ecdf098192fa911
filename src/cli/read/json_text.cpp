#include "cli/read/json_text.hpp"

#include <cctype>
#include <cmath>

#include "cli/read/limits.hpp"
#include "cli/read/number.hpp"

namespace abut::cli {
namespace {

constexpr int end = TextInput::end;

bool is_in_word(int c) {
  return std::isalnum(c) != 0 || c == '+' || c == '-' || c == '.';
}

}  // namespace

bool JsonText::find_problem() {
  in_log_ = false;
  input_.begin_problem();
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
    } else if (c == 0xEF && input_.looking_at("\xBB\xBF")) {
      input_.get();  // The byte-order mark of a file that was appended.
      input_.get();
    } else if (std::isspace(c) == 0 && c != ',') {
      std::string found(1, static_cast<char>(c));
      while (found.size() < 60 && input_.peek() != '\n' && input_.peek() != end &&
             !input_.looking_at(log_start)) {
        found += static_cast<char>(input_.get());
      }
      input_.refuse("expected a JSON object such as {\"M\": [[2]], \"q\": [-1]}, but found " +
                    in_quotes(found) + "; arrays and tables of numbers come as two files, M and q");
    }
  }
  return true;
}

void JsonText::begin_problem() {
  input_.begin_problem();
  in_log_ = input_.looking_at(log_start);
  token_.assign(1, static_cast<char>(input_.get()));
  next_ = 0;
  expects_value_ = false;
}

/// A log that was cut off ends where the next begins, so that the next is not lost.
/// Only a problem that is no log may hold one, in a comment or as a value.
int JsonText::take(bool may_hold_log) {
  const bool ends = (in_log_ || !may_hold_log) && input_.peek() == '{';
  return ends && input_.looking_at(log_start) ? end : input_.get();
}

void JsonText::skip_comment(int first) {
  const LineNumber start = input_.line();
  if (first == '/' && input_.peek() == '*') {
    take(true);
    for (int c = take(true); c != '*' || input_.peek() != '/'; c = take(true)) {
      if (c == end) {
        input_.refuse(start, "the comment that begins here is never closed");
      }
    }
    take(true);
    return;
  }
  if (first == '/' && input_.peek() != '/') {
    input_.refuse("a stray /; JSON has no fractions, so write the value as a decimal number");
  }
  while (input_.peek() != '\n' && take(true) != end) {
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
    const int c = take(false);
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
    const int c = take(expects_value_);
    if (c == end) {
      return end;
    }
    if (std::isspace(c) == 0 && c != '#' && c != '/') {
      expects_value_ = c == ':' || c == ',' || c == '[';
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
  }
  return static_cast<unsigned char>(token_[next_]);
}

}  // namespace abut::cli
