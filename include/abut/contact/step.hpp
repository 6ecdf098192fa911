// One time step of a mechanism: from its dynamics, contacts, joints and limits to a problem, and
// from the answer to the next velocity.
#pragma once

#include <array>
#include <cstddef>

#include "abut/contact/cache.hpp"
#include "abut/contact/detail/step_data.hpp"
#include "abut/contact/friction_models.hpp"
#include "abut/problems.hpp"

namespace abut {

/// How a contact, a joint or a limit gives way, and how it comes back.
template <class S>
struct Softness {
  /// Displacement over force at rest: the inverse of a stiffness. 0 is rigid.
  S compliance = 0;
  /// The share of an overlap or a joint's error that one step removes, from 0 to 1; with
  /// compliance, less means more damping. The default is the usual one in engines. Pushing out adds
  /// energy.
  S recovery = static_cast<S>(0.2);
};

template <class S>
struct Contact {
  S gap = 0;  ///< Along the normal; negative where the bodies overlap.
  S mu = 0;
  S restitution = 0;  ///< Newton's: the speed of the rebound over that of the approach, 0 to 1.
  Softness<S> softness{};
  /// Only a ContactCache needs these. The top 2^32 ids are reserved.
  ContactId id = detail::no_contact_id;
  Eigen::Matrix<S, 3, 3> frame = Eigen::Matrix<S, 3, 3>::Identity();
};

template <class S>
struct JointLimit {
  S lower = -std::numeric_limits<S>::infinity();
  S upper = std::numeric_limits<S>::infinity();
  S restitution = 0;
  Softness<S> softness{};
};

/// Model is one of friction_models.hpp. Each finite side of a limit counts as a contact.
///
/// Every input is copied at once. The first fault stays until the next begin, and solve and
/// next_velocity report it, so the other calls need no checks of their own.
template <class S, class Model, int MaxDofs, int MaxContacts, int MaxJointRows = 0>
class ContactStep {
  static_assert(MaxDofs >= 0 && MaxContacts >= 0 && MaxJointRows >= 0, "capacities are fixed");

 public:
  /// The capacity that a solver needs. Joints add no rows.
  static constexpr int max_rows = MaxContacts * Model::friction.rows_in(3);

  /// Starts a step. The free velocity is the one that the step would end with under the applied
  /// forces alone. The present velocity matters only for restitution.
  template <class Mass, class Velocity, class Free>
  void begin(const Eigen::MatrixBase<Mass>& mass, const Eigen::MatrixBase<Velocity>& velocity,
             const Eigen::MatrixBase<Free>& free_velocity, S dt) {
    data().begin(detail::view_matrix(stored(mass)), detail::view_input(stored(velocity)),
                 detail::view_input(stored(free_velocity)), dt);
  }

  /// The Jacobian gives the contact's velocity: a normal row, positive when it opens, then up to
  /// two tangent rows. Add every contact that may close during the step.
  template <class Jacobian>
  void add_contact(const Eigen::MatrixBase<Jacobian>& jacobian, const Contact<S>& contact) {
    const detail::ContactLaw<S> law{contact.gap, contact.mu, contact.restitution,
                                    contact.softness.compliance, contact.softness.recovery};
    if (auto* slot = data().add_contact(detail::view_matrix(stored(jacobian)), law)) {
      slot->id = contact.id;
      Eigen::Map<Frame>(slot->frame.data()) = contact.frame;
    }
  }

  /// Holds an error at 0; the Jacobian gives its rate. A row that earlier rows imply is left out.
  template <class Jacobian, class Error>
  void add_joint(const Eigen::MatrixBase<Jacobian>& jacobian, const Eigen::MatrixBase<Error>& error,
                 const Softness<S>& softness = {}) {
    data().add_joint(detail::view_matrix(stored(jacobian)), detail::view_input(stored(error)),
                     {0, 0, 0, softness.compliance, softness.recovery});
  }

  /// Keeps a position, whose rate is entry `dof` of the velocity, within a limit.
  void add_limit(int dof, S position, const JointLimit<S>& limit) {
    data().add_limit(dof, position, limit.lower, limit.upper,
                     {0, 0, limit.restitution, limit.softness.compliance, limit.softness.recovery});
  }

  /// Builds the problem and solves it from a cold start.
  template <class Solver>
  Result<S> solve(Solver& solver, const Options<S>& options = {}) {
    const auto problem = build();
    return state_.refusal ? state_.refusal.template result<S>()
                          : solver.solve(problem, z(), options);
  }

  /// The same from the cache's impulses, which the new ones replace unless the input is invalid.
  template <class Solver, int Capacity>
  Result<S> solve(Solver& solver, ContactCache<S, Capacity>& cache,
                  const Options<S>& options = {}) {
    recall(cache);
    const Result<S> result = solve(solver, options);
    if (result.status != Status::InvalidInput) {
      store(cache);
    }
    return result;
  }

  /// Writes the velocity that the impulses in z() give; after a fault, nothing.
  template <class Velocity, detail::IfViewable<S, Velocity> = 0>
  [[nodiscard]] Fault next_velocity(Velocity&& velocity) const {
    return data().next_velocity(detail::view_vector<S>(velocity));
  }

  /// Normal, then tangents, of a contact counted from 0 in the order of add_contact. Like the next
  /// two, 0 if there is no such thing.
  [[nodiscard]] Eigen::Matrix<S, 3, 1> impulse(int contact) const {
    for (int c = 0; c < state_.slots; ++c) {
      if (slot(c).limit_side == 0 && slot(c).index == contact) {
        return impulse_of(slot(c));
      }
    }
    return Impulse::Zero();
  }

  /// Along a row counted from 0 over all calls to add_joint.
  [[nodiscard]] S joint_impulse(int row) const { return data().joint_impulse(row); }

  /// Positive at the lower limit and negative at the upper one.
  [[nodiscard]] S limit_impulse(int dof) const {
    S sum = 0;
    for (int c = 0; c < state_.slots; ++c) {
      if (slot(c).limit_side != 0 && slot(c).index == dof) {
        sum += static_cast<S>(slot(c).limit_side) * impulse_of(slot(c))[0];
      }
    }
    return sum;
  }

  [[nodiscard]] Fault fault() const { return state_.refusal.fault; }

  // The parts of solve, for a caller who logs the problem or passes a setting to the solver.

  template <int Capacity>
  void recall(const ContactCache<S, Capacity>& cache) {
    for (int c = 0; c < state_.slots; ++c) {
      Eigen::Map<Impulse>(slots_[size(c)].guess.data()) =
          cache.recall(slot(c).id, Frame(slot(c).frame.data()));
    }
  }

  /// The model's problem, as a view of this object, with z() set to the guess. After a fault every
  /// solver refuses it.
  auto build() {
    data().build();
    const int n = state_.unknowns;
    const detail::MatrixMap<S> M(M_.data(), n, state_.refusal ? 1 : n);
    const detail::VectorMap<S> q(q_.data(), n);
    if constexpr (kind == detail::FrictionKind::Box) {
      return BoxedLcp(M, q, detail::VectorMap<S>(lo_.data(), n),
                      detail::VectorMap<S>(hi_.data(), n),
                      detail::VectorMap<int>(findex_.data(), n));
    } else if constexpr (kind == detail::FrictionKind::Cone) {
      return CoulombContact(M, q, detail::VectorMap<S>(hi_.data(), n > 0 ? state_.slots : 0));
    } else {
      return Lcp(M, q);
    }
  }

  /// The unknowns of the problem; empty until it is built.
  detail::VectorMap<S> z() { return {z_.data(), state_.unknowns}; }

  template <int Capacity>
  void store(ContactCache<S, Capacity>& cache) const {
    static_assert(Capacity >= MaxContacts, "the cache must hold as many contacts as the step");
    cache.clear();
    for (int c = 0; c < state_.slots; ++c) {
      if (slot(c).id != detail::no_contact_id) {
        cache.store(slot(c).id, Frame(slot(c).frame.data()), impulse_of(slot(c)));
      }
    }
  }

 private:
  using Frame = Eigen::Matrix<S, 3, 3>;
  using Impulse = Eigen::Matrix<S, 3, 1>;
  template <class T, int Count>
  using Array = std::array<T, static_cast<std::size_t>(Count)>;

  static constexpr detail::FrictionKind kind = Model::friction.kind;
  static constexpr detail::StepCapacity capacity{Model::friction, MaxDofs, MaxContacts,
                                                 MaxJointRows};
  static constexpr int response_count = 1 + MaxJointRows + MaxContacts * capacity.slot_rows();
  static constexpr int cone_rows = Model::friction.pyramid() ? 3 * MaxContacts : 0;
  static constexpr int box_rows = kind == detail::FrictionKind::Box ? max_rows : 0;

  static constexpr std::size_t size(int count) { return static_cast<std::size_t>(count); }

  /// The argument itself if it has storage; otherwise its value, where that needs no heap.
  template <class T>
  static decltype(auto) stored(const Eigen::MatrixBase<T>& input) {
    static_assert(std::is_same_v<detail::ScalarOf<T>, S>, "use the step's scalar type");
    if constexpr (detail::viewable<const T&, S>) {
      return input.derived();
    } else {
      static_assert(T::MaxSizeAtCompileTime != Eigen::Dynamic,
                    "this expression would need the heap; assign it to a matrix first");
      return typename T::PlainObject(input);
    }
  }

  [[nodiscard]] const detail::ContactSlot<S>& slot(int index) const { return slots_[size(index)]; }

  [[nodiscard]] Impulse impulse_of(const detail::ContactSlot<S>& contact) const {
    return Impulse(data().impulse(contact).data());
  }

  /// The const members call only those functions of the view that write nothing.
  [[nodiscard]] detail::StepData<S> data() const {
    auto& self = const_cast<ContactStep&>(*this);
    return {capacity,
            self.state_,
            self.slots_.data(),
            self.factor_.data(),
            self.velocities_.data(),
            self.responses_.data(),
            self.joint_softness_.data(),
            self.cone_.data(),
            self.M_.data(),
            self.q_.data(),
            self.z_.data(),
            self.lo_.data(),
            self.hi_.data(),
            self.findex_.data()};
  }

  detail::StepState<S> state_;
  Array<detail::ContactSlot<S>, MaxContacts> slots_{};
  Array<S, MaxDofs * MaxDofs> factor_{};
  Array<S, 2 * MaxDofs> velocities_{};
  Array<S, response_count * capacity.response_size()> responses_{};
  Array<S, MaxJointRows> joint_softness_{};
  Array<S, (cone_rows + 2) * cone_rows> cone_{};
  Array<S, max_rows * max_rows> M_{};
  Array<S, max_rows> q_{};
  Array<S, max_rows> z_{};
  Array<S, box_rows> lo_{};
  Array<S, (box_rows > MaxContacts ? box_rows : MaxContacts)> hi_{};
  Array<int, box_rows> findex_{};
};

}  // namespace abut
