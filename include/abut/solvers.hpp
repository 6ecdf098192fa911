// One class a method. All have the members of detail/basic_solver.hpp, and these arguments:
//   S          float or double;
//   Capacity   the most rows, or Dynamic to work in a buffer passed to the constructor;
//   Structure  what the memory is sized for: Dense, Banded<k> or MatrixFree<k>.
// A solver is trivially destructible, needs no static constructor, and keeps nothing from one
// solve to the next. Use one for each thread.
#pragma once

#include "abut/detail/basic_solver.hpp"

namespace abut {

/// The default: a warm-started Newton method with a proximal term, which falls back on an
/// interior-point method and on Lemke's within the one budget. The only one that takes friction.
/// Setting: ActiveSetOnly.
template <class S, int Capacity = Dynamic, class Structure = Dense>
class Solver : public detail::BasicSolver<detail::DefaultMethod, S, Capacity, Structure> {
 public:
  using Solver::BasicSolver::BasicSolver;
};

/// Lemke's complementary pivoting, for a dense M that need not be monotone. Setting: LemkeHowson.
template <class S, int Capacity = Dynamic>
class Lemke : public detail::BasicSolver<detail::LemkeMethod, S, Capacity, Dense> {
 public:
  using Lemke::BasicSolver::BasicSolver;
};

/// The infeasible full-Newton-step interior-point method, for a monotone M.
/// Setting: CertifiedSchedule.
template <class S, int Capacity = Dynamic, class Structure = Dense>
class FullNewton : public detail::BasicSolver<detail::FullNewtonMethod, S, Capacity, Structure> {
 public:
  using FullNewton::BasicSolver::BasicSolver;

  /// The most iterations that a solve with these arguments takes, each of up to three linear
  /// solves; -1 if the input is invalid.
  template <class Problem,
            std::enable_if_t<FullNewton::BasicSolver::template takes<Problem>, int> = 0>
  [[nodiscard]] int iteration_bound(const Problem& problem, const Options<S>& options,
                                    const CertifiedSchedule<S>& schedule) {
    return this->with_call(problem, {}, options, [&](const detail::Call<S>& call) {
      return detail::FullNewtonMethod::iteration_bound<detail::Access::form<Problem>>(call,
                                                                                      schedule);
    });
  }
};

/// The projected-gradient interior-point method, for monotone problems of any size.
template <class S, int Capacity = Dynamic, class Structure = Dense>
class Pgip : public detail::BasicSolver<detail::PgipMethod, S, Capacity, Structure> {
 public:
  using Pgip::BasicSolver::BasicSolver;
};

/// Lesaja's long-step homogeneous method. Every row needs a finite lower bound and no upper one.
template <class S, int Capacity = Dynamic>
class Homogeneous : public detail::BasicSolver<detail::HomogeneousMethod, S, Capacity, Dense> {
 public:
  using Homogeneous::BasicSolver::BasicSolver;
};

/// The Levenberg-Marquardt method with alternative directions. Setting: NewtonDirection.
template <class S, int Capacity = Dynamic>
class SemismoothNewton
    : public detail::BasicSolver<detail::SemismoothNewtonMethod, S, Capacity, Dense> {
 public:
  using SemismoothNewton::BasicSolver::BasicSolver;
};

/// NE/SQP inside proximal perturbation. Evaluates F only within the bounds.
template <class S, int Capacity = Dynamic>
class Qpcomp : public detail::BasicSolver<detail::QpcompMethod, S, Capacity, Dense> {
 public:
  using Qpcomp::BasicSolver::BasicSolver;
};

}  // namespace abut
