#include "derivatives/shifted_system.hpp"

#include "linalg/vector.hpp"

namespace abut::detail::derivative {

template <class S>
S ShiftedSystem<S>::size_of(const S* x) const {
  const auto size = [x, root = root_](auto at) { return Totals{abs(at(root) * at(x)), at.all(0)}; };
  return totals_over<S>(n_, size).most;
}

template <class S>
void ShiftedSystem<S>::multiply_by_shift(const S* x) const {
  wide_sweep<S>(n_, [x, to = step_, shift = shift_](auto at) { at.set(to, at(shift) * at(x)); });
}

template <class S>
bool ShiftedSystem<S>::find_residual(const S* /*b*/, const S* /*x*/, const S* last_step) {
  multiply_by_shift(last_step);
  return true;
}

/// Refinement takes the shift's bias out of x. What K cannot meet comes back as the same step again
/// and again, of size 1 / E; that is taken out of b, to within rounding over E, and x starts anew.
template <class S>
bool ShiftedSystem<S>::solve(S* x) {
  constexpr int most_starts = 6;
  constexpr int most_steps = 24;
  const S noise = 8 * epsilon<S> / share_;  // What rounding adds to x where K does not see it.
  const S harmless = min(32 * noise, S(0.0625));
  const auto take_step = [x, step = step_, root = root_](auto at) {
    const auto change = at(step);
    at.set(x, at(x) + change);
    return Totals{abs(at(root) * change), at.all(0)};
  };
  copy(n_, x, given_);
  for (int start = 1;; ++start) {
    if (!budget_.spend(passes(4, n_)) || !solve_shifted(x)) {
      return false;
    }
    S last = size_of(x);
    for (int k = 1; last > 0 && is_finite(last); ++k) {
      if (!budget_.spend(passes(6, n_)) || !find_residual(given_, x, k == 1 ? x : step_) ||
          !solve_shifted(step_)) {
        return false;
      }
      const S step = totals_over<S>(n_, take_step).most;
      const bool stuck = !(step < last / 2) || k == most_steps;
      last = step > (stuck ? harmless : noise) * size_of(x) ? step : 0;
      if (stuck) {
        break;
      }
    }
    if (last == 0 || !is_finite(last) || start == most_starts) {
      return true;
    }
    sweep<S>(n_, [x, b = given_, shift = shift_, step = step_](auto at) {
      at.set(b, at(b) - at(shift) * at(step));
      at.set(x, at(b));
    });
  }
}

/// Inverse iteration from a vector with no pattern: only a weak direction survives it.
template <class S>
bool ShiftedSystem<S>::singular() {
  constexpr S gone = by_precision<S>(2e-3F, 1e-5);
  std::uint32_t state = 1;
  for (int i = 0; i < n_; ++i) {
    state = (state ^ (state >> 15U)) * 0x2C1B3C6DU + 1;
    step_[i] = share_ * root_[i] * (static_cast<S>(state >> 8U) * S(0x1p-23) - 1);
  }
  if (!budget_.spend(passes(8, n_)) || !solve_shifted(step_)) {
    return false;
  }
  const S first = size_of(step_);
  if (first < gone || first > S(0.5)) {
    return first > gone;
  }
  multiply_by_shift(step_);
  return solve_shifted(step_) && !(size_of(step_) < first / 4);
}

template <class S>
PackedSystem<S>::PackedSystem(int most, Arena<S>& arena, Budget& budget)
    : ShiftedSystem<S>(padded(most), weak_share, arena, budget),
      entries_(arena.take_aligned(CoupledLdlt<S>::scalars(padded(most)))) {
  arena.carve(Carved<carved::definite_system>{padded(most)}, inverses_);
  arena.carve(Carved<carved::dense_system>{padded(most)}, packed_, rows);
  arena.carve(Carved<carved::dense_swaps>{most}, swaps_);
}

template <class S>
bool PackedSystem<S>::factor_symmetric(const Columns<S>& M, const S* scales) {
  const int size = this->n_;
  const CoupledLdlt<S> factors{entries_, inverses_, swaps_, size};
  if (!this->budget_.spend(ldlt_work(count) + passes(8, count)) ||
      !(load<Mirror::Compared>(factors, M, rows, count) || nearly_symmetric(M))) {
    return false;
  }
  for (int k = 0; k < size; ++k) {
    this->shift_[k] = weak_share * scales[rows[k]];
  }
  const int strong = factor(factors, 0, size, this->shift_);
  kind_ = strong == size ? Definite : Semidefinite;
  if (kind_ == Definite) {
    return true;
  }
  if (strong > 0) {
    if (!this->budget_.spend(ldlt_work(count))) {
      return false;
    }
    load<Mirror::Trusted>(factors, M, rows, count);
  }
  for (int k = 0; k < size; k += 4) {
    ABUT_UNROLL for (int c = 0; c < 4; ++c) {
      factors.tile(k, k)[5 * c] += this->shift_[k + c];
    }
  }
  if (factor(factors, 0, size) < size) {
    return false;
  }
  vectorized<S>([size, shift = this->shift_, root = this->root_](auto /*the compiler vectorizes*/) {
    for (int k = 0; k < size; ++k) {
      root[k] = std::sqrt(shift[k] * (1 / weak_share));
    }
  });
  return true;
}

template <class S>
bool PackedSystem<S>::factor_general(bool transpose) {
  kind_ = General;
  if (!this->budget_.spend(lu_work(count) + passes(2 * count, count))) {
    return false;
  }
  for (int k = 0; k < count; ++k) {
    inverses_[k] = 1 / this->root_[k];
    column(k)[k] += this->shift_[k];
    for (int i = 0; transpose && i < k; ++i) {
      std::swap(column(k)[i], column(i)[k]);
    }
  }
  for (int k = 0; k < count; ++k) {
    sweep<S>(count, [to = column(k), by = inverses_](auto at) { at.set(to, at(to) * at(by)); });
  }
  return detail::factor(Lu<S>{entries_, swaps_, count});
}

template <class S>
bool PackedSystem<S>::solve_shifted(S* x) {
  const int m = count;
  if (!this->budget_.spend(passes(padded(m) + 4, padded(m)) * (kind_ == General ? 2 : 1))) {
    return false;
  }
  if (kind_ == General) {
    sweep<S>(m, [x, by = inverses_](auto at) { at.set(x, at(x) * at(by)); });
    detail::solve(Lu<S>{entries_, swaps_, m}, x);
  } else {
    derivative::solve(CoupledLdlt<S>{entries_, inverses_, swaps_, this->n_}, x);
  }
  return true;
}

template <class S>
bool PackedSystem<S>::solve(S* x) {
  vectorized<S>([this, x](auto use) {
    using Q = typename decltype(use)::type;
    for (int k = 0; k < count; k += 4) {
      const int* at = rows + k;
      const Q entries = Q::of(x[at[0]], x[at[1]], x[at[2]], x[at[3]]);
      if_less(Q::of(0, 1, 2, 3), Q::all(static_cast<S>(count - k)), entries, Q::zero())
          .store(packed_ + k);
    }
  });
  const bool done = kind_ == Definite ? solve_shifted(packed_) : ShiftedSystem<S>::solve(packed_);
  for (int k = 0; k < count; ++k) {
    x[rows[k]] = packed_[k];
  }
  return done;
}

template class ShiftedSystem<float>;
template class ShiftedSystem<double>;
template class PackedSystem<float>;
template class PackedSystem<double>;

}  // namespace abut::detail::derivative
