#include "linalg/panels.hpp"

#include "linalg/stream.hpp"

namespace abut::detail {
namespace {

/// Calls body(at, entries, own) along each column: the caller's entries, and where their copy is.
template <class Q, class S, class Own, class Body>
ABUT_INLINE void beside_copy(const MatrixData<S>& given, Own* own, std::ptrdiff_t height,
                             Body body) {
  const int rows = given.rows;
  const std::ptrdiff_t down = given.row_stride;
  const std::ptrdiff_t across = given.col_stride;
  const int cols = rows > 0 ? given.cols : 0;
  for (int j = 0; j < cols; ++j, own += height) {
    const S* column = given.data + j * across;
    int i = 0;
    for (; down == 1 && i < rows - 3; i += 4) {
      body(AtQuad<S, Q>{i}, Q::load(column + i), own);
    }
    for (; i < rows - 3; i += 4) {
      body(AtQuad<S, Q>{i}, AtQuad<S, Q>{i}(column, down), own);
    }
    for (; i < rows; ++i) {
      body(AtEntry<S>{i}, column[i * down], own);
    }
  }
}

template <class S>
bool has_same_bytes(const MatrixData<S>& given, const Panels<S>& M, int first_row) {
  const bool whole = given.rows == M.height && given.col_stride == M.height;
  const auto bytes = sizeof(S) * static_cast<std::size_t>(given.rows) *
                     static_cast<std::size_t>(whole ? given.cols : 1);
  bool same = bytes == 0 || given.row_stride == 1;
  for (int j = 0; same && bytes > 0 && j < (whole ? 1 : given.cols); ++j) {
    same = std::memcmp(given.data + j * given.col_stride, &M(first_row, j), bytes) == 0;
  }
  return same;
}

template <class S>
ABUT_INLINE void find_extents(Panels<S> M) {
  const std::ptrdiff_t across = M.height;
  Extent* found = M.extents;
  for (const S* panel = M.entries; panel != M.entries + across; panel += 4) {
    int left = M.cols;
    for (const S* column = panel; left > 0 && four_are_zero(column); column += across) {
      --left;
    }
    int end = M.cols;
    for (const S* last = panel + end * across; left > 0 && four_are_zero(last -= across);) {
      --end;
    }
    *found++ = {M.cols - left, end};
  }
}

/// The largest magnitude in each of four rows. False if an entry is not finite.
template <class Q, class S>
ABUT_INLINE bool find_magnitudes(const S* column, std::ptrdiff_t across, int count, S* found) {
  if constexpr (has_vector_unit<S>) {
    Q most = Q::zero();
    Q spoilt = Q::zero();
    for (; count > 0; --count, column += across) {
      const Q entries = Q::load(column);
      most = max(abs(entries), most);
      spoilt = spoilt + nan_unless_finite(entries);
    }
    most.store(found);
    return spoilt.sum() == 0;
  } else {
    if (count == 0) {
      Q::zero().store(found);
      return true;
    }
    auto most = bits_of_four(column);
    ABUT_UNROLL for (auto& key : most) {
      key <<= 1U;
    }
    while (--count != 0) {
      const auto bits = bits_of_four(column += across);
      ABUT_UNROLL for (std::size_t k = 0; k < 4; ++k) {
        most[k] = larger_key(most[k], bits[k]);
      }
    }
    ABUT_UNROLL for (std::size_t k = 0; k < 4; ++k) {
      if (most[k] >= bits_of(infinity<S>) << 1U) {
        return false;
      }
      found[k] = from_bits<S>(most[k] >> 1U);
    }
    return true;
  }
}

template <class Q, bool WithTerms>
struct PanelSum {
  Q sum = Q::zero();
  Q size = Q::zero();

  template <class S>
  ABUT_INLINE void add(const S*& column, S x) {
    const Q product = read_quad<Q>(column) * x;
    sum = sum + product;
    if constexpr (WithTerms) {
      size = size + abs(product);
    }
  }
  /// The same bits as add, while the sums are 0.
  template <class S>
  ABUT_INLINE void begin(const S*& column, S x) {
    Q product = read_quad<Q>(column) * x;
    sum = sum + product;
    size = abs(product);
  }
  template <class S>
  ABUT_INLINE void store(int row, S* y, S* terms) const {
    store_quad<2>(sum, y + row);
    if constexpr (WithTerms) {
      store_quad<3>(size, terms + row);
    }
  }
};

/// For a core with no vector unit.
template <bool WithTerms, class S>
ABUT_INLINE void multiply_each_panel(Panels<S> M, const S* x, S* y, S* terms) {
  const std::ptrdiff_t gap = M.height - 4;
  const Extent whole{0, M.cols};
  const Extent* extent = M.extents ? M.extents : &whole;
  const int step = M.extents ? 1 : 0;
  for (int i = 0; i < M.height; i += 4, extent += step) {
    PanelSum<Quad<S, sizeof(S)>, WithTerms> panel;
    const S* entry = x + extent->first;
    const S* const end = x + extent->end;
    if (!ABUT_SELDOM(entry == end)) {
      const S* column = &M(i, extent->first);
      panel.begin(column, *entry++);
      while (entry != end) {
        panel.add(column += gap, *entry++);
      }
    }
    panel.store(i, y, terms);
  }
}

template <bool WithTerms, class S>
ABUT_INLINE void multiply_panels(const Panels<S>& given, const S* x, S* y, S* terms) {
  if constexpr (!has_vector_unit<S>) {
    return multiply_each_panel<WithTerms>(given, x, y, terms);
  }
  vectorized<S>([matrix = &given, x, y, terms](auto use) {
    using Sum = PanelSum<typename decltype(use)::type, WithTerms>;
    const Panels<S> M{matrix->entries, matrix->height, matrix->cols, matrix->extents};
    const auto finish = [&](Sum& panel, int i, int first, int end) {
      const S* column = &M(i, first);
      for (const S* entry = x + first; entry < x + end; ++entry, column += M.height - 4) {
        panel.add(column, *entry);
      }
      panel.store(i, y, terms);
    };
    int i = 0;
    for (; M.extents == nullptr && i + 16 <= M.height; i += 16) {
      std::array<Sum, 4> sums;
      for (int j = 0; j < M.cols; ++j) {
        const S* column = &M(i, j);
        ABUT_UNROLL for (Sum& sum : sums) {
          sum.add(column, x[j]);
        }
      }
      ABUT_UNROLL for (std::size_t k = 0; k < 4; ++k) {
        sums[k].store(i + 4 * static_cast<int>(k), y, terms);
      }
    }
    for (; i < M.height; i += 4) {
      int first = M.extent(i).first;
      const int end = M.extent(i).end;
      Sum upper;
      // Two panels that start together share a loop, and their sums do not wait for each other.
      if (i + 4 < M.height && M.extent(i + 4).first == first) {
        Sum lower;
        const int lower_end = M.extent(i + 4).end;
        for (const int both = min(end, lower_end); first < both; ++first) {
          const S* column = &M(i, first);
          upper.add(column, x[first]);
          lower.add(column, x[first]);
        }
        finish(upper, i, first, end);
        finish(lower, i += 4, first, lower_end);
      } else {
        finish(upper, i, first, end);
      }
    }
  });
}

}  // namespace

template <class S>
ABUT_KERNEL bool is_symmetric(const Panels<S>& M) {
  const std::ptrdiff_t height = M.height;
  decltype(bits_of(S{})) differences = 0;
  const S* across = M.entries;
  for (const S* down = across; down != M.entries + height * height;
       down += 4 * height, across += 4) {
    const S* column = across;
    const S* row = down;
    for (; column != row; ++row, column += height) {
      const auto bits = bits_of_four(column);
      differences |= bits[0] ^ bits_of(row[0]);
      differences |= bits[1] ^ bits_of(row[height]);
      differences |= bits[2] ^ bits_of(row[2 * height]);
      differences |= bits[3] ^ bits_of(row[3 * height]);
    }
    // The tile on the diagonal.
    const S* const second = row + height;
    const S* const third = second + height;
    const auto fourth = bits_of_four(third + height);
    differences |= (fourth[0] ^ bits_of(row[3])) | (fourth[1] ^ bits_of(second[3])) |
                   (fourth[2] ^ bits_of(third[3]));
    differences |= (bits_of(third[0]) ^ bits_of(row[2])) | (bits_of(third[1]) ^ bits_of(second[2]));
    differences |= bits_of(second[0]) ^ bits_of(row[1]);
  }
  return differences == 0;
}

template <class S>
void copy_rows(const MatrixData<S>& from, S* to, int height) {
  vectorized<S>([&from, to, height](auto use) {
    beside_copy<typename decltype(use)::type>(
        from, to, height, [](auto at, const auto& entries, S* copy) { at.set(copy, entries); });
  });
}

template <class S>
bool equals_rows(const MatrixData<S>& other, const Panels<S>& M, int first_row) {
  // A host's memcmp is the fastest pass that there is; a microcontroller's goes byte by byte.
  if (has_vector_unit<S> && has_same_bytes(other, M, first_row)) {
    return true;
  }
  return vectorized<S>([&other, own = M.entries + first_row, height = M.height](auto use) {
    using Q = typename decltype(use)::type;
    Q gaps = Q::zero();  // A sum, since a maximum would pass over NaN.
    S gap = 0;
    beside_copy<Q>(other, own, height, [&](auto at, const auto& entries, const S* copy) {
      if constexpr (std::is_same_v<decltype(at), AtEntry<S>>) {
        gap += abs(entries - at(copy));
      } else {
        gaps = gaps + abs(entries - at(copy));
      }
    });
    return gap + gaps.sum() == 0;
  });
}

template <class S>
ABUT_KERNEL bool survey(const Panels<S>& M, S* row_magnitudes) {
  find_extents(M);
  return vectorized<S>([matrix = &M, row_magnitudes](auto use) {
    using Q = typename decltype(use)::type;
    const Extent* extent = matrix->extents;
    for (int i = 0; i < matrix->height; i += 4, ++extent) {
      if (!find_magnitudes<Q>(&(*matrix)(i, extent->first), matrix->height,
                              extent->end - extent->first, row_magnitudes + i)) {
        return false;
      }
    }
    return true;
  });
}

template <class S>
ABUT_KERNEL void multiply(const Panels<S>& M, const S* x, S* y) {
  multiply_panels<false, S>(M, x, y, nullptr);
}

template <class S>
ABUT_KERNEL void multiply(const Panels<S>& M, const S* x, S* y, S* terms) {
  multiply_panels<true>(M, x, y, terms);
}

// NOLINTBEGIN(bugprone-macro-parentheses): S is a type
#define ABUT_INSTANTIATE_PANELS(S)                                        \
  template bool is_symmetric(const Panels<S>&);                           \
  template void copy_rows(const MatrixData<S>&, S*, int);                 \
  template bool equals_rows(const MatrixData<S>&, const Panels<S>&, int); \
  template bool survey(const Panels<S>&, S*);                             \
  template void multiply(const Panels<S>&, const S*, S*);                 \
  template void multiply(const Panels<S>&, const S*, S*, S*);
// NOLINTEND(bugprone-macro-parentheses)
ABUT_INSTANTIATE_PANELS(float)
ABUT_INSTANTIATE_PANELS(double)

}  // namespace abut::detail
