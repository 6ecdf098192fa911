#include "derivatives/range_space.hpp"

#include "linalg/updated_qr.hpp"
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
  packed_c_ = arena.take(constraints * width);
  schur_ = arena.take(height * height);
  a_ = arena.take(width);
  b_ = arena.take(width);
  scaled_ = arena.take(width);
  places_ = arena.take_ints(width);
}

template <class S>
void RangeSpace<S>::forward(S* y) const {
  for (int i = of_h_.m; i < width_; ++i) {
    y[i] = 0;
  }
  detail::solve<S, Halves::Forward>(of_h_, y);
  sweep<S>(width_,
           [y, to = scaled_, by = of_h_.inverse_pivots](auto at) { at.set(to, at(y) * at(by)); });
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
  fill(width_, S(0), b_);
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
    for (std::ptrdiff_t j = 0; j <= k; ++j) {
      schur_[k + j * height] = schur_[j + std::ptrdiff_t{k} * height] =
          padded_dot(width_, constraint(static_cast<int>(j)), scaled_);
    }
  }
  for (int k = 0; k < height; ++k) {
    places_[k] = k < m ? k : 0;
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
  for (int k = 0; k < padded(m); ++k) {
    b_[k] = k < m ? x[rows_[n + k]] + padded_dot(width_, constraint(k), scaled_) : 0;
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
