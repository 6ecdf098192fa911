// Derivatives of a solution with respect to the problem's data.
#pragma once

#include <cstddef>
#include <type_traits>

#include "abut/detail/derivative_call.hpp"
#include "abut/problems.hpp"
#include "abut/program.hpp"

namespace abut {
namespace detail {

/// Views of arrays that have the shapes of a problem's data, each under the name of its datum. For
/// a sparse matrix that is a vector with a number for each stored entry, in their order.
template <class S, class Self, bool Written>
class DataViews {
 public:
// NOLINTBEGIN(readability-identifier-naming, bugprone-macro-parentheses): the data's own letters
#define ABUT_DATUM(name, is_vector)                     \
  template <class T, IfViewable<S, T> = 0>              \
  Self& name(T&& array) {                               \
    grids_.set(Datum::name, grid_of(array, is_vector)); \
    return static_cast<Self&>(*this);                   \
  }                                                     \
  ABUT_REFUSE_UNVIEWABLE(S, void name)

  ABUT_DATUM(M, false);
  ABUT_DATUM(q, true);
  ABUT_DATUM(lo, true);
  ABUT_DATUM(hi, true);  ///< With a friction index, also the coefficients.
  ABUT_DATUM(mu, true);

  // Of a Delassus, in place of M.
  ABUT_DATUM(J, true);
  ABUT_DATUM(mass, true);
  ABUT_DATUM(compliance, true);

  // Of a Program, with lo and hi.
  ABUT_DATUM(H, false);
  ABUT_DATUM(c, true);
  ABUT_DATUM(A, false);
  ABUT_DATUM(b, true);
  ABUT_DATUM(G, false);
  ABUT_DATUM(l, true);
  ABUT_DATUM(h, true);
  ABUT_DATUM(penalties, true);
#undef ABUT_DATUM
  // NOLINTEND(readability-identifier-naming, bugprone-macro-parentheses)

  friend const Grids<S>& grids_of(const DataViews& views) {
    return views.grids_;
  }

 private:
  template <class T>
  static Grid<S> grid_of(T& array, bool is_vector) {
    static_assert(!Written || !std::is_const_v<std::remove_pointer_t<decltype(array.data())>>,
                  "a gradient is written: pass an array that is not const");
    S* const data = const_cast<S*>(array.data());
    const Strided<const S> vector = view_input(array);
    const MatrixData<S> matrix = view_matrix(array);
    return is_vector
               ? Grid<S>{data, vector.size, 1, vector.stride, 0}
               : Grid<S>{data, matrix.rows, matrix.cols, matrix.row_stride, matrix.col_stride};
  }

  Grids<S> grids_;
};

}  // namespace detail

/// A change of a problem's data, as in `Change<double>().q(dq).mu(dmu)`. The rest stays as it is.
template <class S>
class Change : public detail::DataViews<S, Change<S>, false> {};

/// Where gradients are to be written, as in `Gradient<double>().M(gM).q(gq)`. Only these are
/// worked out.
template <class S>
class Gradient : public detail::DataViews<S, Gradient<S>, true> {};

/// Differentiates the conditions of a dense or sparse linear problem, or of a program, at a
/// solution from any solver. Capacity is the most rows, counted as for ProgramSolver, or Dynamic to
/// work in a buffer passed to the constructor. Of the options, the tolerance should be the solve's.
template <class S, int Capacity = Dynamic>
class Differentiator : public detail::Memory<detail::DerivativeRoom, S, Capacity, Dense> {
 public:
  using Scalar = S;
  using detail::Memory<detail::DerivativeRoom, S, Capacity, Dense>::Memory;

  /// Bytes of buffer for a dense problem or a program of up to this many rows. For a sparse
  /// problem, a result has the size.
  static constexpr std::size_t workspace_size(int rows) {
    return detail::workspace_bytes<S>(detail::DerivativeRoom::needs,
                                      detail::largest_shape(Dense{}, rows));
  }

  /// Sets dz to the change of z that a change of the data makes, to first order.
  template <class Problem, class Z, class Dz>
  DerivativeResult<S> change(const Problem& problem, const Z& z, const Change<S>& of_data, Dz&& dz,
                             const Options<S>& options = {}) {
    return run(problem, {false, input(z), detail::view_output<S, Dz, Capacity>(dz),
                         grids_of(of_data), options, this->workspace()});
  }

  /// From the gradient of a loss in z, finds its gradients in the data.
  template <class Problem, class Z, class InZ>
  DerivativeResult<S> gradient(const Problem& problem, const Z& z, const InZ& in_z,
                               const Gradient<S>& in_data, const Options<S>& options = {}) {
    return run(problem,
               {true, input(z), unwritten(in_z), grids_of(in_data), options, this->workspace()});
  }

  /// For a program, the solution is x and the multipliers, as a solve leaves them.
  template <class X, class Y, class Dx>
  DerivativeResult<S> change(const Program<S>& program, const X& x, const Y& multipliers,
                             const Change<S>& of_data, Dx&& dx, const Options<S>& options = {}) {
    return detail::differentiate_program<S>(
        detail::ProgramAccess::data(program), input(multipliers),
        {false, input(x), detail::view_output<S, Dx, Capacity>(dx), grids_of(of_data), options,
         this->workspace()});
  }

  template <class X, class Y, class InX>
  DerivativeResult<S> gradient(const Program<S>& program, const X& x, const Y& multipliers,
                               const InX& in_x, const Gradient<S>& in_data,
                               const Options<S>& options = {}) {
    return detail::differentiate_program<S>(
        detail::ProgramAccess::data(program), input(multipliers),
        {true, input(x), unwritten(in_x), grids_of(in_data), options, this->workspace()});
  }

 private:
  template <class V>
  static detail::Strided<const S> input(const V& vector) {
    static_assert(std::is_same_v<detail::ScalarOf<V>, S>, ABUT_MIXED_PRECISION);
    static_assert(detail::viewable<const V&, S>,
                  "an expression has no storage: evaluate it into a named vector");
    return detail::view_input(vector);
  }

  template <class V>
  static detail::Strided<S> unwritten(const V& vector) {
    const detail::Strided<const S> view = input(vector);
    return {const_cast<S*>(view.data), view.size, view.stride};
  }

  template <class Problem>
  static DerivativeResult<S> run(const Problem& problem, const detail::Request<S>& request) {
    using detail::Form;
    constexpr Form form = detail::Access::form<Problem>;
    static_assert(std::is_same_v<typename Problem::Scalar, S>, ABUT_MIXED_PRECISION);
    static_assert(form == Form::Dense || form == Form::FrictionIndex || form == Form::Coulomb ||
                      form == Form::Sparse,
                  "derivatives need M by its entries, dense or sparse, or as a Delassus");
    detail::ProblemData<S> data;
    detail::Callbacks<S> source;
    detail::Access::describe(problem, data, source);
    if constexpr (form == Form::Sparse) {
      return detail::differentiate_sparse(
          *static_cast<const detail::SparseMatrixData<S>*>(source.context), data, request);
    } else {
      return detail::differentiate_dense<form>(data, request);
    }
  }
};

}  // namespace abut
