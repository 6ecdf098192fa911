#include "problem/sparse/mass.hpp"

namespace abut::detail {
namespace {

/// The asymmetry, against the diagonal, that rotating an inertia or inverting one may leave.
template <class S>
constexpr S most_asymmetry = by_precision<S>(1e-4F, 1e-10);

/// A block that is rounded by more is singular as far as this precision can tell.
template <class S>
constexpr S most_mass_rounding = by_precision<S>(0.25F, 1e-7);

/// x = L^-1 x, in place.
template <class S>
void apply_lower(int size, const S* inverse, S* x) {
  for (int j = size - 1; j >= 0; --j) {
    const S* column = inverse + std::ptrdiff_t{j} * size;
    const S entry = std::exchange(x[j], S(0));
    add_scaled(size - j, entry, column + j, x + j);
  }
}

/// x = L^-T x, in place.
template <class S>
void apply_upper(int size, const S* inverse, S* x) {
  for (int j = 0; j < size; ++j) {
    x[j] = dot(size - j, inverse + std::ptrdiff_t{j} * size + j, x + j);
  }
}

}  // namespace

template <class S>
template <class Visit>
void Mass<S>::for_each_block(Visit visit) const {
  for (int first = 0, j = 0, reach = 0; j < columns(); ++j) {
    const int end = data_.end(j);
    reach = max(reach, end > data_.starts[j] ? data_.indices[end - 1] : j);
    if (reach <= j) {
      visit(std::exchange(first, j + 1), j + 1);
    }
  }
}

template <class S>
Flaw Mass<S>::load(Room& room, Budget& budget) {
  Work entries = 0;
  if (const Flaw flaw = check_lines(data_, entries)) {
    return flaw;
  }
  if (!budget.spend(8 * entries + passes(32, columns()))) {
    return {};
  }
  if (const Flaw flaw = check_entries(data_)) {
    return flaw;
  }
  Work scalars = 0;
  Work work = 0;
  for_each_block([&](int first, int end) {
    const Work size = end - first;
    ++count_;
    largest_ = max(largest_, end - first);
    scalars += size * size;
    work += size * size * min<Work>(size / 2 + 8, 1 << 20);  // More has no room.
  });
  blocks_ = room.keep<Block>(count_);
  block_of_ = room.keep<int>(columns());
  S* memory = room.keep<S>(scalars);
  if (!room.fits() || !budget.spend(work)) {
    return {};
  }
  Flaw flaw;
  int k = 0;
  for_each_block([&](int first, int end) {
    const int size = end - first;
    blocks_[k] = {first, size, std::exchange(memory, memory + std::ptrdiff_t{size} * size), 0};
    fill(size, k, block_of_ + first);
    if (!flaw && !factor(blocks_[k])) {
      flaw = {Fault::NotPositiveDefinite, first};
    }
    ++k;
  });
  return flaw;
}

template <class S>
bool Mass<S>::factor(Block& block) const {
  const int size = block.size;
  const auto A = [&block](int i, int j) -> S& {
    return block.inverse[i + std::ptrdiff_t{j} * block.size];
  };
  for (int j = 0; j < size; ++j) {
    fill(size, S(0), &A(0, j));
  }
  bool inside = true;
  int band = 0;  // L keeps it, and a rod's or a chain's is narrow.
  for_each_entry(data_, block.first, block.first + size, [&](int i, int j, S value) {
    if (min(i, j) >= block.first) {
      A(i - block.first, j - block.first) = value;
      band = max(band, abs(i - j));
    } else {
      inside = inside && value == 0;
    }
  });
  // The upper triangle is free once it is compared, so its last column keeps the diagonal.
  S asymmetry = 0;
  for (int j = 1; j < size; ++j) {
    for (int i = max(j - band, 0); i < j; ++i) {
      const S gap = abs(A(i, j) - A(j, i));
      asymmetry =
          gap == 0 ? asymmetry : max(gap / std::sqrt(A(i, i)) / std::sqrt(A(j, j)), asymmetry);
    }
  }
  const S last_diagonal = A(size - 1, size - 1);
  for (int j = 0; j + 1 < size; ++j) {
    A(j, size - 1) = A(j, j);
  }
  for (int j = 0; j < size; ++j) {
    for (int i = j; i < min(j + band + 1, size); ++i) {
      S entry = A(i, j);
      for (int k = max(i - band, 0); k < j; ++k) {
        entry -= A(i, k) * A(j, k);
      }
      if (i == j && !(entry > 0)) {
        return false;
      }
      A(i, j) = i == j ? 1 / std::sqrt(entry) : entry * A(j, j);
    }
  }
  S trace = 0;  // Of the inverse, in units that make the diagonal 1: a bound on the condition.
  for (int j = size - 1; j >= 0; --j) {
    for (int k = min(j + band, size - 1); k > j; --k) {
      if (const S entry = std::exchange(A(k, j), S(0)); entry != 0) {
        add_scaled(size - k, -entry * A(j, j), &A(k, k), &A(k, j));
      }
    }
    const S diagonal = j + 1 < size ? A(j, size - 1) : last_diagonal;
    trace += diagonal * dot(size - j, &A(j, j), &A(j, j));
  }
  block.rounding =
      (static_cast<S>(size + 2) * epsilon<S> + static_cast<S>(size) * asymmetry) * trace;
  return inside && asymmetry <= most_asymmetry<S> && block.rounding <= most_mass_rounding<S>;
}

template <class S>
S Mass<S>::solve_closely(const Block& block, S* high, S* low, S* v) const {
  const int first = block.first;
  copy(block.size, high + first, v + first);
  apply_lower(block.size, block.inverse, v + first);
  apply_upper(block.size, block.inverse, v + first);
  for_each_entry(data_, first, first + block.size, [=](int i, int j, S value) {
    if (value != 0) {
      add_product_closely(-value, v[j], high[i], low[i]);
    }
  });
  add_scaled(block.size, S(1), high + first, low + first);
  apply_lower(block.size, block.inverse, low + first);
  const S size = norm(block.size, low + first);
  apply_upper(block.size, block.inverse, low + first);
  return size;
}

template class Mass<float>;
template class Mass<double>;

}  // namespace abut::detail
