// Passes over vectors that compilers will not vectorize unaided, because they select or reduce.
// The body is written once, as a generic lambda: at(x) reads x where the pass stands, either one
// entry or four.
#pragma once

#include <utility>

#include "linalg/quad.hpp"

namespace abut::detail {

template <class S>
struct AtEntry {
  std::ptrdiff_t i;
  ABUT_INLINE S operator()(const S* x) const { return x[i]; }
  ABUT_INLINE S operator()(const S* x, std::ptrdiff_t stride) const { return x[i * stride]; }
  [[nodiscard]] ABUT_INLINE S all(S value) const { return value; }
  ABUT_INLINE void set(S* x, S value) const { x[i] = value; }
};

template <class S, class Q>
struct AtQuad {
  std::ptrdiff_t i;
  ABUT_INLINE Q operator()(const S* x) const { return Q::load(x + i); }
  ABUT_INLINE Q operator()(const S* x, std::ptrdiff_t stride) const {
    const S* first = x + i * stride;
    return Q::of(first[0], first[stride], first[2 * stride], first[3 * stride]);
  }
  [[nodiscard]] ABUT_INLINE Q all(S value) const { return Q::all(value); }
  ABUT_INLINE void set(S* x, const Q& value) const { value.store(x + i); }
};

/// How many of n entries go four at a time.
template <class S>
ABUT_INLINE std::ptrdiff_t in_quads(int n) {
  return has_vector_unit<S> && n > 0 ? n / 4 * 4 : 0;
}

/// Calls body(at) once for each entry.
template <class S, class Body>
ABUT_INLINE void sweep(int n, Body body) {
  if constexpr (has_vector_unit<S>) {
    for (std::ptrdiff_t i = 0; i < in_quads<S>(n); i += 4) {
      body(AtQuad<S, Quad<S, register_bytes<S>>>{i});
    }
  }
  for (std::ptrdiff_t i = in_quads<S>(n); i < n; ++i) {
    body(AtEntry<S>{i});
  }
}

/// The same from `first`, a multiple of 4, in vectors that are padded to one. It may or may not go
/// on through the padding.
template <class S, class Q, class Body>
ABUT_INLINE void padded_sweep(int first, int n, Body body) {
  using At = std::conditional_t<has_vector_unit<S>, AtQuad<S, Q>, AtEntry<S>>;
  for (std::ptrdiff_t i = first; i < n; i += has_vector_unit<S> ? 4 : 1) {
    body(At{i});
  }
}

template <class T>
struct Totals {
  T most;  ///< At least 0. Passes over NaN.
  T sum;
};
template <class T>
Totals(T, T) -> Totals<T>;

/// A sum that is Exact, as a count or a sum of nan_unless_finite is, may be taken in any order.
enum class Summing { Exact, Rounded };

/// The kernel that reduces the Totals that body(at) returns. Entry i goes to partial sum i % 4 on
/// every target.
template <class S, Summing Kind, class Body>
ABUT_INLINE auto totals_kernel(int n, Body body) {
  return [=](auto use) {
    using Q = typename decltype(use)::type;
    S most = 0;
    S a = 0, b = 0, c = 0, d = 0;
    if constexpr (has_vector_unit<S>) {
      Totals<Q> lanes{Q::zero(), Q::zero()};
      for (std::ptrdiff_t i = 0; i < in_quads<S>(n); i += 4) {
        const Totals<Q> here = body(AtQuad<S, Q>{i});
        lanes = {max(here.most, lanes.most), lanes.sum + here.sum};
      }
      most = lanes.most.largest();
      if (n % 4 == 0) {
        return Totals{most, lanes.sum.sum()};
      }
      a = lanes.sum[0], b = lanes.sum[1], c = lanes.sum[2], d = lanes.sum[3];
    }
    for (std::ptrdiff_t i = in_quads<S>(n); i < n; ++i) {
      const Totals<S> here = body(AtEntry<S>{i});
      most = max(here.most, most);
      a += here.sum;
      if constexpr (Kind == Summing::Rounded) {
        // The partial sums take turns in `a`. The total is the same wherever they stop.
        a = std::exchange(b, std::exchange(c, std::exchange(d, a)));
      }
    }
    const bool only_a = Kind == Summing::Exact && !has_vector_unit<S>;
    return Totals{most, only_a ? a : (a + c) + (b + d)};
  };
}

/// Runs it in a call that has the processor's widest quads, which pays for a long body or many
/// entries.
template <class S, Summing Kind = Summing::Exact, class Body>
ABUT_INLINE Totals<S> totals_over(int n, Body body) {
  return vectorized<S>(totals_kernel<S, Kind>(n, body));
}

/// Runs it in place, with the quads that every processor of the target has. Were this ABUT_INLINE,
/// GCC would not carry a caller's ABUT_FLAT through to the kernel.
template <class S, Summing Kind = Summing::Exact, class Body>
inline Totals<S> inline_totals_over(int n, Body body) {
  return totals_kernel<S, Kind>(n, body)(Use<Quad<S, register_bytes<S>>>{});
}

/// As sweep, with the processor's widest quads.
template <class S, class Body>
ABUT_INLINE void wide_sweep(int n, Body body) {
  totals_over<S>(n, [body](auto at) {
    body(at);
    return Totals{at.all(0), at.all(0)};
  });
}

/// The largest value of body(at), and at least 0. Passes over NaN.
template <class S, class Body>
ABUT_INLINE S max_over(int n, Body body) {
  S most = 0;
  if constexpr (has_vector_unit<S>) {
    using Q = Quad<S, register_bytes<S>>;
    Q lanes = Q::zero();
    for (std::ptrdiff_t i = 0; i < in_quads<S>(n); i += 4) {
      lanes = max(body(AtQuad<S, Q>{i}), lanes);
    }
    most = lanes.largest();
  }
  for (std::ptrdiff_t i = in_quads<S>(n); i < n; ++i) {
    most = max(body(AtEntry<S>{i}), most);
  }
  return most;
}

/// 0 if x is finite, otherwise NaN: adding it to a sum costs less than a test.
template <class T>
ABUT_INLINE T nan_unless_finite(const T& x) {
  return x - x;  // NOLINT(misc-redundant-expression)
}

}  // namespace abut::detail
