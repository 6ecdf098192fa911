// The compiled entry points: the forms that each method takes, and the memory that it needs.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>

#include "abut/detail/call.hpp"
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

struct DefaultMethod {
  static constexpr Needs needs{33};
  static constexpr bool takes(Form form) { return form != Form::Operator && form != Form::Product; }
  template <Form F, class S>
  static Result<S> solve(const Call<S>& call);
};

struct LemkeMethod {
  static constexpr Needs needs{8, 0, 12};
  static constexpr bool takes(Form form) { return form == Form::Dense; }
  template <Form F, class S>
  static Result<S> solve(const Call<S>& call);
  template <Form F, class S>
  static Result<S> solve(const Call<S>& call, const LemkeHowson& start);
};

struct FullNewtonMethod {
  static constexpr Needs needs{37};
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
  static constexpr Needs needs{33};
  static constexpr bool takes(Form form) {
    return form != Form::FrictionIndex && form != Form::Coulomb;
  }
  template <Form F, class S>
  static Result<S> solve(const Call<S>& call);
};

struct HomogeneousMethod {
  static constexpr Needs needs{24, 0, 12, 320};
  static constexpr bool takes(Form form) { return form == Form::Dense || form == Form::Nonlinear; }
  template <Form F, class S>
  static Result<S> solve(const Call<S>& call);
};

struct SemismoothNewtonMethod {
  static constexpr Needs needs{28, 1, 0, 320};
  static constexpr bool takes(Form form) { return form == Form::Dense || form == Form::Nonlinear; }
  template <Form F, class S>
  static Result<S> solve(const Call<S>& call,
                         NewtonDirection direction = NewtonDirection::ExactPenalty);
};

struct QpcompMethod {
  static constexpr Needs needs{80, 2, 32, 1024};  // Includes a default solver for the subproblems.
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
      return (3 * k + 3) * n;
    case Form::Operator:
      return n;
    case Form::Product:
      return (3 * k + 9) * n;
    default:
      return (n + 10) * n + 18;
  }
}

/// Saturates, so that an absurd size is refused and does not wrap round.
template <class S>
constexpr std::size_t workspace_bytes(Needs needs, Shape shape) {
  constexpr std::uint64_t check_vectors = 11;
  constexpr std::uint64_t most_entries = std::uint64_t{1} << 40U;  // Work then fits in 63 bits.
  constexpr std::size_t most_bytes = (std::numeric_limits<std::size_t>::max)();
  const auto n = static_cast<std::uint64_t>(shape.rows);
  if (shape.rows < 0 || shape.bandwidth < 0 ||
      n * static_cast<std::uint64_t>(shape.bandwidth) > most_entries) {
    return most_bytes;
  }
  std::uint64_t scalars = (check_vectors + static_cast<std::uint64_t>(needs.vectors)) * n +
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
