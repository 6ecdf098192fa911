// The conditions near a solution, where each row keeps its role.
//
// A free row keeps w at 0, a held one follows its bound, and a sliding one its normal row. So
// dz = T x + p, for unknowns x and the part p that the bounds and coefficients move, and the
// equations are R' dw + drag x = 0, where R is T without the slopes. Their matrix is
// K = R' M T + diag(drag). The reverse derivative is the transpose of all that.
#pragma once

#include "core/run.hpp"
#include "derivatives/request.hpp"

namespace abut::detail::derivative {

enum class Role : int {
  Free,
  Across,  ///< The second tangent of a cone that slides. Its unknown turns the friction.
  AtLower,
  AtUpper,
  Open,     ///< z is 0 and stays so.
  Sliding,  ///< dz is slope times the normal's, plus reach times the coefficient's change.
  Along,    ///< The tangent before an Across. Both slide, and take a share of its unknown.
};

/// What goes in and comes out, row by row. A friction coefficient is in `upper`: a cone's in its
/// normal row.
template <class S>
struct Sensitivities {
  S* x;      ///< dM z + dq, then dz. In reverse, the gradient in z and then that in q.
  S* lower;  ///< Null if neither the bounds nor the coefficients are asked about.
  S* upper;

  /// `memory` has three vectors of n.
  Sensitivities(const Grids<S>& data, int n, S* memory)
      : x(memory),
        lower(data.has(Datum::lo) || data.has(Datum::hi) || data.has(Datum::mu) ? x + n : nullptr),
        upper(x + n + n) {}

  /// All of the request but its matrices.
  void load(const Request<S>& request) const;
  [[nodiscard]] bool store(const Request<S>& request) const;
};

template <class S>
class Linearization {
 public:
  /// At the run's latest point. `diagonal` is M's.
  Linearization(Run<S>& run, Strided<const S> diagonal);

  [[nodiscard]] bool has_unknown(int i) const { return role[i] <= Role::Across; }
  [[nodiscard]] bool sliding(int i) const {
    return role[i] >= Role::Sliding || role[i] == Role::Across;
  }

  /// x becomes T x, or R x.
  void expand(S* x, bool with_slopes) const;
  /// y becomes T'y, or R'y, which is 0 where there is no unknown.
  void reduce(S* y, bool with_slopes) const;

  /// `system` solves with K and multiplies by M or, in reverse, by their transposes.
  template <class System>
  bool differentiate(System& system, bool reverse, const Sensitivities<S>& s) const {
    if (!reverse && s.lower != nullptr) {
      move_limits(s);
      if (!system.multiply(scratch_, s.lower)) {
        return false;
      }
      add_scaled(n, S(1), s.lower, s.x);
    } else if (s.lower != nullptr) {
      copy(n, s.x, scratch_);
    }
    sweep<S>(n, [x = s.x](auto at) { at.set(x, at.all(0) - at(x)); });
    reduce(s.x, reverse);
    if (!system.solve(s.x)) {
      return false;
    }
    expand(s.x, !reverse);
    if (!reverse && s.lower != nullptr) {
      add_scaled(n, S(1), scratch_, s.x);
    } else if (s.lower != nullptr) {
      if (has_limits()) {
        if (!system.multiply(s.x, s.lower)) {
          return false;
        }
        add_scaled(n, S(1), s.lower, scratch_);
      }
      credit_limits(s);
    }
    return true;
  }

  /// Of the constructor and of differentiate, beside what the system charges.
  static Work work(int n) { return passes(32, n); }

  int n;
  int ties = 0;
  bool slides = false;
  bool cones;  ///< A contact has one coefficient.
  Role* role;
  S* scale;  ///< About the diagonal of K, without the drag.

  // Only of the rows that slide.
  int* normal = nullptr;
  S* slope = nullptr;
  S* reach = nullptr;
  S* share = nullptr;
  S* drag = nullptr;  ///< Of an Across.

 private:
  struct Point {
    const S* z;
    const S* w;
    const S* d;
    S negligible;  ///< A w, or a gap times d, that the solve's tolerance cannot tell from 0.
  };

  void assign_bounded(const Point& point, Strided<const S> diagonal, const S* lo, const S* hi);
  void assign_friction(const Point& at, int i, int its_normal, const S* lo, const S* hi);
  void assign_cone(const Point& at, int i, int dimension, S mu);
  [[nodiscard]] bool has_limits() const;
  void gather_slopes(S* y, bool with_slopes) const;
  void move_limits(const Sensitivities<S>& s) const;
  void credit_limits(const Sensitivities<S>& s) const;

  S* scratch_;
};

}  // namespace abut::detail::derivative
