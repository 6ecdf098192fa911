// An island's sweeps, and the measure of what any impulses would do to it.
#include "builders/engine/scene_island.hpp"
#include "linalg/scalar.hpp"

namespace abut::detail {
namespace {

/// A row's speed may carry each body this many times as fast, as along a short chain or a lever.
constexpr double leverage = 3;

/// Impulses this many times what the island's whole mass needs only press against each other.
constexpr double most_stress = 1e4;

ABUT_INLINE double dot_run(int size, const double* G, const double* u) {
  if (size == 6) {
    return (G[0] * u[0] + G[2] * u[2] + G[4] * u[4]) + (G[1] * u[1] + G[3] * u[3] + G[5] * u[5]);
  }
  double sum = 0;
  for (int j = 0; j < size; ++j) {
    sum += G[j] * u[j];
  }
  return sum;
}

ABUT_INLINE void add_run(int size, double impulse, const double* __restrict G,
                         double* __restrict u) {
  for (int j = 0; j < size; ++j) {
    u[j] += impulse * G[j];
  }
}

}  // namespace

ABUT_INLINE double SceneIsland::dot(int i, const double* u) const {
  const int first = starts_[i];
  const int second = first + split_[i];
  const int rest = starts_[i + 1] - second;
  const double sum = dot_run(split_[i], G_ + first, u + indices_[first]);
  return rest == 0 ? sum : sum + dot_run(rest, G_ + second, u + indices_[second]);
}

ABUT_INLINE void SceneIsland::add(int i, double impulse, double* u) const {
  for (int at = starts_[i], size = split_[i]; size > 0; at += size, size = starts_[i + 1] - at) {
    if (size == 6) {
      add_run(6, impulse, G_ + at, u + indices_[at]);
    } else {
      add_run(size, impulse, G_ + at, u + indices_[at]);
    }
  }
}

ABUT_INLINE double SceneIsland::project(int i, double wanted, const double* impulses) const {
  if (normal_[i] < 0) {
    return clamp(wanted, lo_[i], hi_[i]);
  }
  const double limit = hi_[i] * impulses[normal_[i]];
  return clamp(wanted, -limit, limit);
}

void SceneIsland::push(const double* impulses) {
  for (int j = 0; j < columns_; ++j) {
    change_[j] = 0;
  }
  for (int i = 0; i < n; ++i) {
    add(i, impulses[i], change_);
  }
}

void SceneIsland::sweep(int count, double* impulses) {
  push(impulses);
  for (int pass = 0; pass < count; ++pass) {
    for (int i = 0; i < n; ++i) {
      const double step = 1 / max(diagonal_[i], smallest<double>);
      const double w = dot(i, change_) + (compliance_[i] * impulses[i] + q[i]);
      const double next = project(i, impulses[i] - w * step, impulses);
      if (next != impulses[i]) {
        add(i, next - impulses[i], change_);
        impulses[i] = next;
      }
    }
  }
}

void SceneIsland::sweep_as_engine(int count, double* impulses) {
  for (int i = 0; i < n; ++i) {
    impulses[i] = source(i).start;
  }
  sweep(count, impulses);
}

Effect SceneIsland::try_out(const double* impulses) {
  tried_ = impulses;
  push(impulses);
  Effect effect{};
  double stress = 0;
  double asked = 0;
  for (int i = 0; i < n; ++i) {
    const double w = dot(i, change_) + (compliance_[i] * impulses[i] + q[i]);
    const double wanted = impulses[i] - w / max(diagonal_[i], smallest<double>);
    const double step = project(i, wanted, impulses) - impulses[i];
    effect.error += diagonal_[i] * step * step;
    stress = max(stress, abs(diagonal_[i] * impulses[i]));
    asked = max(asked, abs(q[i]));
    effect.gain += q[i] * impulses[i];
    effect.motors += source(i).kind == RowKind::Motor ? max(target_[i] * impulses[i], 0.0) : 0;
  }
  double unexplained = 0;
  for (int k = 0; k < bodies_.size; ++k) {
    const SceneBody& body = scene_.bodies[bodies_[k]];
    double energy = 0;
    for (int j = first_column_[bodies_[k]], end = j + body.size; j < end; ++j) {
      energy += (u_[j] + change_[j]) * (u_[j] + change_[j]) / 2;
      effect.gain += change_[j] * change_[j] / 2;
    }
    effect.energy += energy;
    unexplained += max(energy - body.mass * (leverage * pace_) * (leverage * pace_) / 2, 0.0);
  }
  effect.explodes = unexplained > (1 + 1e-6) * (energy_ + effect.motors) ||
                    stress > most_stress * mass_ratio() * asked;
  return effect;
}

void SceneIsland::remove_gain(double* impulses) {
  push(impulses);
  double linear = 0;
  double quadratic = 0;
  for (int i = 0; i < n; ++i) {
    linear += q[i] * impulses[i];
  }
  for (int j = 0; j < columns_; ++j) {
    quadratic += change_[j] * change_[j] / 2;
  }
  const double share = linear < 0 ? min(-linear / quadratic, 1.0) : 0;
  for (int i = 0; i < n; ++i) {
    impulses[i] = project(i, share * impulses[i], impulses);
  }
}

}  // namespace abut::detail
