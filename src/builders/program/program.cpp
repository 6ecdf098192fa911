// Solves a program: hands its optimality conditions to a method, judges the answer in the program's
// own terms, and where there is none tells infeasible from unbounded.
#include "builders/program/optimality.hpp"
#include "builders/program/program_checks.hpp"
#include "core/certificate.hpp"
#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

/// Each round narrows a wrong idea of x's size by the tolerance, so few are ever needed.
constexpr int most_rounds = 4;

/// A further round asks for this much less error than the last one's shortfall implies.
template <class S>
constexpr S tightening = S(0.125);

template <class S>
ProgramResult<S> refuse(ProgramFlaw flaw) {
  return {refusal<S>(flaw), 0, flaw.cause};
}

template <class S>
class ProgramRun {
 public:
  explicit ProgramRun(const ProgramCall<S>& call)
      : call_(call),
        arena_(call.workspace.data),
        conditions_(call.program, arena_),
        n_(conditions_.variables),
        rows_(conditions_.rows),
        z_(arena_.take(rows_)),
        w_(arena_.take(rows_)),
        trial_(arena_.take(rows_)),
        proof_(arena_.take(rows_)),
        work_(minimum_program_work(n_, rows_ - n_) - round_work()) {}

  ProgramResult<S> solve() {
    if (!conditions_.convex(arena_)) {
      return refuse<S>({{Fault::NotPositiveDefinite},
                        "H is not positive semidefinite, so the program is not convex"});
    }
    load_guess();
    Status status = optimize();
    if (status == Status::InvalidInput) {
      return refuse<S>({{fault_}, to_string(fault_)});
    }
    if (status != Status::Solved && status != Status::BudgetExhausted) {
      status = diagnose(status == Status::Infeasible);
    }
    return finish(status);
  }

 private:
  /// The least that a call to the method costs, with restating the objective and judging.
  [[nodiscard]] Work round_work() const { return 4 * minimum_work(rows_); }
  [[nodiscard]] Work work_left() const { return call_.options.max_work - work_; }

  void load_guess() {
    copy_guess(call_.x, z_, n_);
    copy_guess(call_.multipliers, z_ + n_, rows_ - n_);
    for (int i = n_; i < rows_; ++i) {
      z_[i] *= conditions_.objective_weight() / conditions_.weight(i);
    }
  }

  static void copy_guess(Strided<S> guess, S* to, int size) {
    for (int i = 0; i < size; ++i) {
      to[i] = guess.given() ? guess[i] : 0;
    }
  }

  /// One solve of the conditions as they stand, within what is left of the budget.
  Result<S> call_method(S tolerance) {
    work_ += round_work() - minimum_work(rows_);
    const auto relay = [this](const Iterate<S>& at) {
      call_.options.observer({iterations_ + at.iteration, work_ + at.work, at.residual, at.z, n_});
    };
    Options<S> options{tolerance, call_.options.max_iterations - iterations_, work_left(), {}};
    if (call_.options.observer) {
      options.observer = relay;
    }
    S* room = arena_.take(0);
    const Workspace workspace{room, call_.workspace.bytes - offset(room)};
    Outputs outputs;
    const Result<S> result =
        call_.method({conditions_.problem(), {z_, rows_}, options, workspace, outputs});
    copy(outputs.certificate_size, room + outputs.certificate / sizeof(S), proof_);
    iterations_ += result.iterations;
    work_ += result.work;
    fault_ = result.fault;
    return result;
  }

  /// A method's tolerance is relative to the larger of the errors in x and in the gradient. So if
  /// its answer falls short in the smaller, weigh the two alike and go on from there.
  Status optimize() {
    S tolerance = call_.options.tolerance;
    for (int round = 1;; ++round) {
      if (work_left() < round_work()) {
        return Status::BudgetExhausted;
      }
      const Result<S> result = call_method(tolerance);
      if (result.status == Status::InvalidInput) {
        return result.status;
      }
      judge();
      if (result.status != Status::Infeasible && residual_ <= call_.options.tolerance) {
        return Status::Solved;
      }
      if (result.status != Status::Solved && result.status != Status::Stalled) {
        return result.status;
      }
      if (round == most_rounds) {
        return Status::Stalled;
      }
      if (rebalance()) {
        tolerance = min(tolerance, call_.options.tolerance * tightening<S>);
      } else if (result.status == Status::Solved) {
        const S needed = result.residual * (call_.options.tolerance / residual_);
        tolerance = max(needed * tightening<S>, epsilon<S>);
      } else {
        return Status::Stalled;
      }
    }
  }

  /// Sets the residual and w. No error is small beside an x or a gradient of 0, so where the answer
  /// is 0 and z holds only rounding, 0 itself is tried.
  void judge() {
    const Sizes<S> sizes = conditions_.sizes(z_);
    if (sizes.dual == 0) {
      fill(rows_ - n_, S(0), z_ + n_);
    }
    residual_ = conditions_.residual(z_, sizes, w_);
    if (residual_ <= call_.options.tolerance) {
      return;
    }
    for (int i = 0; i < rows_; ++i) {
      trial_[i] = i < n_ ? clamp(S(0), conditions_.lo[i], conditions_.hi[i]) : z_[i];
    }
    S* w = arena_.take(0);  // The method's room is free between calls.
    const S at_rest = conditions_.residual(trial_, conditions_.sizes(trial_), w);
    if (at_rest <= call_.options.tolerance) {
      residual_ = at_rest;
      copy(rows_, trial_, z_);
      copy(rows_, w, w_);
    }
  }

  /// Weighs the objective so that its gradient is as large as x; false if it nearly is.
  bool rebalance() {
    constexpr S near = 16;
    constexpr S most_change = 1 / epsilon<S>;
    const Sizes<S> sizes = conditions_.sizes(z_);
    if (sizes.dual == 0) {
      return false;
    }
    // An x of 0 that is no answer is smaller than the method could see.
    const S ratio = sizes.primal > 0 ? sizes.primal / sizes.dual : call_.options.tolerance;
    const S change = power_of_two(clamp(ratio, 1 / most_change, most_change));
    const S weight = conditions_.objective_weight() * change;
    const bool in_range = weight >= smallest<S> && is_finite(weight * max_abs(rows_, z_));
    if ((change < near && change > 1 / near) || !in_range) {
      return false;
    }
    conditions_.weigh_objective(weight);
    for (int i = 0; i < rows_; ++i) {
      (i < n_ ? w_ : z_)[i] *= change;
    }
    return true;
  }

  /// Whether the multipliers' part of the method's certificate is a proof by itself.
  bool constraints_contradict() {
    fill(n_, S(0), trial_);
    copy(rows_ - n_, proof_ + n_, trial_ + n_);
    Budget budget(0, work_left());
    const bool proven = proves_infeasibility(conditions_.matrix(), conditions_.q, conditions_.lo,
                                             conditions_.hi, trial_, budget);
    work_ += budget.spent();
    if (proven) {
      copy(rows_, trial_, proof_);
    }
    return proven;
  }

  /// Conditions that have no solution belong to a program that is infeasible, or has a ray, or
  /// both. It is unbounded only if it is feasible, which a solve without the objective decides.
  Status diagnose(bool certified) {
    if (certified && constraints_contradict()) {
      return Status::Infeasible;
    }
    const bool has_ray = certified && conditions_.is_ray(proof_, call_.options.tolerance);
    const S weight = conditions_.objective_weight();
    if (work_left() < 2 * round_work()) {
      return Status::BudgetExhausted;
    }
    work_ += round_work();
    S* kept = arena_.take(rows_);
    copy(rows_, z_, kept);
    fill(rows_, S(0), z_);
    conditions_.weigh_objective(0);
    const Status feasibility = optimize();
    conditions_.weigh_objective(weight);
    const bool unbounded = has_ray && feasibility == Status::Solved;
    if (!unbounded) {
      copy(rows_, kept, z_);
    }
    residual_ = conditions_.residual(z_, conditions_.sizes(z_), w_);
    if (feasibility == Status::Infeasible || feasibility == Status::BudgetExhausted) {
      return feasibility;
    }
    return unbounded ? Status::Unbounded : Status::Stalled;
  }

  [[nodiscard]] std::size_t offset(const void* at) const {
    return static_cast<std::size_t>(static_cast<const char*>(at) -
                                    static_cast<const char*>(call_.workspace.data));
  }

  /// Takes the weights off, and hands everything over.
  ProgramResult<S> finish(Status status) {
    const S weight = conditions_.objective_weight();
    for (int i = 0; i < n_; ++i) {
      call_.x[i] = z_[i];
      // Of the two ways in which the row's condition can nearly hold, this is the nearer.
      const S room = w_[i] > 0 ? z_[i] - conditions_.lo[i] : conditions_.hi[i] - z_[i];
      w_[i] = room < abs(w_[i]) ? -w_[i] / weight : 0;
    }
    for (int i = n_; i < rows_; ++i) {
      z_[i] = clamp(z_[i] * conditions_.weight(i) / weight, -largest<S>, largest<S>);
      if (call_.multipliers.given()) {
        call_.multipliers[i - n_] = z_[i];
      }
    }
    const int equalities = call_.program.equalities.count();
    call_.outputs = {{offset(z_ + n_), equalities},
                     {offset(z_ + n_ + equalities), rows_ - n_ - equalities},
                     {offset(w_), n_},
                     certificate(status)};
    return {{status, Fault::None, -1, residual_, iterations_, work_}, conditions_.objective(z_)};
  }

  Span certificate(Status status) {
    if (status != Status::Infeasible) {
      return {offset(proof_), status == Status::Unbounded ? n_ : 0};
    }
    for (int i = n_; i < rows_; ++i) {
      proof_[i] *= conditions_.weight(i);
    }
    return {offset(proof_ + n_), rows_ - n_};
  }

  const ProgramCall<S>& call_;
  Arena<S> arena_;
  Optimality<S> conditions_;
  int n_;
  int rows_;
  S* z_;
  S* w_;
  S* trial_;
  S* proof_;
  Work work_;
  int iterations_ = 0;
  S residual_ = infinity<S>;
  Fault fault_ = Fault::None;
};

}  // namespace

template <class S>
ProgramResult<S> solve_program(const ProgramCall<S>& call) {
  call.outputs = {};
  if (const ProgramFlaw flaw = check_program(call)) {
    return refuse<S>(flaw);
  }
  return ProgramRun<S>(call).solve();
}

template ProgramResult<float> solve_program(const ProgramCall<float>&);
template ProgramResult<double> solve_program(const ProgramCall<double>&);

}  // namespace abut::detail
