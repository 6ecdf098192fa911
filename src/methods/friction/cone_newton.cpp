// Alart and Curnier's function is 0 exactly where every contact obeys Coulomb's law. It is smooth
// while each contact keeps its mode (open, sticking or sliding), so a Newton step solves the
// equations of the present modes. They are for the velocity w + e D (z - centre), whose proximal
// term makes redundant contacts regular; D, the stiffness, is the diagonal of M. Once the function
// has fallen by a quarter, z becomes the centre and e falls. If ten steps do not bring that, z
// returns to the centre and e rises.
#include "methods/friction/cone_newton.hpp"

#include "linalg/lu.hpp"
#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

/// The least e: above the rounding of a pivot, and too small to show in the residual.
template <class S>
constexpr S least_proximal_weight = by_precision<S>(1e-5F, 1e-10);

/// The least e after a failure. Anything smaller would repeat the same steps.
template <class S>
constexpr S raised_proximal_weight = static_cast<S>(1e-4);

/// Steps from one centre before e is raised. Newton's method rarely recovers later.
constexpr int most_tries = 10;

/// With this e the contacts no longer feel one another, so more would not help.
template <class S>
constexpr S most_proximal_weight = 100;

/// What a contact does, and the number of unknowns that this leaves it.
enum Mode : int { Open = 0, Frictionless = 1, Sliding = 2, Sticking = 3 };

/// How a sliding contact slides.
template <class S>
struct Slip {
  S shrink;  ///< The cone's radius over the length of the friction that would make it stick.
  S x;       ///< The direction of the friction, in the contact's tangents.
  S y;

  /// The part of a tangent vector at right angles to that direction.
  [[nodiscard]] S across(const S* tangent) const { return x * tangent[1] - y * tangent[0]; }
};

/// A contact's place in the problem and in the Newton system.
template <class S>
struct ContactPlace {
  Mode mode;
  int row;      ///< Its normal row, which the two tangent rows follow.
  int unknown;  ///< Its first.
  S mu;
};

template <class S>
class ConeNewton {
 public:
  ConeNewton(Run<S>& run, const S* stiffness)
      : run_(run),
        n_(run.n),
        mu_(run.problem().mu),
        stiffness_(stiffness),
        lu_{run.arena.take_aligned(std::ptrdiff_t{padded(n_)} * n_), nullptr, 0} {
    run.arena.carve(Carved<carved::cone_newton>{n_}, z_, w_, centre_, centre_w_, slips_, scratch_,
                    row_scales_, modes_, lu_.swaps);
  }

  void solve(S first_proximal_weight, int most_steps) {
    proximal_weight_ = max(first_proximal_weight, least_proximal_weight<S>);
    copy(n_, run_.latest().z, z_);
    copy(n_, run_.latest().w, w_);
    if (!run_.budget.spend(passes(30, n_))) {
      return;
    }
    S error_at_centre = recentre();
    for (int steps = 0, tries = 1; steps < most_steps && !run_.over(); ++steps, ++tries) {
      const S error = newton_step() ? choose_modes() : infinity<S>;
      if (is_finite(error) && error <= error_at_centre * S(0.75)) {
        run_.verify(z_);
        proximal_weight_ = max(least_proximal_weight<S>, proximal_weight_ / (tries <= 2 ? 10 : 2));
      } else if (tries >= most_tries || !is_finite(error)) {
        // Near the answer the function is mostly rounding, and only the run can judge.
        if (error < error_at_centre || error_at_centre < 100 * run_.allowed()) {
          run_.verify(z_);
        }
        copy(n_, centre_, z_);
        copy(n_, centre_w_, w_);
        proximal_weight_ =
            clamp(10 * proximal_weight_, raised_proximal_weight<S>, most_proximal_weight<S>);
      } else {
        run_.show(z_);
        continue;
      }
      tries = 0;
      error_at_centre = recentre();
    }
  }

 private:
  S recentre() {
    copy(n_, z_, centre_);
    copy(n_, w_, centre_w_);
    return choose_modes();
  }

  [[nodiscard]] S velocity(int i) const {
    return w_[i] + proximal_weight_ * stiffness_[i] * (z_[i] - centre_[i]);
  }

  [[nodiscard]] Slip<S> slip(int row) const {
    return {slips_[row], slips_[row + 1], slips_[row + 2]};
  }

  template <class Visit>
  void for_each_contact(Visit visit) const {
    for (int c = 0, unknown = 0; 3 * c < n_; unknown += modes_[c++]) {
      visit(ContactPlace<S>{modes_[c], 3 * c, unknown, mu_[c]});
    }
  }

  /// Finds the impulse that would stop each contact by itself, and takes the mode from where that
  /// lies against the cone. Returns the norm of the function, as a velocity.
  S choose_modes() {
    S* function = scratch_;
    lu_.m = 0;
    for (int c = 0, i = 0; i < n_; ++c, i += 3) {
      const S normal = max(z_[i] - velocity(i) / stiffness_[i], S(0));
      const S x = z_[i + 1] - velocity(i + 1) / stiffness_[i + 1];
      const S y = z_[i + 2] - velocity(i + 2) / stiffness_[i + 2];
      const S radius = mu_[c] * normal;
      const S length = hypot(x, y);
      modes_[c] = normal == 0       ? Open
                  : radius == 0     ? Frictionless
                  : length > radius ? Sliding
                                    : Sticking;
      lu_.m += modes_[c];
      const S shrink = modes_[c] == Sliding ? radius / length : modes_[c] == Sticking ? 1 : 0;
      if (modes_[c] == Sliding) {
        slips_[i] = shrink;
        slips_[i + 1] = x / length;
        slips_[i + 2] = y / length;
      }
      function[i] = stiffness_[i] * (z_[i] - normal);
      function[i + 1] = stiffness_[i + 1] * (z_[i + 1] - shrink * x);
      function[i + 2] = stiffness_[i + 2] * (z_[i + 2] - shrink * y);
    }
    return all_finite(n_, function) && all_finite(n_, w_) ? norm(n_, function) : infinity<S>;
  }

  /// One iteration. False if the budget is out or the system is singular.
  bool newton_step() {
    const Work work = lu_work(lu_.m) + passes(4 * lu_.m + 60, n_) + 2 * run_.map.work;
    if (!run_.begin_iteration(work, 0)) {
      return false;
    }
    for (int i = 0; i < n_; ++i) {
      row_scales_[i] = 1 / stiffness_[i];
    }
    for_each_contact([this](ContactPlace<S> contact) {
      impose_mode(contact);
      fill_columns(contact);
    });
    if (!factor(lu_)) {
      return false;
    }
    S* step = right_side();
    detail::solve(lu_, step);
    for_each_contact([&](ContactPlace<S> contact) { subtract(step + contact.unknown, contact); });
    multiply(run_.map.M, z_, run_.map.q, w_);
    return true;
  }

  /// Sets the part of an impulse that its mode decides: 0, or friction at its limit.
  void impose_mode(ContactPlace<S> contact) {
    S* z = z_ + contact.row;
    if (contact.mode == Sliding) {
      const Slip<S> s = slip(contact.row);
      const S across = s.across(z + 1);
      const S along = contact.mu * z[0];
      z[1] = along * s.x - across * s.y;
      z[2] = along * s.y + across * s.x;
    } else {
      for (int j = contact.mode; j < 3; ++j) {
        z[j] = 0;
      }
    }
  }

  /// A sliding contact's unknowns are its normal impulse, which takes its friction along, and the
  /// friction across the slip. Any other's are entries of z.
  void fill_columns(ContactPlace<S> contact) {
    const int k = contact.unknown;
    if (contact.mode == Sliding) {
      const Slip<S> s = slip(contact.row);
      fill_column(k, contact.row, 1, contact.mu * s.x, contact.mu * s.y);
      fill_column(k + 1, contact.row, 0, -s.y, s.x);
      lu_.column(k + 1)[k + 1] += 1 - s.shrink;
    } else {
      for (int j = 0; j < contact.mode; ++j) {
        fill_column(k + j, contact.row, j == 0 ? 1 : 0, j == 1 ? 1 : 0, j == 2 ? 1 : 0);
      }
    }
  }

  /// Fills column k for an unknown that moves the impulse at row i by (a, b, c).
  void fill_column(int k, int i, S a, S b, S c) {
    const Columns<S>& M = run_.map.M;
    const S* first = M.column(i);
    const S* second = M.column(i + 1);
    const S* third = M.column(i + 2);
    S* change = scratch_;
    for (int row = 0; row < n_; ++row) {
      change[row] = a * first[row] + b * second[row] + c * third[row];
    }
    change[i] += proximal_weight_ * stiffness_[i] * a;
    change[i + 1] += proximal_weight_ * stiffness_[i + 1] * b;
    change[i + 2] += proximal_weight_ * stiffness_[i + 2] * c;
    select_equations(change, lu_.column(k));
  }

  /// The velocities that the modes hold at 0: a closed contact's normal one, a sticking contact's
  /// tangents, and a sliding contact's across its slip.
  void select_equations(const S* velocities, S* equations) const {
    for_each_contact([&](ContactPlace<S> contact) {
      const S* v = velocities + contact.row;
      const S* scales = row_scales_ + contact.row;
      S* to = equations + contact.unknown;
      if (contact.mode != Open) {
        to[0] = v[0] * scales[0];
      }
      if (contact.mode == Sticking) {
        to[1] = v[1] * scales[1];
        to[2] = v[2] * scales[1];  // The tangents share a scale.
      } else if (contact.mode == Sliding) {
        const Slip<S> s = slip(contact.row);
        to[1] = s.shrink * s.across(v + 1) * scales[1];
      }
    });
  }

  /// The equations' values at z. They take the place of w, until the step is over.
  S* right_side() {
    multiply(run_.map.M, z_, run_.map.q, w_);
    for (int i = 0; i < n_; ++i) {
      scratch_[i] = velocity(i);
    }
    S* values = w_;
    select_equations(scratch_, values);
    for_each_contact([&](ContactPlace<S> contact) {
      if (contact.mode == Sliding) {
        const Slip<S> s = slip(contact.row);
        values[contact.unknown + 1] += (1 - s.shrink) * s.across(z_ + contact.row + 1);
      }
    });
    return values;
  }

  void subtract(const S* step, ContactPlace<S> contact) {
    S* z = z_ + contact.row;
    if (contact.mode == Sliding) {
      const Slip<S> s = slip(contact.row);
      z[0] -= step[0];
      z[1] -= contact.mu * s.x * step[0] - s.y * step[1];
      z[2] -= contact.mu * s.y * step[0] + s.x * step[1];
    } else {
      add_scaled(contact.mode, S(-1), step, z);
    }
  }

  Run<S>& run_;
  const int n_;
  const Strided<const S> mu_;
  const S* stiffness_;
  S* z_;
  S* w_;
  S* centre_;
  S* centre_w_;
  S* slips_;  ///< A Slip in the three rows of each sliding contact.
  S* scratch_;
  S* row_scales_;
  Mode* modes_;
  Lu<S> lu_;
  S proximal_weight_ = 0;  ///< e
};

}  // namespace

template <class S>
void run_cone_newton(Run<S>& run, const S* stiffness, S first_proximal_weight, int most_steps) {
  const typename Arena<S>::Scope scope(run.arena);
  ConeNewton<S>(run, stiffness).solve(first_proximal_weight, most_steps);
}

template void run_cone_newton(Run<float>&, const float*, float, int);
template void run_cone_newton(Run<double>&, const double*, double, int);

}  // namespace abut::detail
