// The dictionary of Lemke's method, for rows with any bounds.
//
// With u = -w / d, the conditions of a row put (z, u) on a rising staircase. The artificial
// variable t widens each staircase until the start lies on it, and at t = 0 they are the true ones:
//   a row anchored at a, where z stays at a while |u| <= t, has the corners
//     (lo, -t), (a, -t), (a, t), (hi, t), which for a = lo is Lemke's own covering vector;
//   a row whose z is basic at the start has the corners (lo - t, 0), (hi + t, 0).
// Segment s lies between corners s - 1 and s. On an even one u is basic, on an odd one z.
#pragma once

#include <cstdint>

#include "core/run.hpp"

namespace abut::detail {

template <class S>
class Tableau {
 public:
  /// `cover` is 1, or 0 for staircases that t does not widen.
  Tableau(Run<S>& run, S cover);

  /// Anchors every row at the run's latest point, with t as the driver.
  void anchor_at_latest();

  /// Moves a row's anchor.
  void anchor(int row, S z);

  /// Makes a row's z basic and its u 0, unless the pivot is too small.
  void make_basic(int row);

  /// Raises t until the point is on every staircase, and points it downwards.
  void raise_artificial();

  /// Makes the row's z the driver, and its w the variable that must reach 0 in place of t.
  void drop_label(int row);

  /// Moves the driver by `length`, whatever is in the way, and points it back.
  void overshoot(S length);

  /// The ratio test, with ties broken lexicographically: the row that the driver's move takes to a
  /// corner first. It is n if that is t = 0, and absent if the move is a ray.
  [[nodiscard]] int find_blocking_row();

  /// Moves to that corner, where the complement of the variable that stopped becomes the driver.
  void pivot(int row);

  /// The current z, or the direction in which the driver moves it, until the next call.
  S* point() const;
  S* ray() const;

  [[nodiscard]] S artificial() const { return values_[n_]; }
  /// Equal for equal bases.
  [[nodiscard]] std::uint32_t signature() const { return signature_; }
  [[nodiscard]] Work pivot_work() const { return passes(n_ + 40, height_); }

 private:
  /// A coordinate, as offset + slope * t.
  struct Line {
    S offset;
    S slope;
  };
  /// One end of each row's segment, less the row's own slope times t.
  struct Ends {
    S* offsets;
    S* tilts;
  };

  [[nodiscard]] Line corner(int row, int index, bool of_z) const;
  void enter_segment(int row, int segment, S slope);
  S measure_approaches();
  [[nodiscard]] S tilt(int row) const { return (speeds_[row] > 0 ? upper_ : lower_).tilts[row]; }
  [[nodiscard]] bool precedes(int row, int other) const;
  void advance(int j, S length);
  void make_driver(int row);
  [[nodiscard]] S* column(int j) const { return entries_ + std::ptrdiff_t{places_[j]} * height_; }

  Run<S>& run_;
  int n_;
  int height_;
  S cover_;
  // Row i is the basic variable of pair i less slope * t, and row n is t. Column j is the other
  // variable of pair j, and column n is the driver.
  S* entries_;
  S* values_;
  Ends lower_;
  Ends upper_;
  S* gaps_;    ///< From each row to the end that it would reach first. Also scratch.
  S* speeds_;  ///< Of that approach; negative towards the lower end.
  S* slopes_;
  S* anchors_;  ///< NaN in a row whose z is basic at the start.
  int* segments_;
  int* places_;  ///< Where each column is stored.
  S direction_ = -1;
  S tie_ = 0;  ///< A gap this small is rounding.
  std::uint32_t signature_ = 0;
};

}  // namespace abut::detail
