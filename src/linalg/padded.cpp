#include "linalg/padded.hpp"

#include "linalg/stream.hpp"

namespace abut::detail {

template <class S>
S padded_max_abs(int size, const S* x) {
  if constexpr (has_vector_unit<S>) {
    return totals_over<S>(size, [x](auto at) { return Totals{abs(at(x)), at.all(0)}; }).most;
  } else {
    // Without their signs, numbers are in the order of their bits, and NaN comes last.
    const auto limit = bits_of(infinity<S>) << 1U;
    decltype(bits_of(S{})) most = 0;
    for (const S* const end = x + size; x != end; x += 4) {
      ABUT_UNROLL for (int k = 0; k < 4; ++k) {
        if (const auto bits = bits_of(x[k]) << 1U; bits > most && bits <= limit) {
          most = bits;
        }
      }
    }
    most >>= 1U;
    S found = 0;
    std::memcpy(&found, &most, sizeof found);
    return found;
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
  vectorized<S>([size, value, to](auto use) mutable {
    const auto quad = decltype(use)::type::all(value);
    for (const S* const end = to + size; to != end;) {
      write_quad(quad, to);
    }
  });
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
void load_padded(const Strided<const S>& from, int size, S otherwise, S* to) {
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
S find_excesses(int size, const S* values, const S* bottom, const S* top, const S* norms,
                S* found) {
  const auto excess = [=](auto at) {
    const auto distance = max(at(values) - at(top), at(bottom) - at(values)) / at(norms);
    at.set(found, distance);
    return Totals{distance, at.all(0)};
  };
  if constexpr (has_vector_unit<S>) {
    return totals_over<S>(size, excess).most;
  } else {
    using Q = Quad<S, sizeof(S)>;
    S most = 0;
    for (int i = 0; i < size; i += 4) {
      const auto inside = [&](int k) { return skips_within(values[k], bottom[k], top[k]); };
      if (inside(i) && inside(i + 1) && inside(i + 2) && inside(i + 3)) {
        Q::zero().store(found + i);
      } else {
        for (int k = i; k < i + 4; ++k) {
          most = max(excess(AtEntry<S>{k}).most, most);
        }
      }
    }
    return most;
  }
}

template <class S>
int index_of_largest(int size, const S* values) {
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
    for (int i = 0; (i = next_nonzero(i, size, values)) < size; ++i) {
      if (values[i] > most) {
        most = values[i];
        where = i;
      }
    }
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
  template S find_excesses(int, const S*, const S*, const S*, const S*, S*); \
  template int index_of_largest(int, const S*);
// NOLINTEND(bugprone-macro-parentheses)
ABUT_INSTANTIATE_PADDED(float)
ABUT_INSTANTIATE_PADDED(double)

}  // namespace abut::detail
