// A problem as a file gives it. The readers see to it that all its sizes agree.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "abut/abut.h"

namespace abut::cli {

using Vector = std::vector<double>;  ///< Empty if the file does not give it.

struct Matrix {
  std::size_t rows = 0;
  std::size_t cols = 0;
  Vector values;  ///< Row by row.
};

/// Entries at the same place add up.
struct SparseMatrix {
  std::size_t rows = 0;
  std::size_t cols = 0;
  std::vector<int> row, col;
  Vector value;
};

inline Matrix dense_copy(const SparseMatrix& m) {
  Matrix dense{m.rows, m.cols, Vector(m.rows * m.cols)};
  for (std::size_t k = 0; k < m.value.size(); ++k) {
    const auto row = static_cast<std::size_t>(m.row[k]);
    dense.values[row * m.cols + static_cast<std::size_t>(m.col[k])] += m.value[k];
  }
  return dense;
}

/// Indexed by abut_method.
constexpr std::array<std::string_view, 7> method_names{
    "default", "lemke", "full-newton", "pgip", "homogeneous", "semismooth-newton", "qpcomp"};

constexpr std::string_view name_of(abut_method method) {
  return method_names[static_cast<std::size_t>(method)];
}

constexpr std::optional<abut_method> method_named(std::string_view name) {
  for (std::size_t i = 0; i < method_names.size(); ++i) {
    if (method_names[i] == name) {
      return static_cast<abut_method>(i);
    }
  }
  return std::nullopt;
}

/// What a log or the command line asks for.
struct Choices {
  std::optional<abut_method> method;
  std::optional<bool> in_float;
  std::optional<double> tolerance;
  std::optional<int> max_iterations;
  std::optional<std::int64_t> max_work;
  bool cold = false;
  bool active_set_only = false;
};

enum class Kind { Dense, Banded, Sparse, Delassus, Program };

struct Problem {
  Kind kind = Kind::Dense;
  std::optional<std::string> name;
  std::int64_t line = 0;  ///< Where it begins; 0 unless the file is JSON.

  Matrix M;  ///< Or its bands, or a program's H.
  Vector q;  ///< Or a program's c.
  Vector lo, hi, mu, guess;
  std::vector<int> findex;

  SparseMatrix sparse;  ///< M, or the J of M = J mass^-1 J' + diag(compliance).
  SparseMatrix mass;
  Vector compliance;

  Matrix A, G;  ///< Of a program: A x = b and l <= G x <= h.
  Vector b, l, h, penalties;
  Vector multipliers;     ///< Their guess.
  bool prepared = false;  ///< A log says that the matrices were prepared before the solve.

  Choices logged;
};

}  // namespace abut::cli
