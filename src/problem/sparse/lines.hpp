// Reading the caller's compressed matrices.
#pragma once

#include "abut/detail/sparse_call.hpp"
#include "linalg/sparse/graph.hpp"
#include "problem/input.hpp"

namespace abut::detail {

/// Calls visit(i, j, value) for each entry in the lines from `first` up to `end`.
template <class S, class Visit>
ABUT_INLINE void for_each_entry(const SparseData<S>& matrix, int first, int end, Visit visit) {
  for (int line = first; line < end; ++line) {
    for (int k = matrix.starts[line], last = matrix.end(line); k < last; ++k) {
      const int index = matrix.indices[k];
      visit(matrix.by_rows ? line : index, matrix.by_rows ? index : line, matrix.values[k]);
    }
  }
}

template <class S, class Visit>
ABUT_INLINE void for_each_entry(const SparseData<S>& matrix, Visit visit) {
  for_each_entry(matrix, 0, matrix.lines(), visit);
}

/// Checks the pointers and where the lines start, and counts the entries.
template <class S>
Flaw check_lines(const SparseData<S>& matrix, Work& entries) {
  if (matrix.rows < 0 || matrix.cols < 0) {
    return {Fault::SizeMismatch};
  }
  if (matrix.starts == nullptr && matrix.lines() > 0) {
    return {Fault::NullPointer};
  }
  entries = 0;
  for (int line = 0; line < matrix.lines(); ++line) {
    const Work room = Work{matrix.starts[line + 1]} - matrix.starts[line];
    const Work count = matrix.counts != nullptr ? matrix.counts[line] : room;
    if (matrix.starts[line] < 0 || count < 0 || count > room) {
      return {Fault::BadSparseMatrix, matrix.by_rows ? line : -1};
    }
    entries += count;
  }
  const bool missing = entries > 0 && (matrix.values == nullptr || matrix.indices == nullptr);
  return {missing ? Fault::NullPointer : Fault::None};
}

/// Each line's indices must rise, as Eigen's do, which also rules out an entry given twice.
template <class S>
Flaw check_entries(const SparseData<S>& matrix) {
  const int length = matrix.by_rows ? matrix.cols : matrix.rows;
  bool finite = true;
  for (int line = 0; line < matrix.lines(); ++line) {
    const int first = matrix.starts[line];
    const int end = matrix.end(line);
    int disorder = 0;
    for (int k = first + 1; k < end; ++k) {
      disorder |= matrix.indices[k] <= matrix.indices[k - 1] ? 1 : 0;
    }
    if (first < end &&
        (disorder != 0 || matrix.indices[first] < 0 || matrix.indices[end - 1] >= length)) {
      return {Fault::BadSparseMatrix, matrix.by_rows ? line : -1};
    }
    finite = finite && (matrix.counts == nullptr || all_finite(end - first, matrix.values + first));
  }
  if (matrix.counts == nullptr && matrix.lines() > 0) {
    const int first = matrix.starts[0];
    finite = all_finite(matrix.starts[matrix.lines()] - first, matrix.values + first);
  }
  int row = matrix.rows;
  if (!finite) {
    for_each_entry(matrix,
                   [&row](int i, int, S value) { row = is_finite(value) ? row : min(row, i); });
  }
  return finite ? Flaw{} : Flaw{Fault::NonFiniteMatrix, row};
}

/// A copy that is kept in the room; the matrix itself if it is stored by rows, or the room is out.
template <class S>
SparseData<S> by_rows(const SparseData<S>& matrix, Work entries, Room& room) {
  if (matrix.by_rows) {
    return matrix;
  }
  int* starts = room.keep<int>(Work{matrix.rows} + 2);
  int* indices = room.keep<int>(entries);
  S* values = room.keep<S>(entries);
  if (!room.fits()) {
    return matrix;
  }
  fill(matrix.rows + 2, 0, starts);
  for_each_entry(matrix, [starts](int i, int, S) { ++starts[i + 2]; });
  accumulate_counts(matrix.rows + 1, starts);
  for_each_entry(matrix, [=](int i, int j, S value) {
    indices[starts[i + 1]] = j;
    values[starts[i + 1]++] = value;
  });
  return {values, starts, indices, nullptr, matrix.rows, matrix.cols, true};
}

}  // namespace abut::detail
