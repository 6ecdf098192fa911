// The default for a nonlinear problem: the semismooth Newton method with the direction of the min
// function, whose systems are the smallest, and proximal perturbation where that stalls.
#include "core/path.hpp"
#include "methods/default.hpp"
#include "methods/nonlinear/lmad.hpp"
#include "methods/nonlinear/proximal_perturbation.hpp"

namespace abut::detail {
namespace {

/// LMAD without its slow safeguards, whose work the perturbation does better.
template <class S>
class ImpatientNewton {
 public:
  static constexpr int patience = 4;

  explicit ImpatientNewton(PerturbedProblem<S>& problem) : problem_(problem), lmad_(problem) {}

  [[nodiscard]] S merit(const typename PerturbedProblem<S>::Point& at) const {
    return lmad_.merit(at);
  }

  bool step() {
    if (!lmad_.begin_iteration()) {
      return false;
    }
    problem_.reformulate_by_min(lmad_.alternative);
    if (lmad_.find_direction(lmad_.alternative) && lmad_.take_full_step()) {
      return true;
    }
    // A step that must be cut further than this would hardly lower the merit.
    const int trials = problem_.perturbed() ? 4 : 8;
    return lmad_.find_direction(lmad_.fischer_burmeister) && lmad_.search_along_direction(trials);
  }

 private:
  PerturbedProblem<S>& problem_;
  Lmad<S> lmad_;
};

}  // namespace

template <class S>
Result<S> solve_nonlinear(const Call<S>& call) {
  return follow_path<Form::Nonlinear>(call, DefaultMethod::needs, [](Run<S>& run) {
    static_assert(objects_fit<ImpatientNewton<S>>(method_object_bytes));
    PerturbedProblem<S> problem(run, 1);
    auto&& method = run.arena.template make<ImpatientNewton<S>>(problem);
    perturb_proximally(problem, method);
  });
}

template Result<float> solve_nonlinear(const Call<float>&);
template Result<double> solve_nonlinear(const Call<double>&);

}  // namespace abut::detail
