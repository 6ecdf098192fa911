// Goldfarb and Idnani's dual active-set method, in the variables in which H is the identity.
#pragma once

#include "builders/program/program_run.hpp"
#include "builders/program/working_set.hpp"

namespace abut::detail {

/// One round solves for the step from a centre: x = centre + K'u, where u is the shortest move
/// that meets the limits. The centre is 0, or a point that the run has evaluated. So a further
/// round refines the one before, and is a proximal step where H is singular.
template <class S>
class DualActiveSet {
 public:
  DualActiveSet(ProgramRun<S>& run, Arena<S>& arena, bool prepared)
      : below(arena.take(run.rows)),
        above(arena.take(run.rows)),
        run_(run),
        centre_(arena.take(run.first)),
        u_(arena.take(run.first)),
        set(run, arena, prepared) {}

  /// From the run's z, with the equalities held.
  void iterate();

  S* below;  ///< Where each row's value may be. Between uses of the method, these are spare.
  S* above;

 private:
  /// Sets the range of the multiplier of a row that is held at its upper (1) or lower (-1) limit.
  ABUT_INLINE void aim(Member<S>& member, int side) const {
    const S penalty = run_.penalty(member.row);
    const bool equality = run_.lo[member.row] == run_.hi[member.row];
    member.least = side < 0 || equality ? -penalty : 0;
    member.most = side > 0 || equality ? penalty : 0;
  }

  // The rounds, in dual_rounds.cpp.
  bool guess_is_stale();
  void hold(int row, int side);
  bool hold_guess();
  void centre_on_zero();
  bool flatten(S* d);
  bool extrapolate();
  void stiffen_for(S size);

  // One round, in dual_active_set.cpp.
  bool solve_round();
  void take_centre();
  void leave(const Member<S>& member, S multiplier);
  bool settle();
  void find_x();
  bool is_rounding(S violation);
  bool polish();
  void publish();
  S scan();
  [[nodiscard]] Work scan_work() const { return run_.product_work() + run_.triangle_work(); }
  bool enter_violated();
  bool enter(S side, S violation);
  bool contradict(S side, S violation, S rounding);
  void tolerate(S side, S violation);

  ProgramRun<S>& run_;
  S* centre_;
  S* u_;
  S stiffness_ = 1;  ///< The weight of a linear program's proximal term.
  S blur_ = 0;       ///< The rounding in u.
  S threshold_ = 0;  ///< A row that is violated by less, over its norm, holds.
  int changes_left_ = 0;
  bool scanned_ = false;  ///< The first round has had its first scan.
  bool centred_ = false;  ///< The centre is not 0.
  bool shared_ = false;   ///< Members are off their limits on purpose, to share a violation.

 public:
  WorkingSet<S> set;
};

}  // namespace abut::detail
