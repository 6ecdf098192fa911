#include "derivatives/range_space.hpp"

#include "linalg/ldlt.hpp"
#include "linalg/vector.hpp"

namespace abut::detail::derivative {

template <class S>
RangeSpace<S>::RangeSpace(const int* rows, int variables, int constraints, Arena<S>& arena,
                          Budget& budget)
    : rows_(rows),
      variables_(variables),
      constraints_(constraints),
      width_(padded(variables)),
      budget_(budget) {
  const int size = width_ + padded(constraints);
  factors_ = {arena.take_aligned(CoupledLdlt<S>::scalars(size)), arena.take(size),
              arena.take_ints(size / 4), size};
  packed_ = arena.take(size);
  places_ = arena.take_ints(width_);
}

template <class S>
void RangeSpace<S>::load_constraints(const Panels<S>& C, int first_row) const {
  vectorized<S>([this, &C, first_row](auto use) {
    using Q = typename decltype(use)::type;
    const int* const held = rows_ + variables_;
    S* to = factors_.tile(width_, 0);
    for (int k = 0; k < constraints_; k += 4) {
      const auto row = [&](int c) { return &C(held[min(k + c, constraints_ - 1)] - first_row, 0); };
      const S *r0 = row(0), *r1 = row(1), *r2 = row(2), *r3 = row(3);
      const std::ptrdiff_t height = C.height;
      for (const int *place = places_, *end = place + width_; place != end; ++place, to += 4) {
        const std::ptrdiff_t j = *place * height;
        Q::of(r0[j], r1[j], r2[j], r3[j]).store(to);
      }
      for (const S* const end = to + 4 * (k + 4); to != end; to += 4) {
        Q::zero().store(to);
      }
    }
  });
}

template <class S>
bool RangeSpace<S>::factor(const Panels<S>& H, const Panels<S>& C, const S* scales) {
  // Of the two matrices together: how far their pivots may fall below their diagonals.
  constexpr S most_loss = by_precision<S>(300, 1e8);
  const int n = variables_;
  const int m = constraints_;
  const int size = factors_.size;
  if (!budget_.spend(ldlt_work(n) + ldlt_work(m) + (m + 1) * passes(width_ + m + 8, width_))) {
    return false;
  }
  copy(n, rows_, places_);
  for (int i = n; i < width_; ++i) {
    places_[i] = rows_[n - 1];
  }
  load<Mirror::Trusted, S>(factors_, {H.entries, H.height, H.cols, H.cols}, places_, n);
  load_constraints(C, H.height);
  S* const inverse = factors_.inverse_pivots;
  const auto most_lost = [](int count, const S* inverses, const S* diagonal) {
    return max(max_over<S>(count, [=](auto at) { return at(inverses) * at(diagonal); }), S(1));
  };
  if (derivative::factor(factors_, 0, width_) < width_) {
    return false;
  }

  // What is left is -C H^-1 C'. It is factored with the other sign, which the pivots get back.
  const auto negate = [](int count, S* x) {
    sweep<S>(count, [x](auto at) { at.set(x, at.all(0) - at(x)); });
  };
  for (int i = width_; i < size; i += 4) {
    negate(4 * (i + 4 - width_), factors_.tile(i, width_));
  }
  for (int k = 0; k < m; ++k) {
    packed_[k] = factors_.diagonal(width_ + k);
  }
  for (int i = width_ + m; i < size; ++i) {
    factors_.diagonal(i) = infinity<S>;
  }
  if (derivative::factor(factors_, width_, size) < size) {
    return false;
  }
  const S loss = most_lost(n, inverse, scales);
  const S most = most_lost(m, inverse + width_, packed_);
  negate(size - width_, inverse + width_);
  accurate_ = most < by_precision<S>(30, 300) && loss * most < by_precision<S>(100, 1e6);
  return loss * most < most_loss;
}

template <class S>
bool RangeSpace<S>::solve(S* x) const {
  const int n = variables_;
  const int m = constraints_;
  if (!budget_.spend(2 * passes(width_ + m + 8, width_))) {
    return false;
  }
  const int* const held = rows_ + n;
  S* const u = packed_ + width_;
  vectorized<S>([this, x, held, u](auto use) {
    using Q = typename decltype(use)::type;
    for (int i = 0; i < width_; i += 4) {
      const int* at = places_ + i;
      Q::of(x[at[0]], x[at[1]], x[at[2]], x[at[3]]).store(packed_ + i);
    }
    for (int k = 0; k < constraints_; k += 4) {
      const auto b = [&](int c) { return x[held[min(k + c, constraints_ - 1)]]; };
      (Q::zero() - Q::of(b(0), b(1), b(2), b(3))).store(u + k);
    }
  });
  derivative::solve(factors_, packed_);
  for (int i = 0; i < n; ++i) {
    x[rows_[i]] = packed_[i];
  }
  for (int k = 0; k < m; ++k) {
    x[held[k]] = u[k];
  }
  return true;
}

template class RangeSpace<float>;
template class RangeSpace<double>;

}  // namespace abut::detail::derivative
