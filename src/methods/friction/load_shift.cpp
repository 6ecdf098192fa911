// In a resting scene only the loads change from step to step, and redundant contacts can share them
// in many ways. Each row takes a share in proportion to its distance from its bounds, so one step
// usually stays within them all. It is the interior-point step at which every dual is the same and
// is already below the tolerance.
#include "methods/friction/load_shift.hpp"

#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

/// A step that stays within the bounds leaves at most this part of the violation that is allowed.
template <class S>
constexpr S shift_dual = static_cast<S>(0.3);
/// Against the diagonal. Below it, redundant contacts are lost in the rounding of the factors.
template <class S>
constexpr S least_shift = by_precision<S>(2e-6F, 1e-12);
/// A row keeps this part of its distance from a bound, so that it can take a load again.
template <class S>
constexpr S kept_distance = static_cast<S>(0.1);
/// Of the loaded friction rows. If more are at their limits, the scene is not at rest.
constexpr int most_sliding_percent = 2;
/// Each must halve the violation.
constexpr int most_shifts = 6;

template <class S>
bool rests(int n, const ContactRows<S>& rows, const S* z) {
  Work loaded = 0;
  Work sliding = 0;
  for (int i = 0; i < n; ++i) {
    if (const S limit = rows.normal[i] < 0 ? 0 : abs(rows.hi[i] * z[rows.normal[i]]); limit > 0) {
      ++loaded;
      sliding += abs(z[i]) > static_cast<S>(0.99) * limit ? 1 : 0;
    }
  }
  return 100 * sliding <= most_sliding_percent * loaded;
}

/// What a bound adds to its row's diagonal, as a part of it. The distance is times the diagonal,
/// and `push` is w toward the bound.
template <class S>
ABUT_INLINE S bound_stiffness(S distance, S push, S dual) {
  constexpr S pinned = 1 / epsilon<S>;
  return 1000 * distance < push ? pinned : dual / max(max(distance, -push), dual * epsilon<S>);
}

template <class S>
void weigh_bounds(const Run<S>& run, const ContactRows<S>& rows, S* diagonal, S* coupling) {
  const S* z = run.latest().z;
  const S* w = run.latest().w;
  const S dual = max(shift_dual<S> * run.allowed(), smallest<S> / epsilon<S>);
  for (int i = 0; i < run.n; ++i) {
    const int normal = rows.normal[i];
    const S slope = normal < 0 ? 0 : z[normal] < 0 ? -abs(rows.hi[i]) : abs(rows.hi[i]);
    const S hi = normal < 0 ? rows.hi[i] : slope * z[normal];
    const S lo = normal < 0 ? rows.lo[i] : -hi;
    const S k = rows.stiffness[i];
    const S below = bound_stiffness(k * (z[i] - lo), w[i], dual);
    const S above = bound_stiffness(k * (hi - z[i]), -w[i], dual);
    diagonal[i] = k * (below + above + least_shift<S>);
    coupling[i] = k * slope * (below - above);
  }
}

/// Turns a step from z into the point that it leads to, row by row short of the bounds.
template <class S>
void step_within_bounds(int n, const ContactRows<S>& rows, const S* z, S* step) {
  const auto short_of = [](S bound, S from) {
    return bound * (1 - kept_distance<S>)+from * kept_distance<S>;
  };
  for (int i = 0; i < n; ++i) {
    if (const int normal = rows.normal[i]; normal < 0) {
      step[i] = clamp(z[i] + step[i], short_of(rows.lo[i], z[i]), short_of(rows.hi[i], z[i]));
    } else {
      const S mu = abs(rows.hi[i]);
      const S used = z[normal] != 0 ? z[i] / abs(z[normal]) : 0;
      const S load = abs(step[normal]);
      step[i] = clamp(z[i] + step[i], short_of(-mu, used) * load, short_of(mu, used) * load);
    }
  }
}

}  // namespace

template <class S>
void run_load_shift(Run<S>& run, IslandMap<S>& map, const ContactRows<S>& rows, S* z) {
  const int n = run.n;
  if (!run.budget.spend(passes(4, n)) || !rests(n, rows, run.latest().z)) {
    return;
  }
  const typename Arena<S>::Scope scope(run.arena);
  S *step, *diagonal, *coupling;
  run.arena.carve(Carved<carved::load_shift>{n}, step, diagonal, coupling);
  copy(n, run.latest().z, z);
  const Work work = map.factor_work + map.solve_work + passes(24, n);
  for (int k = 0; k < most_shifts && run.begin_iteration(work, 0); ++k) {
    const S before = run.latest().violation.value;
    weigh_bounds(run, rows, diagonal, coupling);
    if (!map.factor({diagonal, coupling, false})) {
      break;
    }
    sweep<S>(n, [step, w = run.latest().w](auto at) { at.set(step, at.all(0) - at(w)); });
    map.solve(step);
    step_within_bounds(n, rows, run.latest().z, step);
    if (!run.verify(step) || !(2 * run.latest().violation.value < before)) {
      break;
    }
  }
  // A point that was cut off at its bounds is a worse start for the interior than the guess.
  run.verify(z);
}

template void run_load_shift(Run<float>&, IslandMap<float>&, const ContactRows<float>&, float*);
template void run_load_shift(Run<double>&, IslandMap<double>&, const ContactRows<double>&, double*);

}  // namespace abut::detail
