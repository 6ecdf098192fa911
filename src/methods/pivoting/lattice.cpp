// Under a heavy load, M z and q cancel so far that one ulp of z moves w by more than the tolerance.
// The floating-point vector nearest to the answer then fails the check, while another, some ulps
// away in several rows at once, passes. These vectors form a lattice, so finding that one is a
// closest-vector problem, and reducing the lattice's basis in pairs is enough for it.
//
// No choice of last bits mends w along a null vector of M, which rounding has made almost null. So
// each round first slides along those, with products in twice the precision.
#include "methods/pivoting/lattice.hpp"

#include "linalg/vector.hpp"
#include "problem/linear_system.hpp"

namespace abut::detail {
namespace {

/// The most rows whose basis fits in the room of the default method.
constexpr int most_lattice_rows = 32;
static_assert(2 * most_lattice_rows * (most_lattice_rows + 1) <=
              scalars_for(DefaultMethod::needs, most_lattice_rows));

/// Each round can take a few redundant contacts to their bounds.
constexpr int lattice_rounds = 12;
constexpr int slide_steps = 6;

/// Most reductions end within ten.
constexpr int reduction_sweeps = 30;

/// A change of z by this many ulps counts as much as the error that one ulp leaves in w.
constexpr int cheap_ulps = 1024;

/// No entry of z moves in finer steps than one that is this many times below the largest.
constexpr int ulp_range = 1024;

template <class S>
bool strictly_inside(const Run<S>& run, int i) {
  return run.conditions.lo[i] < run.latest().z[i] && run.latest().z[i] < run.conditions.hi[i];
}

/// Lowers z'M z / 2 + q'z by conjugate gradients, with the active-set method's equations as the
/// preconditioner. A row that meets its bound is held there, and the recurrence starts again.
template <class S>
ABUT_OWN_FRAME bool slide(Run<S>& run) {
  const typename Arena<S>::Scope scope(run.arena);
  DenseSystem<S> system(run, run.problem());
  const int n = run.n;
  const S *lo = run.conditions.lo, *hi = run.conditions.hi;
  S *z, *w, *shift, *newton, *direction, *m_direction;
  run.arena.carve(Carved<carved::lattice_slide>{n}, z, w, shift, newton, direction, m_direction);
  for (int i = 0; i < n; ++i) {
    z[i] = run.latest().z[i];
    w[i] = run.latest().w[i];
    const bool held = z[i] == (w[i] > 0 ? lo[i] : hi[i]);
    shift[i] = held ? infinity<S> : 16 * epsilon<S> * run.d[i];
    direction[i] = 0;
  }
  S curvature = 0;  // Along the last direction, or 0 at a start.
  for (int step = 0; step < slide_steps; ++step) {
    copy(n, w, newton);
    if (!run.begin_iteration(run.map.refine_work + passes(16, n), system.work(n)) ||
        (!(curvature > 0) && !system.factor(shift)) || !system.solve(newton, 0)) {
      return false;
    }
    const S beta = curvature > 0 ? dot(n, newton, m_direction) / curvature : 0;
    for (int i = 0; i < n; ++i) {
      direction[i] = beta * direction[i] - newton[i];
      m_direction[i] = 0;
    }
    multiply_closely(run.map.M, direction, m_direction, m_direction, newton);
    curvature = dot(n, direction, m_direction);
    const S slope = dot(n, direction, w);
    if (!(slope < 0)) {
      break;
    }
    S length = curvature > 0 ? -slope / curvature : largest<S>;
    int blocking = absent;
    for (int i = 0; i < n; ++i) {
      const S reach = ((direction[i] < 0 ? lo[i] : hi[i]) - z[i]) / direction[i];
      if (direction[i] != 0 && reach < length) {
        length = reach;
        blocking = i;
      }
    }
    for (int i = 0; i < n; ++i) {
      z[i] += length * direction[i];
      w[i] += length * m_direction[i];
    }
    if (blocking != absent) {
      shift[blocking] = infinity<S>;
      z[blocking] = direction[blocking] < 0 ? lo[blocking] : hi[blocking];
      curvature = 0;
    }
  }
  return run.verify(z) && !run.over();
}

/// Writes a multiple of a change of w, in the free rows, and then n zeros.
template <class S>
ABUT_NOINLINE void write_vector(const Run<S>& run, const S* change, S times, S* vector) {
  for (int i = 0; i < run.n; ++i) {
    vector[i] = strictly_inside(run, i) ? change[i] * times : 0;
    vector[run.n + i] = 0;
  }
}

/// Takes from each vector the whole multiple of each other one that leaves it shortest. The target
/// follows the basis: it is shortened, and shortens no other. False if nothing changed.
template <class S>
bool reduce_in_pairs(int length, S* basis, S* target, Budget& budget) {
  bool changed = false;
  for (S* by = basis; by != target; by += length) {
    const S square = dot(length, by, by);
    for (S* vector = basis; vector <= target && budget.spend(passes(3, length)); vector += length) {
      const S times = nearest_whole(dot(length, vector, by) / square);
      if (vector != by && abs(times) > 0) {
        add_scaled(length, -times, by, vector);
        changed = true;
      }
    }
  }
  return changed;
}

/// A vector of the lattice is a change of w in the free rows, followed by the change of z that
/// makes it, times a small cost. The target starts as (w, 0).
template <class S>
ABUT_OWN_FRAME bool choose_last_bits(Run<S>& run) {
  const typename Arena<S>::Scope scope(run.arena);
  const int n = run.n;
  if (!run.begin_iteration(8 * run.map.work, 0)) {
    return false;
  }
  const S* z = run.latest().z;
  const S cost = power_of_two(max_abs(n, run.d)) / cheap_ulps;
  const S finest = max_abs(n, z) / ulp_range;
  S* basis = run.arena.take(2 * n * (n + 1));
  S* target = basis;
  for (int j = 0; j < n; ++j) {
    if (strictly_inside(run, j)) {
      const S ulp = epsilon<S> * power_of_two(max(abs(z[j]), finest));
      write_vector(run, run.map.M.column(j), ulp, target);
      target[n + j] = cost * ulp;
      target += 2 * n;
    }
  }
  write_vector(run, run.latest().w, S(1), target);
  for (int k = 0; k < reduction_sweeps && reduce_in_pairs(2 * n, basis, target, run.budget); ++k) {
  }
  for (int i = 0; i < n; ++i) {
    target[i] = z[i] + target[n + i] / cost;
  }
  return run.verify(target) && !run.over();
}

}  // namespace

template <class S>
ABUT_OWN_FRAME void run_lattice_search(Run<S>& run) {
  const S rounding = 16 * epsilon<S> * max_abs(run.n, run.d) * run.latest().size;
  if (run.n <= most_lattice_rows && run.latest().violation.value < rounding) {
    for (int round = 0; round < lattice_rounds && slide(run) && choose_last_bits(run); ++round) {
    }
  }
}

template void run_lattice_search(Run<float>&);
template void run_lattice_search(Run<double>&);

}  // namespace abut::detail
