#include "abut/detail/jacobian_check.hpp"

#include "core/checks.hpp"
#include "linalg/vector.hpp"
#include "problem/conditions.hpp"
#include "problem/function_calls.hpp"

namespace abut::detail {
namespace {

/// No one step suits every unit of z, so several are tried. A right entry agrees with one of them,
/// and a wrong entry with none.
constexpr int step_count = 5;
constexpr int step_ratio = 16;

template <class S>
class Comparison {
 public:
  Comparison(const ProblemData<S>& problem, const BoxConditions<S>& box, Arena<S>& arena)
      : callbacks_(*problem.callbacks),
        box_(box),
        n_(problem.n),
        J_(arena.take(std::ptrdiff_t{n_} * n_)) {
    arena.carve(Carved<carved::jacobian_check>{n_}, z_, w_, near_, far_, terms_, estimates_,
                allowances_, scratch_);
  }

  Flaw start(Strided<const S> z) {
    for (int i = 0; i < n_; ++i) {
      z_[i] = z[i];
    }
    if (const int row = first_non_finite(n_, z_); row < n_) {
      return {Fault::NonFiniteVector, row};
    }
    box_.admit(z_, z_);
    call_value(callbacks_, n_, z_, w_, scratch_);
    if (const int row = first_non_finite(n_, w_); row < n_) {
      return {Fault::NonFiniteFunction, row};
    }
    call_jacobian(callbacks_, n_, z_, J_);
    for (int i = 0; i < n_; ++i) {
      terms_[i] = abs(w_[i]);
      for (int j = 0; j < n_; ++j) {
        terms_[i] += is_finite(given(i, j)) ? abs(given(i, j) * z_[j]) : 0;
      }
    }
    return {};
  }

  JacobianCheck<S> worst_entry() {
    JacobianCheck<S> worst;
    for (int j = 0; j < n_; ++j) {
      estimate_column(j);
      for (int i = 0; i < n_; ++i) {
        const S error = relative_error(given(i, j), estimates_[i], allowances_[i]);
        if (error > worst.error || worst.row < 0) {
          worst = {Fault::None, i, j, given(i, j), estimates_[i], error};
        }
      }
    }
    return worst;
  }

 private:
  [[nodiscard]] S given(int i, int j) const { return J_[i + std::ptrdiff_t{j} * n_]; }

  static S relative_error(S given, S estimated, S allowance) {
    if (!is_finite(given)) {
      return infinity<S>;
    }
    const S unexplained = abs(given - estimated) - allowance;
    return unexplained > 0 ? unexplained / max(abs(given), abs(estimated)) : 0;
  }

  /// Gives F at z + length e_j, and the length as it was rounded.
  S probe(int j, S length, S* w) {
    const S origin = z_[j];
    z_[j] = clamp(origin + length, box_.lo[j], box_.hi[j]);
    call_value(callbacks_, n_, z_, w, scratch_);
    const S moved = z_[j] - origin;
    z_[j] = origin;
    return moved;
  }

  /// Keeps for each row the estimate that, with its rounding, is nearest the given entry. An entry
  /// that has no estimate, as where the bounds fix z, is allowed any value.
  void estimate_column(int j) {
    fill(n_, S(0), estimates_);
    fill(n_, infinity<S>, allowances_);
    const S above = box_.hi[j] - z_[j];
    const S below = z_[j] - box_.lo[j];
    S size = min(by_precision<S>(1e-2F, 1e-4) * max(abs(z_[j]), S(1)), max(above, below) / 2);
    for (int k = 0; k < step_count; ++k, size /= step_ratio) {
      // The slope of the parabola through three points, on both sides of z if there is room.
      const S length = above >= below ? size : -size;
      const S a = probe(j, length, near_);
      const S b = probe(j, min(above, below) >= size ? -length : 2 * length, far_);
      for (int i = 0; i < n_; ++i) {
        const S slope = ((near_[i] - w_[i]) / a * b - (far_[i] - w_[i]) / b * a) / (b - a);
        const S rounding = 8 * epsilon<S> * terms_[i] / size;
        const S entry = is_finite(given(i, j)) ? given(i, j) : 0;
        if (abs(slope - entry) + rounding < abs(estimates_[i] - entry) + allowances_[i]) {
          estimates_[i] = slope;
          allowances_[i] = rounding;
        }
      }
    }
  }

  const Callbacks<S>& callbacks_;
  const BoxConditions<S>& box_;
  const int n_;
  S* const J_;
  S* z_;
  S* w_;
  S* near_;
  S* far_;
  S* terms_;  ///< About the size of what each row of F sums, hence of its rounding.
  S* estimates_;
  S* allowances_;
  S* scratch_;
};

template <class S>
JacobianCheck<S> not_compared(Flaw flaw) {
  return {flaw.fault, flaw.row, -1, 0, 0, infinity<S>};
}

}  // namespace

template <class S>
JacobianCheck<S> JacobianCheckMethod::check(const ProblemData<S>& problem, Strided<const S> z,
                                            Workspace workspace) {
  const Options<S> options;
  Outputs outputs;
  // check_call looks only at z's size and address.
  const Call<S> call{problem, {const_cast<S*>(z.data), z.size}, options, workspace, outputs};
  const std::size_t bytes = workspace_bytes<S>(needs, problem.shape(Form::Nonlinear));
  if (const Flaw flaw = check_call(call, Form::Nonlinear, bytes)) {
    return not_compared<S>(flaw);
  }
  if (problem.callbacks->jacobian == nullptr) {
    return not_compared<S>({Fault::UnsupportedProblem});
  }
  if (problem.n == 0) {
    return {};
  }
  Arena<S> arena(workspace.data);
  const BoxConditions<S> box(problem, arena);
  Comparison<S> comparison(problem, box, arena);
  Flaw flaw = box.check();
  flaw = flaw ? flaw : comparison.start(z);
  return flaw ? not_compared<S>(flaw) : comparison.worst_entry();
}

template JacobianCheck<float> JacobianCheckMethod::check(const ProblemData<float>&,
                                                         Strided<const float>, Workspace);
template JacobianCheck<double> JacobianCheckMethod::check(const ProblemData<double>&,
                                                          Strided<const double>, Workspace);

}  // namespace abut::detail
