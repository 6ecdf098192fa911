// The compiled entry points: the forms that each method takes, and the memory that it needs.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <type_traits>

#include "abut/detail/call.hpp"
#include "abut/detail/carved.hpp"
#include "abut/settings.hpp"

namespace abut::detail {

/// For the objects of one method at a time, unless its Needs say more.
constexpr int method_object_bytes = 104;

/// What a method takes from the workspace, besides the checks' and the linear system's share.
struct Needs {
  int vectors;
  int matrices = 0;
  int scalars = 0;
  int object_bytes = method_object_bytes;  ///< Only if objects_in_workspace.
};

/// A 32-bit target may solve on an interrupt's small stack, so a solve's largest objects are kept
/// in the workspace there.
constexpr bool objects_in_workspace = sizeof(void*) == 4;

/// One AVX register, where there may be one.
constexpr std::size_t workspace_alignment = objects_in_workspace ? 8 : 32;

/// For the objects that every solve has.
template <class S>
constexpr std::size_t shared_object_bytes = 184 + 14 * sizeof(S);

/// The vectors of the parts that a method has at one time.
namespace carved {
template <class... Counts>
constexpr int most(Counts... counts) {
  int found = 0;
  ((found = counts > found ? counts : found), ...);
  return found;
}

constexpr int every_solve =
    run + most(bounds + most(adjacent_q + product, probe), cones + adjacent_q);
constexpr int two_phases = scaling + 2 * pair +
                           most(scaled_equations + interior_point,
                                feasibility_scratch + 2 * (feasibility_bounds + interior_point));
constexpr int perturbation = scaling + perturbed_problem;
constexpr int semismooth_newton = perturbation + 2 * reformulation + lmad;
/// Cones leave some of every solve's share to their method.
constexpr int left_by_cones = every_solve - (run + cones + adjacent_q);
constexpr int friction = stiffness + most(cone_sweeps + cone_newton,
                                          most(friction_index, planar_cones - left_by_cones) +
                                              friction_path + friction_basis + friction_updates);
}  // namespace carved

struct DefaultMethod {
  /// Three rows more are at most four times the rows.
  static constexpr Needs needs{carved::most(4 * carved::active_set, carved::lattice_slide,
                                            carved::two_phases, carved::friction,
                                            carved::semismooth_newton)};
  static constexpr bool takes(Form form) {
    return form != Form::Operator && form != Form::Product && form != Form::Sparse;
  }
  template <Form F, class S>
  static Result<S> solve(const Call<S>& call);
  template <Form F, class S, std::enable_if_t<F == Form::Dense, int> = 0>
  static Result<S> solve(const Call<S>& call, ActiveSetOnly setting);
};

struct LemkeMethod {
  /// The tableau takes the place of the factors, whose padding also covers three of its vectors.
  static constexpr Needs needs{carved::tableau_rows + carved::tableau_pairs - 3, 0, 12};
  static constexpr bool takes(Form form) { return form == Form::Dense; }
  template <Form F, class S>
  static Result<S> solve(const Call<S>& call);
  template <Form F, class S>
  static Result<S> solve(const Call<S>& call, const LemkeHowson& start);
};

struct FullNewtonMethod {
  static constexpr Needs needs{carved::two_phases + 2 * carved::centring};
  static constexpr bool takes(Form form) {
    return form == Form::Dense || form == Form::Banded || form == Form::Operator;
  }
  template <Form F, class S>
  static Result<S> solve(const Call<S>& call);
  template <Form F, class S>
  static Result<S> solve(const Call<S>& call, const CertifiedSchedule<S>& schedule);
  template <Form F, class S>
  static int iteration_bound(const Call<S>& call, const CertifiedSchedule<S>& schedule);
};

struct PgipMethod {
  static constexpr Needs needs{carved::two_phases};
  static constexpr bool takes(Form form) {
    return form != Form::FrictionIndex && form != Form::Coulomb && form != Form::Sparse;
  }
  template <Form F, class S>
  static Result<S> solve(const Call<S>& call);
};

struct HomogeneousMethod {
  static constexpr Needs needs{carved::scaling + carved::scaled_equations + carved::homogeneous, 0,
                               carved::homogeneous, 320};
  static constexpr bool takes(Form form) { return form == Form::Dense || form == Form::Nonlinear; }
  template <Form F, class S>
  static Result<S> solve(const Call<S>& call);
};

struct SemismoothNewtonMethod {
  static constexpr Needs needs{carved::semismooth_newton, 0, 0, 320};
  static constexpr bool takes(Form form) { return form == Form::Dense || form == Form::Nonlinear; }
  template <Form F, class S>
  static Result<S> solve(const Call<S>& call,
                         NewtonDirection direction = NewtonDirection::ExactPenalty);
};

struct QpcompMethod {
  /// With the whole workspace of a default solver, for the subproblems.
  static constexpr Needs needs{carved::perturbation + carved::reformulation + carved::subproblem +
                                   carved::every_solve + DefaultMethod::needs.vectors,
                               2, 2 * workspace_alignment / sizeof(float), 1024};
  static constexpr bool takes(Form form) { return form == Form::Dense || form == Form::Nonlinear; }
  template <Form F, class S>
  static Result<S> solve(const Call<S>& call);
};

/// Scalars in the factors and pivots of one linear system.
constexpr std::uint64_t factor_scalars(Shape shape) {
  const auto n = static_cast<std::uint64_t>(shape.rows);
  const auto k = static_cast<std::uint64_t>(shape.bandwidth);
  switch (shape.form) {
    case Form::Banded:
      return (3 * k + 1 + carved::band_system) * n;
    case Form::Operator:
      return carved::operator_system * n;
    case Form::Product:
      return (3 * k + 1 + carved::band_system + carved::conjugate_gradients) * n;
    default:
      // (n + 3) (n + padded) + swaps n, multiplied out: the compiler would not.
      constexpr std::uint64_t padded = 3 + carved::definite_system + carved::dense_system;
      return n * (n + (padded + 3 + carved::dense_swaps)) + 3 * padded;
  }
}

/// Saturates, so that an absurd size is refused and does not wrap round.
template <class S>
constexpr std::size_t workspace_bytes(Needs needs, Shape shape) {
  constexpr std::uint64_t most_entries = std::uint64_t{1} << 40U;  // Work then fits in 63 bits.
  constexpr std::size_t most_bytes = (std::numeric_limits<std::size_t>::max)();
  const auto n = static_cast<std::uint64_t>(shape.rows);
  if (shape.rows < 0 || shape.bandwidth < 0 ||
      n * static_cast<std::uint64_t>(shape.bandwidth) > most_entries) {
    return most_bytes;
  }
  std::uint64_t scalars = static_cast<std::uint64_t>(carved::every_solve + needs.vectors) * n +
                          static_cast<std::uint64_t>(needs.scalars) + factor_scalars(shape);
  if (shape.form != Form::Banded && shape.form != Form::Operator && shape.form != Form::Product) {
    // One more matrix holds a Jacobian, or M if its columns are not contiguous.
    scalars += n * n + static_cast<std::uint64_t>(needs.matrices) * factor_scalars(shape);
  }
  const std::size_t objects = shared_object_bytes<S> + static_cast<std::size_t>(needs.object_bytes);
  const std::uint64_t bytes =
      scalars * sizeof(S) + 2 * workspace_alignment + (objects_in_workspace && n > 0 ? objects : 0);
  return bytes < most_bytes ? static_cast<std::size_t>(bytes) : most_bytes;
}

}  // namespace abut::detail
