// How many vectors each part of a solve takes from the workspace. Arena::carve compiles only with
// as many as are stated here, and methods.hpp adds them up to the size of a solver.
#pragma once

namespace abut::detail::carved {

// Every solve.
constexpr int run = 7;
constexpr int bounds = 2;
constexpr int cones = 1;
constexpr int adjacent_q = 1;
constexpr int product = 1;
constexpr int probe = 2;  ///< Of a function.

// Linear systems, beside their factors.
constexpr int definite_system = 1;  ///< Padded.
constexpr int dense_system = 2;     ///< Padded.
constexpr int dense_swaps = 1;
constexpr int band_system = 2;
constexpr int band_block = 2;
constexpr int operator_system = 1;
constexpr int conjugate_gradients = 3;

// Pivoting.
constexpr int active_set = 6;  ///< With three rows more.
constexpr int one_step = 8;    ///< Padded, with four rows more.
constexpr int lattice_slide = 6;
constexpr int tableau_rows = 7;   ///< With a row more, and padded.
constexpr int tableau_pairs = 4;  ///< With a row more.

// Interior points.
constexpr int scaling = 5;
constexpr int scaled_equations = 1;
constexpr int feasibility_scratch = 2;
constexpr int feasibility_bounds = 2;  ///< Of twice the rows.
constexpr int interior_point = 5;      ///< Of twice the rows, in the test of feasibility.
constexpr int pair = 6;                ///< Scalars a pair. There are at most two pairs a row.
constexpr int centring = 2;            ///< Of twice the rows.
constexpr int homogeneous = 11;        ///< With a row more.

// Friction.
constexpr int stiffness = 1;
constexpr int friction_index = 1;
constexpr int planar_cones = 3;
constexpr int friction_path = 8;
constexpr int friction_basis = 7;
constexpr int friction_updates = 16;
constexpr int cone_sweeps = 2;
constexpr int cone_newton = 9;

// Islands of sparse problems.
constexpr int contact_rows = 3;
constexpr int island_sweeps = 1;
constexpr int load_shift = 3;
constexpr int friction_interior = 7;
constexpr int friction_pairs = 7;  ///< Of twice the rows.
constexpr int cone_pairs = 8;

// Nonlinear problems.
constexpr int perturbed_problem = 6;
constexpr int reformulation = 3;
constexpr int lmad = 5;
constexpr int subproblem = 2;
constexpr int jacobian_check = 8;

}  // namespace abut::detail::carved
