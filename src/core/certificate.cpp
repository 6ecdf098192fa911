#include "core/certificate.hpp"

#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

/// An entry of M'y that should be 0 rarely is, once M and y are rounded. It may be this share of
/// |M|'|y|: y is then an exact proof for a matrix within that share of M, entry by entry.
template <class S>
constexpr S entry_rounding = by_precision<S>(2, 32) * epsilon<S>;

/// y'w must be negative by this share of its terms, far more than rounding could make it.
template <class S>
constexpr S margin = by_precision<S>(1e-4F, 1e-9);

template <class S>
struct Sum {
  S value = 0;
  S size = 0;  ///< The sum of the terms' magnitudes; infinite if they underflow.
};

template <class S>
Sum<S> sum_closely(int count, const S* a, const S* y) {
  Sum<S> sum;
  S low = 0;
  bool any = false;
  for (int i = 0; i < count; ++i) {
    if (a[i] != 0 && y[i] != 0) {
      add_product_closely(a[i], y[i], sum.value, low);
      sum.size += abs(a[i] * y[i]);
      any = true;
    }
  }
  return {sum.value + low, any && sum.size < smallest<S> / epsilon<S> ? infinity<S> : sum.size};
}

}  // namespace

template <class S>
bool proves_infeasibility(const Columns<S>& M, const S* q, const S* lo, const S* hi, S* y,
                          Budget& budget) {
  const int n = M.n;
  if (!budget.spend(passes(20, n)) || !all_finite(n, y)) {
    return false;
  }
  const S scale = 1 / power_of_two(max_abs(n, y));
  for (int i = 0; i < n; ++i) {
    const bool allowed = y[i] > 0 ? hi[i] == infinity<S> : lo[i] == -infinity<S>;
    y[i] = allowed ? y[i] * scale : 0;
  }
  Sum<S> most = sum_closely(n, q, y);  // The largest y'w within the bounds.
  for (int j = 0; j < n; ++j) {
    const int first = M.first(j);
    if (!budget.spend(passes(10, M.end(j) - first))) {
      return false;
    }
    const Sum<S> slope = sum_closely(M.end(j) - first, M.column(j) + first, y + first);
    const S bound = slope.value > 0 ? hi[j] : lo[j];
    if (!is_finite(slope.size)) {
      return false;
    }
    if (is_finite(bound)) {
      most.value += slope.value * bound;
      most.size += abs(slope.value * bound) + epsilon<S> * slope.size * abs(bound);
    } else if (!(abs(slope.value) <= entry_rounding<S> * slope.size)) {
      return false;
    }
  }
  return most.value < -max(margin<S> * most.size, smallest<S> / epsilon<S>);
}

template bool proves_infeasibility(const Columns<float>&, const float*, const float*, const float*,
                                   float*, Budget&);
template bool proves_infeasibility(const Columns<double>&, const double*, const double*,
                                   const double*, double*, Budget&);

}  // namespace abut::detail
