// The violation is v(z) of docs/problems.md, the reference is its value at the origin (0 moved to
// within the bounds), and the residual is their ratio. verdict.hpp says how they are judged.
#include "core/run.hpp"

#include "core/certificate.hpp"
#include "core/verdict.hpp"
#include "linalg/vector.hpp"

namespace abut::detail {

template <class S>
Run<S>::Run(const Call<S>& call, Arena<S>& workspace, SlackMap<S>& slack_map,
            const Conditions<S>& problem_conditions)
    : Instance<S>{call.problem.n, workspace,
                  slack_map,      problem_conditions,
                  nullptr,        {call.options.max_iterations, call.options.max_work}},
      call_(call) {
  arena.carve(Carved<carved::run>{n}, d, first_.z, first_.w, second_.z, second_.w, scratch_,
              shown_w_);
}

template <class S>
ABUT_FLAT bool Run<S>::start() {
  if (const Flaw flaw = conditions.check()) {
    refuse(flaw);
    return false;
  }
  const bool guess_is_origin = load_guess();
  if (const Flaw flaw = survey_problem()) {
    refuse(flaw);
    return false;
  }
  allowed_ = call_.options.tolerance;
  const bool linear = map.q != nullptr;
  if (linear && origin_solves()) {
    latest_ = best_ = &second_;
    status_ = Status::Solved;
    return false;
  }
  if (passes_check(first_)) {
    status_ = Status::Solved;
  }
  // If the guess overflows this is 0: nothing is then known to be better, unless it is an answer.
  to_beat_ = lower_bound(first_.violation);
  latest_is_origin_ = guess_is_origin;
  // Past this, rounding at the guess is as large as the problem itself.
  warm_ = !linear || (!guess_is_origin && first_.violation.value * (16 * epsilon<S>) < reference_);
  return !over();
}

/// Leaves the projected guess in the first point and the origin in the second, except that the
/// orthant's origin is left unwritten. True if they are the same.
template <class S>
bool Run<S>::load_guess() {
  second_.size = takes_shortcuts && conditions.orthant ? 0 : origin(second_.z);
  const S* guess = call_.z.data;
  if (call_.z.stride != 1) {
    gather({call_.z.data, call_.z.size, call_.z.stride}, first_.z);
    guess = first_.z;
  }
  if (!call_.z.given() || std::isnan(first_.size = conditions.admit(guess, first_.z))) {
    first_.size = origin(first_.z);
  }
  bool same = first_.size == second_.size;
  for (int i = 0; same && first_.size != 0 && i < n; ++i) {
    same = first_.z[i] == second_.z[i];
  }
  return same;
}

/// The first pass over M: finds the row magnitudes d, and measures the guess. Any number that is
/// not finite shows in that measure, so only then is it looked for.
template <class S>
Flaw Run<S>::survey_problem() {
  if (const Flaw flaw = map.survey(first_.z, first_.w, d, budget)) {
    return flaw;
  }
  const auto give_zero_rows_a_unit = [d = d](auto at) {
    const auto magnitude = at(d);
    at.set(d, if_less(at.all(0), magnitude, magnitude, at.all(1)));
    return Totals{magnitude, at.all(0)};
  };
  largest_entry_ = inline_totals_over<S>(n, give_zero_rows_a_unit).most;
  first_.error = rounding_bound(first_);
  measure(first_);
  return is_finite(first_.violation.value) ? Flaw{} : map.diagnose();
}

/// Finds the reference, and from it the violation that is allowed. If the reference is 0, the
/// second point becomes the answer.
template <class S>
bool Run<S>::origin_solves() {
  Point& point = second_;
  const S* w = map.q;
  point.error = 0;
  if (point.size != 0) {
    map.evaluate(point.z, point.w);
    point.error = rounding_bound(point);
    w = point.w;
  }
  Violation<S> found = conditions.reference(point.z, w, d, point.error);
  bool accurate = !(point.error > found.value / 64);
  if (!accurate && refine(point)) {
    found = conditions.reference(point.z, w, d, point.error);
    accurate = true;
  }
  reference_ = found.value;
  allowed_ = allowed_violation(call_.options.tolerance, found);
  if (found.value != 0 || !accurate || may_hide_a_sign(point)) {
    return false;
  }
  copy(n, w, point.w);
  origin(point.z);
  point.violation = {0, 0};
  return true;
}

/// A w near 0 may only be products that underflowed, or, in the caller's own product, rounding.
template <class S>
ABUT_RARE bool Run<S>::may_hide_a_sign(const Point& point) const {
  const S least = static_cast<S>(n) * smallest<S> / epsilon<S>;
  const S size = point.size;
  const S error = map.M.data == nullptr ? point.error : -1;
  for (int i = 0; size != 0 && i < n; ++i) {
    const S w = abs(point.w[i]);
    const bool rounded = w <= error && conditions.lo[i] < conditions.hi[i];
    const bool underflowed = w < smallest<S> && !(d[i] * size > least);
    if (rounded || underflowed) {
      return true;
    }
  }
  return false;
}

template <class S>
bool Run<S>::begin_iteration(Work own, Work later) {
  if (observed()) {
    report_iteration(*latest_);
  }
  return status_ == Status::Stalled && budget.begin_iteration(own, later + verify_work());
}

template <class S>
ABUT_FLAT bool Run<S>::verify(const S* z) {
  if (status_ != Status::Stalled || !budget.spend(verify_work())) {
    return false;
  }
  Point& point = best_ == &first_ ? second_ : first_;
  if (!evaluate(z, point)) {
    return_to_best();
    return false;
  }
  latest_ = &point;
  latest_is_origin_ = false;
  if (passes_check(point)) {
    status_ = Status::Solved;
    best_ = &point;
  } else if (upper_bound(point.violation) < to_beat_) {
    to_beat_ = upper_bound(point.violation);
    best_ = &point;
  }
  return is_finite(point.violation.value);
}

/// Projects z into the point, and finds w and the violation there. False if z is not finite.
template <class S>
bool Run<S>::evaluate(const S* z, Point& point) {
  point.size = conditions.admit(z, point.z);
  if (std::isnan(point.size)) {
    return false;
  }
  map.evaluate(point.z, point.w);
  point.error = rounding_bound(point);
  measure(point);
  return true;
}

/// In any row.
template <class S>
ABUT_INLINE S Run<S>::rounding_bound(const Point& point) const {
  if (map.terms == 0) {
    return 0;
  }
  const S terms = static_cast<S>(map.terms);
  S sum = point.size;
  if (map.terms < n) {
    sum = min(sum, terms * max_abs(n, point.z));
  }
  return product_rounding(terms, largest_entry_ * sum);
}

template <class S>
void Run<S>::measure(Point& point) {
  const S error = with_underflow(static_cast<S>(map.terms), point.error);
  point.violation = conditions.violation(point.z, point.w, d, error);
}

/// Whether the point is an answer. A plain product decides, unless its rounding may be much of
/// what was measured.
template <class S>
bool Run<S>::passes_check(Point& point) {
  if (is_answer(point.violation, allowed_)) {
    return true;
  }
  if (!is_mostly_rounding(point.violation.value, point.error) || !refine(point)) {
    return false;
  }
  measure(point);
  return is_answer(point.violation, allowed_);
}

/// Computes w again, in twice the precision.
template <class S>
ABUT_RARE bool Run<S>::refine(Point& point) {
  if (!budget.spend(map.refine_work)) {
    return false;
  }
  point.error = map.refine(point.z, point.w, point.error, scratch_);
  return true;
}

template <class S>
S Run<S>::residual(const Point& point) const {
  const S value = point.violation.value;
  return value == 0                                  ? 0
         : is_finite(value) && is_finite(reference_) ? value / reference_
                                                     : infinity<S>;
}

template <class S>
S Run<S>::origin(S* z) const {
  fill(n, S(0), z);
  return conditions.admit(z, z);
}

template <class S>
bool Run<S>::start_from_origin() {
  if (latest_is_origin_) {
    return true;
  }
  origin(scratch_);
  return verify(scratch_) && !over();
}

template <class S>
bool Run<S>::verify_certificate(S* y) {
  if (status_ != Status::Stalled ||
      !proves_infeasibility(map.M, map.q, conditions.lo, conditions.hi, y, budget)) {
    return false;
  }
  copy(n, y, scratch_);
  status_ = Status::Infeasible;
  return true;
}

template <class S>
ABUT_RARE void Run<S>::report_unverified(const S* z) {
  Point point;
  point.z = scratch_;
  point.w = shown_w_;
  if (status_ == Status::Stalled && evaluate(z, point)) {
    report_iteration(point);
  }
}

template <class S>
ABUT_RARE void Run<S>::report_iteration(const Point& point) {
  if (reported_ < budget.iterations()) {
    reported_ = budget.iterations();
    call_.options.observer({reported_, budget.spent(), residual(point), point.z, n});
  }
}

template <class S>
Result<S> Run<S>::finish() {
  if (flaw_) {
    Result<S> refused = refusal<S>(flaw_);
    refused.value_calls = map.value_calls;
    return refused;
  }
  if (observed()) {
    report_iteration(*latest_);
  }
  if (has_vector_unit<S> && call_.z.stride == 1) {
    sweep<S>(call_.z.size, [from = best_->z, to = call_.z.data](auto at) { at.set(to, at(from)); });
  } else {
    for (int i = 0; i < call_.z.size; ++i) {
      call_.z[i] = best_->z[i];
    }
  }
  const auto offset = [this](const void* at) {
    return static_cast<std::size_t>(static_cast<const char*>(at) -
                                    static_cast<const char*>(call_.workspace.data));
  };
  call_.outputs = {offset(best_->w), offset(scratch_), n, status_ == Status::Infeasible ? n : 0};
  const bool cut_off = status_ == Status::Stalled && budget.exhausted();
  return {cut_off ? Status::BudgetExhausted : status_,
          Fault::None,
          -1,
          residual(*best_),
          budget.iterations(),
          budget.spent(),
          map.value_calls,
          map.jacobian_calls};
}

template class Run<float>;
template class Run<double>;

}  // namespace abut::detail
