// The rows that are held at a limit, and Q R of their images under K. One more row may stand after
// them, as the candidate to enter.
#pragma once

#include "builders/program/program_matrices.hpp"
#include "linalg/updated_qr.hpp"

namespace abut::detail {

template <class S>
struct Member {
  S multiplier;
  S least;  ///< The range of the multiplier, which also tells at which limit the row is held.
  S most;
  S target;  ///< That limit, less the row's value at the centre.
  S length;  ///< Of the row's image.
  int row;
};

/// K times a row.
template <class S>
struct Image {
  const S* entries;
  int zeros;  ///< At its start. K is a lower triangle, so they are as many as the row has.
};

template <class S>
class WorkingSet {
 public:
  WorkingSet(const ProgramMatrices<S>& matrices, Arena<S>& arena, bool prepared)
      : qr{arena.take(std::ptrdiff_t{matrices.first} * (matrices.n + 1)), nullptr, nullptr,
           matrices.first},
        members(take_array<Member<S>>(arena, matrices.n + 1)),
        shares(arena.take(matrices.n + 1)),
        matrices_(matrices),
        column_(arena.take(matrices.first)) {
    qr.inverses = arena.take(matrices.n + 1);
    qr.r = arena.take(UpdatedQr<S>::triangle(matrices.n + 1));
    if (prepared) {
      images = arena.take_aligned(std::ptrdiff_t{matrices.first} * matrices.m);
    }
  }

  Member<S>* begin() { return members; }
  Member<S>* end() { return members + size; }
  Member<S>& candidate() { return members[size]; }

  /// Of making a row the candidate, or of removing one, at most.
  [[nodiscard]] Work change_work() const {
    return Work{qr.height} * ((qr.height >> 1) + 4 * size + 8) + Work{size} * (size + 12);
  }

  /// Keeps the image of each constraint, for a program whose matrices stay.
  void store_images() {
    for (int i = 0; images != nullptr && i < matrices_.m; ++i) {
      multiply(matrices_.K, matrices_.C.row(i), images + std::ptrdiff_t{i} * qr.height);
    }
  }
  [[nodiscard]] Work store_work() const {
    return images != nullptr ? Work{matrices_.m} * qr.height * (qr.height / 2 + 4) : 0;
  }

  /// Starts to make a row the candidate, and returns its image.
  Image<S> image(int row) {
    candidate().row = row;
    SparseRow<S> entries = matrices_.row(row);
    const int zeros = entries.extent.first;
    if (images != nullptr && row >= matrices_.first) {
      return {images + std::ptrdiff_t{row - matrices_.first} * qr.height, zeros};
    }
    S* const column = qr.q_column(size);
    multiply(matrices_.K, entries, column);
    return {column, zeros};
  }
  void append(Image<S> image) {
    candidate().length = detail::append(qr, size, image.entries, image.zeros, shares);
  }

  /// Sets `shares` to the combination of the members that comes nearest to the candidate, and
  /// returns the sum of the lengths of its terms.
  S find_shares() {
    solve_upper(qr, size, qr.r_column(size), shares);
    shares[size] = -1;
    S total = 0;
    for (int k = 0; k <= size; ++k) {
      total += abs(shares[k]) * members[k].length;
    }
    return total;
  }

  /// The length below which a part of that combination is rounding.
  [[nodiscard]] S rounding(S lengths) const {
    constexpr S of_updates = by_precision<S>(1e-6F, 1e-13);
    const S least = of_updates * lengths;
    return is_independent(least * (1 / std::sqrt(epsilon<S>))) ? least
                                                               : max(least, rounding_of_images());
  }

  [[nodiscard]] bool is_independent(S least) const {
    return size < matrices_.n && qr.diagonal(size) > least;
  }

  /// Otherwise the row is left as the candidate.
  bool hold_if_plainly_independent(int row) {
    constexpr S plain = by_precision<S>(2e-3F, 1e-6);  // Rounding does not reach this share.
    append(image(row));
    const bool independent = is_independent(plain * candidate().length);
    size += independent ? 1 : 0;
    return independent;
  }

  /// Holds the equalities, which never leave. False if the budget is out.
  bool hold_equalities(int count, Budget& budget) {
    size = 0;
    for (int i = 0; i < count && budget.spend(change_work()); ++i) {
      if (!hold_if_plainly_independent(matrices_.first + i) &&
          is_independent(4 * rounding(find_shares()))) {
        ++size;
      }
    }
    equalities = size;
    return !budget.exhausted();
  }

  /// `count` is the size, or one more to keep the candidate.
  void remove(int k, int count) {
    detail::remove(qr, k, count);
    for (int j = k; j + 1 < count; ++j) {
      members[j] = members[j + 1];
    }
    --size;
  }

  UpdatedQr<S> qr;
  Member<S>* members;
  S* shares;
  S* images = nullptr;  ///< Null unless the program is prepared.
  int size = 0;
  int equalities = 0;

 private:
  /// An image is less accurate than its length suggests where K's columns cancel in it.
  [[nodiscard]] ABUT_NOINLINE S rounding_of_images() const {
    S total = 0;
    for (int j = 0; j < matrices_.n; ++j) {
      S weight = 0;
      for (int k = 0; k <= size; ++k) {
        const int row = members[k].row;
        weight += abs(shares[k] * (row < matrices_.first ? S(row == j)
                                                         : matrices_.C(row - matrices_.first, j)));
      }
      if (weight > 0) {
        multiply(matrices_.K, matrices_.row(j), column_);
        total += weight * padded_max_abs(qr.height, column_);
      }
    }
    return 2 * epsilon<S> * total;
  }

  const ProgramMatrices<S>& matrices_;
  S* column_;  ///< Of K.
};

}  // namespace abut::detail
