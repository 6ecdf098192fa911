// The plain data that crosses from sparse.hpp into the compiled library.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>

#include "abut/detail/methods.hpp"

namespace abut {

/// `residual` and `iterations` are the largest over the islands, and `work` is their sum.
template <class S>
struct [[nodiscard]] SparseResult : Result<S> {
  /// A buffer that is enough for matrices of this pattern. It is the least one, unless the buffer
  /// or the budget was too small to find the pattern of the factors; then it is a generous bound.
  std::size_t required_bytes = 0;
  int islands = 0;
};

namespace detail {

/// A compressed matrix, whose lines are its rows or its columns.
template <class S>
struct SparseData {
  const S* values = nullptr;
  const int* starts = nullptr;
  const int* indices = nullptr;
  const int* counts = nullptr;  ///< Null if each line ends where the next starts.
  int rows = 0;
  int cols = 0;
  bool by_rows = false;

  [[nodiscard]] int lines() const { return by_rows ? rows : cols; }
  [[nodiscard]] int end(int line) const {
    return counts != nullptr ? starts[line] + counts[line] : starts[line + 1];
  }
};

template <class S>
struct SparseMatrixData {
  SparseData<S> M;  ///< Or J.
  SparseData<S> mass;
  Strided<const S> compliance;
  bool delassus = false;
};

struct SparseOutputs : Outputs {
  std::size_t next_bytes = 0;  ///< After WorkspaceTooSmall: a buffer that gets further.
};

template <class S>
struct SparseCall {
  const SparseMatrixData<S>& matrix;
  const ProblemData<S>& problem;  ///< All but M.
  Strided<S> z;
  const Options<S>& options;
  Workspace workspace;
  SparseOutputs& outputs;
};

template <class S>
SparseResult<S> solve_sparse(const SparseCall<S>& call);

/// An island of up to this many rows may be handed to the dense methods.
constexpr int most_dense_rows = 96;

/// For the run and the methods of an island.
template <class S>
constexpr std::uint64_t island_bytes(std::uint64_t rows) {
  constexpr int interior = carved::contact_rows + carved::island_sweeps +
                           carved::friction_interior + 2 * carved::friction_pairs +
                           carved::cone_pairs;
  static_assert(carved::load_shift <= carved::friction_interior, "they take turns");
  constexpr int vectors = carved::every_solve + carved::most(interior, PgipMethod::needs.vectors);
  const auto few = static_cast<int>(rows <= most_dense_rows ? rows : 0);
  const std::uint64_t sparse = vectors * rows * sizeof(S);
  const std::uint64_t dense = (carved::every_solve + 1 + rows) * rows * sizeof(S) +
                              workspace_bytes<S>(DefaultMethod::needs, {Form::Dense, few, few});
  return (few > 0 && dense > sparse ? dense : sparse) + 2 * workspace_alignment +
         method_object_bytes;
}

/// What is known of a sparse problem before its pattern is analysed.
struct SparseShape {
  std::uint64_t rows = 0;
  std::uint64_t entries = 0;            ///< Of M, or of J.
  std::uint64_t bandwidth = 0;          ///< Of M.
  std::uint64_t columns = 0;            ///< Of J; 0 if M is given by its entries.
  std::uint64_t longest_row = columns;  ///< Of J.
  std::uint64_t block = 6;              ///< The columns of the mass's largest block.
  std::uint64_t contact = 3;            ///< The most rows in a contact.
};

/// The tiles in a triangle of the factors, if the rows stay in their order.
constexpr std::uint64_t most_tiles(std::uint64_t rows, std::uint64_t bandwidth) {
  const std::uint64_t columns = (rows + 5) / 6;
  const std::uint64_t dense = columns * (columns + 1) / 2;
  const std::uint64_t band = columns * (bandwidth / 6 + 2);
  return band < dense ? band : dense;
}

/// Bytes that do for any problem of this shape, however its factors fill in. Saturates.
template <class S>
constexpr std::size_t most_sparse_bytes(SparseShape shape) {
  const auto least = [](double a, double b) { return a < b ? a : b; };
  const auto real = [](std::uint64_t count) { return static_cast<double>(count); };
  constexpr double scalar = sizeof(S);
  const double rows = real(shape.rows);
  const double entries = real(shape.entries);
  const double columns = real(shape.columns);
  // Each row may be an island, whose arrays are each rounded up. An entry is copied twice, and is
  // an edge of the graph and of the ordering.
  double bytes = 4096 + rows * (24 * scalar + 768) + entries * (2 * scalar + 40);
  double tiles = real(most_tiles(shape.rows, shape.bandwidth));
  if (shape.columns > 0) {
    // An entry of J spreads over the tiles of its block, and over the rows of its contact.
    const double bodies = columns / 2 + 2;
    const double spread = shape.block <= 6 ? 1 : real(shape.block) / 6 + 1;
    const double touched = least(entries * spread, rows * bodies) + 2 * rows;
    const double widest = least(real(shape.longest_row * shape.contact) * spread, bodies) + 2;
    tiles = bodies * (bodies + 1) / 2;
    bytes += columns * (scalar * (real(shape.block) + 12) + 256) + tiles * 16 + 144 * scalar +
             least(touched * real(shape.contact), rows * widest) * 6 * scalar +
             least(touched, rows * widest) * (4 * widest + 4);
  }
  const std::uint64_t dense = shape.rows < most_dense_rows ? shape.rows : most_dense_rows;
  bytes += tiles * (72 * scalar + 4) + real(island_bytes<S>(shape.rows)) +
           (shape.rows > dense ? real(island_bytes<S>(dense)) : 0);
  constexpr std::size_t most = (std::numeric_limits<std::size_t>::max)();
  return bytes < real(most / 2) ? static_cast<std::size_t>(bytes) : most;
}

}  // namespace detail
}  // namespace abut
