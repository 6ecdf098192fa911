// From J and the mass to the patches of G.
#include "problem/sparse/delassus.hpp"

namespace abut::detail {

template <class S>
Flaw DelassusMatrix<S>::load(Room& room, Budget& budget) {
  if (const Flaw flaw = check_lines(J_, entries_)) {
    return flaw;
  }
  if (!budget.spend(12 * entries_)) {
    return {};
  }
  if (const Flaw flaw = check_entries(J_)) {
    return flaw;
  }
  for (int i = 0; i < compliance_.size; ++i) {
    if (!(compliance_[i] >= 0 && is_finite(compliance_[i]))) {
      return {is_finite(compliance_[i]) ? Fault::NotPositiveDefinite : Fault::NonFiniteMatrix, i};
    }
  }
  if (const Flaw flaw = mass_.load(room, budget)) {
    return flaw;
  }
  J_ = by_rows(J_, entries_, room);
  tiles_ = room.keep<Tile>(J_.cols);
  tile_of_ = room.keep<int>(J_.cols);
  by_column_ = room.keep<int>(3 * Work{J_.cols});
  by_block_ = room.keep<int>(mass_.blocks());
  closely_ = room.keep<S>(3 * Work{J_.cols});
  if (room.fits() && !budget.exhausted()) {
    cut_tiles();
    split_pairs_of_bodies();
  }
  return {};
}

template <class S>
SparseShape DelassusMatrix<S>::shape() const {
  SparseShape shape;
  shape.entries = static_cast<std::uint64_t>(entries_);
  shape.columns = static_cast<std::uint64_t>(max(J_.cols, 1));
  int longest = J_.by_rows ? 0 : J_.cols;
  for (int i = 0; J_.by_rows && i < J_.rows; ++i) {
    longest = max(longest, J_.end(i) - J_.starts[i]);
  }
  shape.longest_row = static_cast<std::uint64_t>(longest);
  shape.block = static_cast<std::uint64_t>(mass_.largest_block());
  return shape;
}

/// A tile takes whole blocks while they fit. A larger block has its tiles to itself.
template <class S>
void DelassusMatrix<S>::cut_tiles() {
  bool open = false;
  for (int b = 0; b < mass_.blocks(); ++b) {
    const int end = mass_[b].first + mass_[b].size;
    if (open && end - tiles_[tile_count_ - 1].first <= tile_rows) {
      tiles_[tile_count_ - 1].end = end;
      continue;
    }
    for (int first = mass_[b].first; first < end; first += tile_rows) {
      tiles_[tile_count_++] = {first, min(first + tile_rows, end)};
    }
    open = mass_[b].size < tile_rows;
  }
  for (int t = 0; t < tile_count_; ++t) {
    fill(tiles_[t].end - tiles_[t].first, t, tile_of_ + tiles_[t].first);
  }
}

/// Particles and bodies in a plane have three columns each. Two in one tile would tie distant parts
/// of the scene together in the factors, so a tile is halved if few rows touch both halves.
template <class S>
void DelassusMatrix<S>::split_pairs_of_bodies() {
  constexpr int half = tile_rows / 2;
  int* touches = by_column_;  // For each tile: of the first half, of the second, and of both.
  fill(3 * tile_count_, 0, touches);
  for (int i = 0; i < J_.rows; ++i) {
    for (int k = J_.starts[i], end = J_.end(i); k < end;) {
      const int t = tile_of_[J_.indices[k]];
      const bool low = J_.indices[k] < tiles_[t].first + half;
      while (++k < end && J_.indices[k] < tiles_[t].end) {
      }
      const bool high = J_.indices[k - 1] >= tiles_[t].first + half;
      ++touches[3 * t + (low && high ? 2 : high ? 1 : 0)];
    }
  }
  for (int t = 0, whole = tile_count_; t < whole; ++t) {
    const int middle = tiles_[t].first + half;
    if (min(touches[3 * t], touches[3 * t + 1]) > touches[3 * t + 2] &&
        mass_.block_of(middle) != mass_.block_of(middle - 1)) {
      const int end = std::exchange(tiles_[t].end, middle);
      fill(end - middle, tile_count_, tile_of_ + middle);
      tiles_[tile_count_++] = {middle, end};
    }
  }
}

template <class S>
void DelassusMatrix<S>::connect(DisjointSets& rows) {
  fill(mass_.blocks(), -1, by_block_);
  for (int i = 0; i < J_.rows; ++i) {
    int last = -1;
    for (int k = J_.starts[i], end = J_.end(i); k < end; ++k) {
      int& other = by_block_[mass_.block_of(J_.indices[k])];
      if (other != last && other >= 0) {
        rows.join(i, last = other);
      }
      other = other < 0 ? i : other;
    }
  }
}

/// Lists the tiles in which G's rows from `first` up to `end` are not zero, and stamps them. An
/// entry of J reaches to the end of its block.
template <class S>
int DelassusMatrix<S>::list_tiles(const Island& island, int first, int end, int* list) {
  int count = 0;
  for (int i = first; i < end; ++i) {
    const int row = island.row[i];
    for (int k = J_.starts[row], last = J_.end(row), covered = 0; k < last; ++k) {
      const int column = J_.indices[k];
      if (column < covered) {
        continue;
      }
      const auto& block = mass_[mass_.block_of(column)];
      for (covered = column; covered < block.first + block.size;) {
        Tile& tile = tiles_[tile_of_[covered]];
        if (std::exchange(tile.stamp, island.row[first]) != island.row[first]) {
          list[count++] = tile_of_[covered];
        }
        covered = tile.end;
      }
    }
  }
  return count;
}

/// The patch still has J's numbers for its tiles.
template <class S>
void DelassusMatrix<S>::fill_patch(const Island& island, const Patch<S>& patch, int used) {
  int* place = by_column_;  // Of a column, in the patch's first row.
  for (int k = 0; k < used; ++k) {
    const Tile& tile = tiles_[patch.tiles[k]];
    for (int column = tile.first; column < tile.end; ++column) {
      place[column] = k / 2 * patch.rows * panel_width + k % 2 * tile_rows + column - tile.first;
    }
  }
  fill(patch.panels * patch.rows * panel_width, S(0), patch.values);
  for (int i = patch.first; i < patch.first + patch.rows; ++i) {
    S* g = patch.row(0, i);
    for (int k = J_.starts[island.row[i]], end = J_.end(island.row[i]); k < end; ++k) {
      const int column = J_.indices[k];
      const auto& block = mass_[mass_.block_of(column)];
      const int j = column - block.first;
      const S* inverse = block.inverse + std::ptrdiff_t{j} * block.size;
      for (int below = j; below < block.size; ++below) {
        g[place[block.first + below]] += inverse[below] * J_.values[k];
      }
    }
  }
}

template <class S>
bool DelassusMatrix<S>::pack(const Island& island, Part& part, Room& room, Budget& budget) {
  const Room::Loan loan(room);
  part = {};
  part.symmetric = !island.has_friction();
  Work entries = 0;
  for (int i = 0; i < island.n; ++i) {
    entries += J_.end(island.row[i]) - J_.starts[island.row[i]];
  }
  int* list = by_column_ + J_.cols;
  int* tile_of_local = list + J_.cols;
  Patch<S>* patches = room.borrow<Patch<S>>(island.n);
  if (!room.fits() || !budget.spend(entries * (mass_.largest_block() / 2 + 6))) {
    return false;
  }
  // Until its values are filled in, a patch counts tiles in `panels`.
  for (int i = 0, end = 0; i < island.n; i = end) {
    end = island.contact_end(i);
    const int count = list_tiles(island, i, end, list);
    Patch<S>* last = part.patch_count > 0 ? patches + part.patch_count - 1 : nullptr;
    bool same = last != nullptr && last->panels == count;
    for (int k = 0; same && k < count; ++k) {
      same = tiles_[last->tiles[k]].stamp == island.row[i];
    }
    if (same) {
      last->rows += end - i;
      continue;
    }
    int* tiles = room.keep<int>(count + 2);
    if (!room.fits()) {
      return false;
    }
    copy(count, list, tiles);
    patches[part.patch_count++] = {i, end - i, count, tiles, nullptr};
  }
  part.patches = room.keep<Patch<S>>(part.patch_count);
  for (int p = 0; p < part.patch_count; ++p) {
    Patch<S> patch = patches[p];
    const int used = std::exchange(patch.panels, max((patch.panels + 1) / 2, 1));
    const Work scalars = Work{patch.panels} * patch.rows * panel_width;
    patch.values = room.keep<S>(scalars);
    if (!room.fits() || !budget.spend(2 * scalars) || scalars > std::numeric_limits<int>::max()) {
      return false;
    }
    fill_patch(island, patch, used);
    for (int k = 0; k < used; ++k) {
      Tile& tile = tiles_[patch.tiles[k]];
      if (tile.local < 0) {
        tile_of_local[tile.local = part.tiles++] = patch.tiles[k];
        list[tile.local] = 0;
      }
      part.terms = max(part.terms, (list[tile.local] += patch.rows) + used * tile_rows);
      patch.tiles[k] = tile.local;
    }
    fill(2 * patch.panels - used, -1, patch.tiles + used);
    part.patches[p] = patch;
    part.most_rows = max(part.most_rows, patch.rows);
    part.product_work += 2 * scalars + 4 * panel_width * Work{patch.panels};
    part.assembly_work +=
        (scalars + 4 * panel_width * Work{patch.panels}) * patch.panels * panel_width;
  }
  for (const Patch<S>& patch : part) {
    for (int k = 0; k < 2 * patch.panels; ++k) {
      patch.tiles[k] = patch.tiles[k] < 0 ? part.tiles : patch.tiles[k];
    }
  }
  part.product_work += passes(4, island.n);
  part.refine_work = 24 * entries + passes(12, island.n);
  for (int t = 0; t < part.tiles; ++t) {
    Tile& tile = tiles_[tile_of_local[t]];
    tile.local = -1;
    for (int b = mass_.block_of(tile.first); b <= mass_.block_of(tile.end - 1); ++b) {
      const int row = by_block_[b];
      if (row >= 0 && island.number[row] < island.n && island.row[island.number[row]] == row) {
        by_block_[b] = -1;
        list[part.block_count++] = b;
        part.refine_work += 16 * Work{mass_[b].size} * (mass_[b].size + 2);
      }
    }
  }
  int* blocks = room.keep<int>(part.block_count);
  if (room.fits()) {
    copy(part.block_count, list, blocks);
  }
  part.blocks = blocks;
  return room.fits();
}

/// Renumbers the tiles in their order of elimination.
template <class S>
bool DelassusMatrix<S>::analyse(const Island& /*island*/, Part& part, Room& room, Budget& budget) {
  if (part.tiles == 0) {
    return true;
  }
  const Room::Loan loan(room);
  int* weight = room.borrow<int>(part.tiles);
  int* position = room.borrow<int>(part.tiles + 1);
  if (!room.fits()) {
    return false;
  }
  fill(part.tiles, tile_rows, weight);
  Work links = 0;
  for (const Patch<S>& patch : part) {
    links += Work{patch.panels} * (2 * patch.panels - 1);
  }
  const auto for_each_edge = [&part](auto link) {
    for (const Patch<S>& patch : part) {
      for (int a = 1; a < 2 * patch.panels && patch.tiles[a] < part.tiles; ++a) {
        for (int b = 0; b < a; ++b) {
          link(patch.tiles[a], patch.tiles[b]);
        }
      }
    }
  };
  const Graph graph = make_graph(part.tiles, weight, links, for_each_edge, room, budget);
  if (graph.nodes == 0) {
    return false;
  }
  part.pattern = find_tile_pattern(graph, Work{part.tiles} * part.tiles, position, room, budget);
  if (part.pattern.columns == 0) {
    return false;
  }
  position[part.tiles] = part.tiles * tile_rows;
  for (const Patch<S>& patch : part) {
    for (int k = 0; k < 2 * patch.panels; ++k) {
      patch.tiles[k] = position[patch.tiles[k]] / tile_rows;
    }
  }
  return true;
}

template class DelassusMatrix<float>;
template class DelassusMatrix<double>;

}  // namespace abut::detail
