// Checks what a solver claims of a program, in long double, with none of the library's code.
#pragma once

#include "builders/program/stored_program.hpp"

namespace abut::test {

struct Precision {
  double epsilon;
  double smallest;
  double tolerance;
};

template <class S>
Precision precision_of(const Options<S>& options = {}) {
  return {static_cast<double>(std::numeric_limits<S>::epsilon()),
          static_cast<double>(std::numeric_limits<S>::min()),
          static_cast<double>(options.tolerance)};
}

/// The promise that the outcome breaks, or an empty string. The program's x0 was the guess.
std::string broken_promise(const StoredProgram& program, const ProgramOutcome& outcome,
                           Precision precision);

/// With the penalties of soft rows.
double objective_at(const StoredProgram& program, const Numbers& x);

/// The largest difference, as a share of the largest entry of `exact`, or of 1 if that is 0.
double relative_error(const Numbers& x, const Numbers& exact);

}  // namespace abut::test
