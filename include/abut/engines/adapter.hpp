// What the Bullet and DART solvers share: ODE's conventions, the options and the counts.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>

#include "abut/abut.hpp"

namespace abut {

/// What became of an engine's problems. After the first two the engine uses the answer; after the
/// next three it falls back on its own solver.
struct EngineCounts {
  std::int64_t solved = 0;
  std::int64_t approximate = 0;  ///< Not solved, but within the acceptable residual.
  std::int64_t failed = 0;
  std::int64_t above_capacity = 0;
  std::int64_t invalid = 0;
  int most_rows = 0;  ///< In any problem: the capacity that would have been enough.
};

namespace detail {

/// A x = b + w, with the rows of A `row_stride` apart. findex may be null.
template <class S>
struct EngineProblem {
  int n;
  const S* A;
  int row_stride;
  const S* b;
  const S* lo;
  const S* hi;
  const int* findex;
  int free_rows;
};

/// The engine's scalar is Given; the solver's is S.
template <class Given, class S, int Capacity>
class EngineAdapter {
  static_assert(sizeof(S) >= sizeof(Given), "solve in the engine's precision or a higher one");
  static_assert(Capacity > 0, "a capacity is a number of rows");

 public:
  /// For every solve. The engine's own iteration limit is not used: it counts sweeps.
  Options<S> options;

  /// An answer that misses the tolerance is still used up to this residual; 0 uses none. One step
  /// of an engine's fallback can topple a stack that an answer this close would have held.
  S acceptable_residual = static_cast<S>(1e-3);

  [[nodiscard]] const EngineCounts& counts() const { return counts_; }
  void reset_counts() { counts_ = {}; }

  /// Of the latest problem; for invalid input it names the fault and the row.
  [[nodiscard]] const Result<S>& last_result() const { return result_; }

 protected:
  /// x is the guess going in, and is written as z is by Solver::solve.
  bool solve_and_count(const EngineProblem<Given>& problem, Given* x) {
    const int n = problem.n;
    counts_.most_rows = n > counts_.most_rows ? n : counts_.most_rows;
    if (n < 0 || n > Capacity) {
      return refuse(n < 0 ? Fault::SizeMismatch : Fault::AboveCapacity);
    }
    if (n > 0 && !(problem.A && problem.b && problem.lo && problem.hi && x)) {
      return refuse(Fault::NullPointer);
    }
    bool friction = false;
    for (int i = 0; i < n; ++i) {
      friction = translate_row(problem, i) || friction;
    }
    const auto M = matrix(problem);
    const VectorMap<S> q(q_.data(), n);
    const VectorMap<S> lo(lo_.data(), n);
    const VectorMap<S> hi(hi_.data(), n);
    const VectorMap<int> findex(findex_.data(), n);
    VectorMap<S> z(z_.data(), n);
    z = VectorMap<Given>(x, n).template cast<S>();
    const Result<S> result = friction ? solver_.solve(BoxedLcp(M, q, lo, hi, findex), z, options)
                                      : solver_.solve(BoxedLcp(M, q, lo, hi), z, options);
    VectorMap<Given>(x, n) = z.template cast<Given>();
    return count(result);
  }

  bool refuse(Fault fault) { return count({Status::InvalidInput, fault, -1, infinity}); }

 private:
  static constexpr S infinity = std::numeric_limits<S>::infinity();
  /// Bullet's bound on a contact impulse, the least of the numbers that engines mean as infinite.
  static constexpr S huge = static_cast<S>(1e10);

  static constexpr bool widens = sizeof(S) > sizeof(Given);
  static constexpr auto most_rows = static_cast<std::size_t>(Capacity);

  auto matrix(const EngineProblem<Given>& problem) {
    using Rows = Eigen::Matrix<Given, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
    const Eigen::Map<const Rows, 0, Eigen::OuterStride<>> A(
        problem.A, problem.n, problem.n, Eigen::OuterStride<>(problem.row_stride));
    if constexpr (widens) {
      // Rounding leaves the singular matrix of redundant contacts slightly indefinite, which can
      // cost twenty times the work. Raising the diagonal by about that rounding mends it.
      constexpr S raised = 1 + 2 * static_cast<S>(std::numeric_limits<Given>::epsilon());
      MatrixMap<S> M(M_.data(), problem.n, problem.n);
      M = A.template cast<S>();
      M.diagonal() *= raised;
      return M;
    } else {
      return A;
    }
  }

  /// True for a friction row.
  bool translate_row(const EngineProblem<Given>& problem, int i) {
    const auto row = static_cast<std::size_t>(i);
    const auto lo = static_cast<S>(problem.lo[i]);
    const auto hi = static_cast<S>(problem.hi[i]);
    const bool free = i < problem.free_rows;
    const int normal = free || problem.findex == nullptr ? -1 : problem.findex[i];
    // Engines mark a row without friction by -1, but DART's manual says by the row's own index.
    const bool friction = normal >= 0 && normal != i;
    // An infinite friction coefficient still gives no friction without a load.
    const S unbounded = friction ? huge : infinity;
    q_[row] = -static_cast<S>(problem.b[i]);
    lo_[row] = free || lo <= -huge ? -unbounded : lo;
    hi_[row] = free || hi >= huge ? unbounded : hi;
    findex_[row] = friction ? normal : -1;
    return friction;
  }

  /// True if the engine should use the answer.
  bool count(const Result<S>& result) {
    result_ = result;
    if (result.status == Status::InvalidInput) {
      ++(result.fault == Fault::AboveCapacity ? counts_.above_capacity : counts_.invalid);
      return false;
    }
    if (result.status == Status::Solved) {
      ++counts_.solved;
      return true;
    }
    const bool close = result.status != Status::Infeasible && result.residual < acceptable_residual;
    ++(close ? counts_.approximate : counts_.failed);
    return close;
  }

  Solver<S, Capacity> solver_;
  std::array<S, widens ? most_rows * most_rows : 0> M_{};
  std::array<S, most_rows> z_{};
  std::array<S, most_rows> q_{};
  std::array<S, most_rows> lo_{};
  std::array<S, most_rows> hi_{};
  std::array<int, most_rows> findex_{};
  EngineCounts counts_;
  Result<S> result_;
};

}  // namespace detail
}  // namespace abut
