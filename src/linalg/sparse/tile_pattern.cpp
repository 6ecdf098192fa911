#include "linalg/sparse/tile_pattern.hpp"

#include "linalg/sparse/ordering.hpp"

namespace abut::detail {
namespace {

constexpr int tiles_for(int rows) {
  return (rows + tile_rows - 1) / tile_rows;
}

/// Lays the nodes out in their order, and returns the rows taken. A tile that held the top of one
/// subtree and a leaf of another would fill the whole path above that leaf, so a subtree starts a
/// new tile unless it fits beside its sibling.
int place_subtrees(const Graph& graph, const int* order, const int* parent, int* size,
                   int* position) {
  fill(graph.nodes, 0, size);
  for (int k = 0; k < graph.nodes; ++k) {
    const int i = order[k];
    size[i] += graph.weight[i];
    if (parent[i] >= 0) {
      size[parent[i]] += size[i];
    }
  }
  int rows = 0;
  int small_subtree_end = 0;
  for (int k = 0; k < graph.nodes; ++k) {
    const int i = order[k];
    if (size[i] == graph.weight[i] && rows >= small_subtree_end) {
      int top = i;
      while (parent[top] >= 0 && size[parent[top]] <= tile_rows) {
        top = parent[top];
      }
      const bool beside_sibling =
          k > 0 && parent[order[k - 1]] == parent[top] && rows % tile_rows + size[top] <= tile_rows;
      rows = beside_sibling ? rows : tiles_for(rows) * tile_rows;
      small_subtree_end = rows + size[top];
    }
    position[i] = std::exchange(rows, rows + graph.weight[i]);
  }
  return rows;
}

int place_as_given(const Graph& graph, int* order, int* position) {
  int rows = 0;
  for (int i = 0; i < graph.nodes; ++i) {
    order[i] = i;
    position[i] = std::exchange(rows, rows + graph.weight[i]);
  }
  return rows;
}

/// The factor's row i has the columns on the elimination tree's paths from the matrix's entries in
/// that row up to i (Liu).
class RowSubtrees {
 public:
  RowSubtrees(const Graph& graph, const int* order, const int* position, int* parent, int* visitor)
      : graph_(graph), order_(order), position_(position), parent_(parent), visitor_(visitor) {}

  /// Calls visit(i, j) for each tile with i >= j, row after row, until go_on() is false.
  template <class Visit, class GoOn>
  bool for_each_tile(int columns, Visit visit, GoOn go_on) {
    for (int i = 0, k = 0; i < columns; ++i) {
      if (!go_on()) {
        return false;
      }
      parent_[i] = -1;
      visitor_[i] = i;
      visit(i, i);
      for (; k < graph_.nodes && position_[order_[k]] / tile_rows <= i; ++k) {
        const int node = order_[k];
        climb(node, i, visit);
        for (int e = graph_.start[node]; e < graph_.start[node + 1]; ++e) {
          climb(graph_.neighbours[e], i, visit);
        }
      }
      k -= last_tile(order_[k - 1]) > i ? 1 : 0;
    }
    return true;
  }

 private:
  [[nodiscard]] int last_tile(int node) const {
    return (position_[node] + graph_.weight[node] - 1) / tile_rows;
  }

  /// A node's later tiles are on the path from its first.
  template <class Visit>
  void climb(int node, int i, Visit visit) {
    for (int j = position_[node] / tile_rows; j < i && visitor_[j] != i; j = parent_[j]) {
      visitor_[j] = i;
      parent_[j] = parent_[j] < 0 ? i : parent_[j];
      visit(i, j);
    }
  }

  const Graph& graph_;
  const int* order_;
  const int* position_;
  int* parent_;
  int* visitor_;
};

}  // namespace

TilePattern find_tile_pattern(const Graph& graph, Work most_tiles, int* position, Room& room,
                              Budget& budget) {
  const Room::Loan loan(room);
  int* order = room.borrow<int>(graph.nodes);
  int* parent = room.borrow<int>(graph.nodes);
  int* sizes = room.borrow<int>(graph.nodes);
  if (!room.fits() || !order_by_minimum_degree(graph, order, parent, room, budget)) {
    return {};
  }
  int columns = tiles_for(place_subtrees(graph, order, parent, sizes, position));
  int* counts = room.borrow<int>(columns);
  RowSubtrees subtrees(graph, order, position, room.borrow<int>(columns),
                       room.borrow<int>(columns));
  const Work visit_work = 8 * Work{graph.start[graph.nodes]} + passes(24, graph.nodes);
  most_tiles = min<Work>(most_tiles, std::numeric_limits<int>::max() / (2 * tile_entries));
  Work tiles = 0;
  const auto count_tiles = [&] {
    Work paid = tiles = 0;
    const auto affordable = [&] {
      return tiles <= most_tiles && budget.spend(8 * (tiles - std::exchange(paid, tiles)));
    };
    fill(columns, 0, counts);
    return budget.spend(visit_work) &&
           subtrees.for_each_tile(
               columns, [&](int /*i*/, int j) { ++counts[j], ++tiles; }, affordable) &&
           affordable();
  };
  if (!room.fits()) {
    return {};
  }
  if (!count_tiles()) {
    columns = tiles_for(place_as_given(graph, order, position));
    if (budget.exhausted() || !count_tiles()) {
      return {};
    }
  }
  int* start = room.keep<int>(columns + 1);
  int* row = room.keep<int>(tiles);
  if (!room.fits()) {
    return {};
  }
  TilePattern pattern{columns, start, row};
  start[0] = 0;
  for (int j = 0; j < columns; ++j) {
    pattern.updates += Work{counts[j]} * (counts[j] + 1) / 2;
    start[j + 1] = start[j] + std::exchange(counts[j], start[j]);
  }
  subtrees.for_each_tile(
      columns, [=](int i, int j) { row[counts[j]++] = i; }, [] { return true; });
  return pattern;
}

}  // namespace abut::detail
