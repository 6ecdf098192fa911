#include "cli/read/field_values.hpp"

#include <algorithm>
#include <cmath>

#include "cli/read/limits.hpp"
#include "cli/read/number.hpp"

namespace abut::cli {
namespace {

constexpr auto npos = std::string::npos;

bool is_whole_below(double value, std::size_t end) {
  return value >= 0 && value < static_cast<double>(end) && value == std::floor(value);
}

}  // namespace

Value* FieldValues::locate(const std::string& path) const {
  const std::size_t dot = path.find('.');
  const auto entry = fields_.by_key.find(path.substr(0, dot));
  if (entry == fields_.by_key.end()) {
    return nullptr;
  }
  Field& field = entry->second;
  if (dot == npos) {
    return &field;
  }
  const auto part = field.parts.find(path.substr(dot + 1));
  return part != field.parts.end() ? &part->second : nullptr;
}

Value* FieldValues::find(const std::string& path) const {
  Value* value = locate(path);
  if (value != nullptr && value->repeated_line != 0) {
    fields_.refuse(value->repeated_line, "the key " + in_quotes(path) + " comes twice");
  }
  return value == nullptr || value->is_null() || value->is_empty() ? nullptr : value;
}

bool FieldValues::is_object(const std::string& path) const {
  const Value* value = find(path);
  return value != nullptr && value->flaw == is_an_object && value->numbers.empty() &&
         !fields_.by_key.at(path.substr(0, path.find('.'))).parts.empty();
}

void FieldValues::refuse(const std::string& path, const std::string& cause) const {
  const Value* value = locate(path);
  fields_.refuse(value != nullptr ? value->line : fields_.line, printable(path) + " " + cause);
}

void FieldValues::check_parts(const std::string& path, std::initializer_list<const char*> needed,
                              const std::string& optional, const std::string& form) const {
  const std::size_t dot = path.find('.');
  const std::string prefix = dot == npos ? "" : path.substr(dot + 1) + ".";
  for (const auto& part : fields_.by_key.at(path.substr(0, dot)).parts) {
    const std::string name =
        part.first.rfind(prefix, 0) == 0 ? part.first.substr(prefix.size()) : ".";
    if (name.find('.') == npos && name != optional &&
        std::find(needed.begin(), needed.end(), name) == needed.end()) {
      refuse(path, "has the unknown key " + in_quotes(name) + "; " + form);
    }
  }
  for (const char* name : needed) {
    if (!is_written(path + "." + name)) {
      refuse(path, "lacks the key " + in_quotes(name) + "; " + form);
    }
  }
}

std::optional<std::string> FieldValues::text(const std::string& path) const {
  const Value* value = find(path);
  if (value != nullptr && !value->text) {
    refuse(path, "must be a single value, not an array or an object");
  }
  return value != nullptr ? value->text : std::nullopt;
}

Vector FieldValues::take_numbers(const std::string& path, std::optional<double> null_means) {
  Value& value = *find(path);
  if (!value.flaw.empty()) {
    fields_.refuse(value.flaw_line, printable(path) + " " + value.flaw);
  }
  for (const std::size_t place : value.nulls) {
    if (!null_means) {
      fields_.refuse(value.first_null_line, path + " holds null where a number belongs");
    }
    value.numbers[place] = *null_means;
  }
  value.flaw = "is used twice";  // And not taken for empty from now on.
  return std::move(value.numbers);
}

Vector FieldValues::dense_vector(const std::string& path, std::optional<double> null_means) {
  const Value* value = find(path);
  if (value == nullptr) {
    return {};
  }
  Vector numbers = take_numbers(path, null_means);
  for (const Value::Row& row : value->rows) {
    if (value->rows.size() > 1 && row.size != 1) {
      refuse(path, "must be a vector, but is a matrix");
    }
  }
  return numbers;
}

Vector FieldValues::vector(const std::string& path, std::optional<double> null_means) {
  if (!is_object(path)) {
    return dense_vector(path, null_means);
  }
  const SparseMatrix m = triplets(path);
  if (m.rows > 1 && m.cols > 1) {
    refuse(path, "must be a vector, but is a matrix");
  }
  return dense_copy(m).values;
}

Vector FieldValues::vector_like(const std::string& path, std::size_t size,
                                const std::string& sized_by, std::optional<double> null_means) {
  Vector numbers = vector(path, null_means);
  if (!numbers.empty() && numbers.size() != size) {
    refuse(path, "has " + counted(numbers.size(), "number") + ", but " + sized_by + " has " +
                     std::to_string(size));
  }
  return numbers;
}

/// A flat array is taken only where it can be nothing but one row or one column.
Matrix FieldValues::dense_matrix(const std::string& path, std::size_t cols,
                                 const std::string& sized_by) {
  const Value* value = find(path);
  if (value == nullptr) {
    return {};
  }
  Matrix m{value->rows.size(), cols, take_numbers(path, std::nullopt)};
  if (value->depth < 2) {
    if (cols != 1 && m.values.size() != cols) {
      refuse(path, "must be an array of rows, such as [[2, 1], [1, 2]], each as long as " +
                       sized_by + ", which has " + counted(cols, "number"));
    }
    m.rows = m.values.size() / cols;
  }
  for (std::size_t i = 0; i < value->rows.size(); ++i) {
    if (const auto [size, line] = value->rows[i]; size != cols) {
      const std::string found = path + "[" + std::to_string(i) + "] has " + counted(size, "number");
      const std::string wanted = sized_by + " has " + std::to_string(cols);
      fields_.refuse(line, std::string(found).append(", but ").append(wanted));
    }
  }
  return m;
}

Matrix FieldValues::matrix(const std::string& path, std::size_t cols, const std::string& sized_by) {
  if (!is_object(path)) {
    return dense_matrix(path, cols, sized_by);
  }
  const SparseMatrix m = triplets(path);
  if (m.rows == 0) {
    return {};
  }
  if (m.cols != cols) {
    refuse(path, "has " + counted(m.cols, "column") + ", but " + sized_by + " has " +
                     counted(cols, "number"));
  }
  fields_.admit(path + ", which is needed as a dense matrix,", {m.rows, m.cols});
  return dense_copy(m);
}

Matrix FieldValues::dense_matrix(const std::string& path) {
  const Value* value = find(path);
  if (value == nullptr) {
    return {};
  }
  const std::size_t cols = value->rows.empty() ? value->numbers.size() : value->rows[0].size;
  return dense_matrix(path, cols, path + "[0]");
}

SparseMatrix FieldValues::sparse(const std::string& path) {
  if (is_object(path)) {
    return triplets(path);
  }
  const Matrix dense = dense_matrix(path);
  const std::size_t cols = dense.cols;
  if (cols > limits::sparse_rows) {
    refuse(path, "has more than the limit of " + counted(limits::sparse_rows, "column"));
  }
  SparseMatrix m{dense.rows, dense.cols, {}, {}, {}};
  for (std::size_t k = 0; k < dense.values.size(); ++k) {
    if (dense.values[k] != 0) {
      m.row.push_back(static_cast<int>(k / cols));
      m.col.push_back(static_cast<int>(k % cols));
      m.value.push_back(dense.values[k]);
    }
  }
  return m;
}

SparseMatrix FieldValues::triplets(const std::string& path) {
  check_parts(path, {"rows", "cols", "row", "col", "value"}, "",
              "a sparse matrix has rows, cols, row, col and value");
  SparseMatrix m;
  m.rows = side(path + ".rows");
  m.cols = side(path + ".cols");
  m.value = dense_vector(path + ".value");
  m.row = indices(path + ".row", m.value.size(), m.rows);
  m.col = indices(path + ".col", m.value.size(), m.cols);
  return m;
}

std::size_t FieldValues::side(const std::string& path) {
  const Vector numbers = dense_vector(path);
  if (numbers.size() != 1 || !is_whole_below(numbers[0], limits::sparse_rows + 1)) {
    refuse(path, "must be one whole number, from 0 to the limit of " +
                     std::to_string(limits::sparse_rows));
  }
  return static_cast<std::size_t>(numbers[0]);
}

std::vector<int> FieldValues::indices(const std::string& path, std::size_t count,
                                      std::size_t side) {
  const Vector numbers = dense_vector(path);
  if (numbers.size() != count) {
    refuse(path, "has " + counted(numbers.size(), "number") + ", but the matrix has " +
                     counted(count, "value"));
  }
  std::vector<int> whole(count);
  for (std::size_t k = 0; k < count; ++k) {
    if (!is_whole_below(numbers[k], side)) {
      refuse(path, "holds " + exact_text(numbers[k]) + ", but indices are whole, count from 0 " +
                       "and here stay below " + std::to_string(side));
    }
    whole[k] = static_cast<int>(numbers[k]);
  }
  return whole;
}

}  // namespace abut::cli
