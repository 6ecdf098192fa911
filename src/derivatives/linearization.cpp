#include "derivatives/linearization.hpp"

namespace abut::detail::derivative {
namespace {

/// A diagonal entry below this share of its row says nothing of the row's scale.
template <class S>
constexpr S least_diagonal = by_precision<S>(1e-4F, 1e-8);

template <class At, class S>
ABUT_INLINE auto scale_at(At at, Strided<const S> diagonal, const S* d) {
  const auto entry = at(diagonal.data, diagonal.stride);
  return if_less(at(d) * least_diagonal<S>, entry, entry, at(d));
}

template <class S>
int rows_per_coefficient(const Request<S>& request) {
  return request.dz.size / max(request.data[Datum::mu].rows, 1);
}

}  // namespace

template <class S>
void Sensitivities<S>::load(const Request<S>& request) const {
  const int n = request.dz.size;
  read(request.reverse ? as_grid(request.dz) : request.data[Datum::q], n, x);
  if (!request.reverse && lower != nullptr) {
    read(request.data[Datum::lo], n, lower);
    read(request.data[Datum::hi], n, upper);
    const Grid<S>& mu = request.data[Datum::mu];
    for (int c = 0, step = rows_per_coefficient(request); c < mu.rows; ++c) {
      upper[c * step] = mu(c);
    }
  }
}

template <class S>
bool Sensitivities<S>::store(const Request<S>& request) const {
  const int n = request.dz.size;
  const Grid<S> to = request.reverse ? request.data[Datum::q] : as_grid(request.dz);
  if (!(to.rows > 0 ? write(x, to) : all_finite(n, x))) {
    return false;
  }
  if (!request.reverse || lower == nullptr) {
    return true;
  }
  const Grid<S>& mu = request.data[Datum::mu];
  for (int c = 0, step = rows_per_coefficient(request); c < mu.rows; ++c) {
    upper[c] = upper[c * step];
  }
  return write(lower, request.data[Datum::lo]) && write(upper, request.data[Datum::hi]) &&
         write(upper, mu);
}

template <class S>
Linearization<S>::Linearization(Run<S>& run, Strided<const S> diagonal)
    : n(run.n), cones(run.problem().mu.given()) {
  const ProblemData<S>& problem = run.problem();
  run.arena.carve(Carved<carved::linearization>{n}, role, scale, scratch_);
  run.arena.carve(Carved<carved::sliding>{n}, normal, slope, reach, share, drag);
  const Point at{run.latest().z, run.latest().w, run.d,
                 2 * max(run.allowed(), S(0)) + run.latest().error};
  if (cones) {
    sweep<S>(n, [&](auto here) { here.set(scale, scale_at(here, diagonal, at.d)); });
    const int dimension = n / problem.mu.size;
    for (int c = 0; c < problem.mu.size; ++c) {
      assign_cone(at, c * dimension, dimension, problem.mu[c]);
    }
    return;
  }
  const S* lo = run.conditions.lo;
  const S* hi = run.conditions.hi;
  const Strided<const int> findex = problem.findex;
  assign_bounded(at, diagonal, lo, hi);
  for (int i = 0; i < findex.size; ++i) {
    if (findex[i] >= 0) {
      ties -= scratch_[i] == S(0.5) ? 1 : 0;  // Its lo and hi are no bounds.
      assign_friction(at, i, findex[i], lo, hi);
    }
  }
}

/// A tie is free, so that its w stays 0. Among redundant contacts, one that happens to carry
/// nothing then still holds the body, as it would with another of the solutions.
template <class S>
void Linearization<S>::assign_bounded(const Point& point, Strided<const S> diagonal, const S* lo,
                                      const S* hi) {
  // Leaves each row's role in the scratch, or a half for a tie, and counts the ties.
  const auto assign = [point, diagonal, lo, hi, to = scratch_, scales = scale](auto at) {
    const auto zero = at.all(0);
    const auto negligible = at.all(point.negligible);
    const auto lower = at.all(static_cast<S>(Role::AtLower));
    const auto upper = at.all(static_cast<S>(Role::AtUpper));
    const auto w = at(point.w);
    const auto below = at(point.d) * (at(point.z) - at(lo));
    const auto above = at(point.d) * (at(hi) - at(point.z));
    const auto free = if_less(negligible, min(below, above), zero, at.all(S(0.5)));
    const auto found = if_less(max(below, negligible), w, lower,
                               if_less(max(above, negligible), zero - w, upper, free));
    const auto assigned = if_less(at(lo), at(hi), found, if_less(zero, w, lower, upper));
    at.set(scales, scale_at(at, diagonal, point.d));
    at.set(to, assigned);
    return Totals{zero, if_less(assigned, lower, assigned, zero)};
  };
  ties = vectorized<S>([this, assign](auto use) {
    const S halves = totals_kernel<S, Summing::Exact>(n, assign)(use).sum;
    for (int i = 0, end = n; i < end; ++i) {
      role[i] = static_cast<Role>(static_cast<int>(scratch_[i]));
    }
    return static_cast<int>(2 * halves);
  });
}

template <class S>
void Linearization<S>::assign_friction(const Point& at, int i, int its_normal, const S* lo,
                                       const S* hi) {
  const Role held = role[its_normal];
  const S load = (held == Role::Free ? at.z : held == Role::AtLower ? lo : hi)[its_normal];
  if (held != Role::Free && load == 0) {
    role[i] = Role::Open;
    return;
  }
  const S limit = abs(hi[i] * load);
  const S w = at.w[i];
  const S side = w > 0 ? -1 : w < 0 ? 1 : 0;
  if (hi[i] != 0 && !(abs(w) > max(at.d[i] * (limit - side * at.z[i]), at.negligible))) {
    role[i] = Role::Free;
    ties += at.d[i] * (limit - abs(at.z[i])) <= at.negligible ? 1 : 0;
    return;
  }
  const bool pulls = load < 0 || (load == 0 && hi[its_normal] <= 0);
  role[i] = Role::Sliding;
  normal[i] = its_normal;
  slope[i] = (pulls ? -side : side) * abs(hi[i]);
  reach[i] = (hi[i] < 0 ? -side : side) * abs(load);
  slides = true;
  ties += held == Role::Free && at.d[its_normal] * abs(load) <= at.negligible ? 1 : 0;
}

/// While it slides, the friction is mu z_n times a direction t that opposes w. A w across t turns
/// t, by more the slower the slide.
template <class S>
void Linearization<S>::assign_cone(const Point& at, int i, int dimension, S mu) {
  const S* z = at.z + i;
  const S* w = at.w + i;
  const S unit = scale[i];
  if (w[0] > max(unit * z[0], at.negligible)) {
    fill(dimension, Role::Open, role + i);
    return;
  }
  fill(dimension, Role::Free, role + i);
  ties += unit * z[0] <= at.negligible ? 1 : 0;
  const S friction = dimension == 2 ? abs(z[1]) : hypot(z[1], z[2]);
  const S speed = dimension == 2 ? abs(w[1]) : hypot(w[1], w[2]);
  const S spare = unit * (mu * z[0] - friction);
  if (mu != 0 && !(speed > max(spare, at.negligible))) {
    ties += spare <= at.negligible ? 1 : 0;
    return;
  }
  slides = true;
  for (int k = 1; k < dimension; ++k) {
    // The larger of the two gives the direction more accurately.
    const S t = unit * friction > speed ? z[k] / friction : speed > 0 ? -w[k] / speed : S(k % 2);
    normal[i + k] = i;
    slope[i + k] = mu * t;
    reach[i + k] = speed > 0 ? z[0] * t : 0;
    share[i + dimension - k] = k == 1 ? t : -t;
  }
  role[i + 1] = dimension == 2 ? Role::Sliding : Role::Along;
  if (dimension == 3) {
    role[i + 2] = Role::Across;
    scale[i + 1] = scale[i + 2] = scale[i + 1] / 2 + scale[i + 2] / 2;
    const S rigid = scale[i + 2] / epsilon<S>;
    drag[i + 2] = speed < rigid * (mu * z[0]) ? speed / (mu * z[0]) : rigid;
  }
}

template <class S>
void Linearization<S>::expand(S* x, bool with_slopes) const {
  for (int i = 0; slides && i < n; ++i) {
    if (sliding(i)) {
      const S turn =
          role[i] == Role::Sliding ? 0 : share[i] * x[role[i] == Role::Along ? i + 1 : i];
      x[i] = with_slopes ? turn + slope[i] * x[normal[i]] : turn;
    }
  }
}

/// The transpose of expand.
template <class S>
void Linearization<S>::gather_slopes(S* y, bool with_slopes) const {
  for (int i = 0; slides && i < n; ++i) {
    if (with_slopes && sliding(i)) {
      y[normal[i]] += slope[i] * y[i];
    }
    if (role[i] == Role::Across) {
      y[i] = share[i - 1] * y[i - 1] + share[i] * y[i];
    }
  }
}

template <class S>
void Linearization<S>::reduce(S* y, bool with_slopes) const {
  gather_slopes(y, with_slopes);
  for (int i = 0; i < n; ++i) {
    y[i] = has_unknown(i) ? y[i] : 0;
  }
}

template <class S>
bool Linearization<S>::has_limits() const {
  int i = 0;
  while (i < n && (role[i] == Role::Free || role[i] == Role::Open)) {
    ++i;
  }
  return i < n;
}

/// Sets the scratch to p.
template <class S>
void Linearization<S>::move_limits(const Sensitivities<S>& s) const {
  for (int i = 0; i < n; ++i) {
    scratch_[i] = role[i] == Role::AtLower ? s.lower[i] : role[i] == Role::AtUpper ? s.upper[i] : 0;
  }
  expand(scratch_, true);
  for (int i = 0; slides && i < n; ++i) {
    scratch_[i] += sliding(i) ? reach[i] * s.upper[cones ? normal[i] : i] : 0;
  }
}

/// The transpose of move_limits, from the gradient in p.
template <class S>
void Linearization<S>::credit_limits(const Sensitivities<S>& s) const {
  fill(n, S(0), s.upper);
  for (int i = 0; slides && i < n; ++i) {
    if (sliding(i)) {
      s.upper[cones ? normal[i] : i] += reach[i] * scratch_[i];
    }
  }
  gather_slopes(scratch_, true);
  for (int i = 0; i < n; ++i) {
    s.lower[i] = role[i] == Role::AtLower ? scratch_[i] : 0;
    s.upper[i] = role[i] == Role::AtUpper ? scratch_[i] : s.upper[i];
  }
}

template struct Sensitivities<float>;
template struct Sensitivities<double>;
template class Linearization<float>;
template class Linearization<double>;

}  // namespace abut::detail::derivative
