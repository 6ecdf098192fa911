// Counts work and iterations. Everything is paid for before it is done.
#pragma once

#include "abut/result.hpp"
#include "linalg/scalar.hpp"

namespace abut::detail {

/// The work of `count` passes over vectors of n entries. Starting a loop costs about two entries,
/// which keeps time proportional to work for the smallest problems too.
constexpr Work passes(int count, int n) {
  return Work{count} * (n + 2);
}

class Budget {
 public:
  Budget(int max_iterations, Work max_work)
      : max_work_(max_work), left_(max_work), max_iterations_(max_iterations) {}

  ABUT_SHARED bool spend(Work work) {
    if (work > left_) {
      exhausted_ = true;
      return false;
    }
    left_ -= work;
    return true;
  }

  /// Spends `now`, but only if `later` fits as well.
  bool begin_iteration(Work now, Work later) {
    if (exhausted_ || iterations_ >= max_iterations_ || now + later > left_) {
      exhausted_ = true;
      return false;
    }
    left_ -= now;
    ++iterations_;
    return true;
  }

  void exhaust() { exhausted_ = true; }
  [[nodiscard]] bool exhausted() const { return exhausted_; }
  [[nodiscard]] int iterations() const { return iterations_; }
  [[nodiscard]] Work spent() const { return max_work_ - left_; }
  [[nodiscard]] Work left() const { return left_; }

 private:
  Work max_work_;
  Work left_;
  int max_iterations_;
  int iterations_ = 0;
  bool exhausted_ = false;
};

}  // namespace abut::detail
