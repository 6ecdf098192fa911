// M and q from tables of numbers, as MATLAB, NumPy and spreadsheets save them.
#pragma once

#include <memory>

#include "cli/problem.hpp"
#include "cli/read/text_input.hpp"

namespace abut::cli {

enum class DecimalMark { Unknown, Point, Comma };

/// Throws a Refusal unless the tables can be read in just one way. An unknown mark is found from
/// the numbers, of both tables where both M and q are one.
class TableReader {
 public:
  explicit TableReader(DecimalMark mark);
  ~TableReader();

  Matrix read_matrix(TextInput& input);
  /// `M_name` is the file that has the matrix of n rows.
  Vector read_vector(TextInput& input, std::size_t n, const std::string& M_name);
  /// Refuses a decimal mark that neither table has settled.
  void confirm_marks() const;

 private:
  class Table;

  DecimalMark mark_;
  std::unique_ptr<Table> M_, q_;
  bool numbered_ = false;  ///< M has a header of column numbers.
};

}  // namespace abut::cli
