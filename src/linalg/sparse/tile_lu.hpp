// L D U of a sparse matrix, in tiles and without pivoting. That suits a matrix whose symmetric part
// is definite, or nearly so; a caller judges the solution by what it does.
#pragma once

#include "linalg/sparse/tile_pattern.hpp"

namespace abut::detail {

template <class S>
class TileLu {
 public:
  /// Of the memory that the constructor takes.
  static Work scalars(const TilePattern& pattern, bool symmetric) {
    return Work{pattern.tiles()} * tile_entries * (symmetric ? 1 : 2) +
           Work{pattern.columns} * tile_rows;
  }

  TileLu(const TilePattern& pattern, bool symmetric, S* memory)
      : pattern_(pattern),
        lower_(memory),
        upper_(symmetric ? memory : memory + std::ptrdiff_t{pattern.tiles()} * tile_entries),
        inverse_pivots_(upper_ + std::ptrdiff_t{pattern.tiles()} * tile_entries) {}

  [[nodiscard]] bool symmetric() const { return lower_ == upper_; }
  [[nodiscard]] int rows() const { return pattern_.columns * tile_rows; }
  [[nodiscard]] Work factor_work() const {
    return (pattern_.updates + pattern_.tiles()) * tile_entries * tile_rows * (symmetric() ? 1 : 2);
  }
  [[nodiscard]] Work solve_work() const { return Work{pattern_.tiles()} * tile_entries * 3; }

  void set_identity();

  /// Tile (i, j) for i >= j, by columns.
  [[nodiscard]] S* lower(int tile) const { return lower_ + std::ptrdiff_t{tile} * tile_entries; }
  /// The transpose of its mirror image (j, i), for i > j.
  [[nodiscard]] S* upper(int tile) const { return upper_ + std::ptrdiff_t{tile} * tile_entries; }

  /// Where entry (i, j) is, from lower(0). In a symmetric matrix it may share that with (j, i).
  static int offset(const TilePattern& pattern, bool symmetric, int i, int j) {
    const bool above = i / tile_rows < j / tile_rows;
    const int row = above ? j : i;
    const int column = above ? i : j;
    const int tile = pattern.find(row / tile_rows, column / tile_rows);
    return (tile + (above && !symmetric ? pattern.tiles() : 0)) * tile_entries +
           column % tile_rows * tile_rows + row % tile_rows;
  }

  /// Replaces the matrix by its factors. A pivot that rounding has wiped out is put back at that
  /// level. False if a pivot is not finite.
  bool factor();

  /// Makes the factors those of the transpose.
  void transpose();

  /// x has rows() entries.
  void solve(S* x) const;

 private:
  template <class Q>
  bool factor_column(int k);
  template <class Q>
  void solve_lower(int k, S* x) const;
  template <class Q>
  void solve_upper(int k, S* x) const;

  const TilePattern& pattern_;
  S* lower_;
  S* upper_;
  S* inverse_pivots_;
};

/// Six adjacent scalars as two quads that overlap, and so compute two of them twice.
template <class Q>
struct Six {
  Q head;  ///< Entries 0 to 3.
  Q tail;  ///< Entries 2 to 5.

  template <class S>
  ABUT_INLINE static Six load(const S* from) {
    return {Q::load(from), Q::load(from + 2)};
  }
  template <class S>
  ABUT_INLINE void store(S* to) const {
    head.store(to);
    tail.store(to + 2);
  }
  template <class S>
  ABUT_INLINE void subtract(const Six& x, S a) {
    const Q factor = Q::all(a);
    head = head - x.head * factor;
    tail = tail - x.tail * factor;
  }
};

}  // namespace abut::detail
