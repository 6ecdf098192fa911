// What a solve may spend, and when it may stop.
#pragma once

#include <limits>
#include <type_traits>

#include "abut/result.hpp"

namespace abut {

/// What an observer sees at the end of an iteration. z lasts only for the call.
template <class S>
struct Iterate {
  int iteration;  ///< From 1.
  Work work;      ///< Spent so far.
  S residual;
  const S* z;
  int size;
};

/// A reference to a callable that takes `const Iterate<S>&`. Observing changes no result.
template <class S>
class Observer {
 public:
  constexpr Observer() = default;

  /// Takes only a named callable, since a temporary would be gone before the solve.
  template <class F, class = std::enable_if_t<std::is_object_v<F> &&
                                              !std::is_same_v<std::remove_const_t<F>, Observer>>>
  constexpr Observer(F& callable)  // NOLINT(google-explicit-constructor): assigned from a lambda
      : callable_(const_cast<std::remove_const_t<F>*>(&callable)),
        call_([](void* erased, const Iterate<S>& at) { (*static_cast<F*>(erased))(at); }) {}
  template <class F, class = std::enable_if_t<!std::is_same_v<F, Observer>>>
  Observer(const F&& temporary) = delete;

  constexpr explicit operator bool() const { return call_ != nullptr; }
  void operator()(const Iterate<S>& at) const { call_(callable_, at); }

 private:
  void* callable_ = nullptr;
  void (*call_)(void*, const Iterate<S>&) = nullptr;
};

template <class S>
struct Options {
  static_assert(std::is_same_v<S, float> || std::is_same_v<S, double>, "use float or double");

  S tolerance = static_cast<S>(std::is_same_v<S, float> ? 1e-4 : 1e-8);  ///< On the residual.
  int max_iterations = 100'000;                        ///< 0 only checks the guess.
  Work max_work = (std::numeric_limits<Work>::max)();  ///< At least minimum_work(n).
  Observer<S> observer;
};

/// The work of checking the input and the guess, which every solve spends: the least max_work for
/// a banded matrix. For a matrix-free problem pass the preconditioner's bandwidth, or 0.
constexpr Work minimum_work(int rows, int bandwidth) {
  // Starting a column costs about six entries.
  const int width = bandwidth < rows && bandwidth < rows / 2 - 3 ? 2 * bandwidth + 7 : rows;
  return 3 * (Work{width} + 8) * rows + 64;
}

/// The least max_work for a dense or nonlinear problem.
constexpr Work minimum_work(int rows) {
  return minimum_work(rows, rows);
}

}  // namespace abut
