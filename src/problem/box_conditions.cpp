#include "linalg/vector.hpp"
#include "problem/conditions.hpp"
#include "problem/orthant.hpp"

namespace abut::detail {
namespace {

template <class S>
bool holds_exactly(const Conditions<S>& box, const S* z, const S* w) {
  int i = 0;
  while (i < box.n && row_holds(z[i], w[i], box.lo[i], box.hi[i])) {
    ++i;
  }
  return i == box.n;
}

}  // namespace

template <class S>
BoxConditions<S>::BoxConditions(const ProblemData<S>& problem, Arena<S>& arena) {
  const int n = problem.n;
  S* lo = nullptr;
  S* hi = nullptr;
  arena.carve(Carved<carved::bounds>{n}, lo, hi);
  sweep<S>(n, [lo, hi](auto at) {
    at.set(lo, at.all(0));
    at.set(hi, at.all(infinity<S>));
  });
  this->n = n;
  this->lo = lo;
  this->hi = hi;
  this->pass_count = 10;
  this->orthant = !problem.lo.given() && !problem.hi.given() && problem.end_free == 0;
  if (!this->orthant) {
    for (int i = problem.first_free; i < problem.end_free; ++i) {
      lo[i] = -infinity<S>;
    }
    gather(problem.lo, lo);
    gather(problem.hi, hi);
  }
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
ABUT_FLAT S BoxConditions<S>::admit(const S* from, S* to) const {
  const auto in_box = [=, lo = this->lo, hi = this->hi](auto at) {
    const auto given = at(from);
    const auto z = clamp(given, at(lo), at(hi));
    at.set(to, z);
    return Totals{at.all(0), abs(z) + nan_unless_finite(given)};
  };
  return takes_shortcuts && this->orthant
             ? totals_over<S, Summing::Rounded>(this->n, orthant_admission(from, to)).sum
             : totals_over<S, Summing::Rounded>(this->n, in_box).sum;
}

template <class S>
ABUT_FLAT Violation<S> BoxConditions<S>::violation(const S* z, const S* w, const S* d,
                                                   S w_error) const {
  const auto of_box = [=, lo = this->lo, hi = this->hi](auto at) {
    return Totals{row_violation(at(z), at(w), at(d), at(lo), at(hi)), nan_unless_finite(at(w))};
  };
  const Totals<S> found = takes_shortcuts && this->orthant
                              ? totals_over<S>(this->n, orthant_violation(z, w, d))
                              : totals_over<S>(this->n, of_box);
  return found.sum == 0 ? Violation<S>{found.most, w_error}
                        : Violation<S>{infinity<S>, infinity<S>};
}

template <class S>
Violation<S> BoxConditions<S>::reference(const S* origin, const S* w, const S* d, S w_error) const {
  if (this->orthant) {  // Whatever this file's flags, since the run may leave `origin` unset here.
    return {max_over<S>(this->n, [w](auto at) { return at.all(0) - at(w); }), w_error};
  }
  Violation<S> found = BoxConditions::violation(origin, w, d, w_error);
  if (found.value == 0 && !holds_exactly(*this, origin, w)) {
    found.value = smallest<S>;
  }
  return found;
}

template class BoxConditions<float>;
template class BoxConditions<double>;

}  // namespace abut::detail
