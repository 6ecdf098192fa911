// A sparse matrix by rows, for tests that stay free of Eigen.
#pragma once

#include <cstddef>
#include <vector>

namespace abut::test {

/// A std::vector that is sized and indexed by int, as the library is.
template <class T>
class Array : public std::vector<T> {
 public:
  using std::vector<T>::vector;
  explicit Array(int size, T value = {}) : std::vector<T>(static_cast<std::size_t>(size), value) {}

  T& operator[](int i) { return this->data()[i]; }
  const T& operator[](int i) const { return this->data()[i]; }
  [[nodiscard]] int count() const { return static_cast<int>(this->size()); }
};
using Vector = Array<double>;

struct Entry {
  int row;
  int column;
  double value;
};

struct Compressed {
  Compressed() = default;

  /// Entries at one place are added up.
  Compressed(int row_count, int column_count, std::vector<Entry> entries);

  [[nodiscard]] std::vector<Entry> entries() const;
  [[nodiscard]] double at(int i, int j) const;
  [[nodiscard]] Compressed transposed() const;
  [[nodiscard]] bool given() const { return !starts.empty(); }

  int rows = 0;
  int cols = 0;
  Array<int> starts, indices;
  Vector values;
};

/// J mass^-1 J' + diag(compliance), in long double and then rounded. The compliance may be empty.
Compressed multiply_out(const Compressed& J, const Compressed& mass, const Vector& compliance);

}  // namespace abut::test
