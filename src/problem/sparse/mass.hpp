// A block-diagonal mass L L', kept as the inverse of each block's L.
#pragma once

#include "problem/sparse/lines.hpp"

namespace abut::detail {

template <class S>
class Mass {
 public:
  struct Block {
    int first;  ///< Column.
    int size;
    S* inverse;  ///< L^-1 by columns, of which only the lower triangle counts.
    S rounding;  ///< A bound on how far L^-1 mass L^-T is from the identity.
  };

  explicit Mass(const SparseData<S>& data) : data_(data) {}

  /// Checks and factors it. Running out of room or budget is no flaw. A flaw's row is the mass's.
  Flaw load(Room& room, Budget& budget);

  [[nodiscard]] int columns() const { return data_.cols; }
  [[nodiscard]] int largest_block() const { return largest_; }
  [[nodiscard]] int blocks() const { return count_; }
  [[nodiscard]] int block_of(int column) const { return block_of_[column]; }
  const Block& operator[](int block) const { return blocks_[block]; }

  /// For an impulse f = high + low on a block's columns, leaves mass^-1 f in v + low, as if in
  /// twice the precision. Returns the kinetic norm of `low`, of which `rounding` is what may be
  /// wrong.
  S solve_closely(const Block& block, S* high, S* low, S* v) const;

 private:
  /// Calls visit(first, end) for each block's columns.
  template <class Visit>
  void for_each_block(Visit visit) const;
  bool factor(Block& block) const;

  SparseData<S> data_;
  Block* blocks_ = nullptr;
  int* block_of_ = nullptr;
  int count_ = 0;
  int largest_ = 1;
};

}  // namespace abut::detail
