// The plain data that crosses from derivatives.hpp into the compiled library.
#pragma once

#include <array>
#include <cstddef>

#include "abut/detail/program_call.hpp"
#include "abut/detail/sparse_call.hpp"

namespace abut {

/// The status is Solved if z passed the solver's own check, and Stalled if it did not or if the
/// derivative overflows. What is written is always finite, and is 0 after BudgetExhausted. After
/// InvalidInput nothing is written.
template <class S>
struct [[nodiscard]] DerivativeResult : Result<S> {
  int ties = 0;            ///< Rows at a limit with no force on them, where a derivative has sides.
  bool redundant = false;  ///< The rows that are held depend on each other, or leave z free.
  const char* cause = "";  ///< Of invalid input.
  std::size_t required_bytes = 0;  ///< For a sparse problem, as in SparseResult.

  /// Whether z is a smooth function of the data here.
  [[nodiscard]] bool regular() const {
    return this->status == Status::Solved && ties == 0 && !redundant;
  }
};

namespace detail {

enum class Datum { M, q, lo, hi, mu, J, mass, compliance, H, c, A, b, G, l, h, penalties };
constexpr std::size_t datum_count = 16;

/// A matrix, or a vector as one column.
template <class S>
struct Grid {
  S* data;
  int rows;
  int cols;
  std::ptrdiff_t row_stride;
  std::ptrdiff_t col_stride;

  S& operator()(int i, int j = 0) const { return data[i * row_stride + j * col_stride]; }
};

/// An array for some of a problem's data. Those of a change are only read.
template <class S>
class Grids {
 public:
  void set(Datum datum, const Grid<S>& grid) {
    grids_[static_cast<std::size_t>(datum)] = grid;
    given_ |= 1U << static_cast<unsigned>(datum);
  }
  [[nodiscard]] bool has(Datum datum) const {
    return (given_ >> static_cast<unsigned>(datum) & 1U) != 0;
  }
  /// Empty if it was not set.
  const Grid<S>& operator[](Datum datum) const { return grids_[static_cast<std::size_t>(datum)]; }

  template <class Visit>
  void for_each(Visit visit) const {
    for (unsigned k = 0; given_ >> k != 0; ++k) {
      if ((given_ >> k & 1U) != 0) {
        visit(static_cast<Datum>(k), grids_[k]);
      }
    }
  }

 private:
  std::array<Grid<S>, datum_count> grids_{};
  unsigned given_ = 0;
};

/// Forward, `data` is read and dz is written. In reverse it is the other way round.
template <class S>
struct Request {
  bool reverse;
  Strided<const S> z;
  Strided<S> dz;
  const Grids<S>& data;
  const Options<S>& options;
  Workspace workspace;
};

namespace carved {
constexpr int sensitivities = 3;
constexpr int linearization = 3;
constexpr int sliding = 5;
constexpr int shifted_system = 4;
constexpr int derivative = sensitivities + linearization + sliding + shifted_system + 2;
}  // namespace carved

/// A program needs the most: copies of its matrices beside the factors, and padded vectors.
struct DerivativeRoom {
  static constexpr Needs dense{carved::derivative, 0, 3 * carved::shifted_system + 1};
  static constexpr Needs needs{carved::derivative, 1, 160};
};

template <Form F, class S>
DerivativeResult<S> differentiate_dense(const ProblemData<S>& problem, const Request<S>& request);

template <class S>
DerivativeResult<S> differentiate_sparse(const SparseMatrixData<S>& matrix,
                                         const ProblemData<S>& problem, const Request<S>& request);

template <class S>
DerivativeResult<S> differentiate_program(const ProgramData<S>& program,
                                          Strided<const S> multipliers, const Request<S>& request);

}  // namespace detail
}  // namespace abut
