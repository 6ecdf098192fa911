// How a nonlinear problem holds and calls the caller's code.
#pragma once

#include <type_traits>

#include "abut/detail/views.hpp"

namespace abut::detail {

/// Stands for a Jacobian that was left out.
struct Differences {};

template <class Jacobian>
constexpr bool is_given = !std::is_same_v<Bare<Jacobian>, Differences>;

/// Whether a view passed for this parameter would be copied: to the heap, or, for a result, to a
/// place that the solver never sees.
template <class Parameter, class View, class T = Bare<Parameter>>
constexpr bool copies_view() {
  if constexpr (std::is_base_of_v<Eigen::PlainObjectBase<T>, T>) {
    return T::MaxSizeAtCompileTime == Eigen::Dynamic || (View::Flags & Eigen::LvalueBit) != 0;
  } else {
    return false;
  }
}

// Declared only, to read the parameters of a function or of a call operator.
template <class... Views, class R, class... Parameters>
auto copies_any(R (*)(Parameters...))
    -> std::bool_constant<(copies_view<Parameters, Views>() || ...)>;
template <class... Views, class R, class C, class... Parameters>
auto copies_any(R (C::*)(Parameters...))
    -> std::bool_constant<(copies_view<Parameters, Views>() || ...)>;
template <class... Views, class R, class C, class... Parameters>
auto copies_any(R (C::*)(Parameters...) const)
    -> std::bool_constant<(copies_view<Parameters, Views>() || ...)>;
template <class... Views, class F>
auto copies_any(const F&) -> decltype(copies_any<Views...>(&F::operator()));
template <class... Views>
std::false_type copies_any(...);

/// F is a reference to a named callable, or the type of a temporary, which may be a mutable lambda.
template <class F>
struct Callable {
  struct Holder {
    F callable;
  };
  mutable Holder held;

  /// Passes each view by name, so that `auto&`, `auto&&` and Eigen::Ref all bind to it.
  template <class... Views>
  auto operator()(Views... views) const {
    static_assert(!decltype(copies_any<Views...>(held.callable))::value,
                  "take `const auto&` and `auto&`, or Eigen::Ref: a matrix would be a copy");
    return held.callable(views...);
  }
};

template <class S>
ConstVectorMap<S> input(const S* first, int size) {
  return {first, size};
}

}  // namespace abut::detail
