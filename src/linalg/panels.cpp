#include "linalg/panels.hpp"

#include "linalg/sweep.hpp"

namespace abut::detail {
namespace {

/// Calls body(at, entries, own) along each column: the caller's entries, and where their copy is.
template <class Q, class S, class Body>
ABUT_INLINE void beside_copy(const MatrixData<S>& given, S* own, std::ptrdiff_t height, Body body) {
  const int rows = given.rows;
  const std::ptrdiff_t down = given.row_stride;
  const std::ptrdiff_t across = given.col_stride;
  const int cols = rows > 0 ? given.cols : 0;
  for (int j = 0; j < cols; ++j, own += height) {
    const S* column = given.data + j * across;
    int i = 0;
    for (; has_vector_unit<S> && down == 1 && i < rows - 3; i += 4) {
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

template <bool WithTerms, class S>
ABUT_INLINE void multiply_panels(const Panels<S>& given, const S* x, S* y, S* terms) {
  vectorized<S>([matrix = &given, x, y, terms](auto use) {
    using Q = typename decltype(use)::type;
    const Panels<S> M{matrix->entries, matrix->height, matrix->cols, matrix->extents};
    for (int i = 0; i < M.height; i += 4) {
      const auto [first, end] = M.extent(i);
      Q sum = Q::zero();
      Q size = Q::zero();
      for (int j = first; j < end; ++j) {
        const Q product = Q::load(&M(i, j)) * x[j];
        sum = sum + product;
        if constexpr (WithTerms) {
          size = size + abs(product);
        }
      }
      sum.store(y + i);
      if constexpr (WithTerms) {
        size.store(terms + i);
      }
    }
  });
}

}  // namespace

template <class S>
void copy_rows(const MatrixData<S>& from, const Panels<S>& to, int first_row) {
  vectorized<S>([&from, own = to.entries + first_row, height = to.height](auto use) {
    beside_copy<typename decltype(use)::type>(
        from, own, height, [](auto at, const auto& entries, S* copy) { at.set(copy, entries); });
  });
}

template <class S>
bool equals_rows(const MatrixData<S>& other, const Panels<S>& M, int first_row) {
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
bool survey(const Panels<S>& M, S* row_magnitudes) {
  return vectorized<S>([matrix = &M, row_magnitudes](auto use) {
    using Q = typename decltype(use)::type;
    const Panels<S> M{matrix->entries, matrix->height, matrix->cols, matrix->extents};
    Q spoilt = Q::zero();
    for (int i = 0; i < M.height; i += 4) {
      const auto is_empty = [&](int j) {
        const S* at = &M(i, j);
        return at[0] == 0 && at[1] == 0 && at[2] == 0 && at[3] == 0;
      };
      Extent extent{0, M.cols};
      while (extent.end > 0 && is_empty(extent.end - 1)) {
        --extent.end;
      }
      while (extent.first < extent.end && is_empty(extent.first)) {
        ++extent.first;
      }
      Q most = Q::zero();
      for (int j = extent.first; j < extent.end; ++j) {
        const Q entries = Q::load(&M(i, j));
        most = max(abs(entries), most);
        spoilt = spoilt + nan_unless_finite(entries);
      }
      most.store(row_magnitudes + i);
      M.extents[i / 4] = extent;
    }
    return spoilt.sum() == 0;
  });
}

template <class S>
void multiply(const Panels<S>& M, const S* x, S* y) {
  multiply_panels<false, S>(M, x, y, nullptr);
}

template <class S>
void multiply(const Panels<S>& M, const S* x, S* y, S* terms) {
  multiply_panels<true>(M, x, y, terms);
}

// NOLINTBEGIN(bugprone-macro-parentheses): S is a type
#define ABUT_INSTANTIATE_PANELS(S)                                        \
  template void copy_rows(const MatrixData<S>&, const Panels<S>&, int);   \
  template bool equals_rows(const MatrixData<S>&, const Panels<S>&, int); \
  template bool survey(const Panels<S>&, S*);                             \
  template void multiply(const Panels<S>&, const S*, S*);                 \
  template void multiply(const Panels<S>&, const S*, S*, S*);
// NOLINTEND(bugprone-macro-parentheses)
ABUT_INSTANTIATE_PANELS(float)
ABUT_INSTANTIATE_PANELS(double)

}  // namespace abut::detail
