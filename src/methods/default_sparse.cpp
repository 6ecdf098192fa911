// The default for an island of a sparse problem: sweeps and the interior-point method by turns,
// then the methods that suit what those cannot solve.
#include "core/sparse_path.hpp"
#include "methods/friction/friction_interior.hpp"
#include "methods/friction/load_shift.hpp"
#include "methods/interior/pgip.hpp"
#include "problem/sparse/delassus.hpp"
#include "problem/sparse/entries.hpp"

namespace abut::detail {
namespace {

template <class S>
ContactRows<S> describe_rows(Run<S>& run, const IslandMap<S>& map, const Island& island) {
  const int n = run.n;
  const Strided<const S> mu = run.problem().mu;
  S *stiffness, *lo, *hi;
  run.arena.carve(Carved<carved::contact_rows>{n}, stiffness, lo, hi);
  for (int i = 0; i < n; ++i) {
    stiffness[i] = map.diagonal[i] > run.d[i] * epsilon<S> ? map.diagonal[i] : run.d[i];
  }
  if (!mu.given()) {
    return {run.conditions.lo, run.conditions.hi, island.normal, stiffness, false};
  }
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

/// Sweeps settle a new contact, and move a point on from where an attempt has ended. They count as
/// one iteration, and leave z at the run's latest point. False if nothing more is to be done.
template <class S>
bool sweep_island(Run<S>& run, IslandMap<S>& map, const ContactRows<S>& rows, int count, S* z) {
  if (!run.begin_iteration((count + 1) * map.work + passes(12 * count, run.n), 0)) {
    return false;
  }
  copy(run.n, run.latest().z, z);
  map.sweep(rows, count, z);
  // Sweeps run away if M is far from symmetric.
  constexpr S runaway = 1000;
  if (!run.verify(z) || run.latest().violation.value > runaway * run.best().violation.value) {
    run.return_to_best();
  }
  copy(run.n, run.latest().z, z);
  return !run.over();
}

/// The first attempt trusts the guess and the tolerance. Each later one sweeps longer and starts
/// deeper, and every other one may travel further.
template <class S>
void sweep_and_follow(Run<S>& run, IslandMap<S>& map, const Island& island) {
  constexpr int attempts = 8;
  const typename Arena<S>::Scope scope(run.arena);
  const ContactRows<S> rows = describe_rows(run, map, island);
  S* z;
  run.arena.carve(Carved<carved::island_sweeps>{run.n}, z);
  if (run.warm() && !rows.cones) {
    run_load_shift(run, map, rows, z);
  }
  InteriorStart<S> start{1, 100};
  int sweeps = run.warm() ? 2 : 10;
  for (int k = 0; k < attempts && sweep_island(run, map, rows, sweeps, z); ++k) {
    run_friction_interior(run, map, rows, z, start);
    start = {start.depth * 3, k % 2 == 0 ? S(100) : S(1)};
    sweeps = 10 << k;
  }
}

template <class S>
class IslandSystem final : public LinearSystem<S> {
 public:
  IslandSystem(IslandMap<S>& map, Budget& budget) : map_(map), budget_(budget) {}
  [[nodiscard]] Work work(int /*rows*/) const override {
    return map_.factor_work + map_.solve_work;
  }
  bool factor(const S* shift) override {
    return budget_.spend(map_.factor_work) && map_.factor({shift, nullptr, false});
  }
  bool solve(S* x, S /*allowed*/) override {
    const bool paid = budget_.spend(map_.solve_work);
    if (paid) {
      map_.solve(x);
    }
    return paid;
  }

 private:
  IslandMap<S>& map_;
  Budget& budget_;
};

template <class S>
Result<S> solve_dense(const Call<S>& call) {
  return call.problem.mu.given()       ? DefaultMethod::solve<Form::Coulomb>(call)
         : call.problem.findex.given() ? DefaultMethod::solve<Form::FrictionIndex>(call)
                                       : DefaultMethod::solve<Form::Dense>(call);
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
  const Options<S> options{max(given.tolerance / 2, smallest<S>),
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
  const std::size_t bytes = workspace_bytes<S>(DefaultMethod::needs, data.shape(Form::Dense));
  const Result<S> result = solve_dense<S>({data, {z, n}, options, {workspace, bytes}, outputs});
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
  void operator()(Run<S>& run, typename Matrix::Map& map, const Island& island,
                  const Options<S>& options, bool can_factor) const {
    if (run.start()) {
      iterate(run, map, island, options, can_factor);
    }
  }

  static void iterate(Run<S>& run, typename Matrix::Map& map, const Island& island,
                      const Options<S>& options, bool can_factor) {
    if (!run.budget.spend(passes(8, run.n)) || (!run.warm() && !run.start_from_origin())) {
      return;
    }
    if (!can_factor) {
      run.budget.exhaust();
      return;
    }
    // Pgip sizes a cold start better, but needs systems that stay accurate without a proximal term.
    if (Matrix::has_entries && !island.has_friction()) {
      IslandSystem<S> system(map, run.budget);
      run_pgip(run, system);
      run.return_to_best();
    }
    sweep_and_follow(run, map, island);
    if (!run.over() && run.n <= most_dense_rows) {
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
