// Hands out the workspace. Its size was checked against the method's Needs beforehand.
#pragma once

#include <cstddef>
#include <cstdint>

#include "abut/detail/methods.hpp"

namespace abut::detail {

template <class S>
class Arena {
 public:
  explicit Arena(void* workspace) : next_(aligned(workspace)) {}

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
  static S* aligned(void* at) {
    const std::size_t gap = (0 - reinterpret_cast<std::uintptr_t>(at)) % workspace_alignment;
    return static_cast<S*>(static_cast<void*>(static_cast<unsigned char*>(at) + gap));
  }

  S* next_;
};

}  // namespace abut::detail
