// The shape that every solver shares: its memory, solve, and what can be read afterwards.
#pragma once

#include <array>
#include <cstddef>
#include <type_traits>

#include "abut/capacity.hpp"
#include "abut/detail/methods.hpp"
#include "abut/detail/mistakes.hpp"

namespace abut::detail {

template <class Method, class S, int Capacity, class Structure>
class Memory {
  static_assert(Capacity >= 0, "a capacity is a number of rows, or abut::Dynamic");

 protected:
  Workspace workspace() { return {bytes_.data(), bytes_.size(), Capacity}; }
  [[nodiscard]] const unsigned char* base() const { return bytes_.data(); }

 private:
  // Zeroed so that a static solver is constant-initialized and takes no flash.
  alignas(workspace_alignment)
      std::array<unsigned char,
                 workspace_bytes<S>(Method::needs, largest_shape(Structure{}, Capacity))> bytes_{};
};

template <class Method, class S, class Structure>
class Memory<Method, S, Dynamic, Structure> {
 public:
  constexpr Memory() = default;

  /// Works in the caller's buffer, of any alignment; workspace_size says how large it must be.
  constexpr Memory(void* buffer, std::size_t bytes) : workspace_{buffer, bytes} {}

 protected:
  Workspace workspace() { return workspace_; }
  [[nodiscard]] const unsigned char* base() const {
    return static_cast<const unsigned char*>(workspace_.data);
  }

 private:
  Workspace workspace_;
};

template <class Method, class S, int Capacity, class Structure>
class BasicSolver : public Memory<Method, S, Capacity, Structure> {
 protected:
  template <class Problem>
  static constexpr bool same_scalar = std::is_same_v<typename Problem::Scalar, S>;
  template <class Problem>
  static constexpr bool takes = Method::takes(Access::form<Problem>) && same_scalar<Problem>;

 public:
  using Scalar = S;
  using Memory<Method, S, Capacity, Structure>::Memory;

  /// Bytes of buffer for problems of up to this many rows, with this solver's structure.
  static constexpr std::size_t workspace_size(int rows) {
    return workspace_bytes<S>(Method::needs, largest_shape(Structure{}, rows));
  }

  /// Bytes of buffer for problems of this one's kind, size and bandwidth.
  template <class Problem, class = typename Problem::Scalar,
            std::enable_if_t<takes<Problem>, int> = 0>
  static std::size_t workspace_size(const Problem& problem) {
    ProblemData<S> data;
    Callbacks<S> callbacks;
    Access::describe(problem, data, callbacks);
    return workspace_bytes<S>(Method::needs, data.shape(Access::form<Problem>));
  }

  /// z is the guess going in and the answer coming out. A guess that is not finite is a cold
  /// start. `setting` is at most one value from settings.hpp, for the methods that have one.
  template <class Problem, class Z, class... Setting, std::enable_if_t<takes<Problem>, int> = 0>
  Result<S> solve(const Problem& problem, Z&& z, const Options<S>& options = {},
                  const Setting&... setting) {
    const Strided<S> unknowns = view_output<S, Z, Capacity>(z);
    return with_call(problem, unknowns, options, [&](const Call<S>& call) {
      return Method::template solve<Access::form<Problem>>(call, setting...);
    });
  }

  template <
      class Why = float_and_double_are_mixed_so_use_one_scalar_type_or_cast_into_a_named_matrix,
      class Problem, class... Rest, std::enable_if_t<!same_scalar<Problem>, int> = 0>
  ABUT_REFUSE(void solve(const Problem&, Rest&&...), ABUT_MIXED_PRECISION);

  template <
      class Why =
          this_method_does_not_take_this_kind_of_problem_so_use_Solver_or_SparseSolver_or_if_matrix_free_Pgip,
      class Problem, class... Rest,
      std::enable_if_t<same_scalar<Problem> && !takes<Problem>, int> = 0>
  ABUT_REFUSE(void solve(const Problem&, Rest&&...),
              "this method does not take this kind of problem: use Solver, SparseSolver or, if "
              "matrix-free, Pgip");

  /// w at the last answer, until the next solve. Empty after invalid input.
  [[nodiscard]] ConstVectorMap<S> slack() const {
    return output<S>(this->base(), outputs_.slack, outputs_.slack_size);
  }

  /// The proof, if the last status was Infeasible; otherwise empty.
  [[nodiscard]] ConstVectorMap<S> certificate() const {
    return output<S>(this->base(), outputs_.certificate, outputs_.certificate_size);
  }

 protected:
  template <class Problem, class Entry>
  auto with_call(const Problem& problem, Strided<S> z, const Options<S>& options, Entry entry) {
    ProblemData<S> data;
    Callbacks<S> callbacks;
    Access::describe(problem, data, callbacks);
    return entry(Call<S>{data, z, options, this->workspace(), outputs_});
  }

 private:
  Outputs outputs_;
};

}  // namespace abut::detail
