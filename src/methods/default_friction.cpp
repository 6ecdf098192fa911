#include "core/path.hpp"
#include "linalg/vector.hpp"
#include "methods/cone_newton.hpp"
#include "methods/friction_path.hpp"
namespace abut::detail {
template <class S>
void sweep(Run<S>& run, const FrictionRows<S>& rows, const S* D, S* z, S* w) {
  const int n = run.n;
  if (!run.budget.spend(run.map.work + passes(8, n))) return;
  for (int pass = 0; pass < 2; ++pass)
    for (int i = 0; i < n; ++i) {
      if ((rows.normal[i] >= 0) != pass) continue;
      const S next = clamp(z[i] - w[i] / D[i], rows.lower(i, z), rows.upper(i, z));
      if (next != z[i]) add_scaled(n, next - z[i], run.map.M.column(i), w);
      z[i] = next;
    }
}
template <class S>
void run_rows(Run<S>& run, const FrictionRows<S>& rows) {
  const int n = run.n;
  S* D = run.arena.take(n);
  for (int i = 0; i < n; ++i) D[i] = max(run.map.M(i, i), run.d[i] * S(1e-3));
  FrictionPath<S> path(run, rows, D);
  const auto load = [&] {
    copy(n, run.latest().z, path.z);
    copy(n, run.latest().w, path.w);
  };
  const S e0 = S((sizeof(S) == 8 ? 1e-10 : 1e-5));
  for (int attempt = 0; attempt < (8) && !run.over(); ++attempt) {
    const bool ray = attempt % 2 == 1;
    run.return_to_best();
    if (ray || (attempt == 0 && !run.warm())) {
      run.rest(path.z);
      run.offer(path.z);
    }
    if (run.over()) return;
    load();
    if (!ray)
      for (int k = 0; k < (attempt ? (10) : run.warm() ? (0) : (0)); ++k)
        sweep(run, rows, D, path.z, path.w);
    S e = e0;
    for (int k = 0; k < attempt / 2; ++k) e *= S((10));
    path.choose_sides(e);
    S last = infinity<S>;
    for (int pass = 0, bad = 0; pass < (30); ++pass) {
      S margin = 0;
      for (int i = 0; i < n; ++i)
        margin = max(margin, row_violation(path.z[i], path.w[i], D[i], rows.lower(i, path.z),
                                           rows.upper(i, path.z)) /
                                 D[i]);
      margin *= ray && pass == 0 ? S((10)) : S((1e-2));
      const bool arrived = path.follow(margin, 20 * n + 50);
      const bool finite = run.offer(path.z);
      if (!finite || !arrived || run.over()) break;
      const S v = run.latest().violation.value;
      if (v < last * S(0.9))
        last = v, bad = 0;
      else if (++bad >= (4))
        break;
      load();
    }
  }
}
template <Form F, class S>
Result<S> DefaultMethod::solve(const Call<S>& call) {
  return follow_path<F>(call, needs, [&](Run<S>& run) {
    const int n = run.n;
    if constexpr (F == Form::FrictionIndex) {
      int* normal = run.arena.take_ints(n);
      for (int i = 0; i < n; ++i) normal[i] = call.problem.findex[i];
      run_rows(run, {run.conditions.lo, run.conditions.hi, normal});
    } else if (call.problem.mu.size * 2 == n) {
      int* normal = run.arena.take_ints(n);
      S* lo = run.arena.take(n);
      S* hi = run.arena.take(n);
      for (int i = 0; i < n; ++i)
        normal[i] = i % 2 ? i - 1 : -1, lo[i] = 0,
        hi[i] = i % 2 ? call.problem.mu[i / 2] : infinity<S>;
      run_rows(run, {lo, hi, normal});
    } else {
      S* D = run.arena.take(n);
      for (int i = 0; i < n; ++i) D[i] = max(run.map.M(i, i), run.d[i] * S(1e-3));
      for (int i = 0; i < n; i += 3) D[i + 1] = D[i + 2] = D[i + 1] / 2 + D[i + 2] / 2;
      if (!run.warm() && !run.start_from_rest()) return;
      run_cone_newton(run, D, S(run.warm() ? (1e-6) : (1e-2)), 1000);
    }
  });
}
ABUT_ENTRY(DefaultMethod, FrictionIndex);
ABUT_ENTRY(DefaultMethod, Coulomb);
}  // namespace abut::detail
