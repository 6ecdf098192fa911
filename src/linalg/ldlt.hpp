// L D L' of a symmetric positive definite matrix, in tiles of four by four.
#pragma once

#include <cstdint>

#include "linalg/columns.hpp"
#include "linalg/quad.hpp"

namespace abut::detail {

/// Storage for the factors of m rows. With p = padded(m), `tiles` has p * p scalars and
/// `inverse_pivots` has p.
template <class S>
struct Ldlt {
  S* tiles;
  S* inverse_pivots;
  int m;
};

constexpr std::int64_t ldlt_work(int m) {
  const int p = padded(m);
  return std::int64_t{p} * p * (p / 6 + 2) + std::int64_t{8} * p;
}

/// Factors the rows and columns `rows` of a dense M + diag(shift), reading one triangle. Both
/// `rows` and `shift` have padded(m) entries, in the order of the factors; the padding of `rows`
/// is any valid row. The rows before `first`, a multiple of 4, keep the factors that they have.
/// False if a pivot is not positive.
template <class S>
bool factor(const Ldlt<S>& factors, const Columns<S>& M, const int* rows, const S* shift,
            int first = 0);

/// x has padded(m) entries, of which the padding is 0.
template <class S>
void solve(const Ldlt<S>& factors, S* x);

/// Both at once, from b into x. b is padded as x is, and is left as it was.
template <class S>
bool factor_and_solve(const Ldlt<S>& factors, const Columns<S>& M, const int* rows, const S* shift,
                      int first, const S* b, S* x);

}  // namespace abut::detail
