// Amestoy, Davis and Duff's approximate minimum degree. An eliminated node stays in the graph as an
// element: the clique of the variables that it joined. Variables with the same neighbours are
// merged, and are eliminated together.
#include "linalg/sparse/ordering.hpp"

namespace abut::detail {
namespace {

constexpr int no_node = -1;

struct OrderingNode {
  int weight = 0;    ///< Of a variable and those merged into it; 0 once it is merged or eliminated.
  int degree = 0;    ///< A variable's bound on its neighbours' weight; an element's own weight.
  int first = 0;     ///< Of its list. A variable lists its elements, then its variables.
  int length = 0;    ///< 0 in an element that was absorbed.
  int elements = 0;  ///< In a variable's list.
  int outside = 0;   ///< An element's weight outside the newest one; a variable's hash.
  int stamp = no_node;                     ///< The latest pivot that reached it.
  int parent = no_node;                    ///< The element that absorbed it.
  int previous = no_node, next = no_node;  ///< Among the variables of its degree, or of its hash.
  int next_member = no_node, last_member = no_node;  ///< The chain of those merged into it.
  int members = 1;
  int witness = no_node;  ///< The latest variable that was found to list it.
};

class MinimumDegree {
 public:
  MinimumDegree(const Graph& graph, int total_weight, Room& room)
      : n_(graph.nodes),
        left_(total_weight),
        pool_start_(graph.start[n_]),
        // The live elements never hold more than the graph did, and a new one at most n.
        pool_limit_(2 * pool_start_ + 2 * n_),
        pool_end_(pool_start_),
        node_(room.borrow<OrderingNode>(n_)),
        lists_(room.borrow<int>(pool_limit_)),
        by_degree_(room.borrow<int>(total_weight + 1)),
        by_hash_(room.borrow<int>(n_)),
        pivots_(room.borrow<int>(n_)) {}

  bool eliminate_all(const Graph& graph, Budget& budget) {
    load(graph);
    while (left_ > 0) {
      while (by_degree_[least_] == no_node) {
        ++least_;
      }
      const int pivot = by_degree_[least_];
      if (!budget.spend(make_room_for_element()) || !budget.spend(reach_work(pivot))) {
        return false;
      }
      form_element(pivot);
      if (!budget.spend(update_work(pivot))) {
        return false;
      }
      measure_elements_outside(pivot);
      for (const int i : list(pivot)) {
        update_variable(i, pivot);
      }
      if (!merge_twins(pivot, budget)) {
        return false;
      }
      file_variables(pivot);
    }
    return true;
  }

  /// Gives each pivot's subtree a range of the order, with the pivot's own members at its end.
  void write_postorder(int* order, int* parent) {
    int* size = by_hash_;
    fill(n_, 0, size);
    for (int k = 0; k < count_; ++k) {
      const OrderingNode& pivot = node_[pivots_[k]];
      size[pivots_[k]] += pivot.members;
      if (pivot.parent != no_node) {
        size[pivot.parent] += size[pivots_[k]];
      }
    }
    int roots_end = n_;
    for (int k = count_ - 1; k >= 0; --k) {
      OrderingNode& pivot = node_[pivots_[k]];
      int& end = pivot.parent == no_node ? roots_end : node_[pivot.parent].first;
      int place = pivot.first = end - pivot.members;
      end -= size[pivots_[k]];
      for (int i = pivots_[k]; i != no_node; i = node_[i].next_member) {
        order[place++] = i;
        parent[i] = node_[i].next_member == no_node ? pivot.parent : node_[i].next_member;
      }
    }
  }

 private:
  struct List {
    int* first;
    int* last;
    [[nodiscard]] int* begin() const { return first; }
    [[nodiscard]] int* end() const { return last; }
  };
  [[nodiscard]] List part(int i, int from, int to) const {
    return {lists_ + node_[i].first + from, lists_ + node_[i].first + to};
  }
  [[nodiscard]] List list(int i) const { return part(i, 0, node_[i].length); }
  [[nodiscard]] List elements_of(int i) const { return part(i, 0, node_[i].elements); }
  [[nodiscard]] List variables_of(int i) const {
    return part(i, node_[i].elements, node_[i].length);
  }

  void load(const Graph& graph) {
    copy(pool_start_, graph.neighbours, lists_);
    fill(left_ + 1, no_node, by_degree_);
    fill(n_, no_node, by_hash_);
    for (int i = n_ - 1; i >= 0; --i) {
      OrderingNode& node = node_[i] = {};
      node.weight = graph.weight[i];
      node.first = graph.start[i];
      node.length = graph.start[i + 1] - node.first;
      node.last_member = i;
      for (const int j : list(i)) {
        node.degree += graph.weight[j];
      }
      file(i);
    }
  }

  void file(int i) {
    OrderingNode& node = node_[i];
    node.previous = no_node;
    node.next = std::exchange(by_degree_[node.degree], i);
    if (node.next != no_node) {
      node_[node.next].previous = i;
    }
    least_ = min(least_, node.degree);
  }

  void unfile(int i) {
    const OrderingNode& node = node_[i];
    (node.previous == no_node ? by_degree_[node.degree] : node_[node.previous].next) = node.next;
    if (node.next != no_node) {
      node_[node.next].previous = node.previous;
    }
  }

  /// Packs the live elements if the pool is nearly full. Returns the work, which is no more than
  /// what filled the pool.
  Work make_room_for_element() {
    if (pool_limit_ - pool_end_ >= n_) {
      return 0;
    }
    pool_end_ = pool_start_;
    for (int k = 0; k < count_; ++k) {
      OrderingNode& element = node_[pivots_[k]];
      copy(element.length, lists_ + std::exchange(element.first, pool_end_), lists_ + pool_end_);
      pool_end_ += element.length;
    }
    return count_ + pool_end_ - pool_start_;
  }

  [[nodiscard]] Work reach_work(int pivot) const {
    Work entries = node_[pivot].length;
    for (const int e : elements_of(pivot)) {
      entries += node_[e].length;
    }
    return 4 * entries + 32;
  }

  [[nodiscard]] Work update_work(int pivot) const {
    Work entries = 0;
    for (const int i : list(pivot)) {
      entries += node_[i].length + 6;
    }
    return 4 * entries;
  }

  /// The pivot becomes the element of all the variables that it reaches, and absorbs its elements.
  void form_element(int pivot) {
    OrderingNode& element = node_[pivot];
    unfile(pivot);
    left_ -= std::exchange(element.weight, 0);
    element.degree = 0;
    const int first = pool_end_;
    const auto add_all = [&](List variables) {
      for (const int i : variables) {
        if (node_[i].weight > 0 && std::exchange(node_[i].stamp, pivot) != pivot) {
          unfile(i);
          element.degree += node_[i].weight;
          lists_[pool_end_++] = i;
        }
      }
    };
    add_all(variables_of(pivot));
    for (const int e : elements_of(pivot)) {
      add_all(list(e));
      absorb(e, pivot);
    }
    element.first = first;
    element.length = pool_end_ - first;
    pivots_[count_++] = pivot;
  }

  void absorb(int e, int pivot) {
    if (node_[e].parent == no_node) {
      node_[e].parent = pivot;
      node_[e].length = 0;
    }
  }

  void measure_elements_outside(int pivot) {
    for (const int i : list(pivot)) {
      for (const int e : elements_of(i)) {
        OrderingNode& element = node_[e];
        const bool fresh = std::exchange(element.stamp, pivot) != pivot;
        element.outside = (fresh ? element.degree : element.outside) - node_[i].weight;
      }
    }
  }

  /// Drops from i's list what the new element covers, and bounds the weight of what is left.
  void update_variable(int i, int pivot) {
    OrderingNode& node = node_[i];
    int* const first = lists_ + node.first;
    int* to = first;
    Work beyond = 0;
    unsigned hash = 0;
    for (const int e : elements_of(i)) {
      if (node_[e].parent == no_node && node_[e].outside > 0) {
        beyond += node_[e].outside;
        hash += static_cast<unsigned>(*to++ = e);
      } else {
        absorb(e, pivot);
      }
    }
    int* const after_elements = to;
    for (const int j : variables_of(i)) {
      if (node_[j].weight > 0 && node_[j].stamp != pivot) {
        beyond += node_[j].weight;
        hash += static_cast<unsigned>(*to++ = j);
      }
    }
    // There is room, since the pivot or one of its elements was in the list.
    *to++ = *after_elements;
    *after_elements = pivot;
    node.elements = static_cast<int>(after_elements - first) + 1;
    node.length = static_cast<int>(to - first);
    node.degree = static_cast<int>(min<Work>(node.degree, beyond));
    if (node.length == 1) {  // Its elimination would add nothing to the pivot's.
      left_ -= node.weight;
      node_[pivot].degree -= node.weight;
      merge(i, pivot);
    } else {
      node.outside = static_cast<int>(hash % static_cast<unsigned>(n_));
      node.next = std::exchange(by_hash_[node.outside], i);
    }
  }

  void merge(int i, int into) {
    OrderingNode& kept = node_[into];
    node_[std::exchange(kept.last_member, node_[i].last_member)].next_member = i;
    kept.members += node_[i].members;
    node_[i].weight = 0;
  }

  [[nodiscard]] bool are_twins(int i, int j) {
    bool same = node_[i].length == node_[j].length && node_[i].elements == node_[j].elements;
    for (int k = 0; same && k < node_[i].length; ++k) {
      node_[list(i).first[k]].witness = i;
    }
    for (int k = 0; same && k < node_[j].length; ++k) {
      same = node_[list(j).first[k]].witness == i;
    }
    // A later list of i may be shorter, so no mark must outlive this one.
    for (const int entry : list(i)) {
      node_[entry].witness = no_node;
    }
    return same;
  }

  bool merge_twins(int pivot, Budget& budget) {
    for (const int member : list(pivot)) {
      int i = node_[member].weight > 0 ? std::exchange(by_hash_[node_[member].outside], no_node)
                                       : no_node;
      for (; i != no_node; i = node_[i].next) {
        for (int j = node_[i].next; j != no_node && node_[i].weight > 0; j = node_[j].next) {
          if (!budget.spend(3 * node_[i].length)) {
            return false;
          }
          if (node_[j].weight > 0 && are_twins(i, j)) {
            node_[i].weight += node_[j].weight;
            merge(j, i);
          }
        }
      }
    }
    return true;
  }

  void file_variables(int pivot) {
    OrderingNode& element = node_[pivot];
    pool_end_ = element.first;
    for (const int i : list(pivot)) {
      if (OrderingNode& node = node_[i]; node.weight > 0) {
        node.degree = min(node.degree + element.degree, left_) - node.weight;
        file(i);
        lists_[pool_end_++] = i;
      }
    }
    element.length = pool_end_ - element.first;
  }

  int n_;
  int left_;  ///< The weight that is not yet eliminated.
  int pool_start_;
  int pool_limit_;
  int pool_end_;
  OrderingNode* node_;
  int* lists_;  ///< The variables' lists, then a pool of the elements'.
  int* by_degree_;
  int* by_hash_;
  int* pivots_;
  int count_ = 0;
  int least_ = 0;
};

}  // namespace

bool order_by_minimum_degree(const Graph& graph, int* order, int* parent, Room& room,
                             Budget& budget) {
  const Room::Loan loan(room);
  int total_weight = 0;
  for (int i = 0; i < graph.nodes; ++i) {
    total_weight += graph.weight[i];
  }
  MinimumDegree elimination(graph, total_weight, room);
  if (!room.fits() ||
      !budget.spend(passes(24, graph.nodes) +
                    2 * (Work{graph.start[graph.nodes]} + total_weight)) ||
      !elimination.eliminate_all(graph, budget)) {
    return false;
  }
  elimination.write_postorder(order, parent);
  return true;
}

}  // namespace abut::detail
