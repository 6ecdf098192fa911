// Billups and Ferris, "QPCOMP: A Quadratic Programming Based Solver for Mixed Complementarity
// Problems": the modified NE/SQP algorithm of section 3.2, inside proximal perturbation.
#include "core/path.hpp"
#include "linalg/vector.hpp"
#include "methods/default.hpp"
#include "methods/nonlinear/proximal_perturbation.hpp"
#include "problem/linear_system.hpp"

namespace abut::detail {
namespace {

// Section 5's values.
template <class S>
constexpr S least_promise = static_cast<S>(0.01);  // gamma
template <class S>
constexpr S armijo_slope = 0.5;
template <class S>
constexpr S backtracking = 0.5;
constexpr int trials = 10;

/// Of the squared step over the merit. The paper's 1e4 would refuse the steps that masses of
/// 1 : 10,000 call for.
template <class S>
constexpr S longest_step = 1 / epsilon<S>;

/// A subproblem that takes more is so ill-conditioned that a perturbation is the cheaper way out.
constexpr int subproblem_iterations = 100;

template <class S>
class NeSqp {
 public:
  static constexpr int patience = 10;

  explicit NeSqp(PerturbedProblem<S>& problem)
      : problem_(problem),
        run_(problem.run),
        n_(problem.n),
        H_(run_.arena, n_),
        normal_(run_.arena.take(std::ptrdiff_t{n_} * n_)) {
    run_.arena.carve(Carved<carved::subproblem>{n_}, d_, q_);
    call_.z = {d_, n_};
  }

  /// theta, of equation (3).
  [[nodiscard]] S merit(const typename PerturbedProblem<S>::Point& at) const {
    S sum = 0;
    for (int i = 0; i < n_; ++i) {
      const S h = min(at.x[i] - problem_.scaling.lo[i],
                      max(at.x[i] - problem_.scaling.hi[i], problem_.value(at, i)));
      sum += h * h;
    }
    return sum / 2;
  }

  bool step() {
    const Work own = problem_.normal_matrix_work() + 3 * problem_.product_work();
    if (!run_.begin_iteration(own, minimum_work(n_)) || !problem_.linearize() ||
        !solve_subproblem()) {
      return false;
    }
    // Step 2: fail where the model promises little, or only at a great distance.
    const S theta = merit(problem_.now);
    const Model model = model_at_step();
    if (!(model.phi < (1 - least_promise<S>)*theta && dot(n_, d_, d_) <= longest_step<S> * theta)) {
      return false;
    }
    // Step 3: Armijo's rule (7).
    S t = 1;
    for (int k = 0; k < trials && !run_.over(); ++k, t *= backtracking<S>) {
      if (problem_.try_step(t, d_) &&
          merit(problem_.trial) - theta <= -armijo_slope<S> * t * model.forcing) {
        problem_.accept();
        return true;
      }
    }
    return false;
  }

 private:
  struct Model {
    S phi;
    S forcing;
  };

  /// QP_k minimizes the square of H's linear model with x + d within the bounds: a BoxedLcp.
  ABUT_OWN_FRAME void pose_subproblem() {
    problem_.reformulate_by_min(H_);
    problem_.normal_matrix(H_, 0, d_, normal_, n_);
    problem_.multiply_transposed(H_, H_.value, q_);
    S* lo = problem_.trial.x;
    S* hi = problem_.trial.f;
    for (int i = 0; i < n_; ++i) {
      lo[i] = problem_.scaling.lo[i] - problem_.now.x[i];
      hi[i] = problem_.scaling.hi[i] - problem_.now.x[i];
      d_[i] = 0;
    }
    ProblemData<S>& qp = subproblem_;
    qp.n = n_;
    qp.M = {normal_, n_, n_, 1, n_};
    qp.q = {q_, n_};
    qp.lo = {lo, n_};
    qp.hi = {hi, n_};
    options_.max_iterations = subproblem_iterations;
    options_.max_work = run_.budget.left();
    // This size counts room for a copy of M, which the solver leaves alone, as M is contiguous.
    call_.workspace = {run_.arena.take(0),
                       workspace_bytes<S>(DefaultMethod::needs, qp.shape(Form::Dense))};
  }

  bool solve_subproblem() {
    pose_subproblem();
    const Result<S>& result = *new (&result_) Result<S>(solve_by_active_sets(call_));
    run_.budget.spend(result.work);
    if (result.fault == Fault::BudgetTooSmall ||
        (result.status == Status::BudgetExhausted && result.iterations < subproblem_iterations)) {
      run_.budget.exhaust();
    }
    return result.status != Status::InvalidInput && !run_.over();
  }

  /// The iteration function and the forcing function of section 3.1.
  ABUT_OWN_FRAME Model model_at_step() {
    S* change = q_;
    S* column = problem_.trial.x;
    fill(n_, S(0), change);
    for (int j = 0; j < n_; ++j) {
      problem_.column_of(H_, j, column);
      add_scaled(n_, d_[j], column, change);
    }
    add_scaled(n_, S(1), change, H_.value);
    return {dot(n_, H_.value, H_.value) / 2, dot(n_, change, change) / 2};
  }

  PerturbedProblem<S>& problem_;
  Run<S>& run_;
  const int n_;
  const Reformulation<S> H_;  ///< Equation (2).
  S* d_;
  S* q_;
  S* const normal_;
  ProblemData<S> subproblem_;
  Options<S> options_;
  Outputs outputs_;
  Result<S> result_;  ///< Made in place, which spares the stack a copy.
  Call<S> call_{subproblem_, {}, options_, {}, outputs_};
};

template <class S>
void run_qpcomp(Run<S>& run) {
  static_assert(objects_fit<PerturbedProblem<S>, NeSqp<S>, DenseSystem<S>>(
      QpcompMethod::needs.object_bytes - shared_object_bytes<S> - method_object_bytes));
  auto&& problem = run.arena.template make<PerturbedProblem<S>>(run, S(1));
  auto&& method = run.arena.template make<NeSqp<S>>(problem);
  perturb_proximally(problem, method);
}

}  // namespace

template <Form F, class S>
Result<S> QpcompMethod::solve(const Call<S>& call) {
  return follow_path<F>(call, needs, run_qpcomp<S>);
}

ABUT_ENTRY(QpcompMethod, Dense);
ABUT_ENTRY(QpcompMethod, Nonlinear);

}  // namespace abut::detail
