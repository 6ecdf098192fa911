// An order of elimination that keeps a sparse factor sparse.
#pragma once

#include "linalg/sparse/graph.hpp"

namespace abut::detail {

/// Sets `order` to the nodes as they are eliminated, each after its whole subtree, and `parent` to
/// that tree, with -1 at a root. False if the room or the budget is out.
bool order_by_minimum_degree(const Graph& graph, int* order, int* parent, Room& room,
                             Budget& budget);

}  // namespace abut::detail
