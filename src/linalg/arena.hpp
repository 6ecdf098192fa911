// Hands out the workspace. Its size was checked against the method's Needs beforehand.
#pragma once

#include <cstddef>
#include <cstdint>
#include <new>
#include <type_traits>
#include <utility>

#include "abut/detail/methods.hpp"

namespace abut::detail {

/// Whether Arena::make needs no more than this for one object of each type.
template <class... Ts>
constexpr bool objects_fit(std::size_t bytes) {
  return !objects_in_workspace || ((sizeof(Ts) + 4) + ...) <= bytes;
}

/// The room that a method with these needs has for a small dense problem, its factors included.
constexpr int scalars_for(Needs needs, int n) {
  return needs.vectors * n + needs.scalars + static_cast<int>(factor_scalars({Form::Dense, n, n}));
}

/// Count vectors of this length, where Count is from carved.hpp.
template <int Count>
struct Carved {
  std::ptrdiff_t length;
};

template <class S>
class Arena {
 public:
  explicit Arena(void* workspace) : next_(aligned(workspace)) {}

  /// Points each of the vectors, of scalars or of ints, at room of its own.
  template <int Count, class... T>
  void carve(Carved<Count> each, T*&... vectors) {
    static_assert(sizeof...(T) == Count, "change the count in carved.hpp, and the sizes follow");
    static_assert(((sizeof(T) <= sizeof(S)) && ...));
    S* next = take(Count * each.length);
    ((vectors = static_cast<T*>(static_cast<void*>(std::exchange(next, next + each.length)))), ...);
  }

  S* take(std::ptrdiff_t count) {
    S* taken = next_;
    next_ += count;
    return taken;
  }
  int* take_ints(std::ptrdiff_t count) {
    static_assert(sizeof(int) <= sizeof(S));
    return static_cast<int*>(static_cast<void*>(take(count)));
  }
  /// For factors, whose quads should not straddle cache lines.
  S* take_aligned(std::ptrdiff_t count) {
    next_ = aligned(next_);
    return take(count);
  }

  /// Makes an object, for `auto&& x = arena.make<T>(...)`. It is a local variable or, if
  /// objects_in_workspace, takes sizeof(T) and up to 4 bytes more.
  template <class T, class... Arguments>
  decltype(auto) make(Arguments&&... arguments) {
    static_assert(std::is_trivially_destructible_v<T> && alignof(T) <= 8);
    if constexpr (objects_in_workspace) {
      next_ = aligned(next_, alignof(T));
      void* room = take((sizeof(T) + sizeof(S) - 1) / sizeof(S));
      return *new (room) T(std::forward<Arguments>(arguments)...);
    } else {
      return T(std::forward<Arguments>(arguments)...);
    }
  }

  /// Gives back, when it ends, all that was taken since it began.
  class Scope {
   public:
    explicit Scope(Arena& arena) : arena_(arena), mark_(arena.next_) {}
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope() { arena_.next_ = mark_; }

   private:
    Arena& arena_;
    S* mark_;
  };

 private:
  static S* aligned(void* at, std::size_t alignment = workspace_alignment) {
    const std::size_t gap = (0 - reinterpret_cast<std::uintptr_t>(at)) % alignment;
    return static_cast<S*>(static_cast<void*>(static_cast<unsigned char*>(at) + gap));
  }

  S* next_;
};

}  // namespace abut::detail
