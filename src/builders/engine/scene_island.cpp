// Builds an island's problem from a scene, solves it, and writes the answer back.
#include "builders/engine/scene_island.hpp"

#include <type_traits>
#include <utility>

#include "abut/detail/sparse_call.hpp"
#include "linalg/sparse/tile_pattern.hpp"

namespace abut::detail {
namespace {

/// Bullet's bound on rolling friction grows with the normal impulse up to this.
constexpr double rolling_knee = 1;

/// An engine closes a gap in one step, but mends about a fifth of an overlap.
constexpr double gap_speedup = 5;

/// The impulses on an overlap that stays, against those that a lone row would need to mend it.
constexpr double pressing_stress = 20;

/// Of a row of G: its squared length, its product with u, and the sizes of that product's terms.
struct RowSums {
  double square = 0;
  double velocity = 0;
  double terms = 0;
};

/// G = J L, for a lower triangular L. A Size that is a constant unrolls the loops.
template <class Size>
ABUT_INLINE void weigh_row(Size size, const double* J, const double* L, const double* u,
                           double* __restrict G, RowSums& sums) {
  RowSums own;
  for (int j = 0; j < size; ++j) {
    double sum = 0;
    for (int i = 0; i < size; ++i) {
      sum = i < j ? sum : sum + J[i] * L[i * size + j];
    }
    G[j] = sum;
    own = {own.square + sum * sum, own.velocity + sum * u[j], own.terms + abs(sum * u[j])};
  }
  sums = {sums.square + own.square, sums.velocity + own.velocity, sums.terms + own.terms};
}

/// Replaces the body's inverse mass by L, and its velocity by u.
void factor_body(const SceneBody& body, double rounding) {
  const int n = body.size;
  double* L = body.inverse_mass;
  double* u = body.velocity;
  for (int i = 0; i < n; ++i) {
    double* row = L + i * n;
    for (int j = 0; j <= i; ++j) {
      const double* above = L + j * n;
      double sum = row[j];
      for (int k = 0; k < j; ++k) {
        sum -= row[k] * above[k];
      }
      if (j < i) {
        row[j] = above[j] == 0 ? 0 : sum / above[j];
        u[i] -= row[j] * u[j];
      } else {
        // What is left of a locked axis is rounding. Its velocity is like a kinematic body's.
        row[i] = sum <= 8 * rounding * abs(row[i]) ? 0 : std::sqrt(sum);
        u[i] = row[i] == 0 ? 0 : u[i] / row[i];
      }
    }
  }
}

}  // namespace

SceneIsland::SceneIsland(const SceneSize& size, Room& room) {
  for (double** array : {&z, &q, &spare, &compliance_, &diagonal_, &given_q_, &given_compliance_,
                         &lo_, &hi_, &target_, &turn_}) {
    *array = room.keep<double>(size.rows);
  }
  for (int** array : {&number_, &source_, &starts_, &split_, &normal_}) {
    *array = room.keep<int>(size.rows + 1);
  }
  const Work columns = size.freedoms + Work{size.bodies} * (tile_rows - 1);
  for (double** array : {&ones_, &u_, &change_}) {
    *array = room.keep<double>(columns);
  }
  counting_ = room.keep<int>(columns + 1);
  first_column_ = room.keep<int>(size.bodies);
  indices_ = room.keep<int>(size.entries);
  G_ = room.keep<double>(size.entries);
}

void SceneIsland::load_body(int number) {
  const SceneBody& body = scene_.bodies[number];
  if (body.size == 0) {
    return;
  }
  factor_body(body, rounding_);
  first_column_[number] = columns_;
  kinetic_ += body.kinetic_energy;
  mass_ += body.mass;
  lightest_ = min(lightest_, body.lightest);
  weight_ += static_cast<double>(body.size) * body.size * body.size;
  // Each body starts a new tile of the solver's factors.
  for (int j = 0; j < body.size || j % tile_rows != 0; ++j, ++columns_) {
    u_[columns_] = j < body.size ? body.velocity[j] : 0;
    energy_ += u_[columns_] * u_[columns_] / 2;
    ones_[columns_] = 1;
    counting_[columns_ + 1] = columns_ + 1;
  }
}

void SceneIsland::load(const Scene& scene, Strided<const int> rows, Strided<const int> bodies,
                       double rounding) {
  scene_ = scene;
  rounding_ = rounding;
  bodies_ = bodies;
  columns_ = n = starts_[0] = counting_[0] = 0;
  energy_ = kinetic_ = mass_ = weight_ = pace_ = 0;
  lightest_ = infinity<double>;
  for (int k = 0; k < bodies.size; ++k) {
    load_body(bodies[k]);
  }
  for (int k = 0; k < rows.size; ++k) {
    number_[rows[k]] = load_row(rows[k]) ? n++ : -1;
    scene.rows[rows[k]].z = 0;
  }
  ignore_noise();
  for (int i = 0; i < n; ++i) {
    if (source(i).kind == RowKind::Rolling) {
      fit_rolling(i);
    } else if (starts_cone(i)) {
      turn_cone(i);
    }
  }
}

/// As row n. False for a row that can have no impulse.
bool SceneIsland::load_row(int number) {
  const SceneRow& row = scene_.rows[number];
  if (row.diagonal == 0 || abs(row.diagonal) == infinity<double> ||
      (row.normal >= 0 && (number_[row.normal] < 0 || row.hi <= 0))) {
    return false;
  }
  const double* J = row.J;
  int end = starts_[n];
  RowSums sums;
  for (const int which : row.body) {
    if (which < 0) {
      break;
    }
    const SceneBody& body = scene_.bodies[which];
    const int size = body.size;
    const int column = first_column_[which];
    const auto weigh = [&](auto count) {
      weigh_row(count, J, body.inverse_mass, u_ + column, G_ + end, sums);
      int* indices = indices_ + end;
      for (int j = 0; j < count; ++j) {
        indices[j] = column + j;
      }
    };
    if (size == 6) {
      weigh(std::integral_constant<int, 6>{});
    } else {
      weigh(size);
    }
    J += size;
    end += size;
  }
  const auto [square, velocity, terms] = sums;
  // Along a locked axis only rounding is left of a row, and meeting it would fling the body.
  if (square <= 1e-9 * row.diagonal && row.compliance <= 0) {
    return false;
  }
  source_[n] = number;
  starts_[n + 1] = end;
  split_[n] = scene_.bodies[row.body[0]].size;
  compliance_[n] = max(row.compliance, 0.0);
  diagonal_[n] = square + compliance_[n];
  q[n] = row.q;
  z[n] = is_finite(row.z) ? row.z : 0;
  normal_[n] = row.normal < 0 ? -1 : number_[row.normal];
  lo_[n] = row.normal < 0 ? row.lo : -row.hi;
  hi_[n] = max(lo_[n], row.hi);
  // A spring may ask for an infinite velocity, to be held at a bound.
  const double bound = row.q < 0 ? hi_[n] : lo_[n];
  if (row.normal < 0 && abs(row.q) > 1e15 && is_finite(bound)) {
    lo_[n] = hi_[n] = bound;
    q[n] = 0;
  }
  // Redundant rows would disagree about the engine's rounding.
  q[n] = abs(velocity - q[n]) < 8 * rounding_ * terms ? velocity : q[n];
  target_[n] = velocity - q[n];
  const bool opens = lo_[n] == 0 && target_[n] < 0;
  const bool closes = hi_[n] == 0 && target_[n] > 0;
  if (row.kind != RowKind::Motor && !opens && !closes) {
    pace_ = max(pace_, abs(target_[n]));
  }
  weight_ += static_cast<double>(end - starts_[n]) * (end - starts_[n]);
  return true;
}

/// Mending overlaps that are only noise would wedge redundant contacts. So would mending some and
/// not the others, so the whole island is quiet or none of it is.
void SceneIsland::ignore_noise() {
  double noise = 0;
  double overlap = 0;
  double asked = smallest<double>;
  double stress = 0;
  for (int i = 0; i < n; ++i) {
    stress = max(stress, abs(diagonal_[i] * z[i]));
    const double own = source(i).noise;
    noise = max(noise, own);
    overlap = max(overlap, own > 0 ? target_[i] : 0);
    asked = max(asked, lo_[i] == 0 ? -q[i] : abs(q[i]));
  }
  const bool quiet = overlap <= noise;
  noise_ = quiet ? 0 : noise / asked;
  overlap_ = quiet ? 0 : overlap / asked;
  pressed_ = !quiet && stress > pressing_stress * asked;
  for (int i = 0; quiet && i < n; ++i) {
    if (source(i).noise > 0 && -target_[i] <= gap_speedup * noise) {
      q[i] += std::exchange(target_[i], 0);
    }
  }
}

bool SceneIsland::starts_cone(int i) const {
  return source(i).kind == RowKind::Cone && i + 1 < n && source_[i + 1] == source_[i] + 1;
}

/// Turns rows i and i + 1 so that the first lies along the way that the contact is about to slide.
/// Their box then resists that sliding as the cone would.
void SceneIsland::turn_cone(int i) {
  const double speed = hypot(q[i], q[i + 1]);
  const double c = turn_[i] = speed > 0 ? q[i] / speed : 1;
  const double s = turn_[i + 1] = speed > 0 ? q[i + 1] / speed : 0;
  const auto turn = [&](double& first, double& second) {
    const double along = c * first + s * second;
    second = c * second - s * first;
    first = along;
  };
  for (double* pair : {z + i, q + i, target_ + i}) {
    turn(pair[0], pair[1]);
  }
  const int entries = starts_[i + 1] - starts_[i];
  diagonal_[i] = compliance_[i];
  diagonal_[i + 1] = compliance_[i + 1];
  for (double* G = G_ + starts_[i]; G < G_ + starts_[i + 1]; ++G) {
    turn(G[0], G[entries]);
    diagonal_[i] += G[0] * G[0];
    diagonal_[i + 1] += G[entries] * G[entries];
  }
}

/// Takes the side of the knee that z is on.
void SceneIsland::fit_rolling(int i) {
  const int normal = number_[source(i).normal];
  normal_[i] = z[normal] > rolling_knee ? -1 : normal;
}

bool SceneIsland::refit_rolling() {
  constexpr double slack = 1.01;
  bool changed = false;
  for (int i = 0; i < n; ++i) {
    if (source(i).kind == RowKind::Rolling) {
      const double old_limit = hi_[i] * (normal_[i] < 0 ? rolling_knee : z[normal_[i]]);
      fit_rolling(i);
      const double limit = hi_[i] * (normal_[i] < 0 ? rolling_knee : z[normal_[i]]);
      changed = changed || (old_limit > slack * limit && abs(z[i]) > slack * limit);
    }
  }
  return changed;
}

Result<double> SceneIsland::solve(const double* offset, double give, const Options<double>& options,
                                  SceneWorkspace& workspace, std::size_t& bytes) {
  for (int i = 0; i < n; ++i) {
    given_compliance_[i] = compliance_[i] + give * diagonal_[i];
    given_q_[i] = offset[i] - give * diagonal_[i] * z[i];
  }
  SparseMatrixData<double> matrix;
  matrix.M = {G_, starts_, indices_, nullptr, n, columns_, true};
  matrix.mass = {ones_, counting_, counting_, nullptr, columns_, columns_, true};
  matrix.compliance = {given_compliance_, n};
  matrix.delassus = true;
  ProblemData<double> problem;
  problem.n = n;
  problem.q = {given_q_, n};
  problem.lo = {lo_, n};
  problem.hi = {hi_, n};
  problem.findex = {normal_, n};
  for (;;) {
    SparseOutputs outputs;
    const SparseResult<double> result =
        solve_sparse<double>({matrix, problem, {z, n}, options, workspace.bytes, outputs});
    const bool too_small = result.fault == Fault::WorkspaceTooSmall;
    if (!too_small || workspace.grow == nullptr || outputs.next_bytes <= workspace.bytes.bytes) {
      bytes = max(bytes, result.required_bytes);
      return result;
    }
    workspace.bytes = workspace.grow(workspace.owner, outputs.next_bytes);
  }
}

void SceneIsland::store(double still) {
  const double* impulses = tried_;
  for (int i = 0; i < n; ++i) {
    SceneRow& row = scene_.rows[source_[i]];
    row.z = impulses[i];
    // Bullet breaks a joint whose impulse is exactly at its bound.
    if (row.normal < 0 && row.z != 0) {
      const double bound = row.z > 0 ? hi_[i] : lo_[i];
      row.z = abs(bound - row.z) <= 1e-6 * abs(row.z) ? bound : row.z;
    }
  }
  for (int i = 0; i + 1 < n; ++i) {
    if (starts_cone(i)) {
      scene_.rows[source_[i]].z = turn_[i] * impulses[i] - turn_[i + 1] * impulses[i + 1];
      scene_.rows[source_[i + 1]].z = turn_[i] * impulses[i + 1] + turn_[i + 1] * impulses[i];
    }
  }
  for (int k = 0; k < bodies_.size; ++k) {
    store_body(bodies_[k], noise_ == 0 ? still : 0);
  }
}

/// A resting body that crept, however slowly, would get other contact points from the engine in
/// each step. Some of those sets do not support it.
void SceneIsland::store_body(int number, double still) {
  const SceneBody& body = scene_.bodies[number];
  if (body.size == 0) {
    return;
  }
  double* change = change_ + first_column_[number];
  const double* u = u_ + first_column_[number];
  double before = 0;
  double after = 0;
  for (int i = 0; i < body.size; ++i) {
    before += u[i] * u[i];
    after += (u[i] + change[i]) * (u[i] + change[i]);
  }
  for (int i = 0; i < body.size; ++i) {
    change[i] = after < still * still * before ? -u[i] : change[i];
    double sum = 0;
    for (int j = 0; j <= i; ++j) {
      sum += body.inverse_mass[i * body.size + j] * change[j];
    }
    body.velocity[i] = sum;
  }
}

bool SceneIsland::slow_joints(double share) {
  bool any = false;
  for (int i = 0; i < n; ++i) {
    const SceneRow& row = source(i);
    // A soft row's target holds a load, and a row on one body may follow a kinematic one.
    if (row.kind == RowKind::Passive && row.normal < 0 && lo_[i] < 0 && hi_[i] > 0 &&
        row.body[1] >= 0 && compliance_[i] == 0) {
      q[i] += (1 - share) * target_[i];
      target_[i] *= share;
      any = true;
    }
  }
  return any;
}

void SceneIsland::offsets_at_rest(double* offset) const {
  for (int i = 0; i < n; ++i) {
    const bool gap = (lo_[i] == 0 && target_[i] < 0) || (hi_[i] == 0 && target_[i] > 0);
    const bool keeps = gap || source(i).kind == RowKind::Motor || source(i).normal >= 0;
    offset[i] = keeps ? q[i] : q[i] + target_[i];
  }
}

}  // namespace abut::detail
