// Where a step keeps its responses, and their inner product. See step_data.hpp.
#pragma once

#include "abut/contact/detail/step_data.hpp"
#include "linalg/vector.hpp"

namespace abut::detail {

template <class S>
class Responses {
 public:
  explicit Responses(const StepData<S>& step) : step_(step) {}

  /// The entries in use. The others are 0, ready for joints that are added later.
  [[nodiscard]] int size() const { return step_.state.dofs + step_.state.joints; }

  [[nodiscard]] S* of_joints_alone() const { return at(0); }
  [[nodiscard]] S* of_joint(int row) const { return at(1 + row); }
  [[nodiscard]] S* of_slot(int slot, int row) const {
    return at(1 + step_.capacity.joints + slot * step_.capacity.slot_rows() + row);
  }

  /// The velocity along one row that a unit impulse along the other gives.
  S inner(const S* a, const S* b) const {
    const int dofs = step_.state.dofs;
    S sum = dot(dofs, a, b);
    for (int j = 0; j < step_.state.joints; ++j) {
      sum += step_.joint_softness[j] * (a[dofs + j] * b[dofs + j]);
    }
    return sum;
  }

  /// Whether the joints leave a row, whose squared length was `mobility`, only rounding to move in.
  static bool locked(S remaining, S mobility) {
    // Lengths shrink with the root of a mass ratio, so ratios to 1e9 in float stay above this.
    constexpr S least_share = by_precision<S>(2e-5F, 1e-10);
    return remaining <= least_share * least_share * mobility;
  }

 private:
  [[nodiscard]] S* at(std::ptrdiff_t index) const {
    return step_.responses + index * step_.capacity.response_size();
  }

  const StepData<S>& step_;
};

}  // namespace abut::detail
