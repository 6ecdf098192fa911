// The definitions in docs/problems.md, written again in higher precision and sharing no code with
// the library.
#pragma once

#include "support/problem.hpp"

namespace abut::test {

/// The residual of a finite z.
double residual(const Problem& problem, const Vector& z);

/// The guess as a solver must see it: within the bounds or cones, and 0 if it is not finite.
Vector projected(const Problem& problem, Vector guess);

bool within_bounds(const Problem& problem, const Vector& z);

/// Whether y proves that there is no solution. Unless it involves a diagonal entry of M, the other
/// entries are taken to be only good to `rounding`.
bool is_certificate(const Problem& problem, const Vector& y, double rounding);

/// What is wrong with an outcome under the promises of no heap, bounded work, an honest status and
/// a usable z. Empty if nothing is.
std::string broken_promise(const Problem& problem, const Setup& setup, const Outcome& outcome);

}  // namespace abut::test
