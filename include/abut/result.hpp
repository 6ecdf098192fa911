// What a solve reports.
#pragma once

#include <cstdint>

namespace abut {

/// Multiply-adds, counted by formula: the same on every machine.
using Work = std::int64_t;

/// On every status but InvalidInput, z is finite, within its bounds or cones, and no worse than
/// the projected guess. The values are stored in logs, so they never change.
enum class Status {
  Solved = 1,           ///< z was checked against the caller's data.
  Infeasible = 2,       ///< No solution exists; the solver holds a checked certificate.
  BudgetExhausted = 3,  ///< The next step did not fit in max_iterations or max_work.
  Stalled = 4,          ///< The method can get no further. This proves nothing about the problem.
  InvalidInput = 5,     ///< z is untouched; see Result::fault and Result::row.
  Diverged = 6,  ///< Homogeneous ran off to infinity, as it does when a monotone F has no solution.
  Unbounded = 7,  ///< Only of a Program: it is feasible, and its objective falls without limit.
};

/// Why input was refused.
enum class Fault {
  None = 0,
  NonFiniteMatrix = 1,
  NonFiniteVector = 2,
  NanBound = 3,
  EmptyBounds = 4,
  SizeMismatch = 5,
  AboveCapacity = 6,
  WorkspaceTooSmall = 7,
  NullPointer = 8,
  BadTolerance = 9,
  BudgetTooSmall = 10,
  BadLayout = 11,
  BadSetting = 12,
  UnsupportedProblem = 13,
  BadFrictionIndex = 14,
  BadFrictionCoefficient = 15,
  NonFiniteFunction = 16,
  NotPositiveDefinite = 17,
  BadParameter = 18,
  BadSparseMatrix = 19,
};

template <class S>
struct [[nodiscard]] Result {
  Status status = Status::InvalidInput;
  Fault fault = Fault::None;
  int row = -1;    ///< Where the fault is, from 0; -1 if it belongs to no row.
  S residual = 0;  ///< Of the returned z; infinite on invalid input.
  int iterations = 0;
  Work work = 0;
  int value_calls = 0;     ///< To a nonlinear problem's function, differences included.
  int jacobian_calls = 0;  ///< To a nonlinear problem's Jacobian.
};

/// The name that the command line prints, such as "budget-exhausted".
const char* to_string(Status status);

/// What is wrong and, where it helps, what to change.
const char* to_string(Fault fault);

}  // namespace abut
