#include "cli/read/fields.hpp"

#include <algorithm>
#include <cmath>

#include "cli/read/limits.hpp"

namespace abut::cli {
namespace {

Value value_of(StoredArray array) {
  const Shape& shape = array.shape;
  Value value;
  if (array.text) {
    value.text = is_utf8(*array.text) ? *array.text : printable(*array.text);
    value.flaw = "holds text where numbers belong";
  } else if (std::count(shape.begin(), shape.end(), 0) > 0) {
    value.depth = 1;
  } else if (!array.flaw.empty() || shape.size() > 2) {
    const auto sides = std::count_if(shape.begin(), shape.end(), [](auto n) { return n > 1; });
    value.depth = static_cast<int>(std::min<std::ptrdiff_t>(sides, 2));
    value.flaw = array.flaw.empty() ? "has " + counted(shape.size(), "dimension") : array.flaw;
  } else {
    value.depth = static_cast<int>(shape.size());
    value.numbers = std::move(array.numbers);
    if (shape.size() == 2) {
      value.rows.assign(shape[0], {shape[1], 0});
    }
  }
  return value;
}

}  // namespace

void Fields::add(StoredArray array) {
  const std::string key = array.key;
  const std::string part = array.part;
  const auto [entry, is_new] = by_key.try_emplace(key);
  Field& field = entry->second;
  if (std::max(by_key.size(), field.parts.size()) > limits::keys) {
    refuse(0, "the file has more than the limit of " + counted(limits::keys, "array"));
  }
  if (part.empty() ? !is_new : field.parts.count(part) != 0) {
    refuse(0, "the array " + in_quotes(key) + " comes twice");
  }
  if (part.empty()) {
    static_cast<Value&>(field) = value_of(std::move(array));
    return;
  }
  field.depth = 2;
  field.flaw = is_an_object;
  if (const std::size_t dot = part.find('.'); dot != std::string::npos) {
    field.parts[part.substr(0, dot)].flaw = is_an_object;
  }
  field.parts[part] = value_of(std::move(array));
}

void Fields::add(std::vector<StoredArray> parts) {
  for (StoredArray& part : parts) {
    add(std::move(part));
  }
}

std::size_t Fields::admit(const std::string& name, const Shape& shape) {
  double size = 1;
  std::string sides;
  for (const std::size_t side : shape) {
    size *= static_cast<double>(side);
    sides += (sides.empty() ? "" : " by ") + std::to_string(side);
  }
  if (!(size <= limits::matrix_entries)) {
    refuse(0, printable(name, 40) + " has " + printable(sides, 60) + " entries, more than the " +
                  "limit of " + std::to_string(limits::matrix_entries) + " (a dense M of " +
                  counted(limits::dense_rows, "row") + ")");
  }
  if (shape.size() == 2 && shape[0] > limits::sparse_rows) {
    refuse(0, printable(name, 40) + " has more than the limit of " +
                  counted(limits::sparse_rows, "row"));
  }
  admit_numbers(static_cast<std::size_t>(size), 0);
  return static_cast<std::size_t>(size);
}

void Fields::admit_numbers(std::size_t count, LineNumber at) {
  admitted += count;
  if (admitted > limits::problem_numbers) {
    refuse(at,
           "the problem has more than the limit of " + counted(limits::problem_numbers, "number"));
  }
}

void store_by_rows(StoredArray& array) {
  if (array.shape.size() != 2 || array.numbers.empty()) {
    return;
  }
  const std::size_t rows = array.shape[0];
  const std::size_t cols = array.shape[1];
  Vector by_rows(array.numbers.size());
  for (std::size_t k = 0; k < by_rows.size(); ++k) {
    by_rows[k] = array.numbers[k / cols + k % cols * rows];
  }
  array.numbers = std::move(by_rows);
}

std::vector<StoredArray> sparse_parts(const std::string& key, const std::string& part, double rows,
                                      double cols, Vector row, Vector col, Vector value) {
  std::vector<StoredArray> parts;
  const auto add = [&](const std::string& name, Vector numbers) {
    const Shape shape{numbers.size()};
    parts.push_back(
        {key, part.empty() ? name : part + "." + name, shape, std::move(numbers), {}, {}});
  };
  add("rows", {rows});
  add("cols", {cols});
  add("row", std::move(row));
  add("col", std::move(col));
  add("value", std::move(value));
  return parts;
}

std::optional<Vector> expand_starts(const Vector& starts, double count, std::size_t entries) {
  if (!(count >= 0 && count < static_cast<double>(starts.size())) || starts[0] != 0) {
    return std::nullopt;
  }
  Vector indices;
  for (std::size_t i = 0; i < static_cast<std::size_t>(count); ++i) {
    const double end = starts[i + 1];
    if (end < starts[i] || end > static_cast<double>(entries) || end != std::floor(end)) {
      return std::nullopt;
    }
    indices.resize(static_cast<std::size_t>(end), static_cast<double>(i));
  }
  return indices;
}

}  // namespace abut::cli
