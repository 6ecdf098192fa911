// How the images print tables and verdicts.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <initializer_list>

#include "platform.h"

namespace abut::test {

/// A Markdown table with aligned columns, so that it reads in a terminal and in the manual.
template <std::size_t Columns>
class Table {
 public:
  struct Column {
    const char* title;
    int width = 0;  ///< Of a column of text. One of numbers is as wide as its title.
  };

  explicit Table(const std::array<Column, Columns>& columns) : columns_(columns) {
    for (const Column& column : columns_) {
      cell(column.title);
    }
    for (const Column& column : columns_) {
      platform_print("| ");
      repeat("-", width(column) - 1);
      platform_print(column.width == 0 ? ": " : "- ");
    }
    platform_print("|\n");
  }

  template <class... Cells>
  void row(Cells... cells) {
    static_assert(sizeof...(Cells) == Columns);
    (cell(cells), ...);
  }

 private:
  static int length(const char* text) { return static_cast<int>(std::strlen(text)); }
  static int width(const Column& column) { return std::max(column.width, length(column.title)); }
  static void repeat(const char* text, int count) {
    for (int i = 0; i < count; ++i) {
      platform_print(text);
    }
  }

  void cell(const char* text) {
    platform_print("| ");
    platform_print(text);
    repeat(" ", width(columns_[next_]) - length(text));
    end_cell();
  }

  void cell(std::int64_t number) {
    int digits = number < 0 ? 2 : 1;
    for (std::int64_t rest = number / 10; rest != 0; rest /= 10) {
      ++digits;
    }
    platform_print("| ");
    repeat(" ", width(columns_[next_]) - digits);
    platform_print_number(number);
    end_cell();
  }

  void end_cell() {
    next_ = (next_ + 1) % Columns;
    platform_print(next_ == 0 ? " |\n" : " ");
  }

  std::array<Column, Columns> columns_;
  std::size_t next_ = 0;
};

/// Collects failed checks until the table is complete.
class Verdict {
 public:
  void at_most(std::int64_t value, std::int64_t limit, const char* who, const char* what) {
    if (value > limit) {
      failures_[std::min(count_++, failures_.size() - 1)] = {value, limit, who, what};
    }
  }

  /// Prints the failures, and gives the exit status.
  [[nodiscard]] int conclude() const {
    for (std::size_t i = 0; i < std::min(count_, failures_.size()); ++i) {
      const Failure& failure = failures_[i];
      for (const char* text : {"FAILED: ", failure.who, ": ", failure.what, " is "}) {
        platform_print(text);
      }
      platform_print_number(failure.value);
      platform_print(", above ");
      platform_print_number(failure.limit);
      platform_print("\n");
    }
    return count_ == 0 ? 0 : 1;
  }

 private:
  struct Failure {
    std::int64_t value;
    std::int64_t limit;
    const char* who;
    const char* what;
  };
  std::array<Failure, 64> failures_{};
  std::size_t count_ = 0;
};

/// The mean and the worst of some counts.
struct Tally {
  void add(std::int64_t value) {
    ++count;
    sum += value;
    worst = std::max(worst, value);
  }
  [[nodiscard]] std::int64_t mean() const { return count == 0 ? 0 : (sum + count - 1) / count; }

  std::int64_t count = 0;
  std::int64_t sum = 0;
  std::int64_t worst = 0;
};

/// The counter's advance over action(), less what reading it takes.
template <class Action>
std::int64_t count(Action action) {
  platform_counter_restart();
  const std::int64_t reading = platform_counter_read();
  platform_counter_restart();
  action();
  return platform_counter_read() - reading;
}

}  // namespace abut::test
