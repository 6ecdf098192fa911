// Nonlinear problems that are not stated as an Mcp, though each is solved as one. Callables are
// held and called as an Mcp's are, and a Jacobian may be left out.
#pragma once

#include <limits>
#include <utility>

#include "abut/detail/callables.hpp"

namespace abut {
namespace detail {

template <class S>
using BlockMap = Eigen::Map<Eigen::Matrix<S, Eigen::Dynamic, Eigen::Dynamic>, Eigen::Unaligned,
                            Eigen::OuterStride<>>;

/// The sum of three counts; if they are not counts, a size that matches nothing.
constexpr int total_rows(int first, int second, int third) {
  const Work sum = Work{first} + second + third;
  const bool valid = first >= 0 && second >= 0 && third >= 0;
  return valid && sum <= (std::numeric_limits<int>::max)() ? static_cast<int>(sum) : -1;
}

}  // namespace detail

/// The sizes of a variational inequality. Its z holds x, then a multiplier for each constraint.
struct VariationalSizes {
  int variables = 0;
  int constraints = 0;
  int equalities = 0;  ///< This many constraints, the first ones, are affine and hold with = 0.
};

/// What variational_inequality returns.
template <class S, class Value, class Constraint, class Jacobian>
class VariationalInequality {
 public:
  using Scalar = S;

  VariationalInequality(VariationalSizes sizes, Value value, Constraint constraint,
                        Jacobian jacobian)
      : sizes_(sizes),
        value_{{std::forward<Value>(value)}},
        constraint_{{std::forward<Constraint>(constraint)}},
        jacobian_{{std::forward<Jacobian>(jacobian)}} {}

 private:
  friend detail::Access;
  static constexpr detail::Form form = detail::Form::Nonlinear;
  static const VariationalInequality& self(const void* context) {
    return *static_cast<const VariationalInequality*>(context);
  }
  void describe(detail::ProblemData<S>& data, detail::Callbacks<S>& callbacks) const {
    const bool valid =
        sizes_.variables > 0 && sizes_.equalities >= 0 && sizes_.equalities <= sizes_.constraints;
    data.n = valid ? detail::total_rows(sizes_.variables, sizes_.constraints, 0) : -1;
    data.end_free = data.n < 0 ? 0 : sizes_.variables + sizes_.equalities;
    data.callbacks = &callbacks;
    callbacks.context = this;
    callbacks.multipliers = sizes_.constraints;
    callbacks.value = [](const void* context, int n, const S* x, S* w) {
      self(context).value_(detail::input(x, n), detail::VectorMap<S>(w, n));
    };
    callbacks.constraint = [](const void* context, int i, int n, const S* x, S* gradient) -> S {
      return self(context).constraint_(i, detail::input(x, n), detail::VectorMap<S>(gradient, n));
    };
    if constexpr (detail::is_given<Jacobian>) {
      callbacks.jacobian = [](const void* context, int rows, const S* z, S* J) {
        const int n = self(context).sizes_.variables;
        self(context).jacobian_(detail::input(z, n), detail::input(z + n, rows - n),
                                detail::BlockMap<S>(J, n, n, Eigen::OuterStride<>(rows)));
      };
    }
  }

  VariationalSizes sizes_;
  detail::Callable<Value> value_;
  detail::Callable<Constraint> constraint_;
  detail::Callable<Jacobian> jacobian_;
};

/// Find x with every g_i(x) <= 0, for convex g_i, such that F(x)'(y - x) >= 0 for all such y.
///   value(x, w)                 sets w = F(x);
///   constraint(i, x, gradient)  returns g_i(x) and sets its gradient;
///   jacobian(x, lambda, J)      sets J to F's Jacobian plus each lambda_i times g_i's Hessian.
template <class S, class Value, class Constraint, class Jacobian = detail::Differences>
VariationalInequality<S, Value, Constraint, Jacobian> variational_inequality(
    VariationalSizes sizes, Value&& value, Constraint&& constraint, Jacobian&& jacobian = {}) {
  return {sizes, std::forward<Value>(value), std::forward<Constraint>(constraint),
          std::forward<Jacobian>(jacobian)};
}

/// The sizes of an implicit problem. Its z holds x, y and w.
struct ImplicitSizes {
  int pairs = 0;  ///< The size of x, and of w.
  int free = 0;   ///< The size of y.
};

/// What implicit_complementarity returns.
template <class S, class Value, class Jacobian>
class ImplicitComplementarity {
 public:
  using Scalar = S;

  ImplicitComplementarity(ImplicitSizes sizes, Value value, Jacobian jacobian)
      : sizes_(sizes),
        value_{{std::forward<Value>(value)}},
        jacobian_{{std::forward<Jacobian>(jacobian)}} {}

 private:
  friend detail::Access;
  static constexpr detail::Form form = detail::Form::Nonlinear;

  /// As an Mcp: x >= 0 is complementary to w, and the free y and w to H.
  void describe(detail::ProblemData<S>& data, detail::Callbacks<S>& callbacks) const {
    data.n = detail::total_rows(sizes_.pairs, sizes_.free, sizes_.pairs);
    data.first_free = sizes_.pairs;
    data.end_free = data.n;
    data.callbacks = &callbacks;
    callbacks.context = this;
    callbacks.value = [](const void* context, int rows, const S* z, S* out) {
      const auto& self = *static_cast<const ImplicitComplementarity*>(context);
      const int n = self.sizes_.pairs;
      detail::VectorMap<S>(out, n) = detail::input(z + rows - n, n);
      self.call(self.value_, z, detail::VectorMap<S>(out + n, rows - n));
    };
    if constexpr (detail::is_given<Jacobian>) {
      callbacks.jacobian = [](const void* context, int rows, const S* z, S* J) {
        const auto& self = *static_cast<const ImplicitComplementarity*>(context);
        const int n = self.sizes_.pairs;
        detail::MatrixMap<S>(J, rows, rows).topRightCorner(n, n).setIdentity();
        self.call(self.jacobian_, z,
                  detail::BlockMap<S>(J + n, rows - n, rows, Eigen::OuterStride<>(rows)));
      };
    }
  }

  template <class Callable, class Out>
  void call(const Callable& callable, const S* z, const Out& out) const {
    const int n = sizes_.pairs;
    const int m = sizes_.free;
    callable(detail::input(z, n), detail::input(z + n, m), detail::input(z + n + m, n), out);
  }

  ImplicitSizes sizes_;
  detail::Callable<Value> value_;
  detail::Callable<Jacobian> jacobian_;
};

/// Find x >= 0, y and w >= 0 with x'w = 0 and H(x, y, w) = 0, where H has a row for each entry of x
/// and of y.
///   value(x, y, w, h)     sets h = H(x, y, w);
///   jacobian(x, y, w, J)  sets J to H's derivatives, with a column for each entry of z.
template <class S, class Value, class Jacobian = detail::Differences>
ImplicitComplementarity<S, Value, Jacobian> implicit_complementarity(ImplicitSizes sizes,
                                                                     Value&& value,
                                                                     Jacobian&& jacobian = {}) {
  return {sizes, std::forward<Value>(value), std::forward<Jacobian>(jacobian)};
}

}  // namespace abut
