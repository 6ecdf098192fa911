// The pattern of a sparse matrix as a graph, whose nodes stand for one row or several.
#pragma once

#include "linalg/budget.hpp"
#include "linalg/sparse/room.hpp"
#include "linalg/vector.hpp"

namespace abut::detail {

/// Undirected, with no loop and no edge twice.
struct Graph {
  int nodes = 0;
  const int* weight = nullptr;  ///< The rows that a node stands for.
  const int* start = nullptr;   ///< Node i's neighbours are from start[i] up to start[i + 1].
  const int* neighbours = nullptr;
};

/// Turns counts, each stored one place late, into where each list starts.
inline void accumulate_counts(int lists, int* start) {
  for (int i = 0; i < lists; ++i) {
    start[i + 1] += start[i];
  }
}

/// for_each_edge(link) calls link(i, j) at most `most_links` times, in either direction and with
/// any repeats. The graph is borrowed. It has no nodes if the room or the budget is out.
template <class ForEachEdge>
Graph make_graph(int nodes, const int* weight, Work most_links, ForEachEdge for_each_edge,
                 Room& room, Budget& budget) {
  int* start = room.borrow<int>(nodes + 2);
  int* seen_from = room.borrow<int>(nodes);
  int* neighbours = room.borrow<int>(2 * most_links);
  const bool countable = most_links < std::numeric_limits<int>::max() / 4;
  if (!room.fits() || !budget.spend(8 * most_links + passes(4, nodes)) || !countable) {
    return {};
  }
  fill(nodes + 2, 0, start);
  for_each_edge([start](int i, int j) { ++start[i + 2], ++start[j + 2]; });
  accumulate_counts(nodes + 1, start);
  for_each_edge([start, neighbours](int i, int j) {
    neighbours[start[i + 1]++] = j;
    neighbours[start[j + 1]++] = i;
  });
  fill(nodes, -1, seen_from);
  int kept = 0;
  for (int i = 0, next = 0; i < nodes; ++i) {
    seen_from[i] = i;
    for (; next < start[i + 1]; ++next) {
      const int j = neighbours[next];
      neighbours[kept] = j;
      kept += seen_from[j] != i ? 1 : 0;
      seen_from[j] = i;
    }
    start[i + 1] = kept;
  }
  return {nodes, weight, start, neighbours};
}

/// Disjoint sets of the numbers below n, each named by its least member.
class DisjointSets {
 public:
  DisjointSets(int n, int* parent) : parent_(parent) {
    for (int i = 0; i < n; ++i) {
      parent[i] = i;
    }
  }
  int find(int i) {
    while (parent_[i] != i) {
      i = parent_[i] = parent_[parent_[i]];
    }
    return i;
  }
  void join(int i, int j) {
    if (parent_[i] != parent_[j]) {
      i = find(i);
      j = find(j);
      parent_[max(i, j)] = min(i, j);
    }
  }

 private:
  int* parent_;
};

}  // namespace abut::detail
