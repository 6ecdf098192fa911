#include "derivatives/shifted_system.hpp"

#include "linalg/vector.hpp"

namespace abut::detail::derivative {

template <class S>
S ShiftedSystem<S>::size_of(const S* x) const {
  return max_over<S>(n_, [x, root = root_](auto at) { return abs(at(root) * at(x)); });
}

template <class S>
void ShiftedSystem<S>::multiply_by_shift(S* x) const {
  sweep<S>(n_, [x, shift = shift_](auto at) { at.set(x, at(shift) * at(x)); });
}

template <class S>
bool ShiftedSystem<S>::find_residual(const S* /*b*/, const S* /*x*/, S* step) {
  multiply_by_shift(step);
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
  copy(n_, x, given_);
  for (int start = 0; start < most_starts; ++start) {
    copy(n_, given_, step_);
    fill(n_, S(0), x);
    S last = infinity<S>;
    for (int k = 0;; ++k) {
      if (!budget_.spend(passes(6, n_)) || (k > 0 && !find_residual(given_, x, step_)) ||
          !solve_shifted(step_)) {
        return false;
      }
      sweep<S>(n_, [x, step = step_](auto at) { at.set(x, at(x) + at(step)); });
      const S step = size_of(step_);
      const S whole = size_of(x);
      const bool stuck = !(step < last / 2) || k == most_steps;
      if (!(step > (stuck ? harmless : noise) * whole)) {
        return true;
      }
      if (stuck) {
        break;
      }
      last = step;
    }
    multiply_by_shift(step_);
    add_scaled(n_, S(-1), step_, given_);
  }
  return true;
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
      entries_(arena.take_aligned(std::ptrdiff_t{padded(most)} * padded(most))) {
  arena.carve(Carved<carved::definite_system>{padded(most)}, inverses_);
  arena.carve(Carved<carved::dense_system>{padded(most)}, packed_, rows);
  arena.carve(Carved<carved::dense_swaps>{most}, swaps_);
}

template <class S>
bool PackedSystem<S>::factor_symmetric(const Columns<S>& M, const S* scales) {
  const Ldlt<S> factors{entries_, inverses_, count};
  fill(padded(count), S(0), packed_);
  kind_ = Definite;
  bool strong = this->budget_.spend(ldlt_work(count)) && factor(factors, M, rows, packed_);
  for (int k = 0; strong && k < count; ++k) {
    strong = inverses_[k] * (weak_share * scales[rows[k]]) < 1;
  }
  if (strong) {
    return true;
  }
  kind_ = Semidefinite;
  for (int k = 0; k < count; ++k) {
    this->set_scale(k, scales[rows[k]]);
  }
  return this->budget_.spend(ldlt_work(count) + passes(8, count)) &&
         factor(factors, M, rows, this->shift_);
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
  return factor(Lu<S>{entries_, swaps_, count});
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
    detail::solve(Ldlt<S>{entries_, inverses_, m}, x);
  }
  return true;
}

template <class S>
bool PackedSystem<S>::solve(S* x) {
  for (int k = 0; k < this->n_; ++k) {
    packed_[k] = k < count ? x[rows[k]] : 0;
  }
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
