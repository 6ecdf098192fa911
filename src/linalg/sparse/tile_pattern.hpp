// Where the factors of a sparse matrix are not zero, in tiles of six by six: a rigid body's
// velocities, two contacts in space, or whichever rows are eliminated in turn.
#pragma once

#include "linalg/sparse/graph.hpp"

namespace abut::detail {

constexpr int tile_rows = 6;
constexpr int tile_entries = tile_rows * tile_rows;

/// The lower triangle; the upper one is its mirror image.
struct TilePattern {
  int columns = 0;             ///< Of tiles. 0 if the pattern was not found.
  const int* start = nullptr;  ///< Column j has the tiles from start[j], its diagonal one first.
  const int* row = nullptr;    ///< Of each tile, rising within a column.
  Work updates = 0;            ///< Products of two tiles in the factorization of one triangle.

  [[nodiscard]] int tiles() const { return columns > 0 ? start[columns] : 0; }

  /// The number of the tile (i, j), for i >= j, which must be in the pattern.
  [[nodiscard]] int find(int i, int j) const {
    int first = start[j];
    for (int count = start[j + 1] - first; count > 1; count -= count / 2) {
      first += row[first + count / 2] <= i ? count / 2 : 0;
    }
    return first;
  }
};

/// Orders the graph's nodes, and sets `position` to each one's first row in the factors. Rows that
/// no node gets are padding. If that takes more than `most_tiles`, the nodes stay in their own
/// order, which must not. The pattern is kept in the room.
TilePattern find_tile_pattern(const Graph& graph, Work most_tiles, int* position, Room& room,
                              Budget& budget);

}  // namespace abut::detail
