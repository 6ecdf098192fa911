// The products with M that every solve takes, in quads of rows where M is dense.
#include "linalg/columns.hpp"

#include "linalg/quad.hpp"
#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

/// The largest magnitudes in four rows.
template <class Q, class S, bool InRegisters = has_vector_unit<S>>
struct Magnitudes {
  Q most = Q::zero();

  ABUT_INLINE void note(const Q& entries) { most = max(most, abs(entries)); }
  ABUT_INLINE void store(S* to) const { most.store(to); }
};

/// Without their signs, floats have the order of their bits, which a small core compares faster.
template <class Q>
struct Magnitudes<Q, float, false> {
  std::array<std::uint32_t, 4> most{};

  ABUT_INLINE void note(const Q& entries) {
    ABUT_UNROLL for (std::size_t k = 0; k < 4; ++k) {
      const float entry = entries[k];
      std::uint32_t bits = 0;
      std::memcpy(&bits, &entry, sizeof bits);
      most[k] = max(most[k], bits << 1U);
    }
  }
  ABUT_INLINE void store(float* to) const {
    ABUT_UNROLL for (std::size_t k = 0; k < 4; ++k) {
      const std::uint32_t bits = most[k] >> 1U;
      std::memcpy(to + k, &bits, sizeof bits);
    }
  }
};

/// The product for `Count` quads of rows from row i on, which stay in registers.
template <class Q, std::size_t Count, bool Survey, class S>
ABUT_INLINE void multiply_rows(const Columns<S>& M, std::ptrdiff_t i, const S* x, const S* offset,
                               S* y, S* magnitudes) {
  std::array<Q, Count> sum;
  std::array<Magnitudes<Q, S>, Count> most;
  ABUT_UNROLL for (std::size_t b = 0; b < Count; ++b) {
    sum[b] = Q::zero();
  }
  for (int j = 0; j < M.n; ++j) {
    ABUT_UNROLL for (std::size_t b = 0; b < Count; ++b) {
      const Q entries = Q::load(M.column(j) + i + 4 * b);
      sum[b] = sum[b] + entries * x[j];
      if constexpr (Survey) {
        most[b].note(entries);
      }
    }
  }
  ABUT_UNROLL for (std::size_t b = 0; b < Count; ++b) {
    (sum[b] + Q::load(offset + i + 4 * b)).store(y + i + 4 * b);
    if constexpr (Survey) {
      most[b].store(magnitudes + i + 4 * b);
    }
  }
}

template <bool Survey, class S>
void multiply_dense(const Columns<S>& matrix, const S* x, const S* offset, S* y, S* magnitudes) {
  vectorized<S>([given = &matrix, x, offset, y, magnitudes](auto use) {
    using Q = typename decltype(use)::type;
    const Columns<S> M{given->data, given->stride, given->n};
    std::ptrdiff_t i = 0;
    if constexpr (has_vector_unit<S>) {
      for (; i + 16 <= M.n; i += 16) {
        multiply_rows<Q, 4, Survey>(M, i, x, offset, y, magnitudes);
      }
      if (i + 8 <= M.n) {
        multiply_rows<Q, 2, Survey>(M, i, x, offset, y, magnitudes);
        i += 8;
      }
    }
    // The last quad overlaps the one before, so nothing is read past the caller's columns.
    for (; i < M.n; i += 4) {
      multiply_rows<Q, 1, Survey>(M, min<std::ptrdiff_t>(i, M.n - 4), x, offset, y, magnitudes);
    }
  });
}

/// For a band, or fewer than four rows. `magnitudes` may be null.
template <class S>
ABUT_NOINLINE void multiply_by_columns(const Columns<S>& M, const S* x, const S* offset, S* y,
                                       S* magnitudes) {
  fill(M.n, S(0), y);
  if (magnitudes != nullptr) {
    fill(M.n, S(0), magnitudes);
  }
  for (int j = 0; j < M.n; ++j) {
    const int first = M.first(j);
    const int end = M.end(j);
    add_scaled(end - first, x[j], M.column(j) + first, y + first);
    if (magnitudes != nullptr) {
      for (int i = first; i < end; ++i) {
        magnitudes[i] = max(magnitudes[i], abs(M(i, j)));
      }
    }
  }
  for (int i = 0; i < M.n; ++i) {
    y[i] += offset[i];
  }
}

}  // namespace

template <class S>
void multiply(const Columns<S>& M, const S* x, const S* offset, S* y) {
  if (takes_shortcuts && M.dense() && M.n >= 4) {
    multiply_dense<false, S>(M, x, offset, y, nullptr);
  } else {
    multiply_by_columns<S>(M, x, offset, y, nullptr);
  }
}

template <class S>
void survey(const Columns<S>& M, const S* x, const S* offset, S* y, S* row_magnitudes) {
  if (takes_shortcuts && M.dense() && M.n >= 4) {
    multiply_dense<true>(M, x, offset, y, row_magnitudes);
  } else {
    multiply_by_columns(M, x, offset, y, row_magnitudes);
  }
}

template void multiply(const Columns<float>&, const float*, const float*, float*);
template void multiply(const Columns<double>&, const double*, const double*, double*);
template void survey(const Columns<float>&, const float*, const float*, float*, float*);
template void survey(const Columns<double>&, const double*, const double*, double*, double*);

}  // namespace abut::detail
