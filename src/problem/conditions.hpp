// What z and w must satisfy, and by how much they fail to.
#pragma once

#include "linalg/vector.hpp"
#include "problem/input.hpp"

namespace abut::detail {

/// The true violation is within `error` of `value`, apart from a few roundings of the value itself.
template <class S>
struct Violation {
  S value;
  S error;
};

template <class S>
class Conditions {
 public:
  [[nodiscard]] virtual Flaw check() const = 0;

  /// Copies z to within its bounds or cones; `from` may be `to`. Returns the sum of the new
  /// magnitudes, or NaN, and leaves no point, if `from` is not finite.
  virtual S admit(const S* from, S* to) const = 0;

  /// Infinite if w is not finite. For a projected z and a w whose entries are wrong by at most
  /// `w_error`. `d` holds the row magnitudes.
  virtual Violation<S> violation(const S* z, const S* w, const S* d, S w_error) const = 0;

  /// What a violation is divided by to give the residual; 0 only if `origin` is the answer.
  virtual Violation<S> reference(const S* origin, const S* w, const S* d, S w_error) const = 0;

  int n = 0;
  const S* lo = nullptr;  ///< Null for cones.
  const S* hi = nullptr;
  bool orthant = false;  ///< The only bounds are z >= 0.
  int pass_count = 0;    ///< The work of one projection and one violation, in passes over a vector.

 protected:
  ~Conditions() = default;

  /// admit, by way of a function that projects a finite z in place.
  template <class Project>
  S copy_and_project(const S* from, S* to, Project project) const {
    if (!all_finite(n, from)) {
      return std::numeric_limits<S>::quiet_NaN();
    }
    copy(n, from, to);
    project(to);
    return totals_over<S, Summing::Rounded>(n,
                                            [to](auto at) {
                                              return Totals{at.all(0), abs(at(to))};
                                            })
        .sum;
  }
};

template <class S>
ABUT_INLINE Fault check_bounds(S lo, S hi) {
  if (lo <= hi && lo < infinity<S> && hi > -infinity<S>) {
    return Fault::None;
  }
  return std::isnan(lo) || std::isnan(hi) ? Fault::NanBound : Fault::EmptyBounds;
}

/// One row's share of v(z).
template <class S>
ABUT_INLINE S row_violation(S z, S w, S d, S lo, S hi) {
  return abs(min(d * (z - lo), max(d * (z - hi), w)));
}

/// Whether one row's conditions hold exactly, which a violation that underflows cannot tell.
template <class S>
ABUT_INLINE bool row_holds(S z, S w, S lo, S hi) {
  return (w <= 0 || z == lo) && (w >= 0 || z == hi);
}

template <class S>
class BoxConditions : public Conditions<S> {
 public:
  BoxConditions(const ProblemData<S>& problem, Arena<S>& arena);
  [[nodiscard]] Flaw check() const override;
  S admit(const S* from, S* to) const override;
  Violation<S> violation(const S* z, const S* w, const S* d, S w_error) const override;
  Violation<S> reference(const S* origin, const S* w, const S* d, S w_error) const override;
};

/// Bounds of which some follow a normal row's z.
template <class S>
class FrictionIndexConditions final : public BoxConditions<S> {
 public:
  FrictionIndexConditions(const ProblemData<S>& problem, Arena<S>& arena);
  [[nodiscard]] Flaw check() const override;
  S admit(const S* from, S* to) const override {
    return this->copy_and_project(from, to, [this](S* z) { project(z); });
  }
  Violation<S> violation(const S* z, const S* w, const S* d, S w_error) const override;
  Violation<S> reference(const S* origin, const S* w, const S* d, S w_error) const override;

  Strided<const int> findex;

 private:
  void project(S* z) const;
  [[nodiscard]] S limit(const S* z, int row) const;
};

/// Coulomb's cones. The violation is FCLIB's error, with each impulse turned into a velocity by the
/// diagonal entry of its contact's normal row.
template <class S>
class ConeConditions final : public Conditions<S> {
 public:
  ConeConditions(const ProblemData<S>& problem, Arena<S>& arena);
  [[nodiscard]] Flaw check() const override;
  S admit(const S* from, S* to) const override {
    return this->copy_and_project(from, to, [this](S* z) { project(z); });
  }
  Violation<S> violation(const S* z, const S* w, const S* d, S w_error) const override;
  Violation<S> reference(const S* origin, const S* w, const S* d, S w_error) const override;

  Strided<const S> mu;
  Strided<const S> diagonal;  ///< Of M. To be set by whoever has no dense M.
  int dimension;              ///< Rows a contact: 2 or 3.

 private:
  void project(S* z) const;

  S* errors_;
};

}  // namespace abut::detail
