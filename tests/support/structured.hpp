// The large problems of Andreani, Judice, Martinez and Patricio, and the iterations that their
// Tables 1 and 3 report.
#pragma once

#include <array>
#include <vector>

#include "support/problem.hpp"

namespace abut::test {

struct MurtyRow {
  int n;
  std::array<int, 4> iterations;  ///< With 0, 1, 2 and 3 quarters of the rows degenerate.
};
constexpr std::array<MurtyRow, 5> murty_table{{{2500, {20, 24, 27, 25}},
                                               {5000, {20, 30, 31, 28}},
                                               {7500, {20, 31, 31, 26}},
                                               {10'000, {20, 26, 31, 32}},
                                               {12'500, {20, 22, 32, 32}}}};

struct PentadiagonalRow {
  int n;
  int iterations;
};
constexpr std::array<PentadiagonalRow, 6> pentadiagonal_table{
    {{500, 32}, {1000, 41}, {2000, 53}, {3000, 61}, {4000, 67}, {5000, 72}}};

/// An Lcp that keeps its workspace, so that a benchmark times the solve alone.
class Structured {
 public:
  /// 1 on the diagonal and 2 below it, as an operator. q is 0 in the first rows, then -1.
  static Structured murty(int n, int degenerate_quarters);

  /// Rows of 1, -4, 6 + `stiffening`, -4, 1, as a band. q is the differences of random numbers.
  static Structured pentadiagonal(int n, int seed, double stiffening = 0);

  /// From a cold start, to 1e-6. The default method takes only the band.
  Result<double> solve(abut_method method);

  /// Of the last answer, recomputed in higher precision.
  [[nodiscard]] double residual() const;

  [[nodiscard]] std::size_t bytes() const { return workspace_.size(); }
  [[nodiscard]] const Vector& z() const { return z_; }

 private:
  template <class Method, class Matrix>
  Result<double> solve_by(const Matrix& matrix);

  Vector bands_;  ///< Empty for Murty's problem.
  Vector row_magnitudes_, q_, z_;
  std::vector<unsigned char> workspace_;
};

}  // namespace abut::test
