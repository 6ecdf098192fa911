// M = J mass^-1 J' + compliance, kept as G G' + compliance with G = J L^-T.
//
// G's columns are dealt into tiles of six, which are meant to be the bodies. Adjacent contacts that
// touch the same tiles make a patch. A patch's rows are dense, and are stored in panels of two
// tiles, so that a contact between two bodies is three quads a row.
#pragma once

#include "linalg/sparse/tile_lu.hpp"
#include "problem/sparse/island_map.hpp"
#include "problem/sparse/mass.hpp"

namespace abut::detail {

constexpr int panel_width = 2 * tile_rows;

template <class S>
struct Patch {
  int first;  ///< Row.
  int rows;
  int panels;
  int* tiles;  ///< Two a panel. An odd one out is paired with a spare tile, after the last.
  S* values;   ///< Panel after panel, and in each row after row.

  [[nodiscard]] S* row(int panel, int i) const {
    return values + (std::ptrdiff_t{panel} * rows + (i - first)) * panel_width;
  }
};

template <class S>
class DelassusMap;

/// The whole matrix, with the members of EntriesMatrix.
template <class S>
class DelassusMatrix {
 public:
  using Map = DelassusMap<S>;
  static constexpr bool has_entries = false;

  struct Part {
    Patch<S>* patches;
    int patch_count;
    int tiles;
    const int* blocks;  ///< Of the mass.
    int block_count;
    int terms;      ///< The most rows at a tile, and entries in a row.
    int most_rows;  ///< In a patch.
    bool symmetric;
    Work product_work;
    Work assembly_work;
    Work refine_work;
    TilePattern pattern;

    [[nodiscard]] Patch<S>* begin() const { return patches; }
    [[nodiscard]] Patch<S>* end() const { return patches + patch_count; }
  };

  explicit DelassusMatrix(const SparseMatrixData<S>& data)
      : J_(data.M), mass_(data.mass), compliance_(data.compliance) {}

  Flaw load(Room& room, Budget& budget);
  [[nodiscard]] SparseShape shape() const;
  void connect(DisjointSets& rows);
  bool pack(const Island& island, Part& part, Room& room, Budget& budget);
  bool analyse(const Island& island, Part& part, Room& room, Budget& budget);

 private:
  friend Map;

  /// A run of J's columns. Several islands may have some of them each.
  struct Tile {
    int first;
    int end;
    int local = -1;  ///< Its number in the island that is being packed.
    int stamp = -1;  ///< The contact that last touched it.
  };

  void cut_tiles();
  void split_pairs_of_bodies();
  int list_tiles(const Island& island, int first, int end, int* list);
  void fill_patch(const Island& island, const Patch<S>& patch, int used);

  SparseData<S> J_;
  Mass<S> mass_;
  Strided<const S> compliance_;
  Work entries_ = 0;
  Tile* tiles_ = nullptr;
  int tile_count_ = 0;
  int* tile_of_ = nullptr;
  int* by_column_ = nullptr;  ///< Scratch.
  int* by_block_ = nullptr;   ///< A row that touches the block, until an island has listed it.
  S* closely_ = nullptr;      ///< Three vectors over the columns, for a compensated product.
};

template <class S>
class DelassusMap final : public IslandMap<S> {
 public:
  using Part = typename DelassusMatrix<S>::Part;

  static Work scalars(const Island& island, const Part& part);

  DelassusMap(DelassusMatrix<S>& matrix, const Island& island, const Part& part, const S* its_q,
              S* memory);
  Flaw survey(const S* z, S* w, S* row_magnitudes, Budget& budget) override;
  void evaluate(const S* z, S* w) override;
  S refine(const S* z, S* w, S error, S* scratch) override;
  bool factor(const ContactShift<S>& shift) override;
  void solve(S* x) override;
  void sweep(const ContactRows<S>& rows, int count, S* z) override;
  void write_dense(S* M);
  void transpose_factors() { lu_.transpose(); }
  void solve_transposed(S* x);

 private:
  enum Vector { Diagonal, Compliance, Weight, Slope, Cross, Scratch, Vectors };
  [[nodiscard]] S* vector(Vector which) const {
    return memory_ + std::ptrdiff_t{island_.n} * which;
  }

  void push(const S* z);
  void pull(S* w) const;
  void invert(const ContactShift<S>& shift);
  void weigh(const S* from, S* to) const;
  void weigh_transposed(const S* from, S* to) const;
  template <auto Weigh>
  void solve_with(S* x);
  template <class Q>
  void weigh_panel(const Patch<S>& patch, int panel);
  template <class Q>
  void assemble(const Patch<S>& patch, int left, int right);

  DelassusMatrix<S>& matrix_;
  const Island& island_;
  const Part& part_;
  S* memory_;
  S* v_;        ///< The bodies' velocities, times L'.
  S* product_;  ///< Of two panels, by columns.
  S* weighed_;
  TileLu<S> lu_;
  bool cones_ = false;
};

}  // namespace abut::detail
