#include "core/certificate.hpp"

#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

/// An entry of M'y that should be 0 rarely is, once y is rounded. If it is within this share of
/// |M|'|y|, y is a proof for a matrix within that share of M, entry by entry.
template <class S>
constexpr S entry_rounding = by_precision<S>(2, 32) * epsilon<S>;

/// y'w must be negative by this share of its terms, far more than rounding could make it.
template <class S>
constexpr S margin = by_precision<S>(1e-4F, 1e-9);

template <class S>
struct Sum {
  S value = 0;
  S size = 0;  ///< The sum of the terms' magnitudes; infinite if the value is unsure.
};

template <class S>
Sum<S> sum_closely(int count, const S* a, const S* y) {
  Sum<S> sum;
  S low = 0;
  S least = infinity<S>;
  for (int i = 0; i < count; ++i) {
    if (a[i] != 0 && y[i] != 0) {
      add_product_closely(a[i], y[i], sum.value, low);
      sum.size += abs(a[i] * y[i]);
      least = min(abs(a[i] * y[i]), least);
    }
  }
  // A sum of 0 may have lost a term that is far below the others.
  sum.value += low;
  const bool lost = sum.value == 0 && least < epsilon<S> * sum.size;
  const bool underflowed = max(least, sum.size) < smallest<S> / epsilon<S>;
  return {sum.value, lost || underflowed ? infinity<S> : sum.size};
}

/// A vector y that may be a proof, and the exact ones that it may be a rounding of.
template <class S>
struct Candidate {
  const Columns<S>& M;
  const S* q;
  const S* lo;
  const S* hi;
  S* y;
  Budget& budget;

  [[nodiscard]] bool allows(int i, S weight) const {
    return weight > 0 ? hi[i] == infinity<S> : lo[i] == -infinity<S>;
  }

  /// Normalizes y, and judges it for some matrix within the share `rounding` of M.
  bool proves(S rounding) {
    if (!budget.spend(passes(20, M.n)) || !all_finite(M.n, y)) {
      return false;
    }
    const S scale = 1 / power_of_two(max_abs(M.n, y));
    for (int i = 0; i < M.n; ++i) {
      y[i] = allows(i, y[i]) ? y[i] * scale : 0;
    }
    Sum<S> most = sum_closely(M.n, q, y);  // The largest y'w within the bounds.
    for (int j = 0; j < M.n; ++j) {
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
      } else if (!(abs(slope.value) <= rounding * slope.size)) {
        return false;
      }
    }
    return most.value < -max(margin<S> * most.size, smallest<S> / epsilon<S>);
  }

  [[nodiscard]] bool involves_diagonal() const {
    int i = 0;
    while (i < M.n && (y[i] == 0 || M(i, i) == 0)) {
      ++i;
    }
    return i < M.n;
  }

  /// Tries the small whole numbers to which y is nearly proportional, if there are any.
  ABUT_OWN_FRAME bool proves_in_whole_numbers() {
    constexpr int most_weight = 512;
    const S top = max_abs(M.n, y);
    for (int weight = 1; weight <= most_weight && budget.spend(passes(4, M.n)); ++weight) {
      const S scale = static_cast<S>(weight) / top;
      int i = 0;
      while (i < M.n && abs(nearest_whole(scale * y[i]) / scale - y[i]) <= 16 * entry_rounding<S>) {
        ++i;
      }
      if (i == M.n) {
        for (i = 0; i < M.n; ++i) {
          y[i] = nearest_whole(scale * y[i]);
        }
        return proves(0);
      }
    }
    return false;
  }

  /// Tries each two rows of which one may be a multiple of the other, as between two walls.
  ABUT_OWN_FRAME bool proves_by_two_rows() {
    for (int i = 0; i < M.n && budget.spend(passes(4, M.width())); ++i) {
      for (int j = M.first(i); j < M.end(i); ++j) {
        const S a = M(j, i);
        const S b = -M(i, i);
        const S sign = a * q[i] + b * q[j] < 0 ? 1 : -1;
        if (j != i && a * M(i, j) + b * M(j, j) == 0 && allows(i, sign * a) &&
            allows(j, sign * b)) {
          fill(M.n, S(0), y);
          y[i] = sign * a;
          y[j] = sign * b;
          if (proves(0) || budget.exhausted()) {
            return !budget.exhausted();
          }
        }
      }
    }
    return false;
  }
};

}  // namespace

/// A heavy body shows only in the last bits of the diagonal, so there a nearby matrix is another
/// problem. Rows without a diagonal are plain inequalities, whose weights are rarely exact.
template <class S>
bool proves_infeasibility(const Columns<S>& M, const S* q, const S* lo, const S* hi, S* y,
                          Budget& budget) {
  Candidate<S> candidate{M, q, lo, hi, y, budget};
  return candidate.proves(entry_rounding<S>) &&
         (!candidate.involves_diagonal() || candidate.proves(0) ||
          candidate.proves_in_whole_numbers() || candidate.proves_by_two_rows());
}

template bool proves_infeasibility(const Columns<float>&, const float*, const float*, const float*,
                                   float*, Budget&);
template bool proves_infeasibility(const Columns<double>&, const double*, const double*,
                                   const double*, double*, Budget&);

}  // namespace abut::detail
