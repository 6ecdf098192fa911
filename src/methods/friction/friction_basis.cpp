#include "methods/friction/friction_basis.hpp"

#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

/// Row i of M times x, in four sums that do not wait for one another.
template <class S>
S row_product(const Columns<S>& M, int i, const S* x) {
  S a = 0, b = 0, c = 0, d = 0;
  int j = 0;
  for (; j + 4 <= M.n; j += 4) {
    a += M(i, j) * x[j];
    b += M(i, j + 1) * x[j + 1];
    c += M(i, j + 2) * x[j + 2];
    d += M(i, j + 3) * x[j + 3];
  }
  for (; j < M.n; ++j) {
    a += M(i, j) * x[j];
  }
  return (a + b) + (c + d);
}

}  // namespace

template <class S>
FrictionBasis<S>::FrictionBasis(Run<S>& run, const int* normal, const S* stiffness)
    : M_(run.map.M),
      n_(run.n),
      normal_(normal),
      stiffness_(stiffness),
      lu_{run.arena.take_aligned(std::ptrdiff_t{padded(n_)} * n_), nullptr, 0},
      updated_row_(run.arena.take_ints(update_capacity(n_))),
      updated_slope_(run.arena.take(update_capacity(n_))),
      responses_(run.arena.take(std::ptrdiff_t{update_capacity(n_)} * n_)) {
  run.arena.carve(Carved<carved::friction_basis>{n_}, held_, slope_, lu_.swaps, order_, row_scale_,
                  factored_slope_, reduced_);
  // The factors leave room for the updates' rows and slopes, and more with each row.
  constexpr auto fits = [](int n) {
    return padded(n) * n + 2 * update_capacity(n) <= scalars_for({0}, n);
  };
  static_assert(fits(1) && fits(2));
}

template <class S>
Work FrictionBasis<S>::factor_work() const {
  int m = 0;
  int sliding = 0;
  for (int i = 0; i < n_; ++i) {
    m += 1 - held_[i];
    sliding += slope_[i] != 0 ? 1 : 0;
  }
  return lu_work(m) + passes(2 * (m + sliding), m) + passes(6, n_);
}

template <class S>
Work FrictionBasis<S>::solve_work() const {
  return passes(lu_.m + 8, lu_.m) + passes(2 * updates_ + 6, n_);
}

template <class S>
bool FrictionBasis<S>::factor(S proximity) {
  proximity_ = proximity;
  int* place = lu_.swaps;  // Of each free row in the order, until the factors need the room.
  int m = 0;
  for (int i = 0, last = n_; i < n_; ++i) {
    place[i] = m;
    order_[held_[i] != 0 ? --last : m++] = i;
  }
  lu_.m = m;
  for (int k = 0; k < m; ++k) {
    row_scale_[k] = 1 / stiffness_[order_[k]];
  }
  for (int k = 0; k < m; ++k) {
    const S* from = M_.column(order_[k]);
    S* to = lu_.column(k);
    for (int i = 0; i < m; ++i) {
      to[i] = from[order_[i]] * row_scale_[i];
    }
    to[k] += proximity;
  }
  // A sliding row moves with its normal row, so its column joins that one's.
  for (int k = m; k < n_; ++k) {
    const int row = order_[k];
    const S slope = factored_slope_[row] = slope_[row];
    if (slope != 0 && held_[normal_[row]] == 0) {
      const S* from = M_.column(row);
      S* to = lu_.column(place[normal_[row]]);
      for (int i = 0; i < m; ++i) {
        to[i] += slope * (from[order_[i]] * row_scale_[i]);
      }
    }
  }
  updates_ = 0;
  return detail::factor(lu_);
}

/// x holds the right side of each equation that was factored, and then the solution.
template <class S>
void FrictionBasis<S>::solve_factored(S* x) {
  const int m = lu_.m;
  for (int k = 0; k < m; ++k) {
    reduced_[k] = x[order_[k]];
    x[order_[k]] = 0;
  }
  const auto slid = [&](int row) {
    return factored_slope_[row] == 0 ? 0 : factored_slope_[row] * x[normal_[row]];
  };
  for (int k = m; k < n_; ++k) {
    if (const S known = x[order_[k]] + slid(order_[k]); known != 0) {
      const S* column = M_.column(order_[k]);
      for (int i = 0; i < m; ++i) {
        reduced_[i] -= known * column[order_[i]];
      }
    }
  }
  for (int k = 0; k < m; ++k) {
    reduced_[k] *= row_scale_[k];
  }
  detail::solve(lu_, reduced_);
  for (int k = 0; k < m; ++k) {
    x[order_[k]] = reduced_[k];
  }
  for (int k = m; k < n_; ++k) {
    x[order_[k]] += slid(order_[k]);
  }
}

/// Of the equation that update k brought in. A free row's is divided by its stiffness.
template <class S>
S FrictionBasis<S>::left_side(int k, const S* x) const {
  if (const int row = updated_row_[k]; row >= 0) {
    return row_product(M_, row, x) / stiffness_[row] + proximity_ * x[row];
  }
  const int row = -1 - updated_row_[k];
  return updated_slope_[k] == 0 ? x[row] : x[row] - updated_slope_[k] * x[normal_[row]];
}

template <class S>
void FrictionBasis<S>::apply_update(int k, S target, S* x) const {
  add_scaled(n_, target - left_side(k, x), response(k), x);
}

/// Updates leave rounding in the held rows, which would move them off their bounds.
template <class S>
void FrictionBasis<S>::tie_held_rows(S* x) const {
  for (int i = 0; i < n_; ++i) {
    x[i] = held_[i] != 0 ? 0 : x[i];
  }
  for (int i = 0; i < n_; ++i) {
    if (slope_[i] != 0) {
      x[i] = slope_[i] * x[normal_[i]];
    }
  }
}

template <class S>
void FrictionBasis<S>::solve(const S* b, S* x) {
  for (int k = 0; k < n_; ++k) {
    x[order_[k]] = k < lu_.m ? b[order_[k]] : 0;
  }
  solve_factored(x);
  for (int k = 0; k < updates_; ++k) {
    const int row = updated_row_[k];
    apply_update(k, row >= 0 ? b[row] / stiffness_[row] : 0, x);
  }
  if (updated()) {
    tie_held_rows(x);
  }
}

template <class S>
bool FrictionBasis<S>::replace(int row, Equation equation, const S* b, S* x) {
  // Find how x may move when only the row's old equation gives way.
  S* u = response(updates_);
  int since = updates_;
  while (since > 0 && updated_row_[since - 1] != row && updated_row_[since - 1] != -1 - row) {
    --since;
  }
  if (since > 0) {
    copy(n_, response(since - 1), u);
  } else {
    fill(n_, S(0), u);
    u[row] = held_[row] != 0 ? 1 : stiffness_[row];
    solve_factored(u);
  }
  for (int k = since; k < updates_; ++k) {
    apply_update(k, 0, u);
  }

  set(row, equation);
  updated_row_[updates_] = equation.held ? -1 - row : row;
  updated_slope_[updates_] = equation.slope;
  const S inverse_pivot = 1 / left_side(updates_, u);
  for (int i = 0; i < n_; ++i) {
    u[i] *= inverse_pivot;
  }
  apply_update(updates_++, equation.held ? 0 : b[row] / stiffness_[row], x);
  tie_held_rows(x);
  return is_finite(inverse_pivot);
}

template class FrictionBasis<float>;
template class FrictionBasis<double>;

}  // namespace abut::detail
