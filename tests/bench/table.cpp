#include "bench/table.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <sstream>

namespace abut::bench {
namespace {

/// In characters, for UTF-8 text.
std::size_t length(const std::string& text) {
  return static_cast<std::size_t>(std::count_if(text.begin(), text.end(), [](char byte) {
    return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U;
  }));
}

}  // namespace

Table::Table(Row header, std::size_t text_columns)
    : rows_{std::move(header)}, text_columns_(text_columns) {}

void Table::add(Row row) {
  row.resize(rows_.front().size());
  rows_.push_back(std::move(row));
}

std::ostream& operator<<(std::ostream& out, const Table& table) {
  std::vector<std::size_t> widths(table.rows_.front().size(), 3);
  for (const Table::Row& row : table.rows_) {
    for (std::size_t c = 0; c < widths.size(); ++c) {
      widths[c] = std::max(widths[c], length(row[c]));
    }
  }
  Table::Row rule;
  for (std::size_t c = 0; c < widths.size(); ++c) {
    rule.push_back(std::string(widths[c] - 1, '-') + (c < table.text_columns_ ? '-' : ':'));
  }
  std::vector<Table::Row> lines = table.rows_;
  lines.insert(lines.begin() + 1, rule);
  for (const Table::Row& line : lines) {
    for (std::size_t c = 0; c < widths.size(); ++c) {
      const std::string gap(widths[c] - length(line[c]), ' ');
      out << "| " << (c < table.text_columns_ ? line[c] + gap : gap + line[c]) << ' ';
    }
    out << "|\n";
  }
  return out << '\n';
}

std::string figure(double value) {
  const double size = std::abs(value);
  if (size >= 99.95 && size < 1e18) {
    return whole(std::llround(value));
  }
  std::ostringstream text;
  text << std::showpoint << std::setprecision(3) << value;
  return text.str();
}

std::string whole(long long value) {
  std::string text = std::to_string(value);
  const std::size_t first = value < 0 ? 1 : 0;
  for (std::size_t end = text.size(); end > first + 3; end -= 3) {
    text.insert(end - 3, ",");
  }
  return text;
}

}  // namespace abut::bench
