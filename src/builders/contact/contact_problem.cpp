// Assembles a step's problem from its responses, and turns the answer into a velocity.
#include "builders/contact/contact_responses.hpp"

namespace abut::detail {
namespace {

/// The rows of a slot before any pyramid is made. Cones all have one size, so some are padded.
template <class S>
int width(const StepData<S>& step, int slot) {
  const FrictionKind kind = step.capacity.friction.kind;
  const bool padded = kind != FrictionKind::None && kind != FrictionKind::Box;
  return padded ? step.state.dimension : step.slots[slot].rows;
}

/// Calls visit(slot, row of the slot, row of the problem) for each row that is not padding.
template <class S, class Visit>
void for_each_row(const StepData<S>& step, Visit visit) {
  for (int c = 0, first = 0; c < step.state.slots; first += width(step, c++)) {
    for (int k = 0; k < step.slots[c].rows; ++k) {
      visit(c, k, first + k);
    }
  }
}

/// The contacts' matrix, vector and guess, in n rows.
template <class S>
void assemble(const StepData<S>& step, int n, S* M, S* q, S* guess) {
  const Responses<S> responses(step);
  const auto at = [M, n](int i, int j) -> S& { return M[i + std::ptrdiff_t{j} * n]; };
  fill(n * n, S(0), M);
  fill(n, S(0), q);
  fill(n, S(0), guess);
  for_each_row(step, [&](int c, int k, int j) {
    const ContactSlot<S>& slot = step.slots[c];
    const auto row = static_cast<std::size_t>(k);
    const S softness = k == 0 ? slot.softness : 0;
    S* response = responses.of_slot(c, k);
    q[j] = slot.q[row];
    guess[j] = slot.guess[row];
    // No impulse moves a row that the joints lock, so a rigid one is left out: the joints win.
    if (Responses<S>::locked(responses.inner(response, response), slot.mobility[row])) {
      fill(responses.size(), S(0), response);
      q[j] = softness > 0 ? q[j] : 0;
      guess[j] = softness > 0 ? guess[j] : 0;
    }
    for_each_row(step, [&](int other, int other_row, int i) {
      if (i <= j) {
        at(i, j) = at(j, i) = responses.inner(responses.of_slot(other, other_row), response);
      }
    });
    at(j, j) += softness;
  });
  // A diagonal entry holds the impulse of a padded or locked row at 0.
  S typical = 0;
  for (int i = 0; i < n; ++i) {
    typical = max(at(i, i), typical);
  }
  for (int i = 0; i < n; ++i) {
    at(i, i) = at(i, i) != 0 ? at(i, i) : typical > 0 ? typical : 1;
  }
}

template <class S>
void write_friction_bounds(const StepData<S>& step) {
  for_each_row(step, [&](int c, int k, int i) {
    step.lo[i] = k == 0 ? 0 : -step.slots[c].mu;
    step.hi[i] = k == 0 ? infinity<S> : step.slots[c].mu;
    step.findex[i] = k == 0 ? -1 : i - k;
  });
}

template <class S>
void build_pyramids(const StepData<S>& step, int n) {
  StepState<S>& state = step.state;
  S* q = step.cone + std::ptrdiff_t{n} * n;
  S* guess = q + n;
  assemble(step, n, step.cone, q, guess);
  ProblemData<S> cone;
  cone.n = n;
  cone.M = {step.cone, n, n, 1, n};
  cone.q = {q, n};
  const Pyramids<S> pyramids{step.capacity.friction, state.dimension, {step.hi, state.slots}};
  state.refusal = pyramids.build(cone, pyramids.rows(), step.M, step.q);
  if (state.refusal) {
    return;
  }
  pyramids.guess({guess, n}, step.z);
  for (int c = 0; c < state.slots; state.unknowns += pyramids.rows_of(c++)) {
    step.slots[c].first_unknown = state.unknowns;
  }
}

/// The sum of the responses, weighted by the impulses, from entry `first` onwards.
template <class S>
void sum_responses(const StepData<S>& step, int first, Strided<S> sum) {
  const Responses<S> responses(step);
  for (int i = 0; i < sum.size; ++i) {
    sum[i] = responses.of_joints_alone()[first + i];
  }
  for (int c = 0; c < step.state.slots; ++c) {
    const std::array<S, 3> impulse = step.impulse(step.slots[c]);
    for (int k = 0; k < step.slots[c].rows; ++k) {
      const S* response = responses.of_slot(c, k) + first;
      for (int i = 0; i < sum.size; ++i) {
        sum[i] += impulse[static_cast<std::size_t>(k)] * response[i];
      }
    }
  }
}

}  // namespace

template <class S>
void StepData<S>::build() const {
  state.unknowns = 0;
  if (state.refusal) {
    return;
  }
  state.dimension = 2;
  for (int c = 0; c < state.slots; ++c) {
    state.dimension = max(slots[c].rows, state.dimension);
    hi[c] = slots[c].mu;
  }
  int n = 0;
  for (int c = 0; c < state.slots; n += width(*this, c++)) {
    slots[c].first_unknown = n;
  }
  if (capacity.friction.pyramid()) {
    build_pyramids(*this, n);
    return;
  }
  assemble(*this, n, M, q, z);
  if (capacity.friction.kind == FrictionKind::Box) {
    write_friction_bounds(*this);
  }
  state.unknowns = n;
}

template <class S>
std::array<S, 3> StepData<S>::impulse(const ContactSlot<S>& slot) const {
  std::array<S, 3> impulse{};
  if (state.unknowns == 0) {
    return impulse;
  }
  if (capacity.friction.pyramid()) {
    const Pyramids<S> pyramid{capacity.friction, state.dimension, {&slot.mu, 1}};
    pyramid.impulses(z + slot.first_unknown, {impulse.data(), state.dimension});
  } else {
    copy(slot.rows, z + slot.first_unknown, impulse.data());
  }
  return impulse;
}

template <class S>
S StepData<S>::joint_impulse(int row) const {
  S impulse = 0;
  if (!state.refusal && row >= 0 && row < state.joints) {
    sum_responses(*this, state.dofs + row, {&impulse, 1});
  }
  return impulse;
}

template <class S>
Fault StepData<S>::next_velocity(Strided<S> velocity) const {
  const int n = state.dofs;
  if (state.refusal || velocity.size != n) {
    return state.refusal ? state.refusal.fault : Fault::SizeMismatch;
  }
  sum_responses(*this, 0, velocity);
  for (int j = n - 1; j >= 0; --j) {
    const S* column = factor + std::ptrdiff_t{j} * n;
    for (int i = j + 1; i < n; ++i) {
      velocity[j] -= column[i] * velocity[i];
    }
    velocity[j] /= column[j];
  }
  for (int i = 0; i < n; ++i) {
    velocity[i] += velocities[n + i];
  }
  return Fault::None;
}

// The other members are instantiated where they are defined, in contact_rows.cpp.
#define ABUT_INSTANTIATE(S)                                                    \
  template void StepData<S>::build() const;                                    \
  template std::array<S, 3> StepData<S>::impulse(const ContactSlot<S>&) const; \
  template S StepData<S>::joint_impulse(int) const;                            \
  template Fault StepData<S>::next_velocity(Strided<S>) const
ABUT_INSTANTIATE(float);
ABUT_INSTANTIATE(double);

}  // namespace abut::detail
