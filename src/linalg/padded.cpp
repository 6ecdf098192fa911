#include "linalg/padded.hpp"

#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

template <class S>
ABUT_RARE S max_abs_of_numbers(int size, const S* x) {
  return max_abs(size, x);
}

}  // namespace

template <class S>
S padded_magnitude(int size, const S* x) {
  if constexpr (has_vector_unit<S>) {
    const auto [most, spoilt] = totals_over<S>(size, [x](auto at) {
      return Totals{abs(at(x)), nan_unless_finite(at(x))};
    });
    return most + spoilt;
  } else {
    decltype(bits_of(S{})) most = 0;
    for (const S* const end = x + size; x != end; x += 4) {
      ABUT_UNROLL for (const auto bits : bits_of_four(x)) {
        most = larger_key(most, bits);
      }
    }
    return from_bits<S>(most >> 1U);
  }
}

template <class S>
ABUT_KERNEL S padded_max_abs(int size, const S* x) {
  if constexpr (has_vector_unit<S>) {
    return totals_over<S>(size, [x](auto at) { return Totals{abs(at(x)), at.all(0)}; }).most;
  } else {
    const S most = padded_magnitude(size, x);
    return ABUT_SELDOM(bits_of(most) > bits_of(infinity<S>)) ? max_abs_of_numbers(size, x) : most;
  }
}

template <class S>
void padded_copy(int size, const S* from, S* to) {
  vectorized<S>([size, from, to](auto use) mutable {
    for (const S* const end = from + size; from != end;) {
      write_quad(read_quad<typename decltype(use)::type>(from), to);
    }
  });
}

template <class S>
void padded_fill(int size, S value, S* to) {
  vectorized<S>([=](auto use) { fill_quads<typename decltype(use)::type>(size, value, to); });
}

template <class S>
void padded_scale(int size, S factor, S* x) {
  vectorized<S>([size, factor, x](auto use) mutable {
    for (const S *from = x, *end = x + size; from != end;) {
      write_quad(read_quad<typename decltype(use)::type>(from) * factor, x);
    }
  });
}

template <class S>
ABUT_KERNEL Extent padded_clamp(int size, const S* bottom, const S* top, S* x) {
  const auto confine = [=](auto at) { at.set(x, min(at(top), max(at(bottom), at(x)))); };
  if constexpr (has_vector_unit<S>) {
    wide_sweep<S>(size, confine);
    return {0, size};
  } else {
    const auto not_inside = [values = static_cast<const S*>(x), bottom, top](int) mutable {
      return read_lanes_outside<Limits::Excluded>(values, bottom, top);
    };
    int first = size;
    int end = 0;
    for_lanes(size, not_inside, [&](int i) {
      confine(AtEntry<S>{i});
      first = min(first, i);
      end = i + 1;
    });
    return {min(first, end), end};
  }
}

template <class S>
void load_padded(const Strided<const S>& from, int size, S otherwise, S* to) {
  if (size % 4 == 0 && from.size == size && from.stride == 1) {
    return padded_copy(size, from.data, to);
  }
  if (size % 4 == 0 && from.size <= 0) {
    return padded_fill(size, otherwise, to);
  }
  const int given = max(from.size, 0);
  int i = from.stride == 1 ? given & ~3 : 0;
  padded_copy(i, from.data, to);
  for (; i < given; ++i) {
    to[i] = from[i];
  }
  for (; (size - i) % 4 != 0; ++i) {
    to[i] = otherwise;
  }
  padded_fill(size - i, otherwise, to + i);
}

template <class S>
bool are_ordered(int size, const S* bottom, const S* top) {
  if constexpr (has_vector_unit<S>) {
    const auto crossing = [=](auto at) {
      return Totals{at.all(0), min(at.all(0), at(top) - at(bottom))};
    };
    return totals_over<S>(size, crossing).sum == 0;
  } else {
    using Q = Quad<S, sizeof(S)>;
    for (const S* const end = top + size; top != end;) {
      Q low = read_quad<Q>(bottom);
      Q high = read_quad<Q, 1>(top);
      ABUT_UNROLL for (std::size_t k = 0; k < 4; ++k) {
        if (!(low[k] < high[k]) && high[k] - low[k] != 0) {
          return false;
        }
      }
    }
    return true;
  }
}

template <class S>
ABUT_KERNEL S find_excesses(int size, const S* values, const S* bottom, const S* top,
                            const S* norms, S* found) {
  const auto excess = [=](auto at) {
    const auto distance = max(at(values) - at(top), at(bottom) - at(values)) / at(norms);
    at.set(found, distance);
    return Totals{distance, at.all(0)};
  };
  if constexpr (!has_vector_unit<S>) {
    padded_fill(size, S(0), found);
  }
  const auto outside = [=](int, S) mutable { return read_lanes_outside(values, bottom, top); };
  return totals_in_lanes<S>(size, outside, excess).most;
}

template <class S>
ABUT_KERNEL int index_of_largest(int size, const S* values) {
  if constexpr (has_vector_unit<S>) {
    return vectorized<S>([=](auto use) {
      using Q = typename decltype(use)::type;
      Q most = Q::zero();
      Q where = Q::zero();
      Q here = Q::of(0, 1, 2, 3);
      for (int i = 0; i < size; i += 4, here = here + Q::all(4)) {
        const Q value = Q::load(values + i);
        where = if_less(most, value, here, where);
        most = max(value, most);
      }
      const Q lowest = if_less(most, Q::all(most.largest()), Q::all(largest<S>), where);
      return static_cast<int>(-(Q::zero() - lowest).largest());
    });
  } else {
    int where = 0;
    S most = 0;
    for_lanes(
        size, [=](int i) { return nonzero_lanes(values + i); },
        [&](int i) {
          if (values[i] > most) {
            most = values[i];
            where = i;
          }
        });
    return where;
  }
}

// NOLINTBEGIN(bugprone-macro-parentheses): S is a type
#define ABUT_INSTANTIATE_PADDED(S)                                           \
  template S padded_max_abs(int, const S*);                                  \
  template void padded_copy(int, const S*, S*);                              \
  template void padded_fill(int, S, S*);                                     \
  template void padded_scale(int, S, S*);                                    \
  template void load_padded(const Strided<const S>&, int, S, S*);            \
  template S padded_magnitude(int, const S*);                                \
  template Extent padded_clamp(int, const S*, const S*, S*);                 \
  template bool are_ordered(int, const S*, const S*);                        \
  template S find_excesses(int, const S*, const S*, const S*, const S*, S*); \
  template int index_of_largest(int, const S*);
// NOLINTEND(bugprone-macro-parentheses)
ABUT_INSTANTIATE_PADDED(float)
ABUT_INSTANTIATE_PADDED(double)

}  // namespace abut::detail
