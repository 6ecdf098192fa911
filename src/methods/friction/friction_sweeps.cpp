#include "methods/friction/friction_sweeps.hpp"

#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

template <class S>
bool begin_sweep(Run<S>& run, const S* z) {
  run.show(z);
  return run.begin_iteration(2 * run.map.work + passes(12, run.n), 0);
}

template <class S>
void move_row(const Columns<S>& M, int i, S to, S* z, S* w) {
  if (to != z[i]) {
    add_scaled(M.n, to - z[i], M.column(i), w);
    z[i] = to;
  }
}

}  // namespace

template <class S>
void sweep_rows(Run<S>& run, const FrictionRows<S>& rows, const S* D, int sweeps, S* z, S* w) {
  for (int k = 0; k < sweeps && begin_sweep(run, z); ++k) {
    // Friction goes last, so that it ends within the limits that the normal rows set.
    for (const bool friction : {false, true}) {
      for (int i = 0; i < run.n; ++i) {
        if ((rows.normal[i] >= 0) == friction) {
          const S wanted = z[i] - w[i] / D[i];
          move_row(run.map.M, i, clamp(wanted, rows.lower(i, z), rows.upper(i, z)), z, w);
        }
      }
    }
  }
}

template <class S>
void sweep_cones(Run<S>& run, const S* D, int sweeps, S* z, S* w) {
  const Columns<S>& M = run.map.M;
  for (int k = 0; k < sweeps && begin_sweep(run, z); ++k) {
    for (int c = 0, i = 0; i < run.n; ++c, i += 3) {
      move_row(M, i, max(z[i] - w[i] / D[i], S(0)), z, w);
      const S first = z[i + 1] - w[i + 1] / D[i + 1];
      const S second = z[i + 2] - w[i + 2] / D[i + 2];
      const S length = hypot(first, second);
      const S radius = run.problem().mu[c] * z[i];
      const S shrink = length > radius ? radius / length : 1;
      move_row(M, i + 1, shrink * first, z, w);
      move_row(M, i + 2, shrink * second, z, w);
    }
  }
}

template void sweep_rows(Run<float>&, const FrictionRows<float>&, const float*, int, float*,
                         float*);
template void sweep_rows(Run<double>&, const FrictionRows<double>&, const double*, int, double*,
                         double*);
template void sweep_cones(Run<float>&, const float*, int, float*, float*);
template void sweep_cones(Run<double>&, const double*, int, double*, double*);

}  // namespace abut::detail
