// Factors of a banded M + diag(shift). An infinite shift strikes out its row and column.
#pragma once

#include <cstdint>

#include "linalg/columns.hpp"

namespace abut::detail {

/// `entries` has (k + 1) n scalars.
template <class S>
struct BandLdlt {
  S* entries;
  int n;
  int k;
};

/// `entries` has (3 k + 1) n scalars: swapping rows widens U to 2 k.
template <class S>
struct BandLu {
  S* entries;
  int* swaps;
  int n;
  int k;
};

constexpr std::int64_t band_ldlt_work(int n, int k) {
  return (std::int64_t{k} * (k / 2 + 10) + 12) * n;
}
constexpr std::int64_t band_lu_work(int n, int k) {
  return (std::int64_t{k} * (std::int64_t{2} * k + 30) + 20) * n;
}

/// False if a pivot is not positive.
template <class S>
bool factor(const BandLdlt<S>& factors, const Columns<S>& M, const S* shift);
template <class S>
void solve(const BandLdlt<S>& factors, S* x);

/// Factors the matrix with row i multiplied by row_scales[i]. False if a pivot is 0 or not finite.
template <class S>
bool factor(const BandLu<S>& factors, const Columns<S>& M, const S* shift, const S* row_scales);
/// The caller scales x by row_scales first.
template <class S>
void solve(const BandLu<S>& factors, S* x);

}  // namespace abut::detail
