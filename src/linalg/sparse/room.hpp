// Hands out a workspace whose needs are known only as the work goes on.
#pragma once

#include <cstddef>
#include <cstdint>

#include "linalg/scalar.hpp"

namespace abut::detail {

/// What lasts is kept at the bottom, and scratch is borrowed from the top. Past its end it goes on
/// counting and gives null, so take a step's arrays and then ask `fits` once.
class Room {
 public:
  static constexpr std::uint64_t alignment = 32;

  Room(void* buffer, std::size_t bytes)
      : base_(static_cast<unsigned char*>(buffer) +
              (bytes < alignment ? 0 : (0 - reinterpret_cast<std::uintptr_t>(buffer)) % alignment)),
        capacity_(bytes < alignment ? 0 : (bytes - alignment) / alignment * alignment) {}

  template <class T>
  T* keep(std::int64_t count) {
    const std::uint64_t offset = kept_;
    kept_ += rounded<T>(count);
    return at<T>(offset);
  }
  template <class T>
  T* borrow(std::int64_t count) {
    borrowed_ += rounded<T>(count);
    return at<T>(capacity_ - borrowed_);
  }

  [[nodiscard]] bool fits() const { return peak_ <= capacity_; }

  /// The buffer, at any alignment, that would have held everything so far.
  [[nodiscard]] std::uint64_t bytes_needed() const { return peak_ + alignment; }

  /// Gives back, when it ends, all that was borrowed since it began.
  class Loan {
   public:
    explicit Loan(Room& room) : room_(room), mark_(room.borrowed_) {}
    Loan(const Loan&) = delete;
    Loan& operator=(const Loan&) = delete;
    ~Loan() { room_.borrowed_ = mark_; }

   private:
    Room& room_;
    std::uint64_t mark_;
  };

 private:
  template <class T>
  static std::uint64_t rounded(std::int64_t count) {
    constexpr std::int64_t absurd = std::int64_t{1} << 48U;  // So that no sum wraps round.
    const auto bytes = static_cast<std::uint64_t>(min(count, absurd)) * sizeof(T);
    return (bytes + alignment - 1) / alignment * alignment;
  }
  template <class T>
  T* at(std::uint64_t offset) {
    peak_ = max(peak_, kept_ + borrowed_);
    return fits() ? static_cast<T*>(static_cast<void*>(base_ + offset)) : nullptr;
  }

  unsigned char* base_;
  std::uint64_t capacity_;
  std::uint64_t kept_ = 0;
  std::uint64_t borrowed_ = 0;
  std::uint64_t peak_ = 0;
};

}  // namespace abut::detail
