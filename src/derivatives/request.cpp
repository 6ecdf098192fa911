#include "derivatives/request.hpp"

namespace abut::detail::derivative {
namespace {

/// The first row with a NaN or an infinity, or `absent`.
template <class T>
int row_not_finite(const Grid<T>& grid) {
  if (grid.cols == 1 && grid.row_stride == 1 &&
      all_finite<std::remove_const_t<T>>(grid.rows, grid.data)) {
    return absent;
  }
  for (int i = 0; i < grid.rows; ++i) {
    for (int j = 0; j < grid.cols; ++j) {
      if (!is_finite(grid(i, j))) {
        return i;
      }
    }
  }
  return absent;
}

template <class S>
void write_zeros(const Grid<S>& grid) {
  for (int j = 0; j < grid.cols; ++j) {
    for (int i = 0; i < grid.rows; ++i) {
      grid(i, j) = 0;
    }
  }
}

}  // namespace

template <class S>
Objection check_vectors(const Request<S>& request, int n) {
  if (request.z.size != n || request.dz.size != n) {
    return {{Fault::SizeMismatch}, "the solution and dz each need an entry for each unknown"};
  }
  if (n > 0 && (request.z.data == nullptr || request.dz.data == nullptr)) {
    return {{Fault::NullPointer}};
  }
  if (const int row = row_not_finite(as_grid(request.z)); row != absent) {
    return {{Fault::NonFiniteVector, row}, "the solution has a NaN or an infinity"};
  }
  if (const int row = request.reverse ? row_not_finite(as_grid(request.dz)) : absent;
      row != absent) {
    return {{Fault::NonFiniteVector, row}, "the loss's gradient has a NaN or an infinity"};
  }
  return {};
}

template <class S>
Objection check_grid(const Grid<S>& grid, Size size, bool read) {
  if (size.rows == absent) {
    return {{Fault::BadParameter}, "a change or a gradient names a datum that the problem lacks"};
  }
  const bool empty = size.rows == 0 || size.cols == 0;
  if (empty ? grid.rows != 0 && grid.cols != 0 : grid.rows != size.rows || grid.cols != size.cols) {
    return {{Fault::SizeMismatch},
            "a change or a gradient needs the shape of its datum or, for a sparse matrix, a number "
            "for each stored entry"};
  }
  if (!empty && grid.data == nullptr) {
    return {{Fault::NullPointer}};
  }
  if (const int row = read ? row_not_finite(grid) : absent; row != absent) {
    return {{Fault::NonFiniteVector, row}, "a change has a NaN or an infinity"};
  }
  return {};
}

template <class S>
void give_up(const Request<S>& request, bool exhausted, DerivativeResult<S>& result) {
  if (request.reverse) {
    request.data.for_each([](Datum, const Grid<S>& grid) { write_zeros(grid); });
  } else {
    write_zeros(as_grid(request.dz));
  }
  result.status = exhausted ? Status::BudgetExhausted : Status::Stalled;
}

template <class S>
bool write(const S* from, const Grid<S>& vector) {
  const Grid<S> to = vector;
  for (int i = 0; i < to.rows; ++i) {
    to(i) = from[i];
  }
  return all_finite(to.rows, from);
}

template <class S>
bool write_products(const S* a, const S* b, const S* c, const S* d, const Grid<S>& matrix) {
  Grid<S> to = matrix;
  if (to.row_stride != 1) {
    to = transposed(to);
    std::swap(a, b);
    std::swap(c, d);
  }
  if (to.rows == 0 || to.cols == 0) {
    return true;
  }
  const S second = c != nullptr ? max_abs(to.rows, c) * max_abs(to.cols, d) : 0;
  vectorized<S>([=](auto use) {
    using Q = typename decltype(use)::type;
    const int whole = to.row_stride == 1 ? to.rows / 4 * 4 : 0;
    for (int j = 0; j < to.cols; ++j) {
      S* const column = &to(0, j);
      const S x = b[j];
      const S y = c != nullptr ? d[j] : 0;
      for (int i = 0; c == nullptr && i < whole; i += 4) {
        (Q::load(a + i) * x).store(column + i);
      }
      for (int i = 0; c != nullptr && i < whole; i += 4) {
        (Q::load(a + i) * x + Q::load(c + i) * y).store(column + i);
      }
      for (int i = whole; i < to.rows; ++i) {
        column[i * to.row_stride] = c != nullptr ? a[i] * x + c[i] * y : a[i] * x;
      }
    }
  });
  return is_finite(max_abs(to.rows, a) * max_abs(to.cols, b) + second);
}

template <class S>
void add_product(S factor, const Grid<S>& matrix, const S* x, S* y) {
  for (int j = 0; j < matrix.cols; ++j) {
    for (int i = 0; i < matrix.rows; ++i) {
      y[i] += matrix(i, j) * (factor * x[j]);
    }
  }
}

// NOLINTBEGIN(bugprone-macro-parentheses): S is a type
#define ABUT_INSTANTIATE_REQUEST(S)                                                     \
  template Objection check_vectors(const Request<S>&, int);                             \
  template Objection check_grid(const Grid<S>&, Size, bool);                            \
  template void give_up(const Request<S>&, bool, DerivativeResult<S>&);                 \
  template bool write(const S*, const Grid<S>&);                                        \
  template bool write_products(const S*, const S*, const S*, const S*, const Grid<S>&); \
  template void add_product(S, const Grid<S>&, const S*, S*);
// NOLINTEND(bugprone-macro-parentheses)
ABUT_INSTANTIATE_REQUEST(float)
ABUT_INSTANTIATE_REQUEST(double)

}  // namespace abut::detail::derivative
