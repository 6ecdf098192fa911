// A problem or a program as arrays by name, with its solve and its derivatives. Free of Eigen.
#pragma once

#include <map>

#include "abut/detail/derivative_call.hpp"
#include "builders/program/stored_program.hpp"
#include "support/problem.hpp"

namespace abut::test {

using detail::Datum;

/// By columns.
template <class S>
struct Block {
  Array<S> values;
  int cols = 1;
};
template <class S>
using Data = std::map<Datum, Block<S>>;

template <class S>
class Differentiable {
 public:
  /// z starts as the guess.
  explicit Differentiable(const Problem& problem);
  explicit Differentiable(const StoredProgram& program);
  Differentiable(const Differentiable&) = delete;
  Differentiable& operator=(const Differentiable&) = delete;

  /// The buffers are misaligned, full of NaNs and of the least size. Only the first call of each
  /// kind allocates.
  Result<S> solve(const Options<S>& options = {});
  DerivativeResult<S> differentiate(bool reverse, const detail::Grids<S>& arrays, Array<S>& dz,
                                    const Options<S>& options = {});

  DerivativeResult<S> change(Data<S> of_data, Array<S>& dz, const Options<S>& options = {}) {
    return differentiate(false, grids(of_data), dz, options);
  }
  DerivativeResult<S> gradient(Array<S> dz, Data<S>& in_data, const Options<S>& options = {}) {
    return differentiate(true, grids(in_data), dz, options);
  }

  static detail::Grids<S> grids(Data<S>& arrays);

  /// Its numbers may be changed in place.
  Data<S> data;
  Array<S> z, multipliers;
  const Problem source;  ///< Empty for a program.

 private:
  void keep(Datum datum, const std::vector<double>& values, int cols = 1);
  detail::Strided<const S> vector(Datum datum);
  detail::MatrixData<S> matrix(Datum datum);
  detail::SparseData<S> sparse(Datum datum, const Compressed& pattern);

  enum class Kind { Dense, Sparse, Program } kind_;
  detail::ProblemData<S> problem_;
  detail::SparseMatrixData<S> sparse_;
  detail::ProgramData<S> program_;
  std::vector<unsigned char> solver_buffer_, buffer_;
};

}  // namespace abut::test
