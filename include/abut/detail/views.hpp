// Turns Eigen objects into plain views, and refuses those whose storage would not last.
#pragma once

#include <limits>
#include <type_traits>

#include <Eigen/Core>

#include "abut/detail/call.hpp"

namespace abut::detail {

template <class T>
using Bare = std::remove_cv_t<std::remove_reference_t<T>>;

template <class T>
using ScalarOf = std::remove_const_t<typename Bare<T>::Scalar>;

template <class S>
using VectorMap = Eigen::Map<Eigen::Matrix<S, Eigen::Dynamic, 1>>;
template <class S>
using ConstVectorMap = Eigen::Map<const Eigen::Matrix<S, Eigen::Dynamic, 1>>;
template <class S>
using MatrixMap = Eigen::Map<Eigen::Matrix<S, Eigen::Dynamic, Eigen::Dynamic>>;

/// Whether an object keeps its entries inside itself. A Ref to const may: it copies what it
/// cannot point at.
template <class T>
constexpr bool owns_entries = std::is_base_of_v<Eigen::PlainObjectBase<T>, T>;
template <class T, int Alignment, class Stride>
inline constexpr bool owns_entries<Eigen::Ref<const T, Alignment, Stride>> = true;

/// Whether an argument, as a forwarding reference deduces it, has entries of type S in memory that
/// outlives the expression.
template <class T, class S, class = void>
constexpr bool viewable = false;
template <class T, class S>
inline constexpr bool
    viewable<T, S, std::enable_if_t<(Bare<T>::Flags & Eigen::DirectAccessBit) != 0>> =
        std::is_same_v<ScalarOf<T>, S> && (std::is_lvalue_reference_v<T> || !owns_entries<Bare<T>>);

template <class S, class... Ts>
using IfViewable = std::enable_if_t<(viewable<Ts, S> && ...), int>;

constexpr int narrow(Eigen::Index size) {
  constexpr int most = (std::numeric_limits<int>::max)();
  return size < most ? static_cast<int>(size) : most;
}

/// Takes a row or a column. Any other shape gets a size that matches nothing.
template <class T, class V>
Strided<T> view_vector(V& v) {
  constexpr int not_a_vector = -2;
  if (v.cols() == 1 || v.size() == 0) {
    return {v.data(), narrow(v.size()), v.rowStride()};
  }
  return {v.data(), v.rows() == 1 ? narrow(v.size()) : not_a_vector, v.colStride()};
}

template <class V>
Strided<const ScalarOf<V>> view_input(const V& v) {
  return view_vector<const ScalarOf<V>>(v);
}

template <class M>
MatrixData<ScalarOf<M>> view_matrix(const M& m) {
  return {m.data(), narrow(m.rows()), narrow(m.cols()), m.rowStride(), m.colStride()};
}

/// A view of a vector that a solve writes. Call it with V as a forwarding reference deduces it.
template <class S, class V, int Capacity = -1>
Strided<S> view_output(std::remove_reference_t<V>& v) {
  static_assert(std::is_same_v<ScalarOf<V>, S>,
                "float and double are mixed: give the unknowns the solver's scalar type");
  static_assert(viewable<V, S>,
                "an expression or a temporary has no storage for the answer: pass a named vector");
  static_assert(!std::is_const_v<std::remove_pointer_t<decltype(v.data())>>,
                "the solver writes the unknowns: pass a vector that is not const");
  static_assert(Capacity < 0 || Bare<V>::SizeAtCompileTime <= Capacity,
                "the fixed size of the problem is above the solver's capacity: raise the capacity, "
                "which is the solver's second template argument");
  return view_vector<S>(v);
}

/// A vector that a solve left in its workspace.
template <class S>
ConstVectorMap<S> output(const void* workspace, std::size_t offset, int size) {
  const void* first = size == 0 ? nullptr : static_cast<const char*>(workspace) + offset;
  return {static_cast<const S*>(first), size};
}

/// How the library reaches what the public types keep private.
struct Access {
  /// Fills in a problem's data; `callbacks` is storage that the data may point to.
  template <class T, class S>
  static void describe(const T& source, ProblemData<S>& data, Callbacks<S>& callbacks) {
    source.describe(data, callbacks);
  }
  template <class T>
  static constexpr Form form = T::form;
};

}  // namespace abut::detail
