#include "core/conditions.hpp"
#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

template <class S>
const S* bound_or(S otherwise, const Strided<const S>& bound, int n, Arena<S>& arena,
                  int first_free = 0, int end_free = 0) {
  if (bound.given()) {
    return contiguous(bound, arena);
  }
  S* constant = arena.take(n);
  fill(n, otherwise, constant);
  fill(end_free - first_free, -infinity<S>, constant + first_free);
  return constant;
}

}  // namespace

template <class S>
BoxConditions<S>::BoxConditions(const ProblemData<S>& problem, Arena<S>& arena) {
  this->orthant = !problem.lo.given() && !problem.hi.given() && problem.end_free == 0;
  this->n = problem.n;
  this->lo = bound_or(S(0), problem.lo, problem.n, arena, problem.first_free, problem.end_free);
  this->hi = bound_or(infinity<S>, problem.hi, problem.n, arena);
  this->pass_count = 10;
}

template <class S>
Flaw BoxConditions<S>::check() const {
  for (int i = 0; !this->orthant && i < this->n; ++i) {
    if (const Fault fault = check_bounds(this->lo[i], this->hi[i]); fault != Fault::None) {
      return {fault, i};
    }
  }
  return {};
}

template <class S>
void BoxConditions<S>::project(S* z) const {
  BoxConditions::admit(z, z);
}

template <class S>
S BoxConditions<S>::admit(const S* from, S* to) const {
  const auto move = [=, lo = this->lo, hi = this->hi](auto at) {
    const auto given = at(from);
    const auto z = clamp(given, at(lo), at(hi));
    at.set(to, z);
    return Totals{at.all(0), abs(z) + nan_unless_finite(given)};
  };
  return totals_over<S>(this->n, move).sum;
}

template <class S>
Violation<S> BoxConditions<S>::violation(const S* z, const S* w, const S* d, S w_error) const {
  const auto of_orthant = [=](auto at) {
    return Totals{abs(min(at(d) * at(z), at(w))), nan_unless_finite(at(w))};
  };
  const auto of_box = [=, lo = this->lo, hi = this->hi](auto at) {
    return Totals{row_violation(at(z), at(w), at(d), at(lo), at(hi)), nan_unless_finite(at(w))};
  };
  const Totals<S> found =
      this->orthant ? totals_over<S>(this->n, of_orthant) : totals_over<S>(this->n, of_box);
  return found.sum == 0 ? Violation<S>{found.most, w_error}
                        : Violation<S>{infinity<S>, infinity<S>};
}

template <class S>
Violation<S> BoxConditions<S>::reference(const S* rest, const S* w, const S* d, S w_error) const {
  Violation<S> found = BoxConditions::violation(rest, w, d, w_error);
  for (int i = 0; found.value == 0 && i < this->n; ++i) {
    found.value = row_holds(rest[i], w[i], this->lo[i], this->hi[i]) ? 0 : smallest<S>;
  }
  return found;
}

template class BoxConditions<float>;
template class BoxConditions<double>;

}  // namespace abut::detail
