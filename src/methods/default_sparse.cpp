// The default for an island of a sparse problem.
#include "core/sparse_path.hpp"
#include "methods/friction/friction_interior.hpp"
#include "problem/sparse/delassus.hpp"
#include "problem/sparse/entries.hpp"

namespace abut::detail {
namespace {

template <class S>
ContactRows<S> describe_rows(Run<S>& run, const IslandMap<S>& map, const Island& island) {
  const int n = run.n;
  const Strided<const S> mu = run.problem().mu;
  S* stiffness = run.arena.take(n);
  for (int i = 0; i < n; ++i) {
    stiffness[i] = map.diagonal[i] > run.d[i] * epsilon<S> ? map.diagonal[i] : run.d[i];
  }
  if (!mu.given()) {
    return {run.conditions.lo, run.conditions.hi, island.normal, stiffness, false};
  }
  S* lo = run.arena.take(n);
  S* hi = run.arena.take(n);
  const int dimension = n / mu.size;
  for (int i = 0; i < n; ++i) {
    lo[i] = 0;
    hi[i] = island.normal[i] < 0 ? infinity<S> : mu[i / dimension];
    if (i % dimension == 2) {
      stiffness[i - 1] = stiffness[i] = stiffness[i - 1] / 2 + stiffness[i] / 2;
    }
  }
  return {lo, hi, island.normal, stiffness, dimension == 3};
}

/// One iteration.
template <class S>
bool sweep_island(Run<S>& run, IslandMap<S>& map, const ContactRows<S>& rows, int count, S* z) {
  if (!run.begin_iteration((2 * count + 1) * map.work + passes(8 * count, run.n), 0)) {
    return false;
  }
  map.sweep(rows, count, z);
  return run.verify(z) && !run.over();
}

template <class S>
Result<S> solve_dense(const Call<S>& call) {
  return call.problem.mu.given()       ? DefaultMethod::solve<Form::Coulomb>(call)
         : call.problem.findex.given() ? DefaultMethod::solve<Form::FrictionIndex>(call)
                                       : DefaultMethod::solve<Form::Dense>(call);
}

template <class S>
constexpr std::size_t dense_bytes(int n) {
  return workspace_bytes<S>(DefaultMethod::needs, {Form::Dense, n, n});
}

/// Hands a small island to the dense methods, which can pivot, and can prove infeasibility. What
/// they find is verified like any other point. A proof counts only if M's entries were given.
template <class S, class Map>
void hand_to_dense(Run<S>& run, Map& map, const Options<S>& given, bool has_entries) {
  const int n = run.n;
  const typename Arena<S>::Scope scope(run.arena);
  if (!run.budget.spend(has_entries ? map.work + passes(n, n) : n * map.work)) {
    return;
  }
  const Options<S> options{given.tolerance / 2,
                           given.max_iterations - run.budget.iterations(),
                           run.budget.left() - run.verify_work(),
                           {}};
  if (options.max_work < minimum_work(n)) {
    run.budget.exhaust();
    return;
  }
  S* M = run.arena.take(n * n);
  S* z = run.arena.take(n);
  S* workspace = run.arena.take(0);
  fill(n * n, S(0), M);
  map.write_dense(M);
  copy(n, run.best().z, z);
  ProblemData<S> data = run.problem();
  data.M = {M, n, n, 1, n};
  Outputs outputs;
  const Result<S> result =
      solve_dense<S>({data, {z, n}, options, {workspace, dense_bytes<S>(n)}, outputs});
  const Work each = result.work / max(result.iterations, 1);
  for (int k = 0; k < result.iterations; ++k) {
    run.begin_iteration(each, 0);
  }
  run.budget.spend(result.work - each * result.iterations);
  run.verify(z);
  if (result.status == Status::Infeasible && has_entries) {
    map.M = {M, n, n, n};
    run.verify_certificate(workspace + outputs.certificate / sizeof(S));
    map.M = {};
  } else if (result.status == Status::BudgetExhausted) {
    run.budget.exhaust();
  }
}

template <class S, class Matrix>
struct IslandMethod {
  static std::size_t bytes(int n) {
    const auto rows = static_cast<std::size_t>(n);
    return (64 * rows) * sizeof(S) + 1024 +
           (n > 96 ? 0 : rows * rows * sizeof(S) + dense_bytes<S>(n));
  }

  static void iterate(Run<S>& run, typename Matrix::Map& map, const Island& island,
                      const Options<S>& options) {
    const int n = run.n;
    if (!run.budget.spend(passes(8, n)) || (!run.warm() && !run.start_from_origin())) {
      return;
    }
    const ContactRows<S> rows = describe_rows(run, map, island);
    S* z = run.arena.take(n);
    copy(n, run.latest().z, z);
    int sw = int(run.warm() ? 2 : 10);
    if (sw > 0 && !sweep_island(run, map, rows, sw, z)) {
      return;
    }
    for (int attempt = 0; attempt < 4 && !run.over(); ++attempt) {
      if (attempt == 0) {
        run_friction_interior<S>(run, map, rows, z, {S(1), S(1), 0, int(50)});
      } else {
        copy(n, run.best().z, z);
        run_friction_interior<S>(run, map, rows, z,
                                 {S(attempt * attempt * 10), S(1), S(0), int(50)});
      }
    }
    if (!run.over() && n <= 96) {
      hand_to_dense(run, map, options, Matrix::has_entries);
    }
  }
};

template <class S, class Matrix>
SparseResult<S> solve_islands(const SparseCall<S>& call) {
  return SparsePath<S, Matrix, IslandMethod<S, Matrix>>(call).solve();
}

}  // namespace

template <class S>
SparseResult<S> solve_sparse(const SparseCall<S>& call) {
  return call.matrix.delassus ? solve_islands<S, DelassusMatrix<S>>(call)
                              : solve_islands<S, EntriesMatrix<S>>(call);
}

template SparseResult<float> solve_sparse(const SparseCall<float>&);
template SparseResult<double> solve_sparse(const SparseCall<double>&);

}  // namespace abut::detail
