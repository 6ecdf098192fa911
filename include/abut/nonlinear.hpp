// The nonlinear problem, and a check of its Jacobian.
#pragma once

#include <utility>

#include "abut/detail/basic_solver.hpp"
#include "abut/detail/callables.hpp"
#include "abut/detail/jacobian_check.hpp"
#include "abut/nonlinear_forms.hpp"

namespace abut {

/// Find z in [lo, hi] with w = F(z) >= 0 at lo, <= 0 at hi and 0 between. The callables get Eigen
/// views, of which w and J start as zeros:
///   value(z, w)     sets w = F(z);
///   jacobian(z, J)  sets J(i, j) to the derivative of F_i by z_j.
/// Without a Jacobian, differences are taken within the bounds. Named callables are referred to;
/// temporaries are kept.
template <class S, class Value, class Jacobian = detail::Differences>
class Mcp {
 public:
  using Scalar = S;

  template <class Lo, class Hi, detail::IfViewable<S, Lo, Hi> = 0>
  Mcp(Value value, Jacobian jacobian, Lo&& lo, Hi&& hi)
      : value_{{std::forward<Value>(value)}},
        jacobian_{{std::forward<Jacobian>(jacobian)}},
        lo_(detail::view_input(lo)),
        hi_(detail::view_input(hi)) {}

  template <class Lo, class Hi, detail::IfViewable<S, Lo, Hi> = 0>
  Mcp(Value value, Lo&& lo, Hi&& hi)
      : Mcp(std::forward<Value>(value), detail::Differences{}, lo, hi) {}

  ABUT_REFUSE_UNVIEWABLE(S, explicit Mcp);

 private:
  friend detail::Access;
  static constexpr detail::Form form = detail::Form::Nonlinear;
  void describe(detail::ProblemData<S>& data, detail::Callbacks<S>& callbacks) const {
    data.n = lo_.size;
    data.lo = lo_;
    data.hi = hi_;
    data.callbacks = &callbacks;
    callbacks.context = this;
    callbacks.value = [](const void* self, int n, const S* z, S* w) {
      static_cast<const Mcp*>(self)->value_(detail::input(z, n), detail::VectorMap<S>(w, n));
    };
    if constexpr (detail::is_given<Jacobian>) {
      callbacks.jacobian = [](const void* self, int n, const S* z, S* J) {
        static_cast<const Mcp*>(self)->jacobian_(detail::input(z, n),
                                                 detail::MatrixMap<S>(J, n, n));
      };
    }
  }

  detail::Callable<Value> value_;
  detail::Callable<Jacobian> jacobian_;
  detail::Strided<const S> lo_;
  detail::Strided<const S> hi_;
};

template <class Value, class Jacobian, class Lo, class Hi>
Mcp(Value&&, Jacobian&&, Lo&&, Hi&&) -> Mcp<detail::ScalarOf<Lo>, Value, Jacobian>;
template <class Value, class Lo, class Hi>
Mcp(Value&&, Lo&&, Hi&&) -> Mcp<detail::ScalarOf<Lo>, Value>;

/// Compares a hand-written Jacobian with differences taken within the bounds. It holds its memory
/// as a solver does: for up to Capacity rows, or in a buffer passed to the constructor.
template <class S, int Capacity = Dynamic>
class JacobianChecker : public detail::Memory<detail::JacobianCheckMethod, S, Capacity, Dense> {
 public:
  using JacobianChecker::Memory::Memory;

  static constexpr std::size_t workspace_size(int rows) {
    return detail::workspace_bytes<S>(detail::JacobianCheckMethod::needs,
                                      detail::largest_shape(Dense{}, rows));
  }

  /// The worst entry at z, which is first moved to within the bounds.
  template <class Problem, class Z>
  JacobianCheck<S> check(const Problem& problem, const Z& z) {
    static_assert(detail::Access::form<Problem> == detail::Form::Nonlinear,
                  "only a nonlinear problem has a Jacobian");
    static_assert(detail::viewable<const Z&, S>,
                  "z must be a vector, block or map of the checker's scalar type");
    detail::ProblemData<S> data;
    detail::Callbacks<S> callbacks;
    detail::Access::describe(problem, data, callbacks);
    return detail::JacobianCheckMethod::check(data, detail::view_input(z), this->workspace());
  }
};

}  // namespace abut
