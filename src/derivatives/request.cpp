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
  if (to.row_stride == 1) {
    return totals_over<S>(to.rows, [from, data = to.data](auto at) {
             at.set(data, at(from));
             return Totals{at.all(0), nan_unless_finite(at(from))};
           }).sum == 0;
  }
  for (int i = 0; i < to.rows; ++i) {
    to(i) = from[i];
  }
  return to.rows == 0 || all_finite(to.rows, from);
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
    // The last four rows may overlap those before them.
    const std::ptrdiff_t last = to.rows - 4;
    const auto write_all = [=](auto entries) {
      S* column = to.data;
      for (int j = 0; j < to.cols; ++j, column += to.col_stride) {
        const S x = b[j];
        const S y = c != nullptr ? d[j] : 0;
        if (!has_vector_unit<S> || to.row_stride != 1 || last < 0) {
          for (int i = 0; i < to.rows; ++i) {
            column[i * to.row_stride] = entries(AtEntry<S>{i}, x, y);
          }
          continue;
        }
        for (std::ptrdiff_t i = 0; i < last; i += 4) {
          entries(AtQuad<S, Q>{i}, x, y).store(column + i);
        }
        entries(AtQuad<S, Q>{last}, x, y).store(column + last);
      }
    };
    if (c == nullptr) {
      write_all([a](auto at, S x, S /*y*/) { return at(a) * x; });
    } else {
      write_all([a, c](auto at, S x, S y) { return at(a) * x + at(c) * y; });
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
