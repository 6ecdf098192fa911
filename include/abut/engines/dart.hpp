// abut inside DART:
//   auto abut_solver = std::make_shared<abut::DartSolver<256>>();
//   world->setConstraintSolver(std::make_unique<BoxedLcpConstraintSolver>(abut_solver, fallback));
#pragma once

#include <string>

#if __has_include(<dart/constraint/boxed_lcp_solver.hpp>)  // DART 7's name for it.
#include <dart/constraint/boxed_lcp_solver.hpp>
#else
#include <dart/constraint/BoxedLcpSolver.hpp>
#endif

#include "abut/engines/adapter.hpp"

namespace abut {

/// Capacity is the most rows in a group of touching skeletons. After a failure DART turns to its
/// secondary solver.
template <int Capacity>
class DartSolver : public dart::constraint::BoxedLcpSolver,
                   public detail::EngineAdapter<double, double, Capacity> {
 public:
  // NOLINTBEGIN(readability-identifier-naming): DART's names

  /// DART's `is<T>()` trusts equal names to mean equal types, so this one has the capacity in it.
  static const std::string& getStaticType() {
    static const std::string type = "abut" + std::to_string(Capacity);
    return type;
  }
  [[nodiscard]] const std::string& getType() const override { return getStaticType(); }

  /// Writes only x, where DART's own solvers also overwrite A, b, lo and hi. With
  /// early_termination, a problem proved to have no solution is left to the secondary solver.
  bool solve(int n, double* A, double* x, double* b, int nub, double* lo, double* hi, int* findex,
             bool early_termination = false) override {
    // ODE's dPAD: rows are padded to a multiple of four.
    const int row_stride = n > 1 && n <= Capacity ? (n + 3) / 4 * 4 : n;
    return this->solve_and_count(
        {n, A, row_stride, b, lo, hi, findex, nub, false, early_termination}, x);
  }

  /// DART 6 declares this only without NDEBUG. As the first new virtual function it has the same
  /// place in the table either way, so DART and its caller need not agree on NDEBUG.
#if defined(NDEBUG) && !__has_include(<dart/constraint/boxed_lcp_solver.hpp>)
  virtual bool canSolve(int n, const double* /*A*/) {
    return n <= Capacity;
  }
#else
  bool canSolve(int n, const double* /*A*/) override {
    return n <= Capacity;
  }
#endif

  // NOLINTEND(readability-identifier-naming)
};

}  // namespace abut
