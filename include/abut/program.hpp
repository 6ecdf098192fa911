// Linear and convex quadratic programs.
#pragma once

#include <cstddef>
#include <type_traits>

#include "abut/detail/program_call.hpp"
#include "abut/solvers.hpp"

namespace abut {
namespace detail {
struct ProgramAccess;
}  // namespace detail

/// Minimize x'Hx / 2 + c'x subject to A x = b, l <= G x <= h and lo <= x <= hi. Like the problems,
/// it is a view of the caller's memory. x is free unless bounds are given.
template <class S>
class Program {
 public:
  using Scalar = S;

  /// A linear program.
  template <class C, detail::IfViewable<S, C> = 0>
  explicit Program(C&& c) {  // NOLINT(bugprone-forwarding-reference-overload): guarded
    data_.c = detail::view_input(c);
  }

  /// H must be symmetric and positive semidefinite, which a solve checks.
  template <class Hessian, class C, detail::IfViewable<S, Hessian, C> = 0>
  Program(Hessian&& H, C&& c) : Program(c) {
    data_.quadratic = true;
    data_.H = detail::view_matrix(H);
  }

  /// A x = b, in place of any equalities given before.
  template <class Matrix, class Limits, detail::IfViewable<S, Matrix, Limits> = 0>
  Program& equalities(Matrix&& A, Limits&& b) {
    data_.equalities = {detail::view_matrix(A), detail::view_input(b)};
    return *this;
  }

  /// G x <= h, in place of any inequalities given before. An infinite h_i switches row i off.
  template <class Matrix, class Limits, detail::IfViewable<S, Matrix, Limits> = 0>
  Program& inequalities(Matrix&& G, Limits&& h) {
    data_.inequalities = {detail::view_matrix(G), detail::view_input(h)};
    data_.l = {};
    return *this;
  }

  /// l <= G x <= h. A row with two sides counts, and costs, as one. Limits may be infinite or
  /// equal.
  template <class Matrix, class Lower, class Upper, detail::IfViewable<S, Matrix, Lower, Upper> = 0>
  Program& inequalities(Matrix&& G, Lower&& l, Upper&& h) {
    inequalities(G, h).data_.l = detail::view_input(l);
    return *this;
  }

  /// Makes inequalities soft: row i may pass its limits, which adds p_i times the excess to the
  /// objective. Each p_i is positive; an infinite one keeps its row hard.
  template <class Penalties, detail::IfViewable<S, Penalties> = 0>
  Program& penalties(Penalties&& p) {
    data_.penalties = detail::view_input(p);
    return *this;
  }

  /// Bounds may be infinite or equal. Unlike inequalities they add no rows, and always hold
  /// exactly.
  template <class Lo, class Hi, detail::IfViewable<S, Lo, Hi> = 0>
  Program& bounds(Lo&& lo, Hi&& hi) {
    return lower_bounds(lo).upper_bounds(hi);
  }
  template <class Lo, detail::IfViewable<S, Lo> = 0>
  Program& lower_bounds(Lo&& lo) {
    data_.lo = detail::view_input(lo);
    return *this;
  }
  template <class Hi, detail::IfViewable<S, Hi> = 0>
  Program& upper_bounds(Hi&& hi) {
    data_.hi = detail::view_input(hi);
    return *this;
  }

  ABUT_REFUSE_UNVIEWABLE(S, explicit Program);
  ABUT_REFUSE_UNVIEWABLE(S, void equalities);
  ABUT_REFUSE_UNVIEWABLE(S, void inequalities);
  ABUT_REFUSE_UNVIEWABLE(S, void penalties);
  ABUT_REFUSE_UNVIEWABLE(S, void bounds);
  ABUT_REFUSE_UNVIEWABLE(S, void lower_bounds);
  ABUT_REFUSE_UNVIEWABLE(S, void upper_bounds);

 private:
  friend detail::ProgramAccess;

  detail::ProgramData<S> data_;
};

template <class C, class = typename detail::Bare<C>::StorageKind>
Program(C&&) -> Program<detail::ScalarOf<C>>;
template <class Hessian, class C>
Program(Hessian&&, C&&) -> Program<detail::ScalarOf<C>>;

namespace detail {

template <class Method, class S, int Capacity, class Structure>
Method method_of(const BasicSolver<Method, S, Capacity, Structure>* solver);
template <class MethodSolver>
using MethodOf = decltype(method_of(static_cast<const MethodSolver*>(nullptr)));

struct ProgramAccess {
  template <class S>
  static const ProgramData<S>& data(const Program<S>& program) {
    return program.data_;
  }
};

/// What ProgramSolver and PreparedProgram share. `Room` has the needs.
template <class S, int Capacity, class Room, class Method, auto Solve>
class BasicProgramSolver : public Memory<Room, S, Capacity, Dense> {
 public:
  using Scalar = S;
  using Memory<Room, S, Capacity, Dense>::Memory;

  /// Bytes of buffer for up to this many variables, equalities and inequalities together.
  static constexpr std::size_t workspace_size(int rows) {
    return workspace_bytes<S>(Room::needs, largest_shape(Dense{}, rows));
  }
  static std::size_t workspace_size(const Program<S>& program) {
    const ProgramData<S>& data = ProgramAccess::data(program);
    return workspace_size(data.variables() < 0 ? 0 : data.rows());
  }

  /// x is the guess going in and the answer coming out.
  template <class X>
  ProgramResult<S> solve(const Program<S>& program, X&& x, const Options<S>& options = {}) {
    return run(program, view_output<S, X, Capacity>(x), {}, options);
  }

  /// For a full warm start: `multipliers`, those of the equalities first, go in and out as x does.
  template <class X, class Y, class = ScalarOf<Y>>
  ProgramResult<S> solve(const Program<S>& program, X&& x, Y&& multipliers,
                         const Options<S>& options = {}) {
    return run(program, view_output<S, X, Capacity>(x), view_output<S, Y, Capacity>(multipliers),
               options);
  }

  template <
      class Why = float_and_double_are_mixed_so_use_one_scalar_type_or_cast_into_a_named_matrix,
      class T, class... Rest, std::enable_if_t<!std::is_same_v<T, S>, int> = 0>
  ABUT_REFUSE(void solve(const Program<T>&, Rest&&...), ABUT_MIXED_PRECISION);

  /// With these as y, u and v: H x + c + A'y + G'u + v = 0, where u and v are negative only at a
  /// lower limit and positive only at an upper one. They last until the next solve, and are empty
  /// after invalid input.
  [[nodiscard]] ConstVectorMap<S> equality_multipliers() const {
    return output(outputs_.equality_multipliers);
  }
  [[nodiscard]] ConstVectorMap<S> inequality_multipliers() const {
    return output(outputs_.inequality_multipliers);
  }
  [[nodiscard]] ConstVectorMap<S> bound_multipliers() const {
    return output(outputs_.bound_multipliers);
  }

  /// For each inequality, how far G x is above h (positive) or below l (negative), and 0 where the
  /// row holds to the tolerance. After Solved, only soft rows that gave way are not 0.
  [[nodiscard]] ConstVectorMap<S> violations() const { return output(outputs_.violations); }

  /// After Infeasible: weights (y, u) for which y'(A x - b) + u'(G x - h) is positive for every x
  /// within the bounds, with l for h where u is negative. After Unbounded: a direction in which x,
  /// which is feasible, stays so while the objective falls without limit. Otherwise empty.
  [[nodiscard]] ConstVectorMap<S> certificate() const { return output(outputs_.certificate); }

 protected:
  void forget_outputs() { outputs_ = {}; }

 private:
  ProgramResult<S> run(const Program<S>& program, Strided<S> x, Strided<S> multipliers,
                       const Options<S>& options) {
    return Solve({ProgramAccess::data(program), x, multipliers, options, this->workspace(),
                  outputs_, ProgramMethod<Method>::template entry<S>(), Room::needs});
  }

  [[nodiscard]] ConstVectorMap<S> output(Span span) const {
    const void* first = span.size == 0 ? nullptr : this->base() + span.offset;
    return {static_cast<const S*>(first), span.size};
  }

  ProgramOutputs outputs_;
};

template <class S, int Capacity, class Method>
using ProgramSolverBase =
    BasicProgramSolver<S, Capacity, ProgramMethod<Method>, Method, solve_program<S>>;
template <class S, int Capacity>
using PreparedProgramBase =
    BasicProgramSolver<S, Capacity, PreparedMethod, DefaultMethod, solve_prepared<S>>;

}  // namespace detail

/// Capacity is the most variables, equalities and inequalities together, or Dynamic to work in a
/// buffer passed to the constructor. MethodSolver names a method to start with, as in Pgip<S>.
template <class S, int Capacity = Dynamic, class MethodSolver = Solver<S>>
class ProgramSolver
    : public detail::ProgramSolverBase<S, Capacity, detail::MethodOf<MethodSolver>> {
  using Base = detail::ProgramSolverBase<S, Capacity, detail::MethodOf<MethodSolver>>;

 public:
  using Base::Base;
};

/// A ProgramSolver for programs whose H, A and G stay while the vectors change. It gives the same
/// answers in less time. Its buffer must be left alone between solves, and max_work may be as low
/// as 3 * minimum_work(variables + constraints).
template <class S, int Capacity = Dynamic>
class PreparedProgram : public detail::PreparedProgramBase<S, Capacity> {
  using Base = detail::PreparedProgramBase<S, Capacity>;

 public:
  using Base::Base;

  /// Checks and factors the matrices. If they are refused, so is each solve, which names the cause.
  /// A solve whose matrices differ from these in any entry is refused too.
  Fault prepare(const Program<S>& program) {
    this->forget_outputs();
    return detail::prepare_program(detail::ProgramAccess::data(program), this->workspace());
  }

  template <
      class Why =
          detail::float_and_double_are_mixed_so_use_one_scalar_type_or_cast_into_a_named_matrix,
      class T, std::enable_if_t<!std::is_same_v<T, S>, int> = 0>
  ABUT_REFUSE(void prepare(const Program<T>&), ABUT_MIXED_PRECISION);
};

}  // namespace abut
