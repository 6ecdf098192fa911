// How the command line says that it cannot use something, or uses only part of it.
#pragma once

#include <cstdint>
#include <functional>
#include <set>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

#include "cli/printable.hpp"

namespace abut::cli {

using LineNumber = std::int64_t;  ///< From 1; 0 in a file that has no lines.

/// A file or an argument that cannot be used. The message is printable and names the cause.
class Refusal : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// For a message: printable, short and in quotation marks.
inline std::string in_quotes(std::string_view text) {
  return '"' + printable(text, 40) + '"';
}

/// "1 row", "2 rows".
inline std::string counted(std::size_t count, const std::string& noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

inline std::string place(const std::string& file, LineNumber line) {
  return line == 0 ? file : file + ": line " + std::to_string(line);
}

[[noreturn]] inline void refuse_without(const std::string& file, const std::string& format,
                                        const std::string& library, const std::string& package) {
  throw Refusal(file + ": this abut was built without " + library + ", which " + format +
                " needs; install " + package + " (Debian's name) and build again");
}

using Warn = std::function<void(const std::string& message)>;

/// More of a kind would say nothing new, and would need memory.
constexpr std::size_t most_warnings = 20;

/// Warns once about each subject.
class Warnings {
 public:
  explicit Warnings(Warn warn) : warn_(std::move(warn)) {}

  void add(const std::string& subject, const std::string& message) {
    if (subjects_.size() < most_warnings && subjects_.insert(subject).second) {
      warn_(message);
    }
  }

 private:
  Warn warn_;
  std::set<std::string> subjects_;
};

}  // namespace abut::cli
