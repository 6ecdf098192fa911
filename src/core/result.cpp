#include "abut/result.hpp"

namespace abut {

const char* to_string(Status status) {
  switch (status) {
    case Status::Solved:
      return "solved";
    case Status::Infeasible:
      return "infeasible";
    case Status::BudgetExhausted:
      return "budget-exhausted";
    case Status::Stalled:
      return "stalled";
    case Status::InvalidInput:
      return "invalid-input";
    case Status::Diverged:
      return "diverged";
    case Status::Unbounded:
      return "unbounded";
  }
  return "unknown status";
}

const char* to_string(Fault fault) {
  switch (fault) {
    case Fault::None:
      return "no fault";
    case Fault::NonFiniteMatrix:
      return "M has a NaN or an infinity";
    case Fault::NonFiniteVector:
      return "q has a NaN or an infinity";
    case Fault::NanBound:
      return "a bound is NaN";
    case Fault::EmptyBounds:
      return "lo is above hi, or no finite value lies between them";
    case Fault::SizeMismatch:
      return "sizes disagree";
    case Fault::AboveCapacity:
      return "the problem is above the solver's capacity; raise its rows or its bandwidth";
    case Fault::WorkspaceTooSmall:
      return "the workspace is too small; workspace_size, or a sparse result, has the size";
    case Fault::NullPointer:
      return "a required pointer is null";
    case Fault::BadTolerance:
      return "the tolerance must be positive and finite";
    case Fault::BudgetTooSmall:
      return "the budget is too small: max_work is below minimum_work, or max_iterations below 0";
    case Fault::BadLayout:
      return "the matrix layout is unset, or the columns of a band are not contiguous";
    case Fault::BadSetting:
      return "the method is unknown, or one of its settings is out of range";
    case Fault::UnsupportedProblem:
      return "this method does not take this kind of problem or bound; use the default solver, "
             "in C by abut_solve";
    case Fault::BadFrictionIndex:
      return "a friction index is out of range or points at a friction row";
    case Fault::BadFrictionCoefficient:
      return "a friction coefficient is negative, NaN or infinite";
    case Fault::NonFiniteFunction:
      return "the function is NaN or infinite at the starting point";
    case Fault::NotPositiveDefinite:
      return "a matrix that must be positive definite is not";
    case Fault::BadParameter:
      return "a parameter is not finite or is out of range";
    case Fault::BadSparseMatrix:
      return "a sparse matrix's indices are out of range, out of order or repeated";
  }
  return "unknown fault";
}

}  // namespace abut
