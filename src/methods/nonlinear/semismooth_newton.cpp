// de André and Silva, "Exact penalties for variational inequalities with applications to nonlinear
// complementarity problems": LMAD with the modified alternative direction.
#include "core/path.hpp"
#include "methods/nonlinear/exact_penalty.hpp"

namespace abut::detail {
namespace {

/// The method creeps for a while on singular contact problems, and then converges.
constexpr int newton_patience = 50;

/// Of a line search: the last step is 1e-8 of the first.
constexpr int line_search_trials = 30;

/// The paper's constants suit its problems in their own units, which this leaves nearly alone.
constexpr int leeway = 16;

template <class S>
class SemismoothIteration {
 public:
  SemismoothIteration(Run<S>& run, NewtonDirection wanted, int multipliers)
      : problem_(run, leeway),
        lmad_(problem_),
        penalty_(problem_),
        wanted_(wanted),
        multipliers_(multipliers) {}

  void iterate() {
    while (progress_.note(problem_.violation()) < newton_patience && lmad_.begin_iteration() &&
           step()) {
    }
  }

 private:
  bool step() {
    const bool estimates = multipliers_ > 0 && wanted_ == NewtonDirection::ExactPenalty;
    // The angle test does not carry over to W_c in x alone, so its step must halve the merit.
    if (estimates && penalty_.find_direction(multipliers_, lmad_) && lmad_.take_full_step()) {
      return true;
    }
    const Reformulation<S>& Phi = lmad_.fischer_burmeister;
    const Reformulation<S>& G = !estimates && alternative_serves() ? lmad_.alternative : Phi;
    // The bounds can bend Newton's direction uphill, but neither of the others.
    return (lmad_.find_direction(G) && lmad_.search_along_direction(line_search_trials)) ||
           (lmad_.find_damped_direction(Phi) && lmad_.search_along_direction(line_search_trials)) ||
           lmad_.search_along_gradient(line_search_trials);
  }

  /// The modified alternative direction. A slow iteration is followed by Phi's direction as well,
  /// since only that sees a distant bound along which a singular problem must slide.
  ABUT_OWN_FRAME bool alternative_serves() {
    if (wanted_ == NewtonDirection::FischerBurmeister || progress_.idle() > 0) {
      return false;
    }
    if (wanted_ == NewtonDirection::Min) {
      problem_.reformulate_by_min(lmad_.alternative);
      return lmad_.promising();
    }
    return penalty_.reformulate(lmad_.alternative) && lmad_.promising();
  }

  PerturbedProblem<S> problem_;
  Lmad<S> lmad_;
  ExactPenalty<S> penalty_;
  Progress<S> progress_;
  const NewtonDirection wanted_;
  const int multipliers_;
};

}  // namespace

template <Form F, class S>
Result<S> SemismoothNewtonMethod::solve(const Call<S>& call, NewtonDirection direction) {
  const bool known = direction == NewtonDirection::ExactPenalty ||
                     direction == NewtonDirection::Min ||
                     direction == NewtonDirection::FischerBurmeister;
  const int multipliers = F == Form::Nonlinear ? call.problem.callbacks->multipliers : 0;
  return follow_path<F>(
      call, needs,
      [&](Run<S>& run) {
        static_assert(objects_fit<SemismoothIteration<S>>(needs.object_bytes));
        run.arena.template make<SemismoothIteration<S>>(run, direction, multipliers).iterate();
      },
      {known ? Fault::None : Fault::BadSetting});
}

ABUT_ENTRY_WITH(SemismoothNewtonMethod, Dense, NewtonDirection, NewtonDirection);
ABUT_ENTRY_WITH(SemismoothNewtonMethod, Nonlinear, NewtonDirection, NewtonDirection);

}  // namespace abut::detail
