// The plain data of a ContactStep, and the compiled functions that work on it.
//
// With mass = L L', each row of a Jacobian is kept as its response: the change in L'v, then the
// change in each joint's impulse, that a unit impulse along it causes while the joints hold. So the
// joints are eliminated, and the problem's matrix is the inner products of the responses.
#pragma once

#include <array>
#include <cstdint>

#include "abut/contact/detail/friction.hpp"

namespace abut::detail {

template <class S>
struct ContactLaw {
  S gap;
  S mu;
  S restitution;
  S compliance;
  S recovery;
};

/// A contact, or one side of a joint limit.
template <class S>
struct ContactSlot {
  std::uint64_t id;
  std::array<S, 9> frame;
  std::array<S, 3> guess;
  std::array<S, 3> q;         ///< The velocity without contact impulses, less the least allowed.
  std::array<S, 3> mobility;  ///< The velocity that a unit impulse would give without the joints.
  S mu;
  S softness;  ///< The compliance, as velocity over impulse.
  int rows;
  int limit_side;  ///< 1 for a lower limit, -1 for an upper one, 0 for a contact.
  int index;       ///< A limit's coordinate, or a contact's place among the contacts.
  int first_unknown;
};

/// Zeros are a valid state, so that a static step takes no flash.
template <class S>
struct StepState {
  Refusal refusal{Fault::None, 0};
  S dt = 0;
  int dofs = 0;
  int joints = 0;
  int slots = 0;
  int contacts = 0;
  int dimension = 0;  ///< Of the cones in the problem.
  int unknowns = 0;   ///< 0 until the problem is built.
};

struct StepCapacity {
  Friction friction;
  int dofs;
  int slots;
  int joints;

  [[nodiscard]] constexpr int slot_rows() const {
    return friction.kind == FrictionKind::None ? 1 : 3;
  }
  [[nodiscard]] constexpr int response_size() const { return dofs + joints; }
};

/// A view of a step's memory. Matrices are column-major and unpadded.
template <class S>
struct StepData {
  StepCapacity capacity;
  StepState<S>& state;
  ContactSlot<S>* slots;
  S* factor;      ///< L.
  S* velocities;  ///< The present velocity, then the free one.
  S* responses;   ///< What the joints alone do, an orthonormal basis of theirs, then the slots'.
  S* joint_softness;
  S* cone;  ///< For a pyramid: the M, q and impulses of the CoulombContact that it is made from.
  S* M;
  S* q;
  S* z;
  S* lo;
  S* hi;  ///< Holds mu, unless the model is a box.
  int* findex;

  void begin(const MatrixData<S>& mass, Strided<const S> velocity, Strided<const S> free_velocity,
             S dt) const;
  /// Returns the new slot, or null after a fault.
  ContactSlot<S>* add_contact(const MatrixData<S>& jacobian, const ContactLaw<S>& law) const;
  void add_limit(int dof, S position, S lower, S upper, ContactLaw<S> law) const;
  void add_joint(const MatrixData<S>& jacobian, Strided<const S> error, ContactLaw<S> law) const;

  void build() const;
  [[nodiscard]] std::array<S, 3> impulse(const ContactSlot<S>& slot) const;
  [[nodiscard]] S joint_impulse(int row) const;
  [[nodiscard]] Fault next_velocity(Strided<S> velocity) const;
};

/// Ids from here up are not the caller's: those of limits, and last that of a contact without one.
constexpr std::uint64_t first_limit_id = ~std::uint64_t{0} << 32U;
constexpr std::uint64_t no_contact_id = ~std::uint64_t{0};

}  // namespace abut::detail
