#include "derivatives/range_space.hpp"

#include "linalg/vector.hpp"

namespace abut::detail::derivative {

template <class S>
RangeSpace<S>::RangeSpace(const int* rows, int variables, int constraints, Arena<S>& arena,
                          Budget& budget)
    : rows_(rows), width_(padded(variables)), budget_(budget) {
  const std::ptrdiff_t width = width_;
  const std::ptrdiff_t height = padded(constraints);
  of_h_ = {arena.take_aligned(width * width), arena.take(width), variables};
  of_schur_ = {arena.take(height * height), arena.take(height), constraints};
  packed_c_ = arena.take(height * width);
  schur_ = arena.take(height * height);
  a_ = arena.take(width);
  b_ = arena.take(width);
  places_ = arena.take_ints(width);
}

template <class S>
void RangeSpace<S>::forward(S* y) const {
  for (int i = of_h_.m; i < width_; ++i) {
    y[i] = 0;
  }
  detail::solve<S, Halves::Forward>(of_h_, y);
}

template <class S>
void RangeSpace<S>::project(const S* y, int first, S* to) const {
  vectorized<S>([this, y, first, to](auto use) {
    using Q = typename decltype(use)::type;
    const std::ptrdiff_t width = width_;
    for (int k = first; k < of_schur_.m; k += 4) {
      const S* const row = constraint(k);
      Q a = Q::zero(), b = a, c = a, d = a;
      for (std::ptrdiff_t i = 0; i < width; i += 4) {
        const Q scaled = Q::load(y + i) * Q::load(of_h_.inverse_pivots + i);
        a = a + Q::load(row + i) * scaled;
        b = b + Q::load(row + width + i) * scaled;
        c = c + Q::load(row + 2 * width + i) * scaled;
        d = d + Q::load(row + 3 * width + i) * scaled;
      }
      Q::of(a.sum(), b.sum(), c.sum(), d.sum()).store(to + k);
    }
  });
}

template <class S>
bool RangeSpace<S>::factor(const Panels<S>& H, const Panels<S>& C, const S* scales) {
  // Of the two matrices together: how far their pivots may fall below their diagonals.
  constexpr S most_loss = by_precision<S>(300, 1e8);
  const int n = of_h_.m;
  const int m = of_schur_.m;
  const int height = padded(m);
  if (!budget_.spend(ldlt_work(n) + ldlt_work(m) + (m + 1) * passes(width_ + m + 8, width_))) {
    return false;
  }
  fill(width_, S(0), b_);  // No shift.
  for (int i = 0; i < width_; ++i) {
    places_[i] = rows_[i < n ? i : 0];
  }
  if (!detail::factor(of_h_, {H.entries, H.height, H.cols, H.cols}, places_, b_)) {
    return false;
  }
  S loss = 1;
  for (int i = 0; i < n; ++i) {
    loss = max(of_h_.inverse_pivots[i] * scales[i], loss);
  }
  if (!(loss < most_loss)) {
    return false;
  }

  for (int k = 0; k < m; ++k) {
    const SparseRow<S> row = C.row(rows_[n + k] - H.height);
    S* const y = constraint(k);
    for (int i = 0; i < n; ++i) {
      y[i] = row[places_[i]];
    }
    forward(y);
  }
  fill((height - m) * width_, S(0), constraint(m));
  for (int k = 0; k < height; ++k) {
    places_[k] = min(k, m - 1);  // The padding too must stay in the lower triangle.
    project(constraint(k), k / 4 * 4, schur_ + std::ptrdiff_t{k} * height);
  }
  const Columns<S> schur{schur_, height, m, m};
  if (!detail::factor(of_schur_, schur, places_, b_)) {
    return false;
  }
  S most = 1;
  for (int k = 0; k < m; ++k) {
    most = max(of_schur_.inverse_pivots[k] * schur(k, k), most);
  }
  accurate_ = most < by_precision<S>(30, 300) && loss * most < by_precision<S>(100, 1e6);
  return loss * most < most_loss;
}

template <class S>
bool RangeSpace<S>::solve(S* x) const {
  const int n = of_h_.m;
  const int m = of_schur_.m;
  if (!budget_.spend(2 * passes(width_ + m + 8, width_))) {
    return false;
  }
  for (int i = 0; i < n; ++i) {
    a_[i] = x[rows_[i]];
  }
  forward(a_);
  project(a_, 0, b_);
  for (int k = 0; k < m; ++k) {
    b_[k] += x[rows_[n + k]];
  }
  detail::solve(of_schur_, b_);
  for (int k = 0; k < m; ++k) {
    x[rows_[n + k]] = b_[k];
    sweep<S>(width_,
             [a = a_, y = constraint(k), u = b_[k]](auto at) { at.set(a, at(a) - at(y) * u); });
  }
  detail::solve<S, Halves::Backward>(of_h_, a_);
  for (int i = 0; i < n; ++i) {
    x[rows_[i]] = a_[i];
  }
  return true;
}

template class RangeSpace<float>;
template class RangeSpace<double>;

}  // namespace abut::detail::derivative
