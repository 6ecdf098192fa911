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

/// `Count` quads of rows of a b' or, with two terms, of a b' + c d'. They stay in registers.
template <class Q, std::size_t Count, int Terms, class S>
ABUT_INLINE void write_rows(const Products<S>& terms, std::ptrdiff_t i, const Grid<S>& to) {
  std::array<Q, Count> a, c;
  ABUT_UNROLL for (std::size_t k = 0; k < Count; ++k) {
    a[k] = Q::load(terms.a + i + 4 * k);
    c[k] = Terms == 2 ? Q::load(terms.c + i + 4 * k) : Q::zero();
  }
  S* column = to.data + i;
  for (int j = 0; j < to.cols; ++j, column += to.col_stride) {
    const Q b = Q::all(terms.b[j]);
    const Q d = Terms == 2 ? Q::all(terms.d[j]) : Q::zero();
    ABUT_UNROLL for (std::size_t k = 0; k < Count; ++k) {
      (Terms == 2 ? a[k] * b + c[k] * d : a[k] * b).store(column + 4 * k);
    }
  }
}

template <int Terms, class S>
bool write_terms(const Products<S>& given, const Grid<S>& matrix) {
  return vectorized<S>([&given, &matrix](auto use) {
    using Q = typename decltype(use)::type;
    const Products<S> terms{given.a, given.b, given.c, given.d};
    const Grid<S> to{matrix.data, matrix.rows, matrix.cols, matrix.row_stride, matrix.col_stride};
    std::ptrdiff_t i = 0;
    if (has_vector_unit<S> && to.row_stride == 1) {
      for (; i + 16 <= to.rows; i += 16) {
        write_rows<Q, 4, Terms>(terms, i, to);
      }
      if (i + 8 <= to.rows) {
        write_rows<Q, 2, Terms>(terms, std::exchange(i, i + 8), to);
      }
      for (; i < to.rows && to.rows >= 4; i += 4) {  // The last quad may overlap the one before.
        write_rows<Q, 1, Terms>(terms, min<std::ptrdiff_t>(i, to.rows - 4), to);
      }
    }
    for (; i < to.rows; ++i) {
      for (int j = 0; j < to.cols; ++j) {
        const S first = terms.a[i] * terms.b[j];
        to(static_cast<int>(i), j) = Terms == 2 ? first + terms.c[i] * terms.d[j] : first;
      }
    }
    const auto most = [use](int n, const S* x) {
      const auto magnitude = [x](auto at) { return Totals{abs(at(x)), at.all(0)}; };
      return totals_kernel<S, Summing::Exact>(n, magnitude)(use).most;
    };
    const S second = Terms == 2 ? most(to.rows, terms.c) * most(to.cols, terms.d) : 0;
    return is_finite(most(to.rows, terms.a) * most(to.cols, terms.b) + second);
  });
}

}  // namespace

template <class S>
Objection check_vectors(const Request<S>& request, int n) {
  if (request.z.size != n || request.dz.size != n) {
    return {{Fault::SizeMismatch},
            "the solution, and its change or the loss's gradient, need an entry for each unknown"};
  }
  if (n > 0 && (request.z.data == nullptr || request.dz.data == nullptr)) {
    return {{Fault::NullPointer}};
  }
  const auto check_both = [z = request.z.data, dz = request.dz.data](auto at) {
    return Totals{at.all(0), nan_unless_finite(at(z)) + nan_unless_finite(at(dz))};
  };
  if (request.reverse && request.z.stride == 1 && request.dz.stride == 1 &&
      totals_over<S>(n, check_both).sum == 0) {
    return {};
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
void write_zeros(const Grid<S>& grid) {
  for (int j = 0; j < grid.cols && grid.rows > 0; ++j) {
    if (grid.row_stride == 1) {
      fill(grid.rows, S(0), &grid(0, j));
    }
    for (int i = 0; grid.row_stride != 1 && i < grid.rows; ++i) {
      grid(i, j) = 0;
    }
  }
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
bool write_products(const Products<S>& terms, const Grid<S>& matrix) {
  const auto write_all = [](const Products<S>& these, const Grid<S>& to) {
    return these.c == nullptr ? write_terms<1>(these, to) : write_terms<2>(these, to);
  };
  if (matrix.rows == 0 || matrix.cols == 0) {
    return true;
  }
  return matrix.row_stride == 1
             ? write_all(terms, matrix)
             : write_all({terms.b, terms.a, terms.d, terms.c}, transposed(matrix));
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
#define ABUT_INSTANTIATE_REQUEST(S)                                     \
  template Objection check_vectors(const Request<S>&, int);             \
  template Objection check_grid(const Grid<S>&, Size, bool);            \
  template void write_zeros(const Grid<S>&);                            \
  template void give_up(const Request<S>&, bool, DerivativeResult<S>&); \
  template bool write(const S*, const Grid<S>&);                        \
  template bool write_products(const Products<S>&, const Grid<S>&);     \
  template void add_product(S, const Grid<S>&, const S*, S*);
// NOLINTEND(bugprone-macro-parentheses)
ABUT_INSTANTIATE_REQUEST(float)
ABUT_INSTANTIATE_REQUEST(double)

}  // namespace abut::detail::derivative
