// A problem that owns its data, and a way to solve it with any method in either precision.
// Free of Eigen, so that tests which use it compile in a moment.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <string>
#include <vector>

#include "abut/abut.h"
#include "abut/result.hpp"
#include "support/compressed.hpp"

namespace abut::test {

constexpr double inf = std::numeric_limits<double>::infinity();

struct Problem {
  Problem() = default;
  explicit Problem(int rows) : n(rows), M(rows * rows), q(rows) {}

  double& operator()(int i, int j) { return M[i + j * n]; }
  double operator()(int i, int j) const {
    return entries.given() ? entries.at(i, j) : M[i + j * n];
  }
  [[nodiscard]] double lower(int i) const { return lo.empty() ? 0 : lo[i]; }
  [[nodiscard]] double upper(int i) const { return hi.empty() ? HUGE_VAL : hi[i]; }

  /// Calls visit(j, value) along a row of M or of the entries.
  template <class Visit>
  void for_each_in_row(int i, Visit visit) const {
    const bool sparse = entries.given();
    for (int k = sparse ? entries.starts[i] : 0; k < (sparse ? entries.starts[i + 1] : n); ++k) {
      visit(sparse ? entries.indices[k] : k, sparse ? entries.values[k] : M[i + k * n]);
    }
  }

  /// The entries, or those of M that are not 0.
  [[nodiscard]] Compressed compressed() const;

  int n = 0;
  Vector M;            ///< Column-major.
  Compressed entries;  ///< In place of M.
  Compressed J, mass;  ///< With the compliance, what the entries are the product of, if anything.
  Vector compliance;
  Vector q;
  Vector lo, hi, mu, z0;  ///< Each may be empty.
  Array<int> findex;
  std::string name;
  std::string expect = "solved";
  Vector answer;  ///< Where the corpus gives it, with the precision to solve in.
  bool single = false;
  int variables = 0;  ///< Of a linear program, with its published optimum.
  double objective = 0;
};

/// From the rows of M.
Problem make_problem(const std::vector<Vector>& rows, const Vector& q);

/// The problem that a float solver sees.
Problem rounded_to_float(Problem problem);

struct Method {
  abut_method id;
  const char* name;
};
constexpr std::array<Method, 7> methods{{{ABUT_DEFAULT, "default"},
                                         {ABUT_LEMKE, "lemke"},
                                         {ABUT_FULL_NEWTON, "full-newton"},
                                         {ABUT_PGIP, "pgip"},
                                         {ABUT_HOMOGENEOUS, "homogeneous"},
                                         {ABUT_SEMISMOOTH_NEWTON, "semismooth-newton"},
                                         {ABUT_QPCOMP, "qpcomp"}}};

/// Whether the method takes the problem's kind and bounds.
bool takes(abut_method method, const Problem& problem);

struct Setup {
  abut_method method = ABUT_DEFAULT;
  bool single = false;   ///< Solve in float.
  bool warm = true;      ///< Start from z0, if there is one.
  double tolerance = 0;  ///< 0 is the default of the precision.
  int max_iterations = abut_default_options().max_iterations;
  Work max_work = abut_default_options().max_work;
  int misalignment = 0;        ///< Of the workspace, in bytes.
  unsigned char litter = 255;  ///< What the workspace holds beforehand; 255 makes NaNs.
  bool observed = false;       ///< By an observer that does nothing, which rules out shortcuts.
  long (*allocation_count)() = nullptr;
  bool sparse = false;      ///< By SparseSolver, as a problem without a dense M always is.
  bool by_columns = false;  ///< Of sparse matrices.

  [[nodiscard]] double effective_tolerance() const {
    return tolerance != 0 ? tolerance : single ? 1e-4 : 1e-8;
  }
};

struct Outcome : Result<double> {
  Vector guess, z, slack, certificate;
  long allocations = 0;            ///< During the solve, if the setup can count them.
  std::size_t required_bytes = 0;  ///< By SparseSolver.

  [[nodiscard]] bool solved() const { return status == Status::Solved; }
};

/// Through the C API, in a workspace of exactly the size that it asks for.
Outcome solve(const Problem& problem, const Setup& setup = {});

}  // namespace abut::test
