// Linear and convex quadratic programs, solved through their optimality conditions.
#pragma once

#include <cstddef>
#include <type_traits>

#include "abut/detail/program_call.hpp"
#include "abut/solvers.hpp"

namespace abut {

template <class S, int Capacity, class MethodSolver>
class ProgramSolver;

/// Minimize x'Hx / 2 + c'x subject to A x = b, G x <= h and lo <= x <= hi. Like the problems, it is
/// a view of the caller's memory. x is free unless bounds are given.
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

 private:
  template <class, int, class>
  friend class ProgramSolver;

  detail::ProgramData<S> data_;
};

template <class C, detail::IfViewable<detail::ScalarOf<C>, C> = 0>
Program(C&&) -> Program<detail::ScalarOf<C>>;
template <class Hessian, class C>
Program(Hessian&&, C&&) -> Program<detail::ScalarOf<C>>;

namespace detail {

template <class Method, class S, int Capacity, class Structure>
Method method_of(const BasicSolver<Method, S, Capacity, Structure>* solver);
template <class MethodSolver>
using MethodOf = decltype(method_of(static_cast<const MethodSolver*>(nullptr)));

}  // namespace detail

/// Capacity is the most variables, equalities and inequalities together, or Dynamic to work in a
/// buffer passed to the constructor. MethodSolver names the method, as in Pgip<S>.
template <class S, int Capacity = Dynamic, class MethodSolver = Solver<S>>
class ProgramSolver : public detail::Memory<detail::ProgramMethod<detail::MethodOf<MethodSolver>>,
                                            S, Capacity, Dense> {
  using Method = detail::MethodOf<MethodSolver>;
  static constexpr detail::Needs needs = detail::ProgramMethod<Method>::needs;

 public:
  using Scalar = S;
  using detail::Memory<detail::ProgramMethod<Method>, S, Capacity, Dense>::Memory;

  /// Bytes of buffer for up to this many variables, equalities and inequalities together.
  static constexpr std::size_t workspace_size(int rows) {
    return detail::workspace_bytes<S>(needs, detail::largest_shape(Dense{}, rows));
  }
  static std::size_t workspace_size(const Program<S>& program) {
    return workspace_size(program.data_.variables() < 0 ? 0 : program.data_.rows());
  }

  /// x is the guess going in and the answer coming out.
  template <class X>
  ProgramResult<S> solve(const Program<S>& program, X&& x, const Options<S>& options = {}) {
    return run(program, writable<X>(x), {}, options);
  }

  /// For a full warm start: `multipliers`, those of the equalities first, go in and out as x does.
  template <class X, class Y, class = detail::ScalarOf<Y>>
  ProgramResult<S> solve(const Program<S>& program, X&& x, Y&& multipliers,
                         const Options<S>& options = {}) {
    return run(program, writable<X>(x), writable<Y>(multipliers), options);
  }

  /// With these as y, u and v: H x + c + A'y + G'u + v = 0 and u >= 0, and v is negative only at a
  /// lower bound and positive only at an upper one. They last until the next solve, and are empty
  /// after invalid input.
  [[nodiscard]] detail::ConstVectorMap<S> equality_multipliers() const {
    return output(outputs_.equality_multipliers);
  }
  [[nodiscard]] detail::ConstVectorMap<S> inequality_multipliers() const {
    return output(outputs_.inequality_multipliers);
  }
  [[nodiscard]] detail::ConstVectorMap<S> bound_multipliers() const {
    return output(outputs_.bound_multipliers);
  }

  /// After Infeasible: weights (y, u >= 0) for which y'(A x - b) + u'(G x - h) is positive for
  /// every x within the bounds. After Unbounded: a direction in which x, which is feasible, stays
  /// so while the objective falls without limit. Otherwise empty.
  [[nodiscard]] detail::ConstVectorMap<S> certificate() const {
    return output(outputs_.certificate);
  }

 private:
  template <class V>
  static detail::Strided<S> writable(std::remove_reference_t<V>& v) {
    static_assert(
        detail::viewable<V, S> && !std::is_const_v<std::remove_pointer_t<decltype(v.data())>>,
        "x and the multipliers must be writable vectors, blocks or maps of the solver's scalar");
    return detail::view_vector<S>(v);
  }

  ProgramResult<S> run(const Program<S>& program, detail::Strided<S> x,
                       detail::Strided<S> multipliers, const Options<S>& options) {
    const auto method = [](const detail::Call<S>& call) {
      return Method::template solve<detail::Form::Dense>(call);
    };
    return detail::solve_program<S>(
        {program.data_, x, multipliers, options, this->workspace(), outputs_, method, needs});
  }

  [[nodiscard]] detail::ConstVectorMap<S> output(detail::Span span) const {
    const void* first = span.size == 0 ? nullptr : this->base() + span.offset;
    return {static_cast<const S*>(first), span.size};
  }

  detail::ProgramOutputs outputs_;
};

}  // namespace abut
