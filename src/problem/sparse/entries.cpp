#include "problem/sparse/entries.hpp"

namespace abut::detail {
namespace {

/// Up to the rounding that assembly leaves. `next` is scratch: since columns rise within a row, the
/// mirror images are met in order.
template <class S>
bool is_nearly_symmetric(int n, const int* start, const int* column, const S* value, int* next,
                         S* diagonal) {
  constexpr S slack = by_precision<S>(8, 4096) * epsilon<S>;
  for (int i = 0; i < n; ++i) {
    diagonal[i] = 0;
    for (next[i] = start[i]; next[i] < start[i + 1] && column[next[i]] <= i; ++next[i]) {
      diagonal[i] = column[next[i]] == i ? value[next[i]] : 0;
    }
    for (int k = start[i]; k < next[i] && column[k] < i; ++k) {
      const int j = column[k];
      const int mirror = next[j]++;
      if (mirror >= start[j + 1] || column[mirror] != i ||
          abs(value[k] - value[mirror]) > slack * max(min(diagonal[i], diagonal[j]), S(0))) {
        return false;
      }
    }
  }
  for (int i = 0; i < n; ++i) {
    if (next[i] != start[i + 1]) {
      return false;
    }
  }
  return true;
}

}  // namespace

template <class S>
Flaw EntriesMatrix<S>::load(Room& room, Budget& budget) {
  if (const Flaw flaw = check_lines(M_, entries_)) {
    return flaw;
  }
  if (!budget.spend(12 * entries_)) {
    return {};
  }
  if (const Flaw flaw = check_entries(M_)) {
    return flaw;
  }
  M_ = by_rows(M_, entries_, room);
  return {};
}

template <class S>
SparseShape EntriesMatrix<S>::shape() const {
  int bandwidth = 0;
  for_each_entry(M_, [&bandwidth](int i, int j, S) { bandwidth = max(bandwidth, abs(i - j)); });
  SparseShape shape;
  shape.entries = static_cast<std::uint64_t>(entries_);
  shape.bandwidth = static_cast<std::uint64_t>(bandwidth);
  return shape;
}

template <class S>
void EntriesMatrix<S>::connect(DisjointSets& rows) {
  for_each_entry(M_, [&rows](int i, int j, S) { rows.join(i, j); });
}

template <class S>
bool EntriesMatrix<S>::pack(const Island& island, Part& part, Room& room, Budget& /*budget*/) {
  const Room::Loan loan(room);
  int entries = 0;
  for (int i = 0; i < island.n; ++i) {
    entries += M_.end(island.row[i]) - M_.starts[island.row[i]];
  }
  int* start = room.keep<int>(island.n + 1);
  int* column = room.keep<int>(entries);
  S* value = room.keep<S>(entries);
  int* cursors = room.borrow<int>(island.n);
  S* diagonal = room.borrow<S>(island.n);
  if (!room.fits()) {
    return false;
  }
  start[0] = 0;
  for (int i = 0; i < island.n; ++i) {
    int k = start[i];
    for_each_entry(M_, island.row[i], island.row[i] + 1, [&](int, int j, S entry) {
      column[k] = island.number[j];
      value[k++] = entry;
    });
    start[i + 1] = k;
  }
  const bool symmetric = !island.has_friction() &&
                         is_nearly_symmetric(island.n, start, column, value, cursors, diagonal);
  part = {start, column, value, symmetric, 2 * Work{entries} + passes(4, island.n), {}, {}, {}};
  return true;
}

/// A contact's rows are one node, since the shift joins them.
template <class S>
bool EntriesMatrix<S>::analyse(const Island& island, Part& part, Room& room, Budget& budget) {
  const Room::Loan loan(room);
  const int n = island.n;
  const int entries = part.start[n];
  int* position = room.keep<int>(n);
  int* offset = room.keep<int>(entries);
  int* node = room.borrow<int>(n);
  int* weight = room.borrow<int>(n);
  int* node_position = room.borrow<int>(n);
  if (!room.fits() || !budget.spend(12 * Work{entries} + passes(8, n))) {
    return false;
  }
  int nodes = 0;
  for (int i = 0; i < n; ++i) {
    node[i] = island.normal[i] < 0 ? nodes++ : nodes - 1;
    weight[node[i]] = island.normal[i] < 0 ? 1 : weight[node[i]] + 1;
  }
  const auto for_each_edge = [&](auto link) {
    for (int i = 0; i < n; ++i) {
      for (int k = part.start[i], last = -1; k < part.start[i + 1]; ++k) {
        const int other = node[part.column[k]];
        if (std::exchange(last, other) != other && (other < node[i] || !part.symmetric)) {
          link(node[i], other);
        }
      }
    }
  };
  Work links = 0;
  int reach = 0;  // In nodes.
  int heaviest = 1;
  for_each_edge([&](int i, int j) { ++links, reach = max(reach, abs(i - j)); });
  for (int k = 0; k < nodes; ++k) {
    heaviest = max(heaviest, weight[k]);
  }
  const Graph graph = make_graph(nodes, weight, links, for_each_edge, room, budget);
  if (graph.nodes == 0) {
    return false;
  }
  const auto bandwidth = static_cast<std::uint64_t>(Work{reach + 1} * heaviest - 1);
  part.pattern = find_tile_pattern(
      graph, static_cast<Work>(most_tiles(static_cast<std::uint64_t>(n), bandwidth)), node_position,
      room, budget);
  if (part.pattern.columns == 0) {
    return false;
  }
  for (int i = 0; i < n; ++i) {
    position[i] = island.normal[i] < 0 ? node_position[node[i]] : position[i - 1] + 1;
  }
  for (int i = 0; i < n; ++i) {
    for (int k = part.start[i]; k < part.start[i + 1]; ++k) {
      const int j = position[part.column[k]];
      const bool mirrored = part.symmetric && position[i] / tile_rows < j / tile_rows;
      offset[k] = mirrored ? -1 : TileLu<S>::offset(part.pattern, part.symmetric, position[i], j);
    }
  }
  part.position = position;
  part.offset = offset;
  return true;
}

template <class S>
Work EntriesMap<S>::scalars(const Island& island, const Part& part) {
  return island.n + Work{part.pattern.columns} * tile_rows +
         TileLu<S>::scalars(part.pattern, part.symmetric);
}

template <class S>
EntriesMap<S>::EntriesMap(EntriesMatrix<S>& /*matrix*/, const Island& island, const Part& part,
                          const S* its_q, S* memory)
    : island_(island),
      part_(part),
      diagonal_(memory),
      x_(diagonal_ + island.n),
      lu_(part.pattern, part.symmetric, x_ + part.pattern.columns * tile_rows) {
  this->q = its_q;
  this->diagonal = diagonal_;
  for (int i = 0; i < island.n; ++i) {
    this->terms = max(this->terms, max(part.start[i + 1] - part.start[i], 1));
  }
  this->work = part.product_work;
  this->refine_work = 6 * this->work;
  this->factor_work = lu_.factor_work() + this->work + passes(16, island.n);
  this->solve_work = lu_.solve_work() + passes(4, island.n);
}

/// Two partial sums halve the wait for each addition.
template <class S>
ABUT_INLINE S EntriesMap<S>::slack(int i, const S* z) const {
  S even = 0;
  S odd = 0;
  int k = part_.start[i];
  const int end = part_.start[i + 1];
  for (; k + 1 < end; k += 2) {
    even += part_.value[k] * z[part_.column[k]];
    odd += part_.value[k + 1] * z[part_.column[k + 1]];
  }
  even += k < end ? part_.value[k] * z[part_.column[k]] : 0;
  return (even + odd) + this->q[i];
}

template <class S>
void EntriesMap<S>::evaluate(const S* z, S* w) {
  for (int i = 0; i < island_.n; ++i) {
    w[i] = slack(i, z);
  }
}

template <class S>
Flaw EntriesMap<S>::survey(const S* z, S* w, S* row_magnitudes, Budget& /*budget*/) {
  for (int i = 0; i < island_.n; ++i) {
    row_magnitudes[i] = max_abs(part_.start[i + 1] - part_.start[i], part_.value + part_.start[i]);
    diagonal_[i] = 0;
    for (int k = part_.start[i]; k < part_.start[i + 1]; ++k) {
      if (part_.column[k] == i) {
        diagonal_[i] = part_.value[k];
      }
    }
  }
  evaluate(z, w);
  return {};
}

template <class S>
S EntriesMap<S>::refine(const S* z, S* w, S error, S* /*scratch*/) {
  for (int i = 0; i < island_.n; ++i) {
    S high = this->q[i];
    S low = 0;
    for (int k = part_.start[i]; k < part_.start[i + 1]; ++k) {
      add_product_closely(part_.value[k], z[part_.column[k]], high, low);
    }
    w[i] = high + low;
  }
  return compensated_error(error, this->terms);
}

template <class S>
S& EntriesMap<S>::entry(int i, int j) {
  return lu_.lower(
      0)[TileLu<S>::offset(part_.pattern, part_.symmetric, part_.position[i], part_.position[j])];
}

template <class S>
bool EntriesMap<S>::factor(const ContactShift<S>& shift) {
  shift_ = shift.diagonal;
  lu_.set_identity();
  S* entries = lu_.lower(0);
  for (int i = 0; i < island_.n; ++i) {
    S& own = entry(i, i);
    if (!(shift_[i] < infinity<S>)) {
      continue;
    }
    own = 0;
    for (int k = part_.start[i]; k < part_.start[i + 1]; ++k) {
      if (part_.offset[k] >= 0 && shift_[part_.column[k]] < infinity<S>) {
        entries[part_.offset[k]] = part_.value[k];
      }
    }
    own += shift_[i];
    if (const int normal = island_.normal[i]; normal >= 0 && !shift.cones) {
      entry(i, normal) += shift.coupling[i];
    } else if (normal >= 0) {
      for (int j = normal; j < normal + 3; ++j) {
        entry(i, j) += shift.coupling[i] * shift.coupling[j];
      }
    }
  }
  return lu_.factor();
}

template <class S>
void EntriesMap<S>::solve(S* x) {
  fill(lu_.rows(), S(0), x_);
  for (int i = 0; i < island_.n; ++i) {
    x_[part_.position[i]] = shift_[i] < infinity<S> ? x[i] : 0;
  }
  lu_.solve(x_);
  for (int i = 0; i < island_.n; ++i) {
    x[i] = x_[part_.position[i]];
  }
}

template <class S>
void EntriesMap<S>::sweep(const ContactRows<S>& rows, int count, S* z) {
  struct Rows {
    const EntriesMap& map;
    S* z;
    [[nodiscard]] S slack(int i) const { return map.slack(i, z); }
    void move(int i, S to) { z[i] = to; }
  } access{*this, z};
  for (int k = 0; k < count; ++k) {
    rows.relax(access, 0, island_.n, z);
  }
}

template <class S>
void EntriesMap<S>::multiply_transposed(const S* x, S* y) const {
  fill(island_.n, S(0), y);
  for (int i = 0; i < island_.n; ++i) {
    for (int k = part_.start[i]; k < part_.start[i + 1]; ++k) {
      y[part_.column[k]] += part_.value[k] * x[i];
    }
  }
}

template <class S>
void EntriesMap<S>::write_dense(S* M) const {
  for (int i = 0; i < island_.n; ++i) {
    for (int k = part_.start[i]; k < part_.start[i + 1]; ++k) {
      M[i + part_.column[k] * island_.n] = part_.value[k];
    }
  }
}

template class EntriesMatrix<float>;
template class EntriesMatrix<double>;
template class EntriesMap<float>;
template class EntriesMap<double>;

}  // namespace abut::detail
