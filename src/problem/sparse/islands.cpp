#include "problem/sparse/islands.hpp"

#include <array>

namespace abut::detail {

/// From each row's root in number_, sets island[root] and where each island starts.
void Islands::number_islands(int* island) {
  int* size = island;
  fill(n_, 0, size);
  for (int i = 0; i < n_; ++i) {
    ++size[number_[i]];
  }
  const auto size_class = [](int rows) {
    int doublings = 0;
    while ((rows /= 4) > 0) {
      ++doublings;
    }
    return doublings;
  };
  std::array<int, 18> classes{};
  int* first_of_class = classes.data();
  for (int i = 0; i < n_; ++i) {
    first_of_class[size_class(size[i]) + 1] += size[i] > 0 ? 1 : 0;
  }
  accumulate_counts(static_cast<int>(classes.size()) - 1, first_of_class);
  count_ = classes.back();
  start_[0] = 0;
  for (int i = 0; i < n_; ++i) {
    if (const int rows = size[i]; rows > 0) {
      island[i] = first_of_class[size_class(rows)]++;
      start_[island[i] + 1] = rows;
    }
  }
  accumulate_counts(count_, start_);
}

void Islands::sort_rows(const int* normal) {
  int* island = scratch_ + n_;
  int* next_friction = island + n_;
  number_islands(island);
  fill(n_, 0, next_friction);
  for (int i = 0; i < n_; ++i) {
    next_friction[max(normal[i], 0)] += normal[i] >= 0 ? 1 : 0;
  }
  int* taken = normal_;  // Of each island, until the normals are written.
  fill(count_, 0, taken);
  for (int i = 0; i < n_; ++i) {
    if (normal[i] < 0) {
      const int k = island[number_[i]];
      const int place = start_[k] + taken[k];
      taken[k] += 1 + std::exchange(next_friction[i], place + 1);
      row_[place] = i;
    }
  }
  for (int i = 0; i < n_; ++i) {
    if (normal[i] >= 0) {
      row_[next_friction[normal[i]]++] = i;
    }
  }
  for (int k = 0; k < count_; ++k) {
    for (int place = start_[k]; place < start_[k + 1]; ++place) {
      const int i = row_[place];
      number_[i] = place - start_[k];
      normal_[place] = normal[i] < 0 ? -1 : number_[normal[i]];
    }
  }
}

}  // namespace abut::detail
