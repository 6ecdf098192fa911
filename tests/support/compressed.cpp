#include "support/compressed.hpp"

#include <algorithm>
#include <map>
#include <numeric>

namespace abut::test {
namespace {

using WideRow = std::map<int, long double>;

/// By Gauss and Jordan, which fills in nothing outside the blocks.
Array<WideRow> inverse_of(const Compressed& mass) {
  Array<WideRow> left(mass.rows);
  Array<WideRow> right(mass.rows);
  for (const Entry& entry : mass.entries()) {
    left[entry.row][entry.column] = static_cast<long double>(entry.value);
    left[entry.column].try_emplace(entry.row, 0);
    right[entry.row][entry.row] = 1;
  }
  for (int first = 0, end = 1; first < mass.rows; first = end++) {
    for (int i = first; i < end; ++i) {
      end = std::max(end, left[i].rbegin()->first + 1);
    }
    for (int k = first; k < end; ++k) {
      for (int i = first; i < end; ++i) {
        const long double factor = i == k ? 0 : left[i][k] / left[k][k];
        for (Array<WideRow>* side : {&left, &right}) {
          for (const auto& [j, value] : (*side)[k]) {
            (*side)[i][j] -= factor * value;
          }
        }
      }
    }
  }
  for (int i = 0; i < mass.rows; ++i) {
    for (auto& entry : right[i]) {
      entry.second /= left[i][i];
    }
  }
  return right;
}

}  // namespace

Compressed::Compressed(int row_count, int column_count, std::vector<Entry> entries)
    : rows(row_count), cols(column_count), starts(row_count + 1) {
  const auto before = [](const Entry& a, const Entry& b) {
    return a.row != b.row ? a.row < b.row : a.column < b.column;
  };
  if (!std::is_sorted(entries.begin(), entries.end(), before)) {
    std::stable_sort(entries.begin(), entries.end(), before);
  }
  for (const Entry& entry : entries) {
    if (starts[entry.row + 1] > 0 && indices.back() == entry.column) {
      values.back() += entry.value;
    } else {
      ++starts[entry.row + 1];
      indices.push_back(entry.column);
      values.push_back(entry.value);
    }
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
}

std::vector<Entry> Compressed::entries() const {
  std::vector<Entry> all;
  for (int i = 0; i < rows; ++i) {
    for (int k = starts[i]; k < starts[i + 1]; ++k) {
      all.push_back({i, indices[k], values[k]});
    }
  }
  return all;
}

double Compressed::at(int i, int j) const {
  const int* end = indices.data() + starts[i + 1];
  const int* found = std::lower_bound(indices.data() + starts[i], end, j);
  return found != end && *found == j ? values.data()[found - indices.data()] : 0;
}

Compressed Compressed::transposed() const {
  std::vector<Entry> all = entries();
  for (Entry& entry : all) {
    std::swap(entry.row, entry.column);
  }
  return {cols, rows, std::move(all)};
}

Compressed multiply_out(const Compressed& J, const Compressed& mass, const Vector& compliance) {
  const Array<WideRow> inverse = inverse_of(mass);
  const Compressed columns = J.transposed();
  std::vector<Entry> entries;
  Array<long double> sums(J.rows);
  Array<int> seen_by(J.rows, -1);
  for (int i = 0; i < J.rows; ++i) {
    WideRow velocity;
    for (int k = J.starts[i]; k < J.starts[i + 1]; ++k) {
      for (const auto& [j, value] : inverse[J.indices[k]]) {
        velocity[j] += static_cast<long double>(J.values[k]) * value;
      }
    }
    std::vector<int> reached{i};
    seen_by[i] = i;
    sums[i] = static_cast<long double>(compliance.empty() ? 0 : compliance[i]);
    for (const auto& [c, value] : velocity) {
      for (int k = columns.starts[c]; k < columns.starts[c + 1]; ++k) {
        const int j = columns.indices[k];
        if (seen_by[j] != i) {
          seen_by[j] = i;
          sums[j] = 0;
          reached.push_back(j);
        }
        sums[j] += value * static_cast<long double>(columns.values[k]);
      }
    }
    std::sort(reached.begin(), reached.end());
    for (const int j : reached) {
      entries.push_back({i, j, static_cast<double>(sums[j])});
    }
  }
  return {J.rows, J.rows, std::move(entries)};
}

}  // namespace abut::test
