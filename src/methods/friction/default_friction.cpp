// The default for friction. No method is sure to solve such a problem, so each kind gets its
// fastest from the guess, and then again from other starts.
#include "core/path.hpp"
#include "linalg/vector.hpp"
#include "methods/default.hpp"
#include "methods/friction/cone_newton.hpp"
#include "methods/friction/friction_path.hpp"
#include "methods/friction/friction_sweeps.hpp"

namespace abut::detail {
namespace {

/// The diagonal of M, where it is not far below the rest of its row.
template <class S>
S* find_stiffness(Run<S>& run) {
  S* D = nullptr;
  run.arena.carve(Carved<carved::stiffness>{run.n}, D);
  for (int i = 0; i < run.n; ++i) {
    D[i] = max(run.map.M(i, i), run.d[i] / 1024);
  }
  return D;
}

template <class S>
void load_latest(const Run<S>& run, S* z, S* w) {
  copy(run.n, run.latest().z, z);
  copy(run.n, run.latest().w, w);
}

/// How far the worst row is from its conditions, in units of z.
template <class S>
S distance_left(int n, const FrictionRows<S>& rows, const S* D, const S* z, const S* w) {
  S most = 0;
  for (int i = 0; i < n; ++i) {
    most = max(row_violation(z[i], w[i], D[i], rows.lower(i, z), rows.upper(i, z)) / D[i], most);
  }
  return most;
}

/// A path ends at the solution of a nearby problem, so each is the start of the next. From the
/// origin, the first has margins so wide that it is Lemke's path from a ray.
template <class S>
void follow_paths(Run<S>& run, const FrictionRows<S>& rows, const S* D, FrictionPath<S>& path,
                  bool from_origin) {
  constexpr int most_paths = 30;
  constexpr int patience = 6;  // Paths that may gain less than a tenth.
  constexpr S usual_proximity = by_precision<S>(1e-5F, 1e-10);
  constexpr S least_proximity = by_precision<S>(2e-7F, 1e-14);
  // The first e is the largest whose error the tolerance hides.
  S e = clamp(run.allowed() / (32 * run.latest().violation.value), usual_proximity, S(1e-4));
  if (!run.budget.spend(passes(8, run.n))) {
    return;
  }
  path.choose_active_set(e);
  S last = infinity<S>;
  for (int k = 0, idle = 0; k < most_paths && run.budget.spend(passes(36, run.n)); ++k) {
    const bool ray = from_origin && k == 0;
    const S margin = distance_left(run.n, rows, D, path.z, path.w) * (ray ? 10 : S(0.01));
    const bool arrived = path.follow(margin, ray ? S(1e6) : S(1e9));
    if (!run.verify(path.z) || !arrived || run.over()) {
      return;
    }
    const S violation = run.latest().violation.value;
    const bool slow = violation > last / 4;
    idle = violation < last * S(0.9) ? 0 : idle + 1;
    if (idle >= patience) {
      return;
    }
    last = idle == 0 ? violation : last;
    load_latest(run, path.z, path.w);
    if (slow && e > least_proximity) {
      e = max(least_proximity, e / 32);
      path.choose_active_set(e);
    }
  }
}

/// Starts at the guess, then by turns from the origin and some sweeps on from the best point.
template <class S>
void solve_rows(Run<S>& run, const FrictionRows<S>& rows) {
  constexpr int attempts = 8;
  const S* D = find_stiffness(run);
  FrictionPath<S> path(run, rows, D);
  for (int attempt = run.warm() ? 0 : 1; attempt < attempts && !run.over(); ++attempt) {
    const bool from_origin = attempt % 2 == 1;
    run.return_to_best();
    if (from_origin && !run.start_from_origin()) {
      return;
    }
    load_latest(run, path.z, path.w);
    if (!from_origin) {
      sweep_rows(run, rows, D, 5 * attempt, path.z, path.w);
    }
    follow_paths(run, rows, D, path, from_origin);
  }
}

template <class S>
void solve_friction_index(Run<S>& run) {
  int* normal = nullptr;
  run.arena.carve(Carved<carved::friction_index>{run.n}, normal);
  for (int i = 0; i < run.n; ++i) {
    normal[i] = run.problem().findex[i];
  }
  solve_rows(run, {run.conditions.lo, run.conditions.hi, normal});
}

/// In a plane, a cone is a friction index.
template <class S>
void solve_planar_cones(Run<S>& run) {
  int* normal = nullptr;
  S* lo = nullptr;
  S* hi = nullptr;
  run.arena.carve(Carved<carved::planar_cones>{run.n}, normal, lo, hi);
  for (int c = 0, i = 0; i < run.n; ++c, i += 2) {
    normal[i] = -1;
    normal[i + 1] = i;
    lo[i] = lo[i + 1] = 0;
    hi[i] = infinity<S>;
    hi[i + 1] = run.problem().mu[c];
  }
  solve_rows(run, {lo, hi, normal});
}

/// Starts at the guess, then ever more sweeps on from the best point.
template <class S>
void solve_cones(Run<S>& run) {
  constexpr int attempts = 7;
  constexpr int most_steps = 150;  // Of an attempt. Most take under 10.
  constexpr S guess_proximity = static_cast<S>(1e-6);
  constexpr S cold_proximity = static_cast<S>(1e-2);
  S* D = find_stiffness(run);
  for (int i = 0; i < run.n; i += 3) {
    D[i + 1] = D[i + 2] = D[i + 1] / 2 + D[i + 2] / 2;
  }
  S* z = nullptr;
  S* w = nullptr;
  run.arena.carve(Carved<carved::cone_sweeps>{run.n}, z, w);
  if (!run.warm() && !run.start_from_origin()) {
    return;
  }
  run_cone_newton(run, D, run.warm() ? guess_proximity : cold_proximity, most_steps);
  for (int attempt = 1; attempt < attempts && !run.over(); ++attempt) {
    run.return_to_best();
    load_latest(run, z, w);
    sweep_cones(run, D, 10 << attempt, z, w);
    if (run.verify(z)) {
      run_cone_newton(run, D, cold_proximity, most_steps);
    }
  }
}

}  // namespace

template <Form F, class S>
Result<S> solve_with_friction(const Call<S>& call) {
  return follow_path<F>(call, DefaultMethod::needs, [](Run<S>& run) {
    if (!run.budget.spend(passes(12, run.n))) {
      return;
    }
    if constexpr (F == Form::FrictionIndex) {
      solve_friction_index(run);
    } else if (2 * run.problem().mu.size == run.n) {
      solve_planar_cones(run);
    } else {
      solve_cones(run);
    }
  });
}

template Result<float> solve_with_friction<Form::FrictionIndex>(const Call<float>&);
template Result<double> solve_with_friction<Form::FrictionIndex>(const Call<double>&);
template Result<float> solve_with_friction<Form::Coulomb>(const Call<float>&);
template Result<double> solve_with_friction<Form::Coulomb>(const Call<double>&);

}  // namespace abut::detail
