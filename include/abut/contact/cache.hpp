// Carries contact impulses from one step to the next, as warm starts.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include <Eigen/Core>

#include "abut/contact/detail/cached_impulse.hpp"

namespace abut {

/// The caller's name for a contact, the same in every step for as long as the contact lasts.
using ContactId = std::uint64_t;

/// A frame's columns are the normal and the two tangents, orthonormal, in coordinates that all
/// steps share. An impulse has its three components in that order.
template <class S, int Capacity>
class ContactCache {
  static_assert(Capacity >= 0, "a capacity is a number of contacts");

 public:
  using Frame = Eigen::Matrix<S, 3, 3>;
  using Impulse = Eigen::Matrix<S, 3, 1>;

  /// The impulse stored under this id, in the new frame; 0 if there is none. It tilts with the
  /// normal, so it stays in its cone, and does not follow tangents that spin about the normal.
  [[nodiscard]] Impulse recall(ContactId id, const Frame& frame) const {
    Impulse impulse = Impulse::Zero();
    if (const std::size_t at = find(id); at < size_) {
      entries_[at].recall(frame.data(), impulse.data());
    }
    return impulse;
  }

  /// Adds or replaces an entry. False if the cache is full, which costs only a warm start.
  bool store(ContactId id, const Frame& frame, const Impulse& impulse) {
    const std::size_t at = find(id);
    if (at == entries_.size()) {
      return false;
    }
    size_ += at == size_ ? 1 : 0;
    entries_[at].id = id;
    entries_[at].store(frame.data(), impulse.data());
    return true;
  }

  /// Call this before storing a step's impulses, to forget the contacts that have gone.
  void clear() { size_ = 0; }

  [[nodiscard]] int size() const { return static_cast<int>(size_); }

 private:
  [[nodiscard]] std::size_t find(ContactId id) const {
    std::size_t at = 0;
    while (at < size_ && entries_[at].id != id) {
      ++at;
    }
    return at;
  }

  std::array<detail::CachedImpulse<S>, static_cast<std::size_t>(Capacity)> entries_{};
  std::size_t size_ = 0;
};

}  // namespace abut
