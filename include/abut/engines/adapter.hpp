// What the two dense adapters share: ODE's conventions, the options, and giving way.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>

#include "abut/abut.hpp"
#include "abut/engines/counts.hpp"

namespace abut {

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
  bool corrects_positions = false;  ///< Bullet's split impulse, which carries no load.
  bool stops_if_infeasible = false;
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
    const Result<S> result = solve_whole(problem, x, options);
    if (result.status == Status::InvalidInput) {
      return count(result);
    }
    wary_ -= wary_ > 0 ? 1 : 0;
    const bool stops = result.status == Status::Infeasible && problem.stops_if_infeasible;
    if (!stops && needs_a_second_look(problem, result, x)) {
      return solve_by_islands(problem, result, x);
    }
    split_gave_way_ = false;
    std::transform(z_.begin(), z_.begin() + n, x, [](S z) { return static_cast<Given>(z); });
    return count(result);
  }

  bool refuse(Fault fault) { return count({Status::InvalidInput, fault, -1, infinity}); }

 private:
  static constexpr S infinity = std::numeric_limits<S>::infinity();
  /// Bullet's bound on a contact impulse, the least of the numbers that engines mean as infinite.
  static constexpr S huge = static_cast<S>(1e10);

  static constexpr auto most_rows = static_cast<std::size_t>(Capacity);

  // Rounding leaves the singular matrix of redundant contacts slightly indefinite, which can cost
  // twenty times the work. Raising the diagonal by about that rounding mends it.
  static constexpr bool widens = sizeof(S) > sizeof(Given);
  static constexpr S rounding =
      widens ? 2 * static_cast<S>(std::numeric_limits<Given>::epsilon()) : 0;

  // An island's stress is its largest impulse times that row's diagonal, over the largest entry
  // of q: about the ratio of the masses in a stack, and without limit where rows contradict.
  static constexpr S high_stress = 10;
  static constexpr S impossible_stress = static_cast<S>(sizeof(Given) == sizeof(float) ? 3e5 : 1e8);
  /// A stack's answer changes no row's velocity by much more than q does; a squeezed box's does.
  static constexpr S most_speed_up = 4;
  /// The part of its diagonal by which a row gives way. It caps the stress near 100.
  static constexpr S give = static_cast<S>(1e-2);
  /// How many solves after giving way the adapter stays wary: a step has two for each batch.
  static constexpr int wary_solves = 64;

  static S entry(const EngineProblem<Given>& problem, int i, int j) {
    return static_cast<S>(problem.A[std::ptrdiff_t{i} * problem.row_stride + j]);
  }

  /// Leaves the answer in z_.
  Result<S> solve_whole(const EngineProblem<Given>& problem, const Given* x,
                        const Options<S>& limits) {
    const int n = problem.n;
    for (int i = 0; i < n; ++i) {
      order_[static_cast<std::size_t>(i)] = place_[static_cast<std::size_t>(i)] = i;
    }
    return solve_rows(problem, order_.data(), n, rounding, x, limits);
  }

  /// Solves for the n `rows` alone, with the diagonal raised by the part `raise`, into z_.
  Result<S> solve_rows(const EngineProblem<Given>& problem, const int* rows, int n, S raise,
                       const Given* x, const Options<S>& limits) {
    bool friction = false;
    S* next = M_.data();
    for (int i = 0; i < n; ++i) {
      friction = translate_row(problem, rows[i], static_cast<std::size_t>(i)) || friction;
      z_[static_cast<std::size_t>(i)] = static_cast<S>(x[rows[i]]);
      const Given* from = problem.A + std::ptrdiff_t{rows[i]} * problem.row_stride;
      for (int j = 0; j < n; ++j) {
        next[j] = static_cast<S>(from[rows[j]]);
      }
      next[i] *= 1 + raise;
      next += n;
    }
    using Rows = Eigen::Matrix<S, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
    const Eigen::Map<const Rows> M(M_.data(), n, n);
    const VectorMap<S> q(q_.data(), n);
    const VectorMap<S> lo(lo_.data(), n);
    const VectorMap<S> hi(hi_.data(), n);
    const VectorMap<int> findex(findex_.data(), n);
    VectorMap<S> z(z_.data(), n);
    return friction ? solver_.solve(BoxedLcp(M, q, lo, hi, findex), z, limits)
                    : solver_.solve(BoxedLcp(M, q, lo, hi), z, limits);
  }

  /// The row whose impulse bounds row i, or -1.
  static int normal_of(const EngineProblem<Given>& problem, int i) {
    const int normal = i < problem.free_rows || problem.findex == nullptr ? -1 : problem.findex[i];
    // Engines mark a row without friction by -1, but DART's manual says by the row's own index.
    return normal < 0 || normal == i ? -1 : normal;
  }

  /// True for a friction row.
  bool translate_row(const EngineProblem<Given>& problem, int i, std::size_t row) {
    const auto lo = static_cast<S>(problem.lo[i]);
    const auto hi = static_cast<S>(problem.hi[i]);
    const bool free = i < problem.free_rows;
    const int normal = normal_of(problem, i);
    const bool friction = normal >= 0;
    // An infinite friction coefficient still gives no friction without a load.
    const S unbounded = friction ? huge : infinity;
    q_[row] = -static_cast<S>(problem.b[i]);
    lo_[row] = free || lo <= -huge ? -unbounded : lo;
    hi_[row] = free || hi >= huge ? unbounded : hi;
    // An index beyond the rows stays so, for the solver to refuse.
    findex_[row] =
        friction && normal < problem.n ? place_[static_cast<std::size_t>(normal)] : normal;
    return friction;
  }

  /// Moves the island of order_[first] to the places from `first` on, and returns its size.
  int gather_island(const EngineProblem<Given>& problem, int first) {
    int* rows = order_.data();
    int end = first + 1;
    for (int k = first; k < end; ++k) {
      const int i = rows[k];
      for (int other = end; other < problem.n; ++other) {
        const int j = rows[other];
        if (entry(problem, i, j) != 0 || entry(problem, j, i) != 0 || normal_of(problem, i) == j ||
            normal_of(problem, j) == i) {
          std::swap(rows[end++], rows[other]);
        }
      }
    }
    std::sort(rows + first, rows + end);
    for (int k = first; k < end; ++k) {
      place_[static_cast<std::size_t>(rows[k])] = k - first;
    }
    return end - first;
  }

  /// Whether z(k), the impulse of rows[k], is the kind of answer that nearly contradictory rows
  /// have: it meets them all by firing a body out sideways.
  template <class Impulse>
  bool explodes(const EngineProblem<Given>& problem, const int* rows, int n, Impulse z,
                const Given* guess) const {
    S asked = 0;
    S stress = 0;
    S last_stress = 0;
    for (int k = 0; k < n; ++k) {
      const int i = rows[k];
      asked = (std::max)(asked, std::abs(static_cast<S>(problem.b[i])));
      stress = (std::max)(stress, std::abs(z(k) * entry(problem, i, i)));
      last_stress =
          (std::max)(last_stress, std::abs(static_cast<S>(guess[i]) * entry(problem, i, i)));
    }
    if (asked == 0 || stress <= high_stress * asked) {
      return false;
    }
    // With one friction row a contact, no row sees the body leave. But a load keeps its impulse
    // from step to step, and a squeeze asks for far more than it was given.
    const bool suspect = (wary_ > 0 && last_stress > asked) || split_gave_way_;
    const bool leaps = suspect && stress > 2 * last_stress;
    if (leaps || stress > impossible_stress * asked || problem.corrects_positions) {
      return true;
    }
    for (int k = 0; k < n; ++k) {
      S change = 0;
      for (int j = 0; j < n; ++j) {
        change += entry(problem, rows[k], rows[j]) * z(j);
      }
      if (std::abs(change) > most_speed_up * asked) {
        return true;
      }
    }
    return false;
  }

  [[nodiscard]] bool usable(const Result<S>& result) const {
    return result.status == Status::Solved ||
           (result.status != Status::Infeasible && result.residual < acceptable_residual);
  }

  bool needs_a_second_look(const EngineProblem<Given>& problem, const Result<S>& whole,
                           const Given* guess) {
    if (!usable(whole)) {
      return whole.status != Status::BudgetExhausted;
    }
    for (int first = 0, n = 0; first < problem.n; first += n) {
      n = gather_island(problem, first);
      const int* rows = order_.data() + first;
      const auto z = [&](int k) { return z_[static_cast<std::size_t>(rows[k])]; };
      if (explodes(problem, rows, n, z, guess)) {
        return true;
      }
    }
    return false;
  }

  /// Solves each island alone, so that only those whose rows contradict each other give way.
  bool solve_by_islands(const EngineProblem<Given>& problem, const Result<S>& whole, Given* x) {
    Options<S> limits = options;
    limits.max_work -= whole.work;
    limits.max_iterations -= whole.iterations;
    const auto spend = [&](const Result<S>& result) {
      limits.max_work -= result.work;
      limits.max_iterations -= result.iterations;
      return result;
    };
    bool gave_way = false;
    bool use = true;
    for (int first = 0, n = 0; first < problem.n; first += n) {
      n = gather_island(problem, first);
      const int* rows = order_.data() + first;
      const auto z = [&](int k) { return z_[static_cast<std::size_t>(k)]; };
      if (n == problem.n || !usable(spend(solve_rows(problem, rows, n, rounding, x, limits))) ||
          explodes(problem, rows, n, z, x)) {
        gave_way = true;
        use = spend(solve_rows(problem, rows, n, give, x, limits)).residual < acceptable_residual &&
              use;
      }
      for (int k = 0; k < n; ++k) {
        x[rows[k]] = static_cast<Given>(z(k));
      }
    }
    // What is reported is the residual in the engine's own problem.
    Options<S> check_only = options;
    check_only.max_iterations = 0;
    check_only.observer = {};
    result_ = solve_whole(problem, x, check_only);
    if (result_.status != Status::Solved) {
      result_.status = whole.status == Status::Infeasible ? whole.status : Status::Stalled;
    }
    result_.work = options.max_work - limits.max_work;
    result_.iterations = options.max_iterations - limits.max_iterations;
    const bool solved = result_.status == Status::Solved;
    ++(!use ? counts_.failed : solved ? counts_.solved : counts_.approximate);
    counts_.gave_way += use && gave_way ? 1 : 0;
    wary_ = gave_way ? wary_solves : wary_;
    split_gave_way_ = gave_way && problem.corrects_positions;
    return use;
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
    ++(usable(result) ? counts_.approximate : counts_.failed);
    return usable(result);
  }

  Solver<S, Capacity> solver_;
  std::array<S, most_rows * most_rows> M_{};
  std::array<S, most_rows> z_{};
  std::array<S, most_rows> q_{};
  std::array<S, most_rows> lo_{};
  std::array<S, most_rows> hi_{};
  std::array<int, most_rows> findex_{};
  std::array<int, most_rows> order_{};  ///< The rows, island by island.
  std::array<int, most_rows> place_{};  ///< Of each row within its island.
  int wary_ = 0;
  bool split_gave_way_ = false;
  EngineCounts counts_;
  Result<S> result_;
};

}  // namespace detail
}  // namespace abut
