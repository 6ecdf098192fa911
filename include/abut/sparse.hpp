// Problems whose M is an Eigen sparse matrix, or is given by a Jacobian and a mass.
#pragma once

#include <array>
#include <cstddef>
#include <type_traits>

#include <Eigen/SparseCore>

#include "abut/capacity.hpp"
#include "abut/detail/sparse_call.hpp"
#include "abut/problems.hpp"

namespace abut {
namespace detail {

template <class T>
constexpr bool owns_sparse_entries = false;
template <class S, int Options, class Index>
inline constexpr bool owns_sparse_entries<Eigen::SparseMatrix<S, Options, Index>> = true;
template <class T, int Options, class Stride>
inline constexpr bool owns_sparse_entries<Eigen::Ref<const T, Options, Stride>> = true;

/// Call it with M as a forwarding reference deduces it.
template <class S, class M>
SparseData<S> view_sparse(const Bare<M>& m) {
  using T = Bare<M>;
  static_assert(std::is_base_of_v<Eigen::SparseCompressedBase<T>, T>,
                "a dense matrix or an expression has no sparse storage: evaluate it into a named "
                "Eigen::SparseMatrix");
  static_assert(std::is_lvalue_reference_v<M> || !owns_sparse_entries<T>,
                "a temporary would not outlive the view: store it in a named Eigen::SparseMatrix");
  static_assert(std::is_same_v<ScalarOf<M>, S>, ABUT_MIXED_PRECISION);
  static_assert(std::is_same_v<typename T::StorageIndex, int>,
                "a sparse matrix must have int indices, which is Eigen's default");
  return {m.valuePtr(),     m.outerIndexPtr(), m.innerIndexPtr(), m.innerNonZeroPtr(),
          narrow(m.rows()), narrow(m.cols()),  T::IsRowMajor != 0};
}

template <class S>
class SparseView {
 public:
  template <class M, class = typename Bare<M>::StorageKind>
  explicit SparseView(M&& matrix) {  // NOLINT(bugprone-forwarding-reference-overload): guarded
    data_.M = view_sparse<S, M>(matrix);
  }

 protected:
  SparseMatrixData<S> data_;

 private:
  friend Access;
  static constexpr Form form = Form::Sparse;
  void describe(ProblemData<S>& data, Callbacks<S>& callbacks) const {
    data.n = data_.M.rows;
    callbacks.context = &data_;
  }
};

}  // namespace detail

/// A view that stands for M = J mass^-1 J' + diag(compliance), which is never multiplied out. J and
/// the mass are sparse. The mass is symmetric, positive definite and block-diagonal, with a block
/// for a body or for a whole robot. The compliance is not negative.
template <class S>
class Delassus : public detail::SparseView<S> {
 public:
  using Scalar = S;

  template <class Jacobian, class Mass>
  Delassus(Jacobian&& J, Mass&& mass) : detail::SparseView<S>(std::forward<Jacobian>(J)) {
    this->data_.mass = detail::view_sparse<S, Mass>(mass);
    this->data_.delassus = true;
  }

  template <class Jacobian, class Mass, class Compliance>
  Delassus(Jacobian&& J, Mass&& mass, Compliance&& compliance)
      : Delassus(std::forward<Jacobian>(J), std::forward<Mass>(mass)) {
    static_assert(detail::viewable<Compliance, S>,
                  "the compliance must be a named vector of J's scalar type");
    this->data_.compliance = detail::view_input(compliance);
  }
};

template <class Jacobian, class... Rest>
Delassus(Jacobian&&, Rest&&...) -> Delassus<detail::ScalarOf<Jacobian>>;

namespace detail {

template <class S, int Rows, int Entries, int Columns>
class SparseMemory {
  static_assert(Rows >= 0 && Entries >= 0 && Columns >= 0,
                "give the most rows and the most entries, or neither and a buffer");

 protected:
  Workspace workspace() { return {bytes_.data(), bytes_.size(), Rows}; }
  [[nodiscard]] const void* base() const { return bytes_.data(); }

 private:
  std::array<unsigned char, most_sparse_bytes<S>({Rows, Entries, Rows, Columns})> bytes_{};
};

template <class S>
class SparseMemory<S, Dynamic, Dynamic, 0> {
 public:
  constexpr SparseMemory() = default;

  /// Works in the caller's buffer, of any alignment. A result says how large it must be.
  constexpr SparseMemory(void* buffer, std::size_t bytes) : workspace_{buffer, bytes} {}

 protected:
  Workspace workspace() { return workspace_; }
  [[nodiscard]] const void* base() const { return workspace_.data; }

  Workspace workspace_;
};

}  // namespace detail

/// Solves an Lcp, a BoxedLcp or a CoulombContact whose M is sparse or a Delassus, island by island.
/// With capacities it holds enough for any M of that many Rows and Entries, however its factors
/// fill in. For a Delassus these are J's, with its Columns.
template <class S, int Rows = Dynamic, int Entries = Dynamic, int Columns = 0>
class SparseSolver : public detail::SparseMemory<S, Rows, Entries, Columns> {
 public:
  using Scalar = S;
  using detail::SparseMemory<S, Rows, Entries, Columns>::SparseMemory;

  /// z is the guess going in and the answer coming out. max_iterations holds for each island, and
  /// max_work for all together.
  template <class Problem, class Z>
  SparseResult<S> solve(const Problem& problem, Z&& z, const Options<S>& options = {}) {
    static_assert(std::is_same_v<typename Problem::Scalar, S>, ABUT_MIXED_PRECISION);
    static_assert(detail::Access::form<Problem> == detail::Form::Sparse,
                  "SparseSolver takes a sparse M or a Delassus: use Solver for any other");
    detail::ProblemData<S> data;
    detail::Callbacks<S> source;
    detail::Access::describe(problem, data, source);
    return detail::solve_sparse<S>(
        {*static_cast<const detail::SparseMatrixData<S>*>(source.context), data,
         detail::view_output<S, Z, Rows>(z), options, this->workspace(), outputs_});
  }

  /// As solve, in a container of bytes such as a std::vector, which is enlarged until the problem
  /// fits. That is the only allocation. The solver goes on using this buffer.
  template <class Buffer, class Problem, class Z>
  SparseResult<S> solve_growing(Buffer& buffer, const Problem& problem, Z&& z,
                                const Options<S>& options = {}) {
    static_assert(Rows == Dynamic && sizeof(*buffer.data()) == 1,
                  "this takes a solver without capacities, and a container of bytes");
    for (;;) {
      this->workspace_ = {buffer.data(), buffer.size()};
      const SparseResult<S> result = solve(problem, z, options);
      if (result.fault != Fault::WorkspaceTooSmall || outputs_.next_bytes <= buffer.size()) {
        return result;
      }
      buffer.resize(outputs_.next_bytes);
    }
  }

  /// w at the last answer, until the next solve. Empty after invalid input.
  [[nodiscard]] detail::ConstVectorMap<S> slack() const {
    return detail::output<S>(this->base(), outputs_.slack, outputs_.slack_size);
  }

  /// The proof, if the last status was Infeasible; otherwise empty.
  [[nodiscard]] detail::ConstVectorMap<S> certificate() const {
    return detail::output<S>(this->base(), outputs_.certificate, outputs_.certificate_size);
  }

 private:
  detail::SparseOutputs outputs_;
};

}  // namespace abut
