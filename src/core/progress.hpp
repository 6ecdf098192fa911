// Tells a method that is getting nowhere from one that is merely slow.
#pragma once

#include "linalg/scalar.hpp"

namespace abut::detail {

template <class S>
class Progress {
 public:
  /// Notes a measure that should fall to 0, and returns how many notes ago it last halved.
  int note(S measure) {
    const bool halved = measure < record_ / 2;
    record_ = halved ? measure : record_;
    idle_ = halved ? 0 : idle_ + 1;
    return idle_;
  }
  [[nodiscard]] int idle() const { return idle_; }

 private:
  S record_ = infinity<S>;
  int idle_ = 0;
};

}  // namespace abut::detail
