// A file's sparse matrix as Eigen's. Apart from problem.hpp, so that few files compile Eigen.
#pragma once

#include <Eigen/SparseCore>

#include "cli/problem.hpp"

namespace abut::cli {

inline Eigen::SparseMatrix<double> eigen_copy(const SparseMatrix& m) {
  std::vector<Eigen::Triplet<double>> entries;
  entries.reserve(m.value.size());
  for (std::size_t k = 0; k < m.value.size(); ++k) {
    entries.emplace_back(m.row[k], m.col[k], m.value[k]);
  }
  Eigen::SparseMatrix<double> copy(static_cast<int>(m.rows), static_cast<int>(m.cols));
  copy.setFromTriplets(entries.begin(), entries.end());
  return copy;
}

}  // namespace abut::cli
