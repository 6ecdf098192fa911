// The checks of the proofs that a program is infeasible, and that it is unbounded.
#include "builders/program/program_run.hpp"
#include "linalg/vector.hpp"

namespace abut::detail {
namespace {

/// A sum that should be 0 may be this share of its terms. The proof is then exact for matrices
/// within that share of the caller's, entry by entry.
template <class S>
constexpr S proof_rounding = by_precision<S>(2, 32) * epsilon<S>;

/// The same for a ray's slopes, which are found with less care than weights are.
template <class S>
constexpr S slope_rounding = by_precision<S>(4e-6F, 1e-12);

}  // namespace

template <class S>
bool ProgramRun<S>::verify_certificate(const S* y) {
  if (!budget.spend(3 * verify_work()) || !all_finite(m, y)) {
    return false;
  }
  // A row's terms count at x, but no farther out than an answer is to be expected.
  const S reach =
      max(this->expected_size(), this->curvature == Curvature::Definite ? this->free_size() : 0);
  S* x = scratch;
  for (int j = 0; j < n; ++j) {
    x[j] = min(abs(z[j]), reach);
  }
  const S floor = noise(reach);
  S gap = 0;  // The least of y'(C x - limits) within the bounds.
  S relaxation = 0;
  S terms = 0;
  for (int i = first; i < first + m; ++i) {
    if (const S weight = y[i - first]; weight != 0) {
      const S limit = weight > 0 ? hi[i] : lo[i];
      if (this->penalty(i) < infinity<S>) {
        return false;
      }
      gap -= weight * limit;
      terms += abs(weight * limit);
      relaxation += abs(weight) * (allowance(i, limit, x) + norms[i] * floor);
    }
  }
  for (int j = 0; j < n; ++j) {
    const CloseSum<S> slope = close_dot<S>({&this->C(0, j), 1, {0, m}}, y);
    const S bound = slope.value() > 0 ? lo[j] : hi[j];
    if (slope.out_of_range()) {
      return false;
    }
    // A proof may do without a bound, and must where that would magnify the slope's rounding.
    const S nearest = max(reach, abs(clamp(S(0), lo[j], hi[j])));
    const bool near = this->is_limit(j, bound) && !is_far(abs(bound), nearest);
    if (near || abs(slope.value()) > proof_rounding<S> * slope.terms) {
      gap += slope.value() * bound;
      terms += abs(slope.value() * bound) + epsilon<S> * slope.terms * abs(bound);
      relaxation += tolerance() * abs(slope.value() * bound);
    }
  }
  if (!(gap > relaxation + static_cast<S>(n + m) * epsilon<S> * terms + smallest<S> / epsilon<S>)) {
    return false;
  }
  certificate_ = y;
  status_ = Status::Infeasible;
  return true;
}

template <class S>
bool ProgramRun<S>::verify_ray(const S* d) {
  const S size = max_abs(n, d);
  if (!budget.spend(4 * verify_work()) || !all_finite(n, d) || size == 0) {
    return false;
  }
  const S scale = 1 / power_of_two(size);
  for (int j = 0; j < n; ++j) {
    const bool stopped = this->is_limit(j, d[j] > 0 ? hi[j] : lo[j]);
    ray_[j] = stopped || abs(d[j]) <= slope_rounding<S> * size ? 0 : d[j] * scale;
  }
  CloseSum<S> fall = close_dot<S>({c, 1, {0, n}}, ray_);
  for (int i = first; i < first + m; ++i) {
    const CloseSum<S> slope = close_dot(this->row(i), ray_);
    const S rate = abs(slope.value());
    if (slope.out_of_range()) {
      return false;
    }
    if (rate > slope_rounding<S> * slope.terms &&
        this->is_limit(i, slope.value() > 0 ? hi[i] : lo[i])) {
      fall.high += this->penalty(i) * rate;
    }
  }
  S curvature = 0;
  S terms = 0;
  for (int j = 0; j < this->H.cols; ++j) {
    const CloseSum<S> slope = close_dot<S>({&this->H(0, j), 1, {0, n}}, ray_);
    if (slope.out_of_range() || abs(slope.value()) > slope_rounding<S> * slope.terms) {
      return false;
    }
    curvature += slope.value() * ray_[j];
    terms += slope.terms * abs(ray_[j]);
  }
  has_ray_ = curvature <= proof_rounding<S> * terms && is_finite(terms) &&
             fall.value() < -max(tolerance() / 16, slope_rounding<S>) * fall.terms;
  if (has_ray_) {
    fill(n, S(0), c);
    this->cost_size = 0;
  }
  return has_ray_;
}

template bool ProgramRun<float>::verify_certificate(const float*);
template bool ProgramRun<double>::verify_certificate(const double*);
template bool ProgramRun<float>::verify_ray(const float*);
template bool ProgramRun<double>::verify_ray(const double*);

}  // namespace abut::detail
