// Checking, reading and writing the caller's arrays.
#pragma once

#include "abut/detail/derivative_call.hpp"
#include "core/checks.hpp"
#include "linalg/budget.hpp"
#include "linalg/padded.hpp"
#include "linalg/vector.hpp"

namespace abut::detail::derivative {

struct Objection : Flaw {
  const char* cause = nullptr;  ///< Null if the fault's own words will do.
};

struct Size {
  int rows;  ///< `absent` if the problem has no such datum.
  int cols = 1;
};

/// Of q, lo, hi and mu.
template <class S>
Size vector_size(const ProblemData<S>& problem, Datum datum) {
  const bool bound = datum == Datum::lo || datum == Datum::hi;
  return {datum == Datum::mu                                    ? problem.mu.size
          : datum == Datum::q || (bound && !problem.mu.given()) ? problem.n
                                                                : absent};
}

/// Of z and dz.
template <class S>
Objection check_vectors(const Request<S>& request, int n);

template <class S>
Objection check_grid(const Grid<S>& grid, Size size, bool read);

/// size_of(datum) is what the problem has. Adds the work of reading or writing the arrays.
template <class S, class SizeOf>
Objection check_request(const Request<S>& request, int n, SizeOf size_of, Work& work) {
  Objection found = check_vectors(request, n);
  request.data.for_each([&](Datum datum, const Grid<S>& grid) {
    const Size size = size_of(datum);
    const bool fits = grid.rows == size.rows && grid.cols == size.cols && grid.data != nullptr;
    if (!found && !(fits && request.reverse && size.rows != absent)) {
      found = check_grid(grid, size, !request.reverse);
    }
    work += found ? 0 : 2 * Work{grid.rows} * grid.cols;
  });
  return found;
}

template <class S>
DerivativeResult<S> refuse(Objection objection) {
  return {refusal<S>(objection), 0, false,
          objection.cause != nullptr ? objection.cause : to_string(objection.fault)};
}

template <class S>
void write_zeros(const Grid<S>& grid);

/// Writes 0 to all that was asked for, and says why there is no derivative.
template <class S>
void give_up(const Request<S>& request, bool exhausted, DerivativeResult<S>& result);

/// Copies a vector, or `size` zeros if it was not given.
template <class S>
void read(const Grid<S>& vector, int size, S* to) {
  load_padded<S>({vector.data, vector.cols * vector.rows, vector.row_stride}, size, 0, to);
}

/// Whatever writes returns whether all that it wrote is finite.
template <class S>
bool write(const S* from, const Grid<S>& vector);

/// a b', plus c d' unless c is null. The vectors are finite.
template <class S>
struct Products {
  const S* a;
  const S* b;
  const S* c = nullptr;
  const S* d = nullptr;
};

template <class S>
bool write_products(const Products<S>& terms, const Grid<S>& matrix);

/// y += factor matrix x
template <class S>
void add_product(S factor, const Grid<S>& matrix, const S* x, S* y);

template <class S>
Grid<S> transposed(const Grid<S>& matrix) {
  return {matrix.data, matrix.cols, matrix.rows, matrix.col_stride, matrix.row_stride};
}

template <class S>
Grid<S> as_grid(const Strided<S>& vector) {
  return {vector.data, vector.size, 1, vector.stride, 0};
}

}  // namespace abut::detail::derivative
