// One solve, as a method sees it. A method only proposes points; the run checks each against the
// caller's data, keeps the best, and alone declares Solved or Infeasible.
#pragma once

#include "core/checks.hpp"
#include "problem/instance.hpp"

namespace abut::detail {

template <class S>
class Run : public Instance<S> {
 public:
  using Instance<S>::arena;
  using Instance<S>::budget;
  using Instance<S>::conditions;
  using Instance<S>::d;
  using Instance<S>::map;
  using Instance<S>::n;

  /// A point within the bounds, and what was measured there.
  struct Point {
    Point() {}  // NOLINT(modernize-use-equals-default): or GCC clears it by a call to memset

    S* z;
    S* w;
    Violation<S> violation{0, 0};
    S size = 0;   ///< The sum of the magnitudes in z.
    S error = 0;  ///< A bound on the rounding in each entry of w.
  };

  Run(const Call<S>& call, Arena<S>& workspace, SlackMap<S>& slack_map,
      const Conditions<S>& problem_conditions);

  /// Checks the numbers and measures the guess, or the origin if the guess is not finite. True if a
  /// method has anything left to do.
  bool start();

  /// Writes z, unless the input was invalid.
  Result<S> finish();

  /// Spends the method's own work, if that, the work it will spend later in this iteration, and
  /// one verification all fit.
  bool begin_iteration(Work own, Work later);

  /// Projects z and measures it; it becomes latest(), and over() tells if it was an answer. False
  /// if it is not finite, its slack is not, or the budget is out; latest() may then be best().
  bool verify(const S* z);

  /// Makes the best point so far the latest.
  void return_to_best() {
    latest_is_origin_ = latest_is_origin_ && latest_ == best_;
    latest_ = best_;
  }

  /// Makes 0, moved to within the bounds, the latest point. False as verify is.
  bool start_from_origin();

  /// Shows the observer z as this iteration's point, outside the budget and with no other effect.
  void show(const S* z) {
    if (observed()) {
      report_unverified(z);
    }
  }
  [[nodiscard]] bool observed() const { return static_cast<bool>(call_.options.observer); }

  /// Ends the run as infeasible if y proves it. y is overwritten.
  bool verify_certificate(S* y);

  void refuse(Flaw flaw) {
    flaw_ = flaw;
    status_ = Status::InvalidInput;
  }
  void report_divergence() { status_ = Status::Diverged; }

  /// Nothing more can or need be done.
  [[nodiscard]] bool over() const { return status_ != Status::Stalled || budget.exhausted(); }
  [[nodiscard]] bool valid() const { return !flaw_; }

  /// Whether the guess, which is latest() at the start, is worth starting from.
  [[nodiscard]] bool warm() const { return warm_; }
  [[nodiscard]] const Point& latest() const { return *latest_; }
  [[nodiscard]] const Point& best() const { return *best_; }

  [[nodiscard]] const ProblemData<S>& problem() const { return call_.problem; }

  /// The violation at the origin, and the one that the tolerance allows. The second is -1, which no
  /// point meets, if rounding or overflow hides the first.
  [[nodiscard]] S reference() const { return reference_; }
  [[nodiscard]] S allowed() const { return allowed_; }
  [[nodiscard]] Work verify_work() const { return map.work + passes(conditions.pass_count, n); }

  /// Sets z to 0, moved to within the bounds, and returns the sum of its magnitudes.
  S origin(S* z) const;

 private:
  bool load_guess();
  Flaw survey_problem();
  bool origin_solves();
  [[nodiscard]] bool may_hide_a_sign(const Point& point) const;
  [[nodiscard]] S rounding_bound(const Point& point) const;
  bool evaluate(const S* z, Point& point);
  void measure(Point& point);
  bool passes_check(Point& point);
  bool refine(Point& point);
  [[nodiscard]] S residual(const Point& point) const;
  void report_unverified(const S* z);
  void report_iteration(const Point& point);

  const Call<S>& call_;
  // One of the two points is the best so far, and the next to be verified overwrites the other.
  Point first_;
  Point second_;
  Point* best_ = &first_;
  const Point* latest_ = &first_;
  S* scratch_;  ///< In the end, the certificate.
  S* shown_w_;
  S largest_entry_ = 0;
  S reference_ = 1;
  S allowed_ = 0;
  S to_beat_ = 0;  ///< A lower bound on the guess's violation, then an upper one on the best's.
  Status status_ = Status::Stalled;  ///< Also while the run goes on.
  Flaw flaw_;
  int reported_ = 0;  ///< The last iteration that the observer saw.
  bool warm_ = false;
  bool latest_is_origin_ = false;
};

}  // namespace abut::detail
