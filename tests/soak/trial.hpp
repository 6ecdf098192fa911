// One trial of the soak: a problem, the form in which it is posed, and how it is to be solved.
#pragma once

#include <cstdint>

#include "support/cubic_problem.hpp"

namespace abut::test {

enum class Posed { Dense, WithSetting, Banded, Operator, Product, FrictionIndex, Cones, Nonlinear };

constexpr std::array<const char*, 8> posed_names{"dense",    "with a setting", "banded",
                                                 "operator", "product",        "friction index",
                                                 "cones",    "nonlinear"};

struct Trial {
  Posed posed = Posed::Dense;
  CubicProblem function;  ///< Only a nonlinear trial uses more of it than `linear`.
  Setup setup;
  int bandwidth = 0;  ///< Outside which M is zero, if it is posed as banded or matrix-free.
  int setting = 0;    ///< Picks the method's setting, if it is posed with one.
};

/// The same seed always gives the same trial.
Trial draw_trial(std::uint64_t seed);

/// For the forms that the C API lacks.
Outcome solve_through_cpp(const Trial& trial);

}  // namespace abut::test
