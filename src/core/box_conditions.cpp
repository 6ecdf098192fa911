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
BoxConditions<S>::BoxConditions(const ProblemData<S>& problem, Arena<S>& arena)
    : orthant_(!problem.lo.given() && !problem.hi.given()) {
  this->n = problem.n;
  this->lo = bound_or(S(0), problem.lo, problem.n, arena, problem.first_free, problem.end_free);
  this->hi = bound_or(infinity<S>, problem.hi, problem.n, arena);
  this->pass_count = 10;
}

template <class S>
Flaw BoxConditions<S>::check() const {
  for (int i = 0; !orthant_ && i < this->n; ++i) {
    if (const Fault fault = check_bounds(this->lo[i], this->hi[i]); fault != Fault::None) {
      return {fault, i};
    }
  }
  return {};
}

template <class S>
void BoxConditions<S>::project(S* z) const {
  for (int i = 0; i < this->n; ++i) {
    z[i] = clamp(z[i], this->lo[i], this->hi[i]);
  }
}

template <class S>
Violation<S> BoxConditions<S>::violation(const S* z, const S* w, const S* d, S w_error) const {
  S most = 0;
  for (int i = 0; i < this->n; ++i) {
    most = max(most, row_violation(z[i], w[i], d[i], this->lo[i], this->hi[i]));
  }
  return {most, w_error};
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
