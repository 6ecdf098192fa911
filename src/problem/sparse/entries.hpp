// A sparse M that is given by its entries.
#pragma once

#include "linalg/sparse/tile_lu.hpp"
#include "problem/sparse/island_map.hpp"

namespace abut::detail {

template <class S>
class EntriesMap;

/// The whole matrix. DelassusMatrix has the same members.
template <class S>
class EntriesMatrix {
 public:
  using Map = EntriesMap<S>;

  /// Whether a row's largest magnitude is known, not only bounded.
  static constexpr bool has_entries = true;

  /// An island's share, by rows and in the island's numbers.
  struct Part {
    const int* start;
    const int* column;
    const S* value;
    bool symmetric;
    Work product_work;
    TilePattern pattern;
    const int* position;  ///< Of each row in the factors.
    const int* offset;    ///< Of each entry in the factors; negative if its mirror image serves.
  };

  explicit EntriesMatrix(const SparseMatrixData<S>& data) : M_(data.M) {}

  /// Checks the caller's numbers. Running out of room or budget is no flaw.
  Flaw load(Room& room, Budget& budget);
  [[nodiscard]] SparseShape shape() const;
  void connect(DisjointSets& rows);

  /// What the products need, and then what the factors need. False if the room or budget is out.
  bool pack(const Island& island, Part& part, Room& room, Budget& budget);
  bool analyse(const Island& island, Part& part, Room& room, Budget& budget);

 private:
  SparseData<S> M_;
  Work entries_ = 0;
};

template <class S>
class EntriesMap final : public IslandMap<S> {
 public:
  using Part = typename EntriesMatrix<S>::Part;

  /// Of the memory that the constructor takes.
  static Work scalars(const Island& island, const Part& part);

  EntriesMap(EntriesMatrix<S>& matrix, const Island& island, const Part& part, const S* its_q,
             S* memory);
  Flaw survey(const S* z, S* w, S* row_magnitudes, Budget& budget) override;
  void evaluate(const S* z, S* w) override;
  S refine(const S* z, S* w, S error, S* scratch) override;
  bool factor(const ContactShift<S>& shift) override;
  void solve(S* x) override;
  void sweep(const ContactRows<S>& rows, int count, S* z) override;

  /// For gradients, and not virtual, so that only they link them. After transpose_factors, only
  /// solve_transposed is right until the next factor.
  void transpose_factors() { lu_.transpose(); }
  void solve_transposed(S* x) { solve(x); }
  void multiply_transposed(const S* x, S* y) const;

  /// M by columns, in zeroed memory.
  void write_dense(S* M) const;

 private:
  [[nodiscard]] S slack(int i, const S* z) const;
  S& entry(int i, int j);

  const Island& island_;
  const Part& part_;
  S* diagonal_;
  S* x_;
  TileLu<S> lu_;
  const S* shift_ = nullptr;
};

}  // namespace abut::detail
