// A program as the solver holds it: the matrices, and checked copies of the vectors.
#pragma once

#include "builders/program/program_matrices.hpp"
#include "linalg/sweep.hpp"

namespace abut::detail {

/// A limit of this many times its row's norm stands for none, as it does in other solvers. It is
/// still kept to, but it sets no scale and stops no ray.
template <class S>
constexpr S no_limit = static_cast<S>(1e20);

/// Whether a limit is so far beyond both 1 and a nearer one that it may well stand for none too.
template <class S>
bool is_far(S distance, S nearer) {
  return distance > by_precision<S>(1e3F, 1e6) * max(nearer, S(1));
}

/// A sum that should be 0 may be this share of the size of its unknowns.
template <class S>
constexpr S noise_share = 16 * epsilon<S>;

template <class T>
struct Window {
  T bottom;
  T top;
};

/// Where a row's value may be, given its multiplier.
template <class T>
ABUT_INLINE Window<T> window(const T& multiplier, const T& penalty, const T& lo, const T& hi,
                             const T& zero, const T& endless) {
  return {if_less(zero - penalty, multiplier, if_less(zero, multiplier, hi, lo), zero - endless),
          if_less(multiplier, penalty, if_less(multiplier, zero, lo, hi), endless)};
}

template <class S>
struct ProgramInstance : ProgramMatrices<S> {
  using ProgramMatrices<S>::first;
  using ProgramMatrices<S>::m;
  using ProgramMatrices<S>::n;
  using ProgramMatrices<S>::norms;
  using ProgramMatrices<S>::rows;

  ProgramInstance(const ProgramData<S>& program, Arena<S>& arena)
      : ProgramMatrices<S>(program, arena),
        c(arena.take(first)),
        lo(arena.take(rows)),
        hi(arena.take(rows)),
        penalties(arena.take(rows - first)),
        scratch(arena.take(rows)) {}

  /// Copies and checks the vectors, once the matrices are loaded.
  ProgramFlaw load_vectors(const ProgramData<S>& program);

  /// The size of x that the vectors suggest: the median distance of the limits from 0 or, if that
  /// is only rounding, free_size. Overwrites the scratch the first time.
  S expected_size();

  /// How far the objective alone would take a variable, but at most 1.
  [[nodiscard]] S free_size() const;

  [[nodiscard]] S penalty(int row) const {
    return row < first ? infinity<S> : penalties[row - first];
  }
  [[nodiscard]] bool is_limit(int row, S limit) const {
    return abs(limit) / norms[row] < no_limit<S>;
  }
  [[nodiscard]] Window<S> window_at(int row, S multiplier) const {
    return window(multiplier, penalty(row), lo[row], hi[row], S(0), infinity<S>);
  }

  S* c;
  S* lo;  ///< For each row. The padding has no limits.
  S* hi;
  S* penalties;       ///< For each constraint; infinite where it is hard.
  S* scratch;         ///< For each row.
  S cost_size = 0;    ///< The largest magnitude in c.
  S known_size = 0;   ///< expected_size, once it was asked for.
  bool soft = false;  ///< Whether there are penalties.

 private:
  ProgramFlaw mend_limits(int equalities);
};

}  // namespace abut::detail
