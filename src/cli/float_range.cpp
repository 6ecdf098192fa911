#include "cli/float_range.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "cli/read/number.hpp"

namespace abut::cli {
namespace {

constexpr double least_normal = static_cast<double>(std::numeric_limits<float>::min());

bool overflows(double value) {
  return std::isfinite(value) && std::isinf(static_cast<float>(value));
}

/// A float's own subnormals, as a log may hold, lose nothing.
bool underflows(double value) {
  return std::abs(value) < least_normal && static_cast<double>(static_cast<float>(value)) != value;
}

bool gives_scale(double value) {
  return std::isfinite(value) && std::abs(value) >= least_normal;
}

void note(std::string& first, const std::string& name, std::size_t index, double value) {
  if (first.empty()) {
    first = name + "[" + std::to_string(index) + "] = " + exact_text(value);
  }
}

/// `open_side` is the sign for which infinity means "no limit", or 0.
void check(FloatLoss& loss, const std::string& name, const double* values, std::size_t size,
           double open_side = 0) {
  const bool has_scale = std::any_of(values, values + size, gives_scale);
  for (std::size_t i = 0; i < size; ++i) {
    if (overflows(values[i])) {
      note(values[i] * open_side > 0 ? loss.slight : loss.ruinous, name, i, values[i]);
    } else if (underflows(values[i])) {
      note(has_scale ? loss.slight : loss.ruinous, name, i, values[i]);
    }
  }
}

void check(FloatLoss& loss, const std::string& name, const Vector& values, double open_side = 0) {
  check(loss, name, values.data(), values.size(), open_side);
}

void check(FloatLoss& loss, const std::string& name, const Matrix& matrix) {
  for (std::size_t i = 0; i < matrix.rows; ++i) {
    check(loss, name + "[" + std::to_string(i) + "]", matrix.values.data() + i * matrix.cols,
          matrix.cols);
  }
}

void check(FloatLoss& loss, const std::string& name, const SparseMatrix& matrix) {
  std::vector<bool> has_scale(matrix.rows);
  const auto row_of = [&matrix](std::size_t k) { return static_cast<std::size_t>(matrix.row[k]); };
  for (std::size_t k = 0; k < matrix.value.size(); ++k) {
    has_scale[row_of(k)] = has_scale[row_of(k)] || gives_scale(matrix.value[k]);
  }
  for (std::size_t k = 0; k < matrix.value.size(); ++k) {
    if (const double value = matrix.value[k]; overflows(value) || underflows(value)) {
      note(underflows(value) && has_scale[row_of(k)] ? loss.slight : loss.ruinous, name, k, value);
    }
  }
}

}  // namespace

FloatLoss loss_in_float(const Problem& problem) {
  const bool is_program = problem.kind == Kind::Program;
  FloatLoss loss;
  check(loss, is_program ? "H" : problem.kind == Kind::Banded ? "bands" : "M", problem.M);
  check(loss, problem.kind == Kind::Sparse ? "M.value" : "M.J.value", problem.sparse);
  check(loss, "M.mass.value", problem.mass);
  check(loss, "M.compliance", problem.compliance);
  check(loss, is_program ? "c" : "q", problem.q);
  check(loss, "lo", problem.lo, -1);
  check(loss, "hi", problem.hi, 1);
  check(loss, "mu", problem.mu);
  check(loss, "A", problem.A);
  check(loss, "b", problem.b);
  check(loss, "G", problem.G);
  check(loss, "h", problem.h, 1);
  check(loss, "l", problem.l, -1);
  check(loss, "penalties", problem.penalties, 1);
  return loss;
}

}  // namespace abut::cli
