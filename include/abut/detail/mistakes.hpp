// Makes the compiler's first error name a common mistake and its cure. A static_assert would make
// the wrong call look valid to std::is_constructible, so each mistake has an overload that cannot
// be called. Clang prints that overload's message, and other compilers the name of its mistake.
#pragma once

#include <type_traits>

#include "abut/detail/views.hpp"

namespace abut::detail {

// NOLINTBEGIN(readability-identifier-naming): sentences
struct float_and_double_are_mixed_so_use_one_scalar_type_or_cast_into_a_named_matrix;
struct an_expression_has_no_storage_so_evaluate_it_into_a_named_matrix_or_vector;
struct a_temporary_would_not_outlive_the_view_so_store_it_in_a_named_matrix_or_vector;
struct
    this_method_does_not_take_this_kind_of_problem_so_use_Solver_or_SparseSolver_or_if_matrix_free_Pgip;
// NOLINTEND(readability-identifier-naming)

enum class Mistake { None, Precision, Expression, Temporary };

/// Why an argument, as a forwarding reference deduces it, is not viewable. A friction index is int.
template <class T, class S, class = void>
constexpr Mistake mistake_in = Mistake::None;
template <class T, class S>
inline constexpr Mistake mistake_in<
    T, S, std::enable_if_t<std::is_same_v<typename Bare<T>::StorageKind, Eigen::Dense>>> =
    !std::is_same_v<ScalarOf<T>, S> && !std::is_same_v<ScalarOf<T>, int> ? Mistake::Precision
    : viewable<T, ScalarOf<T>>                                           ? Mistake::None
    : (Bare<T>::Flags & Eigen::DirectAccessBit) == 0                     ? Mistake::Expression
                                                                         : Mistake::Temporary;

template <class S, class... Ts>
constexpr Mistake first_mistake() {
  Mistake first = Mistake::None;
  ((first = first == Mistake::None ? mistake_in<Ts, S> : first), ...);
  return first;
}

template <Mistake Which, class S, class... Ts>
using IfMistake = std::enable_if_t<first_mistake<S, Ts...>() == Which, int>;

}  // namespace abut::detail

#ifdef __clang__
#define ABUT_REFUSE(declaration, message) __attribute__((unavailable(message))) declaration
#else
#define ABUT_REFUSE(declaration, message) declaration = delete
#endif

#define ABUT_MIXED_PRECISION \
  "float and double are mixed: use one scalar type, or cast<>() into a named matrix"

// Goes beside the overloads that take views of S. `name` is `explicit Class` or `void function`.
// NOLINTBEGIN(bugprone-macro-parentheses): declarations
#define ABUT_REFUSE_UNVIEWABLE(S, name)                                                            \
  template <                                                                                       \
      class Why =                                                                                  \
          detail::float_and_double_are_mixed_so_use_one_scalar_type_or_cast_into_a_named_matrix,   \
      class... Ts, detail::IfMistake<detail::Mistake::Precision, S, Ts...> = 0>                    \
  ABUT_REFUSE(name(Ts&&...), ABUT_MIXED_PRECISION);                                                \
  template <class Why =                                                                            \
                detail::an_expression_has_no_storage_so_evaluate_it_into_a_named_matrix_or_vector, \
            class... Ts, detail::IfMistake<detail::Mistake::Expression, S, Ts...> = 0>             \
  ABUT_REFUSE(name(Ts&&...),                                                                       \
              "an expression has no storage: evaluate it into a named matrix or vector");          \
  template <                                                                                       \
      class Why =                                                                                  \
          detail::a_temporary_would_not_outlive_the_view_so_store_it_in_a_named_matrix_or_vector,  \
      class... Ts, detail::IfMistake<detail::Mistake::Temporary, S, Ts...> = 0>                    \
  ABUT_REFUSE(name(Ts&&...),                                                                       \
              "a temporary would not outlive the view: store it in a named matrix or vector")
// NOLINTEND(bugprone-macro-parentheses)
