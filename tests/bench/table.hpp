// Markdown tables that also read well on a terminal.
#pragma once

#include <ostream>
#include <string>
#include <vector>

namespace abut::bench {

class Table {
 public:
  using Row = std::vector<std::string>;

  /// The first `text_columns` are set to the left and the rest, as numbers, to the right.
  explicit Table(Row header, std::size_t text_columns = 1);

  /// A short row is filled with empty cells.
  void add(Row row);

  /// Ends with a blank line.
  friend std::ostream& operator<<(std::ostream& out, const Table& table);

 private:
  std::vector<Row> rows_;
  std::size_t text_columns_;
};

/// Three digits, or all those before the point: 0.0123, 1.23, 12,346.
std::string figure(double value);

/// With commas between the thousands.
std::string whole(long long value);

inline std::string microseconds(double seconds) {
  return figure(seconds * 1e6);
}

}  // namespace abut::bench
