// The template arguments that size a solver.
#pragma once

#include "abut/detail/call.hpp"

namespace abut {

/// As a capacity: the solver works in a buffer that the caller owns. Equal to Eigen::Dynamic.
inline constexpr int Dynamic = -1;  // NOLINT(readability-identifier-naming): Eigen's spelling

/// Room for any dense or nonlinear problem.
struct Dense {};

/// Room for a BandedMatrix with up to this many diagonals on each side.
template <int Bandwidth>
struct Banded {};

/// Room for a MatrixOperator, or a MatrixProduct whose preconditioner has up to this bandwidth.
template <int Bandwidth = 0>
struct MatrixFree {};

namespace detail {

constexpr Shape largest_shape(Dense /*structure*/, int rows) {
  return {Form::Dense, rows, rows};
}
template <int Bandwidth>
constexpr Shape largest_shape(Banded<Bandwidth> /*structure*/, int rows) {
  return {Form::Banded, rows, Bandwidth};
}
template <int Bandwidth>
constexpr Shape largest_shape(MatrixFree<Bandwidth> /*structure*/, int rows) {
  return {Form::Product, rows, Bandwidth};
}

}  // namespace detail
}  // namespace abut
