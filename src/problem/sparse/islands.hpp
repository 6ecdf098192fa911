// An island is a set of rows that share no entry of M and no contact with the others.
#pragma once

#include "problem/sparse/lines.hpp"

namespace abut::detail {

/// Its rows are numbered from 0, with each contact's together and the normal first.
struct Island {
  int n;
  const int* row;     ///< The caller's number for each row.
  const int* normal;  ///< Of a friction row, in the island's numbers; otherwise -1.
  const int* number;  ///< The island's number for each of the caller's rows that it has.

  /// The end of the contact, or of the lone row, that starts at i.
  [[nodiscard]] int contact_end(int i) const {
    while (++i < n && normal[i] >= 0) {
    }
    return i;
  }

  [[nodiscard]] bool has_friction() const {
    int i = 0;
    while (i < n && normal[i] < 0) {
      ++i;
    }
    return i < n;
  }
};

/// The caller's number for the normal of a friction row; otherwise negative.
template <class S>
int normal_of(const ProblemData<S>& problem, int i) {
  if (problem.mu.given()) {
    const int tangent = 2 * Work{problem.mu.size} == problem.n ? i % 2 : i % 3;
    return tangent == 0 ? -1 : i - tangent;
  }
  return problem.findex.given() ? problem.findex[i] : -1;
}

/// Adds to a shape what contacts do to it, as far as that can be told without memory.
template <class S>
void describe_contacts(const ProblemData<S>& problem, SparseShape& shape) {
  int friction = 0;
  int longest = 0;  // Run of friction rows that have one normal.
  bool rising = true;
  bool adjacent = true;
  for (int i = 0, last = -1, run = 0; i < problem.n; ++i) {
    if (const int normal = normal_of(problem, i); normal >= 0) {
      run = normal == last ? run + 1 : 1;
      rising = rising && normal >= std::exchange(last, normal);
      adjacent = adjacent && normal == i - run;
      longest = max(longest, run);
      ++friction;
    }
  }
  shape.contact = static_cast<std::uint64_t>(rising ? longest : friction) + 1;
  // Nodes that are k rows apart are at most k nodes apart, of a contact's rows each.
  shape.bandwidth = adjacent ? (shape.bandwidth + 1) * shape.contact : shape.rows;
}

class Islands {
 public:
  /// Takes its memory. Ask the room whether that fits.
  Islands(int n, Room& room)
      : n_(n),
        start_(room.keep<int>(Work{n} + 2)),
        row_(room.keep<int>(n)),
        normal_(room.keep<int>(n)),
        number_(room.keep<int>(n)),
        scratch_(room.borrow<int>(3 * Work{n})) {}

  /// connect(sets) joins the rows that M couples. Small islands come first, so that the budget
  /// which they leave goes to the large ones.
  template <class S, class Connect>
  void find(const ProblemData<S>& problem, Connect connect) {
    DisjointSets sets(n_, row_);
    connect(sets);
    int* normal = scratch_;
    for (int i = 0; i < n_; ++i) {
      normal[i] = normal_of(problem, i);
      sets.join(i, normal[i] < 0 ? i : normal[i]);
    }
    for (int i = 0; i < n_; ++i) {
      number_[i] = sets.find(i);
    }
    sort_rows(normal);
  }

  [[nodiscard]] int count() const { return count_; }
  Island operator[](int k) const {
    return {start_[k + 1] - start_[k], row_ + start_[k], normal_ + start_[k], number_};
  }

 private:
  void number_islands(int* island);
  void sort_rows(const int* normal);

  int n_;
  int count_ = 0;
  int* start_;
  int* row_;
  int* normal_;
  int* number_;
  int* scratch_;
};

}  // namespace abut::detail
