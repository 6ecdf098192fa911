#include "core/run.hpp"

#include "core/certificate.hpp"
#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

/// The roundings of a violation's own few operations.
template <class S>
constexpr S own_rounding = 4 * epsilon<S>;

template <class S>
S upper_bound(Violation<S> v) {
  return v.value * (1 + own_rounding<S>)+v.error;
}

template <class S>
S lower_bound(Violation<S> v) {
  return v.error < infinity<S> ? v.value * (1 - own_rounding<S>)-v.error : 0;
}

}  // namespace

template <class S>
Run<S>::Run(const Call<S>& call, Arena<S>& workspace, SlackMap<S>& slack_map,
            const Conditions<S>& problem_conditions)
    : n(call.problem.n),
      arena(workspace),
      map(slack_map),
      conditions(problem_conditions),
      d(arena.take(n)),
      budget(call.options.max_iterations, call.options.max_work),
      call_(call),
      first_{arena.take(n), arena.take(n), {}},
      second_{arena.take(n), arena.take(n), {}},
      scratch_(arena.take(n)),
      shown_w_(arena.take(n)) {}

template <class S>
void Run<S>::rest(S* z) const {
  fill(n, S(0), z);
  conditions.project(z);
}

/// Leaves the projected guess in the first point and the rest in the second; true if they differ.
template <class S>
bool Run<S>::load_guess() {
  fill(n, S(0), second_.z);
  second_.size = conditions.orthant ? 0 : conditions.admit(second_.z, second_.z);
  const S* guess = call_.z.given() ? call_.z.data : second_.z;
  if (call_.z.stride != 1) {
    for (int i = 0; i < call_.z.size; ++i) {
      first_.z[i] = call_.z[i];
    }
    guess = first_.z;
  }
  first_.size = conditions.admit(guess, first_.z);
  if (std::isnan(first_.size)) {
    first_.size = conditions.admit(second_.z, first_.z);
    return false;
  }
  bool differs = first_.size != second_.size;
  for (int i = 0; !differs && first_.size != 0 && i < n; ++i) {
    differs = first_.z[i] != second_.z[i];
  }
  return differs;
}

/// A bound on the error of a plain sum of products, in any row.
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
  return (terms + 2) * (epsilon<S> / 2) * (largest_entry_ * sum);
}

template <class S>
void Run<S>::measure(Point& point, bool may_refine) {
  const S underflow = static_cast<S>(map.terms) * smallest<S>;
  S error = rounding_bound(point);
  for (bool refined = false;; refined = true) {
    point.violation = conditions.violation(point.z, point.w, d, error + underflow);
    // A plain product serves unless its rounding may be much of what was measured.
    const bool doubtful = !solves(point) && error > point.violation.value / 2;
    if (refined || !doubtful || !may_refine || !budget.spend(map.refine_work)) {
      return;
    }
    error = map.refine(point.z, point.w, error, scratch_);
  }
}

/// Passing leaves the true violation below twice the allowed one, whatever the rounding was.
template <class S>
bool Run<S>::solves(const Point& point) const {
  return point.violation.value + point.violation.error * S(0.5625) <= allowed_;
}

template <class S>
S Run<S>::residual(const Point& point) const {
  const S value = point.violation.value;
  return value == 0                                  ? 0
         : is_finite(value) && is_finite(reference_) ? value / reference_
                                                     : infinity<S>;
}

/// Finds v(z_rest); false if that is 0.
template <class S>
bool Run<S>::find_reference(bool guess_is_rest) {
  Point& rest = second_;
  const S size = rest.size;
  S error = 0;
  if (size != 0) {
    error = rounding_bound(rest);
    if (guess_is_rest) {
      copy(n, first_.w, rest.w);
    } else {
      map.evaluate(rest.z, rest.w);
    }
  }
  const S* w = size == 0 ? map.q : rest.w;
  Violation<S> found = conditions.reference(rest.z, w, d, error);
  bool sure = true;
  if (error > found.value / 64) {
    sure = budget.spend(map.refine_work);
    if (sure) {
      error = map.refine(rest.z, rest.w, error, scratch_);
      found = conditions.reference(rest.z, w, d, error);
    }
  }
  // A w of 0 may only be products that underflowed, or, in the caller's own product, rounding.
  for (int i = 0; size != 0 && found.value == 0 && i < n; ++i) {
    sure = sure && (rest.w[i] != 0 || d[i] * size > static_cast<S>(n) * smallest<S> / epsilon<S>) &&
           (map.M.data != nullptr || abs(rest.w[i]) > error || conditions.lo[i] == conditions.hi[i]);
  }
  reference_ = found.value;
  allowed_ = min(call_.options.tolerance * lower_bound(found), largest<S> / 2);
  if (!(allowed_ > 0 && is_finite(found.value))) {
    allowed_ = -1;
  }
  if (found.value == 0 && sure) {
    copy(n, w, rest.w);
    return false;
  }
  return true;
}

template <class S>
bool Run<S>::start() {
  if (const Flaw flaw = conditions.check()) {
    refuse(flaw);
    return false;
  }
  const bool differs = load_guess();
  if (const Flaw flaw = map.survey(first_.z, first_.w, d, budget)) {
    refuse(flaw);
    return false;
  }
  largest_entry_ = max_over<S>(n, [d = d](auto at) {
    const auto magnitude = at(d);
    at.set(d, if_less(at.all(0), magnitude, magnitude, at.all(1)));
    return magnitude;
  });
  if (map.q == nullptr) {
    allowed_ = call_.options.tolerance;
  } else if (!find_reference(!differs)) {
    second_.violation = {0, 0};
    latest_ = best_ = &second_;
    status_ = Status::Solved;
    return false;
  }
  measure(first_, true);
  if (solves(first_)) {
    status_ = Status::Solved;
  }
  to_beat_ = lower_bound(first_.violation);
  latest_is_rest_ = !differs;
  // Past this, rounding at the guess is as large as the problem itself.
  warm_ = map.q == nullptr || (differs && residual(first_) * epsilon<S> < S(0.0625));
  return !over();
}

template <class S>
bool Run<S>::begin_iteration(Work own, Work later) {
  if (observed()) {
    report_iteration(*latest_);
  }
  return status_ == Status::Stalled && budget.begin_iteration(own, later + offer_work());
}

template <class S>
bool Run<S>::offer(const S* z) {
  if (status_ != Status::Stalled || !budget.spend(offer_work())) {
    return false;
  }
  Point& point = spare();
  point.size = conditions.admit(z, point.z);
  if (std::isnan(point.size)) {
    return_to_best();
    return false;
  }
  map.evaluate(point.z, point.w);
  measure(point, true);
  latest_ = &point;
  latest_is_rest_ = false;
  if (solves(point)) {
    status_ = Status::Solved;
    best_ = &point;
  } else if (upper_bound(point.violation) < to_beat_) {
    to_beat_ = upper_bound(point.violation);
    best_ = &point;
  }
  return is_finite(point.violation.value);
}

template <class S>
bool Run<S>::start_from_rest() {
  if (latest_is_rest_) {
    return true;
  }
  rest(scratch_);
  return offer(scratch_) && !over();
}

template <class S>
void Run<S>::report_unoffered(const S* z) {
  if (status_ == Status::Stalled && all_finite(n, z)) {
    Point point{scratch_, shown_w_, {}};
    point.size = conditions.admit(z, point.z);
    map.evaluate(point.z, point.w);
    measure(point, false);
    report_iteration(point);
  }
}

template <class S>
bool Run<S>::offer_certificate(S* y) {
  if (status_ != Status::Stalled ||
      !proves_infeasibility(map.M, map.q, conditions.lo, conditions.hi, y, budget)) {
    return false;
  }
  copy(n, y, scratch_);
  status_ = Status::Infeasible;
  return true;
}

template <class S>
void Run<S>::report_iteration(const Point& point) {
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
  if (call_.z.stride == 1) {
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
