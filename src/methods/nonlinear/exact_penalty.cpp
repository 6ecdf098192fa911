#include "methods/nonlinear/exact_penalty.hpp"

#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

template <class S>
constexpr S zeta_squared = static_cast<S>(0.04);  // Section 5.1 has zeta = 0.2.

/// One bound's term of W_c, in the direction that leads away from that bound.
template <class S>
struct Side {
  S push = 0;  ///< lambda + c a, which is max(0, lambda + c g).
  S by_x = 0;
  S by_f = 0;
  S a = 0;
};

/// `near` is the distance to this bound and `far` that to the other. Equation (4) for the two gives
/// lambda = f / (1 + zeta^2 near^2 + near^2 / far^2).
template <class S>
Side<S> side(S near, S far, S f, S c) {
  if (near == infinity<S>) {
    return {};
  }
  const S ratio = near / far;
  const S weight = 1 / (1 + zeta_squared<S> * near * near + ratio * ratio);
  const S lambda = weight * f;
  if (!(lambda > c * near)) {
    return {0, 0, 0, -lambda / c};
  }
  const S growth = weight > 0 ? 2 * (zeta_squared<S> * near + ratio * (1 + ratio) / far) : 0;
  return {lambda - c * near, -lambda * weight * growth - c, weight, -near};
}

}  // namespace

/// Step 2 of EPDU, with the test function (11) and xi = gamma = 2.
template <class S>
bool ExactPenalty<S>::raise_if_needed(S W_squared, S a_squared) {
  constexpr S most = 1 << 20;  // Far past the 160 that the paper ever needed.
  const bool raise = a_squared > c_ * c_ * W_squared && c_ < most;
  c_ *= raise ? 2 : 1;
  return raise;
}

template <class S>
bool ExactPenalty<S>::reformulate(const Reformulation<S>& W) {
  const int n = problem_.n;
  S a_squared = 0;
  do {
    if (!problem_.run.budget.spend(passes(20, n))) {
      return false;
    }
    a_squared = 0;
    for (int i = 0; i < n; ++i) {
      const S above = problem_.now.x[i] - problem_.scaling.lo[i];
      const S below = problem_.scaling.hi[i] - problem_.now.x[i];
      if (problem_.scaling.lo[i] == problem_.scaling.hi[i]) {  // No estimate exists.
        W.value[i] = above, W.a[i] = 1, W.b[i] = 0;
        continue;
      }
      const S f = problem_.now.f[i];
      const Side<S> lower = side(above, below, f, c_);
      const Side<S> upper = side(below, above, -f, c_);
      W.value[i] = f - lower.push + upper.push;
      W.a[i] = -lower.by_x - upper.by_x;
      W.b[i] = 1 - lower.by_f - upper.by_f;
      a_squared += lower.a * lower.a + upper.a * upper.a;
    }
  } while (raise_if_needed(dot(n, W.value, W.value), a_squared));
  return true;
}

// In the KKT system the unknowns are (x, lambda), the value is (L, -g) with L = F + Jg' lambda, and
// the Jacobian is [K Jg'; -Jg 0]. Its two borders are scaled differently, so each is read from its
// own place.

/// zeta^2 g^2, which an equality does not have.
template <class S>
S ExactPenalty<S>::slack_weight(int row) const {
  const S g = is_finite(problem_.scaling.lo[row]) ? problem_.now.f[row] : 0;
  return zeta_squared<S> * g * g;
}

/// What takes the iterate's multipliers to the estimate (4): N change = -(Jg L + zeta^2 G^2
/// lambda).
template <class S>
bool ExactPenalty<S>::estimate_multipliers(int m, const Lu<S>& storage, S* change) const {
  const Scaling<S>& J = problem_.scaling;
  const int n = problem_.n - m;
  const Lu<S> N{storage.entries, storage.swaps, m};
  for (int i = 0; i < m; ++i) {
    change[i] = -slack_weight(n + i) * problem_.now.x[n + i];
    for (int k = 0; k < n; ++k) {
      change[i] += J(n + i, k) * problem_.now.f[k];
    }
    for (int j = 0; j < m; ++j) {
      S sum = i == j ? slack_weight(n + i) : 0;
      for (int k = 0; k < n; ++k) {
        sum -= J(n + i, k) * J(k, n + j);
      }
      N.column(j)[i] = sum;
    }
  }
  if (!factor(N)) {
    return false;  // The active constraints' gradients are dependent.
  }
  solve(N, change);
  return true;
}

/// The derivatives of W_c and of the equations that define the estimate, by x and by lambda. Terms
/// in the constraints' curvature that vanish at a solution are left out, as in Gauss-Newton.
template <class S>
void ExactPenalty<S>::fill_newton_system(int m, const S* estimate, const S* a,
                                         const Lu<S>& lu) const {
  const Scaling<S>& J = problem_.scaling;
  const int n = problem_.n - m;
  for (int j = 0; j < n + m; ++j) {
    S* column = lu.column(j);
    for (int k = 0; k < n; ++k) {
      column[k] = J(k, j);
    }
    for (int i = n; i < n + m; ++i) {
      const S minus_g = is_finite(J.lo[i]) ? problem_.now.f[i] : 0;
      column[i] = j == i ? slack_weight(i) : 2 * zeta_squared<S> * estimate[i] * minus_g * J(i, j);
      for (int k = 0; k < n; ++k) {
        column[i] -= J(i, k) * column[k];
      }
    }
    for (int i = n; i < n + m; ++i) {
      const bool active = a[i] == -problem_.now.f[i];
      const S c_da = active ? -c_ * J(i, j) : j == i ? -1 : 0;
      for (int k = 0; c_da != 0 && k < n; ++k) {
        column[k] += J(k, i) * c_da;
      }
    }
  }
}

template <class S>
ABUT_OWN_FRAME bool ExactPenalty<S>::find_direction(int m, Lmad<S>& method) {
  const Scaling<S>& J = problem_.scaling;
  const int size = problem_.n;
  const int n = size - m;
  Budget& budget = problem_.run.budget;
  S* change = method.alternative.value;
  S* estimate = method.alternative.b;
  S* a = method.alternative.a;
  S* minus_W = method.direction;
  const Work work = 3 * m * (passes(m + 1, n) + passes(2 * size, n)) + lu_work(m) + lu_work(size) +
                    4 * problem_.product_work();
  if (!budget.spend(work) || !estimate_multipliers(m, method.lu, change + n)) {
    return false;
  }
  do {
    if (!budget.spend(passes(3 * m + 4, n))) {
      return false;
    }
    for (int k = 0; k < n; ++k) {
      minus_W[k] = -problem_.now.f[k];
    }
    for (int i = n; i < size; ++i) {
      estimate[i] = problem_.now.x[i] + change[i];
      a[i] = is_finite(J.lo[i]) ? max(-estimate[i] / c_, -problem_.now.f[i]) : -problem_.now.f[i];
      for (int k = 0; k < n; ++k) {
        minus_W[k] -= J(k, i) * (change[i] + c_ * a[i]);
      }
    }
  } while (raise_if_needed(dot(n, minus_W, minus_W), dot(m, a + n, a + n)));
  fill_newton_system(m, estimate, a, method.lu);
  if (!factor(method.lu)) {
    return false;
  }
  fill(m, S(0), method.direction + n);
  solve(method.lu, method.direction);
  add_scaled(m, S(1), change + n, method.direction + n);
  return true;
}

template class ExactPenalty<float>;
template class ExactPenalty<double>;

}  // namespace abut::detail
