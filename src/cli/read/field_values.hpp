// Takes vectors and matrices out of fields, and refuses a value that is not what is asked for.
#pragma once

#include <initializer_list>
#include <optional>
#include <string>

#include "cli/read/fields.hpp"

namespace abut::cli {

/// A path is a key, or names a part of one, as "M.J.rows" does. Each value can be taken once.
class FieldValues {
 public:
  explicit FieldValues(Fields& fields) : fields_(fields) {}

  /// Even as null or empty.
  [[nodiscard]] bool is_written(const std::string& path) const { return locate(path) != nullptr; }
  /// Null for a value that is absent, null or empty.
  [[nodiscard]] Value* find(const std::string& path) const;
  [[nodiscard]] bool has(const std::string& path) const { return find(path) != nullptr; }
  [[nodiscard]] bool is_object(const std::string& path) const;

  /// The path must be written.
  [[noreturn]] void refuse(const std::string& path, const std::string& cause) const;
  /// The object must have all the `needed` parts, and no others but the `optional` one.
  void check_parts(const std::string& path, std::initializer_list<const char*> needed,
                   const std::string& optional, const std::string& form) const;

  [[nodiscard]] std::optional<std::string> text(const std::string& path) const;

  /// Takes a row or a column too, and a lone number, as MATLAB writes a vector of one.
  Vector vector(const std::string& path, std::optional<double> null_means = std::nullopt);
  /// Empty, or as long as the vector `sized_by`.
  Vector vector_like(const std::string& path, std::size_t size, const std::string& sized_by,
                     std::optional<double> null_means = std::nullopt);

  /// From a dense or a sparse matrix, either one.
  Matrix matrix(const std::string& path, std::size_t cols, const std::string& sized_by);
  SparseMatrix sparse(const std::string& path);
  /// As wide as its first row. A flat array is one row.
  Matrix dense_matrix(const std::string& path);

 private:
  [[nodiscard]] Value* locate(const std::string& path) const;
  Vector take_numbers(const std::string& path, std::optional<double> null_means);
  Vector dense_vector(const std::string& path, std::optional<double> null_means = std::nullopt);
  Matrix dense_matrix(const std::string& path, std::size_t cols, const std::string& sized_by);
  SparseMatrix triplets(const std::string& path);
  std::size_t side(const std::string& path);
  std::vector<int> indices(const std::string& path, std::size_t count, std::size_t side);

  Fields& fields_;
};

}  // namespace abut::cli
