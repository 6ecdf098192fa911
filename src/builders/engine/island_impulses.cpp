// Where a solve gives, a row yields by a small part of its diagonal times the change in its
// impulse. A steady load, which the last step's impulses carry already, therefore never sags.
#include "builders/engine/island_impulses.hpp"

#include "core/checks.hpp"
#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

/// An island's budget: about 150 factorizations of a wall of its size, and a floor that lets a
/// small island pivot.
constexpr double work_per_weight = 1000;
constexpr double least_island_work = 3e6;
/// Of that, for the first attempt.
constexpr double first_share = 0.4;

/// The tolerance and the give where all is in motion, and errors are lost in the next impact.
constexpr double moving_accuracy = 1e-3;
/// From this share of kinetic energy on, an island counts as all in motion.
constexpr double full_motion = 0.25;
/// The error in an island that is coming to rest, as a part of the speed that it still has.
constexpr double settling_accuracy = 1e-2;
/// Meeting redundant rows more closely than this many times their noise wedges them.
constexpr double noise_margin = 3;
/// The give and the tolerance of the second and the last attempt, at the least.
constexpr double second_give = 1e-7;
constexpr double last_tolerance = 1e-4;
/// Without it, finding out that pressed rows contradict each other takes the whole budget.
constexpr double pressed_give = 1e-6;
/// Give times the mass ratio is the part of a sudden load that an island fails to carry.
constexpr double most_sag = 0.1;
/// Up to this many rows an exact answer is cheap even in motion.
constexpr int small_island = 96;
/// An unfinished answer is used up to this many times the tolerance, and never beyond the second.
constexpr double near_miss = 30;
constexpr double worst_miss = 1e-2;
/// A body stops dead if this many tolerances of its speed are left, and no more than the second.
constexpr double still_tolerances = 10;
constexpr double most_still = 1e-4;
/// Joints that would add energy mend only this share of their drift.
constexpr double slow_mending = 0.25;
/// Where rows contradict each other. It caps their impulses near 100 times those of a lone row.
constexpr double contradiction_give = 1e-2;

bool has_tolerance(const SceneSettings& settings) {
  return check_options(settings.options, 0) != Fault::BadTolerance;
}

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

  /// Ends with the impulses that it chooses as the last that the island has tried.
  void choose() {
    EngineCounts& counts = report_.counts;
    counts.most_rows = max(counts.most_rows, island_.n);
    const Accuracy first = first_accuracy();
    bool close = solve(island_.q, first, first_share);
    for (int refit = 0; refit < 2 && close && island_.refit_rolling(); ++refit) {
      close = solve(island_.q, first, 1);
    }
    const Result<double> result = report_.last;
    bool exact = close && result.status == Status::Solved && first.give == 0 &&
                 result.residual <= settings_.options.tolerance;
    close = close || (result.status != Status::InvalidInput && solve_more_loosely(first));

    Effect effect = close ? island_.try_out(island_.z) : Effect{};
    if (close && pumps(effect) && island_.slow_joints(slow_mending)) {
      exact = false;
      close = solve(island_.q, first, 1);
      effect = island_.try_out(island_.z);
    }
    close = close && (report_.last.status == Status::Solved || !sweeps_beat(effect));
    if (close && !effect.explodes) {
      ++(exact ? counts.solved : counts.approximate);
    } else if (close && give_way(first)) {
      ++counts.approximate;
      ++counts.gave_way;
    } else {
      const bool invalid =
          result.status == Status::InvalidInput && result.fault != Fault::BudgetTooSmall;
      ++(result.fault == Fault::WorkspaceTooSmall ? counts.above_capacity
         : invalid                                ? counts.invalid
                                                  : counts.failed);
      fall_back_on_sweeps();
    }
  }

 private:
  struct Accuracy {
    double tolerance;
    double give;
  };

  /// Exact at rest. The give goes with the square of the speed, or a sag would feed itself.
  [[nodiscard]] Accuracy first_accuracy() const {
    if (!has_tolerance(settings_)) {
      return {settings_.options.tolerance, 0};  // For the solver to refuse.
    }
    const bool large = island_.n > small_island;
    const double motion = large ? island_.motion() : 0;
    const double moving = moving_accuracy / max(settings_.effort, 1.0);
    // The depths of redundant contacts on curved shapes disagree by about as much as they are deep.
    const double settling =
        max(settling_accuracy * std::sqrt(motion), large ? island_.overlap() : 0);
    const double slack =
        max(min(settling, moving), min(noise_margin * island_.noise(), worst_miss / 2));
    // Even the least give would make the answer count as approximate.
    const double give = slack > settings_.options.tolerance
                            ? min(motion / full_motion, 1.0) * min(moving, sag())
                            : 0;
    return {max(settings_.options.tolerance, slack),
            max(give, island_.pressed() ? min(pressed_give, sag()) : 0)};
  }

  [[nodiscard]] double sag() const { return most_sag / island_.mass_ratio(); }

  bool solve_more_loosely(Accuracy first) {
    const Accuracy second{first.tolerance, max(100 * first.give, second_give)};
    const Accuracy last{max(first.tolerance, last_tolerance),
                        max(10 * first.give, min(sag(), moving_accuracy))};
    return (10 * second.give < last.give && solve(island_.q, second, 0.5)) ||
           solve(island_.q, last, 1);
  }

  /// From the island's z and about it, with this share of the work that is left.
  bool solve(const double* q, Accuracy accuracy, double share) {
    Options<double> options = settings_.options;
    options.tolerance = accuracy.tolerance;
    options.max_work =
        share < 1 ? static_cast<Work>(share * static_cast<double>(work_left_)) : work_left_;
    report_.last = island_.solve(q, accuracy.give, options, workspace_, report_.solver_bytes);
    work_left_ -= report_.last.work;
    return report_.last.status == Status::Solved ||
           report_.last.residual < min(near_miss * accuracy.tolerance, worst_miss);
  }

  /// A taut chain that mends all its drift in each step whips itself faster and faster.
  [[nodiscard]] bool pumps(const Effect& effect) const {
    return island_.motion() > 0.5 && effect.energy > 1.01 * island_.energy() + effect.motors;
  }

  /// In both measures: under a heavy load sweeps err little in each row, but let it fall.
  bool sweeps_beat(const Effect& own) {
    island_.sweep_as_engine(settings_.sweeps, island_.spare);
    const Effect engine = island_.try_out(island_.spare);
    island_.try_out(island_.z);
    return engine.error < own.error && engine.energy < own.energy;
  }

  /// Finds the impulses that carry the loads, and lets the rows yield about those.
  bool give_way(Accuracy accuracy) {
    fill(island_.n, 0.0, island_.z);
    island_.offsets_at_rest(island_.spare);
    return solve(island_.spare, accuracy, 1) &&
           solve(island_.q, {accuracy.tolerance, contradiction_give}, 1) &&
           !island_.try_out(island_.z).explodes;
  }

  /// The unfinished answer, only if it is clearly better than the engine's sweeps.
  void fall_back_on_sweeps() {
    double* swept = island_.spare;
    island_.sweep_as_engine(settings_.sweeps, swept);
    const Effect engine = island_.try_out(swept);
    island_.sweep(5, island_.z);
    const Effect own = island_.try_out(island_.z);
    if (own.error <= engine.error / 10 && own.gain <= 0 && !own.explodes &&
        own.energy <= max(engine.energy, island_.energy())) {
      return;
    }
    if (engine.gain > 0) {
      island_.remove_gain(swept);
    }
    island_.try_out(swept);
  }

  SceneIsland& island_;
  const SceneSettings& settings_;
  SceneWorkspace& workspace_;
  SceneReport& report_;
  Work work_left_;
};

}  // namespace

void apply_impulses(SceneIsland& island, const SceneSettings& settings, SceneWorkspace& workspace,
                    SceneReport& report) {
  if (island.n == 0) {
    island.try_out(island.z);
  } else {
    IslandImpulses(island, settings, workspace, report).choose();
  }
  const double tolerance = has_tolerance(settings) ? settings.options.tolerance : 0;
  island.store(min(still_tolerances * tolerance, most_still));
}

}  // namespace abut::detail
