#include <array>

#include "linalg/vector.hpp"
#include "problem/conditions.hpp"

namespace abut::detail {
namespace {

/// Friction limits are rounded inwards, so that z is within them in exact arithmetic too. A
/// subnormal limit is kept, since a large M can make it matter.
template <class S>
S rounded_inwards(S limit, S roundings) {
  return limit < smallest<S> ? max(limit - roundings * std::numeric_limits<S>::denorm_min(), S(0))
                             : min(limit, largest<S>) * (1 - roundings * epsilon<S>);
}

template <class S>
S tangential(const S* contact, int dimension) {
  return dimension == 2 ? abs(contact[1]) : hypot(contact[1], contact[2]);
}

/// The normal entry of the nearest point of the cone, for a point outside it.
template <class S>
S projected_normal(S normal, S tangent, S mu) {
  const S length = hypot(S(1), mu);
  return max((normal / length + tangent * (mu / length)) / length, S(0));
}

/// The same where its two terms nearly cancel, just outside the polar cone.
template <class S>
ABUT_RARE S projected_normal_closely(const S* r, int dimension, S tangent, S mu) {
  const S unit = power_of_two(tangent);
  const S rounded = tangent / unit;
  S high = 0;
  S low = 0;
  for (int k = 0; k < dimension; ++k) {
    const S entry = k == 0 ? rounded : r[k] / unit;
    add_product_closely(entry, k == 0 ? -entry : entry, high, low);
  }
  low = mu * ((high + low) / (2 * rounded));  // What rounding took from the tangent.
  high = r[0] / unit;
  add_product_closely(mu, rounded, high, low);
  return max((high + low) / (1 + mu * mu) * unit, S(0));
}

template <class S>
void project_on_cone(S* r, int dimension, S mu) {
  S tangent = tangential(r, dimension);
  if (r[0] >= 0 && tangent <= rounded_inwards(mu * r[0], S(2))) {
    return;
  }
  const bool cancels = abs(r[0] + mu * tangent) < r[0] / -4 && mu < 1 / epsilon<S>;
  r[0] = tangent <= mu * r[0] ? max(r[0], S(0))
         : cancels            ? projected_normal_closely(r, dimension, tangent, mu)
                              : projected_normal(r[0], tangent, mu);
  const S length = rounded_inwards(mu * r[0], S(4));
  if (tangent < smallest<S>) {  // It has too few digits to give the direction.
    for (int k = 1; k < dimension; ++k) {
      r[k] /= smallest<S>;
    }
    tangent = tangential(r, dimension);
  }
  for (int k = 1; k < dimension; ++k) {
    r[k] = tangent > 0 && length > 0 ? r[k] / tangent * length : 0;
  }
}

}  // namespace

template <class S>
FrictionIndexConditions<S>::FrictionIndexConditions(const ProblemData<S>& problem, Arena<S>& arena)
    : BoxConditions<S>(problem, arena), findex(problem.findex) {
  this->pass_count = 18;
}

template <class S>
Flaw FrictionIndexConditions<S>::check() const {
  for (int i = 0; i < this->n; ++i) {
    Fault fault = check_bounds(this->lo[i], this->hi[i]);
    if (const int normal = findex[i]; normal >= 0 && fault != Fault::NanBound) {
      fault = normal >= this->n || findex[normal] >= 0 ? Fault::BadFrictionIndex
              : is_finite(this->hi[i])                 ? Fault::None
                                                       : Fault::BadFrictionCoefficient;
    }
    if (fault != Fault::None) {
      return {fault, i};
    }
  }
  return {};
}

template <class S>
S FrictionIndexConditions<S>::limit(const S* z, int row) const {
  return abs(this->hi[row] * z[findex[row]]);
}

template <class S>
void FrictionIndexConditions<S>::project(S* z) const {
  for (int i = 0; i < this->n; ++i) {
    z[i] = findex[i] < 0 ? clamp(z[i], this->lo[i], this->hi[i]) : z[i];
  }
  for (int i = 0; i < this->n; ++i) {
    if (findex[i] >= 0) {
      const S most = rounded_inwards(limit(z, i), S(1));
      z[i] = clamp(z[i], -most, most);
    }
  }
}

template <class S>
Violation<S> FrictionIndexConditions<S>::violation(const S* z, const S* w, const S* d,
                                                   S w_error) const {
  if (!all_finite(this->n, w)) {
    return {infinity<S>, infinity<S>};
  }
  S most = 0;
  S limit_error = 0;
  for (int i = 0; i < this->n; ++i) {
    S lo = this->lo[i];
    S hi = this->hi[i];
    if (findex[i] >= 0) {
      hi = limit(z, i);
      lo = -hi;
      // The limit was rounded, which matters only where the row is sliding.
      const S rounding = d[i] * (epsilon<S> * hi + smallest<S>);
      const bool sliding = d[i] * (hi - abs(z[i])) - rounding <= abs(w[i]) + w_error;
      limit_error = sliding ? max(limit_error, min(rounding, abs(w[i]))) : limit_error;
    }
    most = max(most, row_violation(z[i], w[i], d[i], lo, hi));
  }
  return {most, w_error + limit_error};
}

template <class S>
Violation<S> FrictionIndexConditions<S>::reference(const S* origin, const S* w, const S* d,
                                                   S w_error) const {
  Violation<S> found = violation(origin, w, d, w_error);
  for (int i = 0; found.value == 0 && i < this->n; ++i) {
    const bool friction = findex[i] >= 0;
    const bool holds = friction ? w[i] == 0 || this->hi[i] == 0 || origin[findex[i]] == 0
                                : row_holds(origin[i], w[i], this->lo[i], this->hi[i]);
    found.value = holds ? 0 : smallest<S>;
  }
  return found;
}

template <class S>
ConeConditions<S>::ConeConditions(const ProblemData<S>& problem, Arena<S>& arena)
    : mu(problem.mu),
      diagonal{problem.M.data, problem.n, problem.M.row_stride + problem.M.col_stride},
      dimension(problem.n / problem.mu.size) {
  arena.carve(Carved<carved::cones>{problem.n}, errors_);
  this->n = problem.n;
  this->pass_count = 24;
}

template <class S>
Flaw ConeConditions<S>::check() const {
  for (int c = 0; c < mu.size; ++c) {
    if (!(mu[c] >= 0 && is_finite(mu[c]))) {
      return {Fault::BadFrictionCoefficient, c * dimension};
    }
  }
  return {};
}

template <class S>
void ConeConditions<S>::project(S* z) const {
  for (int c = 0; c < mu.size; ++c) {
    S* r = z + std::ptrdiff_t{c} * dimension;
    // Near overflow the projection is taken at a quarter of the size, which is exact.
    const bool huge = max(r[0], tangential(r, dimension)) > largest<S> / 4;
    for (int k = 0; huge && k < dimension; ++k) {
      r[k] /= 4;
    }
    project_on_cone(r, dimension, mu[c]);
    const bool fits = huge && max_abs(dimension, r) <= largest<S> / 4;
    for (int k = 0; fits && k < dimension; ++k) {
      r[k] *= 4;
    }
  }
}

template <class S>
Violation<S> ConeConditions<S>::violation(const S* z, const S* w, const S* d, S w_error) const {
  if (!all_finite(this->n, w)) {
    return {infinity<S>, infinity<S>};
  }
  S error = 0;
  for (int c = 0; c < mu.size; ++c) {
    const int i = c * dimension;
    const S unit = diagonal[i] > 0 ? diagonal[i] : d[i];
    const std::array<S, 3> r{unit * z[i], unit * z[i + 1], dimension == 3 ? unit * z[i + 2] : 0};
    const S* u = w + i;
    S* e = errors_ + i;
    const S lift = mu[c] * tangential(u, dimension);
    const std::array<S, 3> shifted{u[0] + lift, u[1], dimension == 3 ? u[2] : 0};
    const std::array<S, 3> x{r[0] - shifted[0], r[1] - u[1], dimension == 3 ? r[2] - u[2] : 0};
    const S tangent = tangential(x.data(), dimension);
    const S size =
        r[0] + tangential(r.data(), dimension) + abs(u[0]) + lift + tangential(u, dimension);
    if (!is_finite(size)) {
      return {infinity<S>, infinity<S>};
    }
    // Well inside the cone or its polar, the projection is exact and nothing cancels.
    const S noise = 5 * epsilon<S> * size;
    S rounding = 0;
    if (x[0] > noise && tangent + noise <= mu[c] * (x[0] - noise)) {
      copy(dimension, shifted.data(), e);
      rounding = 4 * epsilon<S> * lift;
    } else if (mu[c] * (tangent + noise) + noise <= -x[0]) {
      copy(dimension, r.data(), e);
    } else {
      const bool inside = x[0] >= 0 && tangent <= mu[c] * x[0];
      const S normal = inside ? x[0] : projected_normal(x[0], tangent, mu[c]);
      const S shrink = inside ? 1 : tangent > 0 ? mu[c] * normal / tangent : 0;
      e[0] = r[0] - normal;
      e[1] = r[1] - shrink * x[1];
      e[dimension - 1] = dimension == 3 ? r[2] - shrink * x[2] : e[1];
      rounding = noise;
    }
    error = hypot(error, rounding + 2 * (1 + mu[c]) * w_error);
  }
  if (!all_finite(this->n, errors_) || !is_finite(error)) {
    return {infinity<S>, infinity<S>};
  }
  const S value = norm(this->n, errors_);
  return {value, error + value * static_cast<S>(this->n) * epsilon<S>};
}

template <class S>
Violation<S> ConeConditions<S>::reference(const S* /*origin*/, const S* w, const S* /*d*/,
                                          S /*w_error*/) const {
  bool separating = true;
  for (int i = 0; i < this->n; i += dimension) {
    separating = separating && w[i] >= 0;
  }
  return {separating ? 0 : norm(this->n, w), 0};
}

template class FrictionIndexConditions<float>;
template class FrictionIndexConditions<double>;
template class ConeConditions<float>;
template class ConeConditions<double>;

}  // namespace abut::detail
