// Takes in a step's mass matrix, contacts, limits and joints, and turns each row into a response.
#include "builders/contact/contact_responses.hpp"

namespace abut::detail {
namespace {

template <class S>
Strided<const S> row_of(const MatrixData<S>& M, int i) {
  return {M.data + i * M.row_stride, M.cols, M.col_stride};
}

template <class S>
int first_non_finite_entry(Strided<const S> x) {
  int i = 0;
  while (i < x.size && is_finite(x[i])) {
    ++i;
  }
  return i;
}

template <class S>
int first_non_finite_row(const MatrixData<S>& M) {
  int i = 0;
  while (i < M.rows && first_non_finite_entry(row_of(M, i)) == M.cols) {
    ++i;
  }
  return i;
}

/// Cholesky's method by columns, which passes over the zeros between separate bodies.
template <class S>
Refusal factor_mass(const MatrixData<S>& mass, S* L) {
  // Far above the rounding of a dynamics library, and far below a triangle left unfilled.
  constexpr S most_asymmetry = by_precision<S>(1e-3F, 1e-6);
  const int n = mass.rows;
  for (int j = 0; j < n; ++j) {
    const Strided<const S> row = row_of(mass, j);
    S* column = L + std::ptrdiff_t{j} * n;
    for (int i = j; i < n; ++i) {
      column[i] = row[i];
      const S skew = abs(row[i] - row_of(mass, i)[j]);
      if (skew > 0 && skew > most_asymmetry * std::sqrt(abs(row[j] * row_of(mass, i)[i]))) {
        return {Fault::NotPositiveDefinite, i};
      }
    }
    for (const S* earlier = L; earlier != column; earlier += n) {
      if (earlier[j] != 0) {
        add_scaled(n - j, -earlier[j], earlier + j, column + j);
      }
    }
    // A pivot within the rounding of its own sum is that of a singular matrix.
    if (!(column[j] > 4 * static_cast<S>(j + 1) * epsilon<S> * abs(row[j]))) {
      return {Fault::NotPositiveDefinite, j};
    }
    const S root = std::sqrt(column[j]);
    for (int i = j; i < n; ++i) {
      column[i] /= root;
    }
  }
  return {};
}

template <class S>
Fault check_law(const ContactLaw<S>& law) {
  if (!(law.mu >= 0 && is_finite(law.mu))) {
    return Fault::BadFrictionCoefficient;
  }
  const bool valid = is_finite(law.gap) && law.restitution >= 0 && law.restitution <= 1 &&
                     law.compliance >= 0 && is_finite(law.compliance) && law.recovery >= 0 &&
                     law.recovery <= 1;
  return valid ? Fault::None : Fault::BadParameter;
}

/// An implicit spring and damper, which under a steady force gives way by force times compliance.
template <class S>
S softness(const ContactLaw<S>& law, S dt) {
  return law.compliance * law.recovery / dt / dt;
}

/// The least normal velocity after the step, given the one before it.
template <class S>
S least_normal_velocity(const ContactLaw<S>& law, S before, S dt) {
  const S push = law.recovery * max(-law.gap, S(0)) / dt;
  const S closing = -max(law.gap, S(0)) / dt;
  const S rebound = -law.restitution * before;
  // Bounce in the step that would close the gap: landing first would use up the speed.
  if (law.restitution > 0 && before < closing) {
    return max(rebound, push);
  }
  // Moreau's rule holds for a contact that is opening too, or impacts elsewhere could add energy.
  return min(closing, rebound) + push;
}

template <class S>
struct RowVelocity {
  S before;
  S free;  ///< After the step, under the joints so far but no contact.
  S mobility;
};

/// Turns a row of a Jacobian, in place, into its response under the first `joints` joints.
template <class S>
RowVelocity<S> make_response(const StepData<S>& step, int joints, S* row) {
  const Responses<S> responses(step);
  const int n = step.state.dofs;
  RowVelocity<S> velocity{dot(n, row, step.velocities), dot(n, row, step.velocities + n), 0};
  for (int j = 0; j < n; ++j) {
    if (row[j] != 0) {
      const S* column = step.factor + std::ptrdiff_t{j} * n;
      row[j] /= column[j];
      add_scaled(n - j - 1, -row[j], column + j + 1, row + j + 1);
    }
  }
  velocity.free += dot(n, row, responses.of_joints_alone());
  velocity.mobility = responses.inner(row, row);
  // Gram-Schmidt; a second pass removes what the rounding of the first left.
  for (int pass = 0; pass < 2; ++pass) {
    for (int j = 0; j < joints; ++j) {
      const S* basis = responses.of_joint(j);
      add_scaled(responses.size(), -responses.inner(basis, row), basis, row);
    }
  }
  return velocity;
}

template <class S>
void load_row(const StepData<S>& step, Strided<const S> from, S* row) {
  fill(step.capacity.response_size(), S(0), row);
  for (int i = 0; i < from.size; ++i) {
    row[i] = from[i];
  }
}

/// Keeps the step's first fault. True if there is none, and the problem must then be built anew.
template <class S>
bool admit(const StepData<S>& step, Fault fault, int row) {
  if (!step.state.refusal && fault != Fault::None) {
    step.state.refusal = {fault, row};
  }
  step.state.unknowns = 0;
  return !step.state.refusal;
}

template <class S>
Fault check_rows(const StepData<S>& step, const MatrixData<S>& jacobian, const ContactLaw<S>& law) {
  if (jacobian.cols != step.state.dofs || step.state.dt == 0) {
    return Fault::SizeMismatch;
  }
  return first_non_finite_row(jacobian) < jacobian.rows ? Fault::BadParameter : check_law(law);
}

/// Makes the next slot of the Jacobian rows that were loaded into its responses.
template <class S>
ContactSlot<S>& open_slot(const StepData<S>& step, int rows, const ContactLaw<S>& law) {
  const int index = step.state.slots++;
  ContactSlot<S>& slot = step.slots[index];
  slot = {};
  slot.frame[0] = slot.frame[4] = slot.frame[8] = 1;
  slot.mu = rows > 1 ? law.mu : 0;
  slot.softness = softness(law, step.state.dt);
  slot.rows = rows;
  for (int k = 0; k < rows; ++k) {
    const auto at = static_cast<std::size_t>(k);
    const RowVelocity<S> velocity =
        make_response(step, step.state.joints, Responses<S>(step).of_slot(index, k));
    slot.mobility[at] = velocity.mobility;
    slot.q[at] =
        velocity.free - (k == 0 ? least_normal_velocity(law, velocity.before, step.state.dt) : 0);
  }
  return slot;
}

template <class S>
void add_joint_row(const StepData<S>& step, Strided<const S> jacobian, const ContactLaw<S>& law) {
  const Responses<S> responses(step);
  const int index = step.state.joints++;
  const int size = responses.size();
  S* basis = responses.of_joint(index);
  load_row(step, jacobian, basis);
  basis[size - 1] = 1;
  step.joint_softness[index] = softness(law, step.state.dt);
  const RowVelocity<S> velocity = make_response(step, index, basis);
  const S remaining = responses.inner(basis, basis);
  if (Responses<S>::locked(remaining, velocity.mobility)) {
    fill(size, S(0), basis);  // The earlier joints already decide this row.
    return;
  }
  const S length = std::sqrt(remaining);
  for (int i = 0; i < size; ++i) {
    basis[i] /= length;
  }
  const S correction = -(velocity.free + law.recovery * law.gap / step.state.dt) / length;
  add_scaled(size, correction, basis, responses.of_joints_alone());
  for (int c = 0; c < step.state.slots; ++c) {
    for (int k = 0; k < step.slots[c].rows; ++k) {
      S* response = responses.of_slot(c, k);
      const S overlap = responses.inner(basis, response);
      step.slots[c].q[static_cast<std::size_t>(k)] += correction * overlap;
      add_scaled(size, -overlap, basis, response);
    }
  }
}

template <class S>
Refusal check_dynamics(const MatrixData<S>& mass, Strided<const S> velocity,
                       Strided<const S> free_velocity, S dt, int max_dofs) {
  const int n = mass.rows;
  if (mass.cols != n || velocity.size != n || free_velocity.size != n) {
    return {Fault::SizeMismatch};
  }
  if (n > max_dofs) {
    return {Fault::AboveCapacity};
  }
  if (const int row = first_non_finite_row(mass); row < n) {
    return {Fault::NonFiniteMatrix, row};
  }
  if (const int row = min(first_non_finite_entry(velocity), first_non_finite_entry(free_velocity));
      row < n) {
    return {Fault::BadParameter, row};
  }
  return {dt > 0 && is_finite(dt) ? Fault::None : Fault::BadParameter};
}

}  // namespace

template <class S>
void StepData<S>::begin(const MatrixData<S>& mass, Strided<const S> velocity,
                        Strided<const S> free_velocity, S dt) const {
  state = {};
  state.refusal = check_dynamics(mass, velocity, free_velocity, dt, capacity.dofs);
  if (!state.refusal) {
    state.refusal = factor_mass(mass, factor);
  }
  if (state.refusal) {
    return;
  }
  state.dt = dt;
  state.dofs = mass.rows;
  for (int i = 0; i < state.dofs; ++i) {
    velocities[i] = velocity[i];
    velocities[state.dofs + i] = free_velocity[i];
  }
  fill(capacity.response_size(), S(0), Responses<S>(*this).of_joints_alone());
}

template <class S>
ContactSlot<S>* StepData<S>::add_contact(const MatrixData<S>& jacobian,
                                         const ContactLaw<S>& law) const {
  const Fault fault = jacobian.rows < 1 || jacobian.rows > 3 ? Fault::SizeMismatch
                      : state.slots == capacity.slots        ? Fault::AboveCapacity
                                                             : check_rows(*this, jacobian, law);
  if (!admit(*this, fault, state.contacts)) {
    return nullptr;
  }
  const int rows = law.mu > 0 ? min(jacobian.rows, capacity.slot_rows()) : 1;
  for (int k = 0; k < rows; ++k) {
    load_row(*this, row_of(jacobian, k), Responses<S>(*this).of_slot(state.slots, k));
  }
  ContactSlot<S>& slot = open_slot(*this, rows, law);
  slot.index = state.contacts++;
  return &slot;
}

template <class S>
void StepData<S>::add_limit(int dof, S position, S lower, S upper, ContactLaw<S> law) const {
  const int sides = (is_finite(lower) ? 1 : 0) + (is_finite(upper) ? 1 : 0);
  law.gap = position;
  const bool ordered = lower <= upper && lower < infinity<S> && upper > -infinity<S>;
  const Fault fault = dof < 0 || dof >= state.dofs             ? Fault::BadParameter
                      : std::isnan(lower) || std::isnan(upper) ? Fault::NanBound
                      : !ordered                               ? Fault::EmptyBounds
                      : sides > capacity.slots - state.slots   ? Fault::AboveCapacity
                                                               : check_law(law);
  if (!admit(*this, fault, dof)) {
    return;
  }
  for (const int side : {1, -1}) {
    if (is_finite(side > 0 ? lower : upper)) {
      S* row = Responses<S>(*this).of_slot(state.slots, 0);
      fill(capacity.response_size(), S(0), row);
      row[dof] = static_cast<S>(side);
      law.gap = side > 0 ? position - lower : upper - position;
      ContactSlot<S>& slot = open_slot(*this, 1, law);
      slot.id = first_limit_id + 2 * static_cast<std::uint64_t>(dof) + (side > 0 ? 0U : 1U);
      slot.limit_side = side;
      slot.index = dof;
    }
  }
}

template <class S>
void StepData<S>::add_joint(const MatrixData<S>& jacobian, Strided<const S> error,
                            ContactLaw<S> law) const {
  const Fault fault = error.size != jacobian.rows                      ? Fault::SizeMismatch
                      : jacobian.rows > capacity.joints - state.joints ? Fault::AboveCapacity
                      : first_non_finite_entry(error) < error.size
                          ? Fault::BadParameter
                          : check_rows(*this, jacobian, law);
  if (!admit(*this, fault, state.joints)) {
    return;
  }
  for (int k = 0; k < jacobian.rows; ++k) {
    law.gap = error[k];
    add_joint_row(*this, row_of(jacobian, k), law);
  }
}

// The other members are instantiated where they are defined, in contact_problem.cpp.
#define ABUT_INSTANTIATE(S)                                                                     \
  template void StepData<S>::begin(const MatrixData<S>&, Strided<const S>, Strided<const S>, S) \
      const;                                                                                    \
  template ContactSlot<S>* StepData<S>::add_contact(const MatrixData<S>&, const ContactLaw<S>&) \
      const;                                                                                    \
  template void StepData<S>::add_limit(int, S, S, S, ContactLaw<S>) const;                      \
  template void StepData<S>::add_joint(const MatrixData<S>&, Strided<const S>, ContactLaw<S>) const
ABUT_INSTANTIATE(float);
ABUT_INSTANTIATE(double);

}  // namespace abut::detail
