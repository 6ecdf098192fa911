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
  /// The corner that the driving variable's move reaches first. `row` is n if that is t = 0, and
  /// absent if the move is a ray.
  struct Block {
    int row = absent;
    S side = 0;  ///< 1 at the upper end of a segment, -1 at the lower.
    S length = 0;
  };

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

  /// The ratio test, with ties broken lexicographically.
  [[nodiscard]] Block find_block() const;

  /// Moves to the block, where the complement of the variable that stopped becomes the driver.
  void pivot(const Block& block);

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
  struct Approach {
    S gap;
    S speed;
    S side;
  };

  [[nodiscard]] Line corner(int row, int index, bool of_z) const;
  void enter_segment(int row, int segment, S slope);
  [[nodiscard]] Approach approach(int row, S side) const;
  [[nodiscard]] S tilt(int row, S side) const;
  [[nodiscard]] bool precedes(int row, const Approach& a, int other, const Approach& b) const;
  void advance(int column, S length);
  void read_row(int row, S tilt);
  void eliminate_with(int column);
  void make_driver(int row);
  [[nodiscard]] S* column(int j) const { return entries_ + std::ptrdiff_t{j} * height_; }

  Run<S>& run_;
  int n_;
  int height_;
  S cover_;
  // Row i is the basic variable of pair i less slope * t, and row n is t. Column j is the other
  // variable of pair j, and column n is the driver.
  S* entries_;
  S* values_;
  S* slopes_;
  S* ends_;     ///< Two a row: the offsets of the ends of its segment.
  S* tilts_;    ///< Two a row: their slopes, less the row's own.
  S* anchors_;  ///< NaN in a row whose z is basic at the start.
  S* scratch_;
  int* segments_;
  int* candidates_;  ///< Of the ratio test, as indices of ends_.
  S direction_ = -1;
  S tie_ = 0;  ///< A gap this small is rounding.
  std::uint32_t signature_ = 0;
};

}  // namespace abut::detail
