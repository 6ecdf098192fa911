// The course of an interior-point solve: where to start, when to round, when to give a start up,
// and when to ask whether there is a solution at all.
#pragma once

#include "methods/interior/interior_point.hpp"

namespace abut::detail {

/// Watches the iterations from one start.
template <class S>
class Descent {
 public:
  explicit Descent(InteriorPoint<S>& point);

  /// Takes the step that was tried, and rounds if the active set has settled. False if the run is
  /// over or this start leads nowhere.
  bool advance(S step);

  [[nodiscard]] S merit() const { return merit_; }

 private:
  [[nodiscard]] S measure_mu() const { return point_.count == 0 ? merit_ : point_.mean_product(); }

  InteriorPoint<S>& point_;
  S merit_;
  S milestone_;           ///< The merit when it last fell by much.
  S mu_;                  ///< The mean product, or the merit if there are no bounds.
  S rounded_mu_;          ///< mu at the last rounding.
  int idle_ = 0;          ///< Iterations since the milestone.
  bool rounded_ = false;  ///< Whether the present active set has been tried.
};

/// A method's iterations from one start. `last_resort` says that the test of feasibility is past,
/// or cannot be made, so that slow steps are better than none. It is set only on ScaledEquations.
template <class S>
using Follow = void (*)(InteriorPoint<S>& point, bool last_resort);

/// Follows the guess, then a cold start, then the feasibility problem, then other starts, until
/// the run is over.
template <class S>
void run_two_phases(Run<S>& run, LinearSystem<S>& system, Follow<S> follow);

}  // namespace abut::detail
