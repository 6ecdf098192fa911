// Every solve is proximal: a row yields by a small part of its diagonal times the change in its
// impulse. A steady load, which the last step's impulses carry already, therefore never sags.
#include "builders/engine/island_impulses.hpp"

#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

/// An island's budget: about 150 factorizations of a wall of its size, and a floor that lets a
/// small island pivot.
constexpr double work_per_weight = 1000;
constexpr double least_island_work = 3e6;
/// Of that, for the first attempt.
constexpr double first_share = 0.4;

/// Redundant contacts leave the impulses undecided, and this much give decides them.
constexpr double least_give = 1e-9;
/// The tolerance and the give where all is in motion, and errors are lost in the next impact.
constexpr double moving_accuracy = 1e-4;
/// Give times the mass ratio is the part of a sudden load that an island fails to carry.
constexpr double most_sag = 0.1;
/// Up to this many rows an exact answer is cheap even in motion.
constexpr int small_island = 96;
/// An unfinished answer is used up to this many times the tolerance.
constexpr double near_miss = 30;
/// Where rows contradict each other. It caps their impulses near 100 times those of a lone row.
constexpr double contradiction_give = 1e-2;

class IslandImpulses {
 public:
  IslandImpulses(SceneIsland& island, const SceneSettings& settings, SceneWorkspace& workspace,
                 SceneReport& report)
      : island_(island), settings_(settings), workspace_(workspace), report_(report) {
    const double allowed =
        settings.effort * (work_per_weight * island.weight() + least_island_work);
    work_left_ = settings.options.max_work;
    if (!(allowed >= static_cast<double>(work_left_))) {
      work_left_ = allowed > 0 ? static_cast<Work>(allowed) : 0;
    }
  }

  const double* choose() {
    EngineCounts& counts = report_.counts;
    counts.most_rows = max(counts.most_rows, island_.n);
    const double sag = most_sag / island_.mass_ratio();
    const Accuracy exact{settings_.options.tolerance,
                         min(max(least_give, 16 * settings_.rounding), sag / 2)};
    const double pace = island_.n > small_island ? std::sqrt(island_.motion()) : 0;
    const Accuracy first{max(exact.tolerance, pace * moving_accuracy),
                         max(exact.give, pace * min(moving_accuracy, sag))};
    const Accuracy last{max(exact.tolerance, moving_accuracy),
                        max(10 * first.give, min(sag, 10 * moving_accuracy))};

    bool close = solve(island_.q, first, first_share);
    for (int refit = 0; refit < 2 && close && island_.refit_rolling(); ++refit) {
      close = solve(island_.q, first, 1);
    }
    const Result<double> result = report_.last;
    bool solved = result.status == Status::Solved && first.tolerance == exact.tolerance &&
                  first.give == exact.give;
    if (!close && result.status != Status::InvalidInput) {
      close = (1000 * first.give < last.give &&
               solve(island_.q, {first.tolerance, 100 * first.give}, 0.5)) ||
              solve(island_.q, last, 1);
    }
    if (close && pumps() && island_.slow_joints(0.25)) {
      solved = false;
      close = solve(island_.q, first, 1);
    }
    if (close && !island_.effect(island_.z).explodes) {
      ++(solved ? counts.solved : counts.approximate);
      return island_.z;
    }
    if (close && give_way(first)) {
      ++counts.approximate;
      ++counts.gave_way;
      return island_.z;
    }
    const bool invalid =
        result.status == Status::InvalidInput && result.fault != Fault::BudgetTooSmall;
    ++(result.fault == Fault::WorkspaceTooSmall ? counts.above_capacity
       : invalid                                ? counts.invalid
                                                : counts.failed);
    return best_of_sweeps();
  }

 private:
  struct Accuracy {
    double tolerance;
    double give;
  };

  /// From the island's z and about it, with this share of the work that is left.
  bool solve(const double* q, Accuracy accuracy, double share) {
    Options<double> options = settings_.options;
    options.tolerance = accuracy.tolerance;
    options.max_work =
        share < 1 ? static_cast<Work>(share * static_cast<double>(work_left_)) : work_left_;
    report_.last = island_.solve(q, accuracy.give, options, workspace_, report_.solver_bytes);
    work_left_ -= report_.last.work;
    return report_.last.residual < near_miss * accuracy.tolerance;
  }

  /// A taut chain that mends all its drift in each step whips itself faster and faster.
  bool pumps() {
    if (island_.motion() < 0.5) {
      return false;
    }
    const Effect effect = island_.effect(island_.z);
    return effect.energy > 1.01 * island_.energy() + effect.motors;
  }

  /// Finds the impulses that carry the loads, and lets the rows yield about those.
  bool give_way(Accuracy accuracy) {
    fill(island_.n, 0.0, island_.z);
    island_.offsets_at_rest(island_.spare);
    return solve(island_.spare, accuracy, 1) &&
           solve(island_.q, {accuracy.tolerance, contradiction_give}, 1) &&
           !island_.effect(island_.z).explodes;
  }

  /// The unfinished answer, only if it is clearly better than the engine's sweeps.
  const double* best_of_sweeps() {
    double* swept = island_.spare;
    island_.sweep_as_engine(settings_.sweeps, swept);
    const Effect engine = island_.effect(swept);
    island_.sweep(5, island_.z);
    const Effect own = island_.effect(island_.z);
    if (own.error <= engine.error / 10 && own.gain <= 0 && !own.explodes &&
        own.energy <= max(engine.energy, island_.energy())) {
      return island_.z;
    }
    if (engine.gain > 0) {
      island_.remove_gain(swept);
    }
    return swept;
  }

  SceneIsland& island_;
  const SceneSettings& settings_;
  SceneWorkspace& workspace_;
  SceneReport& report_;
  Work work_left_;
};

}  // namespace

const double* choose_impulses(SceneIsland& island, const SceneSettings& settings,
                              SceneWorkspace& workspace, SceneReport& report) {
  return IslandImpulses(island, settings, workspace, report).choose();
}

}  // namespace abut::detail
