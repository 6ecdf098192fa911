// One solve of a program, as a method sees it. As with Run, a method only proposes points and
// proofs, and the run decides the status. It differs in judging each row against its own terms.
#pragma once

#include "builders/program/program_instance.hpp"

namespace abut::detail {

template <class S>
class ProgramRun : public ProgramInstance<S> {
 public:
  using ProgramInstance<S>::c;
  using ProgramInstance<S>::first;
  using ProgramInstance<S>::hi;
  using ProgramInstance<S>::lo;
  using ProgramInstance<S>::m;
  using ProgramInstance<S>::n;
  using ProgramInstance<S>::norms;
  using ProgramInstance<S>::rows;
  using ProgramInstance<S>::scratch;

  /// `point` has an entry for each row, and is all that must outlast another use of the arena.
  ProgramRun(const ProgramCall<S>& its_call, S* point, Arena<S>& arena);

  /// Loads the guess, and checks it. True if a method has anything left to do.
  bool start();

  /// Keeps each multiplier to the signs that its limits allow, and within its penalty. Sets
  /// guessed_rows.
  void confine_multipliers();

  /// Writes x, the multipliers and the outputs. Both vectors have room for an entry for each row.
  ProgramResult<S> finish(S* spare, S* certificate);

  /// Ends the iteration before, if any, and shows the observer z. Unless z was just verified, that
  /// overwrites w and the scratch.
  bool begin_iteration(Work own, bool verified = false);

  /// Shows the observer z as it was last verified, unless it has seen this iteration.
  void report_iteration();

  /// Shows the observer an iteration of a method that has a run of its own.
  void relay(const Iterate<S>& at) {
    reported_ = budget.iterations() + at.iteration;
    call.options.observer({reported_, budget.spent() - reserve() + at.work, at.residual, at.z, n});
  }

  /// Moves x to within its bounds, and sets w. False if that is not finite, or the budget is out.
  bool evaluate();

  /// Evaluates z, and ends the run as solved if it passes at this share of the tolerance. `closely`
  /// sums in twice the precision.
  bool verify(bool closely = false, S share = 1);

  /// Whether the latest x that was evaluated meets the hard rows.
  [[nodiscard]] bool feasible() { return infeasibility() == 0; }

  /// By how much a constraint may be violated at x.
  S allowance(int row, S limit, const S* x);

  /// Ends the run as infeasible if the weights y, one for each constraint, prove it even with the
  /// limits relaxed by the tolerance. y must then last until finish begins.
  bool verify_certificate(const S* y);

  /// Whether the objective falls for ever along d. If so, d is kept and c becomes 0, which leaves
  /// the question whether x can be feasible.
  bool verify_ray(const S* d);

  /// Writes z's x, or a point on the way to it, to the caller's x if that is an improvement.
  void keep_if_better(S* spare);

  /// How far from its exact value rounding may leave an entry of an x of this size.
  [[nodiscard]] S noise(S size) const {
    constexpr S most_expected = by_precision<S>(1, 1e4);  // Limits may be far from any answer.
    return min(noise_share<S> * max(size, min(this->known_size, most_expected)), tolerance());
  }

  [[nodiscard]] bool over() const { return status_ != Status::Stalled || budget.exhausted(); }
  [[nodiscard]] bool observed() const { return static_cast<bool>(call.options.observer); }
  [[nodiscard]] S tolerance() const { return call.options.tolerance; }
  [[nodiscard]] S residual() const { return residual_; }
  [[nodiscard]] S objective() const { return objective_; }
  [[nodiscard]] bool has_ray() const { return has_ray_; }
  [[nodiscard]] Work product_work() const { return Work{n} * m + passes(4, rows); }
  [[nodiscard]] Work verify_work() const {
    return Work{n} * (2 * this->H.cols + 3 * m) + passes(12, rows);
  }

  /// For what must be done when a method ends, whatever it has spent.
  [[nodiscard]] Work reserve() const { return 5 * verify_work() + passes(32, rows); }

  const ProgramCall<S>& call;
  Budget budget;
  S* z;                    ///< x, then the constraints' multipliers.
  S* w;                    ///< H x + c + A'y + G'u, then the constraints' values.
  int guessed_rows = 0;    ///< That had a multiplier when they were last confined.
  Extent at_bounds{0, 0};  ///< No other variable was on a bound when x was last confined.

 private:
  /// A large x adds no noise to a row in which it has no terms.
  [[nodiscard]] S idle_noise() const { return noise(max(this->known_size, S(1))); }

  void forget_ray();
  void load_x();
  void confine_x();
  [[nodiscard]] bool guess_looks_wrong() const;
  void multiply_out();
  S multiply_out_closely();
  void measure();
  [[nodiscard]] S duality_gap() const;
  void assess();
  [[nodiscard]] S violation(int row, S noise) const;
  S infeasibility();
  [[nodiscard]] S penalty_paid() const;
  S* ray_;
  const S* certificate_ = nullptr;
  S residual_ = infinity<S>;
  S objective_ = 0;      ///< Without the penalties.
  S gradient_size_ = 0;  ///< Of the objective's gradient.
  S curved_size_ = 0;    ///< Of the terms of H x.
  Status status_ = Status::Stalled;
  int reported_ = 0;
  bool has_ray_ = false;
  bool reserved_ = false;  ///< The budget has been charged reserve().
};

}  // namespace abut::detail
