// Lemke, "Bimatrix equilibrium points and mathematical programming", and the start of Lemke and
// Howson. tableau.hpp says how bounds and a warm start fit in.
#include "methods/pivoting/lemke.hpp"

#include "core/path.hpp"
#include "linalg/vector.hpp"
#include "methods/pivoting/tableau.hpp"

namespace abut::detail {
namespace {

/// Paths from one start and its end points. Each wins back about the digits that one loses.
constexpr int most_paths = 4;

template <class S>
bool pivot(Run<S>& run, Tableau<S>& tableau, int row) {
  if (!run.begin_iteration(tableau.pivot_work(), 0)) {
    return false;
  }
  tableau.pivot(row);
  if (run.observed()) {
    run.show(tableau.point());
  }
  return true;
}

/// Pivots until t is down to `enough`, the `goal` row blocks, a ray is met or a basis returns.
/// Verifies the end point.
template <class S>
void follow_pivots(Run<S>& run, Tableau<S>& tableau, S enough, int goal) {
  // Rounding can defeat the lexicographic rule, so Brent's method watches for a cycle.
  std::uint32_t remembered = tableau.signature();
  int remembered_row = absent;
  bool ray = false;
  for (unsigned count = 1; tableau.artificial() > enough; ++count) {
    const int row = tableau.find_blocking_row();
    ray = row == absent;
    if (ray || !pivot(run, tableau, row) || row == run.n || row == goal ||
        (tableau.signature() == remembered && row == remembered_row)) {
      break;
    }
    if ((count & (count - 1)) == 0) {
      remembered = tableau.signature();
      remembered_row = row;
    }
  }
  run.verify(tableau.point());
  if (ray) {
    run.verify_certificate(tableau.ray());
  }
}

/// Sets up the basis of the run's latest point, or the one in which only unbounded rows are basic.
template <class S>
bool set_up_basis(Run<S>& run, Tableau<S>& tableau, bool from_point) {
  const S* lo = run.conditions.lo;
  const S* hi = run.conditions.hi;
  const auto& from = run.latest();
  const auto target = [&](int i) { return from.z[i] - from.w[i] / run.d[i]; };
  const auto basic = [&](int i) {
    return from_point ? lo[i] < target(i) && target(i) < hi[i]
                      : lo[i] == -infinity<S> && hi[i] == infinity<S>;
  };
  if (!run.budget.spend(2 * tableau.pivot_work())) {
    return false;
  }
  tableau.anchor_at_latest();
  int count = 0;
  for (int i = 0; i < run.n; ++i) {
    count += basic(i) ? 1 : 0;
  }
  if ((from_point || count > 0) &&
      !run.begin_iteration((count + 1) * passes(run.n + 16, run.n + 4), 0)) {
    return false;
  }
  for (int i = 0; i < run.n; ++i) {
    if (basic(i)) {
      tableau.make_basic(i);
    } else if (from_point) {
      tableau.anchor(i, target(i) <= lo[i] ? lo[i] : target(i) >= hi[i] ? hi[i] : from.z[i]);
    }
  }
  if (run.observed()) {
    run.show(tableau.point());
  }
  return true;
}

/// Follows a path, then recovers from drift by starting again, from fresh data, where it ended.
template <class S>
void solve_from_latest(Run<S>& run, Tableau<S>& tableau, bool from_point) {
  // Redundant rows agree only to rounding, and taking t on to 0 would cost a pivot for each.
  const S within_tolerance = run.allowed() / max_abs(run.n, run.d) / 2;
  S previous = infinity<S>;
  for (int path = 0; path < most_paths && set_up_basis(run, tableau, from_point || path > 0);
       ++path) {
    tableau.raise_artificial();
    follow_pivots(run, tableau, path == 0 ? within_tolerance : 0, absent);
    const S violation = run.latest().violation.value;
    if (run.over() || !(violation < previous)) {
      return;
    }
    previous = violation;
  }
}

/// Whether M and q have the signs of a game, as far as the start relies on them.
template <class S>
bool is_game(const Run<S>& run, int label) {
  const Columns<S>& M = run.map.M;
  for (int i = 0; i < run.n; ++i) {
    if (!(run.map.q[i] < 0) || run.conditions.lo[i] != 0 || run.conditions.hi[i] != infinity<S>) {
      return false;
    }
    for (int j = 0; j < run.n; ++j) {
      const bool same_player = (M(i, label) == 0) == (M(j, label) == 0);
      if (same_player ? M(i, j) != 0 : !(M(i, j) > 0)) {
        return false;
      }
    }
  }
  return true;
}

/// A value of z_j at which every w that it raises is positive.
template <class S>
S covering_value(const Run<S>& run, int j) {
  S most = 0;
  for (int i = 0; i < run.n; ++i) {
    most = run.map.M(i, j) > 0 ? max(most, -run.map.q[i] / run.map.M(i, j)) : most;
  }
  return 2 * most;
}

template <class S>
void run_lemke_howson(Run<S>& run, int label) {
  Tableau<S> tableau(run, 0);
  if (!run.budget.spend(4 * tableau.pivot_work())) {
    return;
  }
  if (!is_game(run, label)) {
    run.refuse({Fault::UnsupportedProblem});
    return;
  }
  if (!run.start_from_origin()) {
    return;
  }
  // The dropped strategy comes down from infinity until the other player has a best reply, and
  // then that reply comes down in the same way.
  tableau.anchor_at_latest();
  tableau.drop_label(label);
  tableau.overshoot(covering_value(run, label));
  const int reply = tableau.find_blocking_row();
  if (reply == absent || reply == run.n || !pivot(run, tableau, reply)) {
    return;
  }
  tableau.overshoot(covering_value(run, reply));
  follow_pivots(run, tableau, -infinity<S>, label);
}

}  // namespace

template <class S>
ABUT_OWN_FRAME void run_lemke(Run<S>& run) {
  const typename Arena<S>::Scope scope(run.arena);
  static_assert(objects_fit<Tableau<S>>(method_object_bytes));
  auto&& tableau = run.arena.template make<Tableau<S>>(run, S(1));
  if (run.warm()) {
    solve_from_latest(run, tableau, true);
  }
  // Lemke's guarantees for a matrix that is not monotone hold only for his own start.
  if (!run.over() && run.start_from_origin()) {
    solve_from_latest(run, tableau, false);
  }
}

template <Form F, class S>
Result<S> LemkeMethod::solve(const Call<S>& call) {
  return follow_path<F>(call, needs, run_lemke<S>);
}

template <Form F, class S>
Result<S> LemkeMethod::solve(const Call<S>& call, const LemkeHowson& start) {
  const int label = start.dropped_label;
  const bool known = label >= 0 && label < max(call.problem.n, 1);
  return follow_path<F>(call, needs, [label](Run<S>& run) { run_lemke_howson(run, label); },
                        {known ? Fault::None : Fault::BadSetting});
}

template void run_lemke(Run<float>&);
template void run_lemke(Run<double>&);
ABUT_ENTRY(LemkeMethod, Dense);
ABUT_ENTRY_WITH(LemkeMethod, Dense, const LemkeHowson&, const LemkeHowson&);

}  // namespace abut::detail
