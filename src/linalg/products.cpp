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

  ABUT_INLINE void note(const Q& entries, const S* /*stored*/) { most = max(most, abs(entries)); }
  ABUT_INLINE void store(S* to) const { most.store(to); }
};

/// Without their signs, floats have the order of their bits, which a small core compares faster.
template <class Q>
struct Magnitudes<Q, float, false> {
  std::array<std::uint32_t, 4> most{};

  ABUT_INLINE void note(const Q& /*entries*/, const float* stored) {
    ABUT_UNROLL for (std::size_t k = 0; k < 4; k += 2) {
#ifdef ABUT_GCC_FOR_CORTEX_M  // GCC would load them singly, and shift in an instruction of its own.
      std::uint32_t a = 0, b = 0;
      __asm__(
          "ldrd %2, %3, %4\n"
          "cmp %0, %2, lsl #1\n it cc\n lslcc %0, %2, #1\n"
          "cmp %1, %3, lsl #1\n it cc\n lslcc %1, %3, #1"
          : "+r"(most[k]), "+r"(most[k + 1]), "=r"(a), "=r"(b)
          : "Uv"(*reinterpret_cast<const FloatPair*>(stored + k))
          : "cc");
#else
      std::array<std::uint32_t, 2> bits{};
      std::memcpy(bits.data(), stored + k, sizeof bits);
      most[k] = max(most[k], bits[0] << 1U), most[k + 1] = max(most[k + 1], bits[1] << 1U);
#endif
    }
  }
  ABUT_INLINE void store(float* to) const {
    ABUT_UNROLL for (std::size_t k = 0; k < 4; ++k) {
      const std::uint32_t bits = most[k] >> 1U;
      std::memcpy(to + k, &bits, sizeof bits);
    }
  }
};

/// The product for `Count` quads of rows from row i on, which stay in registers. The last may
/// overlap the one before, so that nothing is read past the caller's columns.
template <class Q, std::size_t Count, bool Survey, class S>
ABUT_INLINE void multiply_rows(const Columns<S>& M, std::ptrdiff_t i, const S* x, const S* offset,
                               S* y, S* magnitudes) {
  const auto top =
      [i, last = min<std::ptrdiff_t>(i + std::ptrdiff_t{4 * (Count - 1)}, M.n - 4)](std::size_t b) {
        return b + 1 == Count ? last : i + static_cast<std::ptrdiff_t>(4 * b);
      };
  std::array<Q, Count> sum;
  std::array<Magnitudes<Q, S>, Count> most;
  ABUT_UNROLL for (std::size_t b = 0; b < Count; ++b) {
    sum[b] = Q::zero();
  }
  for (int j = 0; j < M.n; ++j) {
    ABUT_UNROLL for (std::size_t b = 0; b < Count; ++b) {
      const S* stored = M.column(j) + top(b);
      const Q entries = Q::load(stored);
      sum[b] = sum[b] + entries * x[j];
      if constexpr (Survey) {
        most[b].note(entries, stored);
      }
    }
  }
  ABUT_UNROLL for (std::size_t b = 0; b < Count; ++b) {
    (sum[b] + Q::load(offset + top(b))).store(y + top(b));
    if constexpr (Survey) {
      most[b].store(magnitudes + top(b));
    }
  }
}

template <bool Survey, class S>
void multiply_dense(const Columns<S>& matrix, const S* x, const S* offset, S* y, S* magnitudes) {
  vectorized_in_place<S>([given = &matrix, x, offset, y, magnitudes](auto use) {
    using Q = typename decltype(use)::type;
    const Columns<S> M{given->data, given->stride, given->n};
    // Each sum waits for its last term, so vector units take several quads for the time of one.
    for (std::ptrdiff_t i = 0; i < M.n; i += has_vector_unit<S> ? 16 : 4) {
      const std::ptrdiff_t rows = has_vector_unit<S> ? M.n - i : 4;
      if (rows > 12) {
        multiply_rows<Q, 4, Survey>(M, i, x, offset, y, magnitudes);
      } else if (rows > 8) {
        multiply_rows<Q, 3, Survey>(M, i, x, offset, y, magnitudes);
      } else if (rows > 4) {
        multiply_rows<Q, 2, Survey>(M, i, x, offset, y, magnitudes);
      } else {
        multiply_rows<Q, 1, Survey>(M, i, x, offset, y, magnitudes);
      }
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
