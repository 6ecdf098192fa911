#include "support/reference.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace abut::test {
namespace {

using Wide = long double;

Wide wide(double x) {
  return static_cast<Wide>(x);
}

/// A sum of products to about twice the precision of double, even where Wide is only double.
class Sum {
 public:
  void add(double a, double b) {
    if (a == 0 || b == 0) {
      return;
    }
    const double product = a * b;
    if (std::isfinite(product) && std::abs(product) > 1e-280) {
      add(wide(product));
      low_ += wide(std::fma(a, b, -product));
    } else {
      add(wide(a) * wide(b));
    }
  }
  [[nodiscard]] Wide value() const { return high_ + low_; }

 private:
  void add(Wide term) {
    const Wide sum = high_ + term;
    low_ += std::abs(high_) >= std::abs(term) ? (high_ - sum) + term : (term - sum) + high_;
    high_ = sum;
  }

  Wide high_ = 0;
  Wide low_ = 0;
};

Array<Wide> slack(const Problem& p, const Vector& z) {
  Array<Wide> w(p.n);
  for (int i = 0; i < p.n; ++i) {
    Sum sum;
    sum.add(p.q[i], 1);
    p.for_each_in_row(i, [&](int j, double value) { sum.add(value, z[j]); });
    w[i] = sum.value();
  }
  return w;
}

bool is_friction(const Problem& p, int i) {
  return !p.findex.empty() && p.findex[i] >= 0;
}

std::pair<Wide, Wide> bounds(const Problem& p, const Vector& z, int i) {
  if (is_friction(p, i)) {
    const Wide limit = std::abs(wide(p.hi[i]) * wide(z[p.findex[i]]));
    return {-limit, limit};
  }
  return {wide(p.lower(i)), wide(p.upper(i))};
}

Wide row_magnitude(const Problem& p, int i) {
  double most = 0;
  p.for_each_in_row(i, [&](int, double value) { most = std::max(most, std::abs(value)); });
  return most == 0 ? 1 : wide(most);
}

Wide box_violation(const Problem& p, const Vector& z) {
  const Array<Wide> w = slack(p, z);
  Wide most = 0;
  for (int i = 0; i < p.n; ++i) {
    const Wide d = row_magnitude(p, i);
    const auto [lo, hi] = bounds(p, z, i);
    const Wide x = wide(z[i]);
    most = std::max(most, std::abs(std::min(d * (x - lo), std::max(d * (x - hi), w[i]))));
  }
  return most;
}

using Contact = std::array<Wide, 3>;

template <class T>
Contact contact_of(const Problem& p, const Array<T>& values, int c) {
  const int rows = p.n / p.mu.count();
  return {static_cast<Wide>(values[rows * c]), static_cast<Wide>(values[rows * c + 1]),
          rows == 3 ? static_cast<Wide>(values[rows * c + 2]) : 0};
}

bool in_cone(const Contact& r, Wide mu) {
  return r[0] >= 0 && std::hypot(r[1], r[2]) <= mu * r[0];
}

Contact onto_cone(const Contact& r, Wide mu) {
  const Wide tangent = std::hypot(r[1], r[2]);
  if (in_cone(r, mu)) {
    return r;
  }
  if (mu * tangent <= -r[0]) {
    return {0, 0, 0};
  }
  const Wide normal = (r[0] + mu * tangent) / (1 + mu * mu);
  return {normal, mu * normal * r[1] / tangent, mu * normal * r[2] / tangent};
}

Wide cone_violation(const Problem& p, const Vector& z) {
  const Array<Wide> w = slack(p, z);
  Wide error = 0;
  for (int c = 0; c < p.mu.count(); ++c) {
    const int normal = c * (p.n / p.mu.count());
    Contact r = contact_of(p, z, c);
    double diagonal = 0;
    p.for_each_in_row(normal, [&](int j, double value) { diagonal += j == normal ? value : 0; });
    for (Wide& entry : r) {
      entry *= diagonal > 0 ? wide(diagonal) : row_magnitude(p, normal);
    }
    Contact u = contact_of(p, w, c);
    u[0] += wide(p.mu[c]) * std::hypot(u[1], u[2]);
    const Contact x{r[0] - u[0], r[1] - u[1], r[2] - u[2]};
    const Contact near = onto_cone(x, wide(p.mu[c]));
    for (std::size_t k = 0; k < 3; ++k) {
      error = std::hypot(error, near == x ? u[k] : r[k] - near[k]);
    }
  }
  return error;
}

bool all_finite(const Vector& values) {
  return std::all_of(values.begin(), values.end(), [](double x) { return std::isfinite(x); });
}

/// What the roundings of a projection may take from x. Subnormals round by whole steps.
double projection_rounding(double x, bool single) {
  return 16 * (single ? 0x1p-23 : 0x1p-52) * std::abs(x) + 8 * (single ? 0x1p-149 : 0x1p-1074);
}

/// Projecting on a cone or a friction limit rounds, so two precisions differ by this much residual.
double projection_noise(const Problem& p, const Vector& guess, bool single) {
  if (p.mu.empty() && p.findex.empty()) {
    return 0;
  }
  const double at_guess = residual(p, guess);
  double noise = 0;
  for (int i = 0; i < p.n; ++i) {
    Vector moved = guess;
    const double lost = projection_rounding(guess[i], single);
    moved[i] -= std::clamp(guess[i], -lost, lost);
    noise += std::abs(residual(p, moved) - at_guess);
  }
  return noise;
}

/// Whether z is the projected guess as nearly as its precision can hold it. With friction, that
/// rounds, and a normal impulse's rounding moves its limit.
bool is_rounding_of(const Problem& p, const Vector& z, const Vector& guess, bool single) {
  bool close = !p.mu.empty() || !p.findex.empty();
  for (int i = 0; close && i < p.n; ++i) {
    const double mu = !p.mu.empty()       ? p.mu[i / (p.n / p.mu.count())]
                      : is_friction(p, i) ? std::abs(p.hi[i])
                                          : 0;
    close = std::abs(z[i] - guess[i]) <=
            projection_rounding(guess[i], single) + mu * projection_rounding(0, single);
  }
  return close;
}

std::string broken_status(const Problem& p, const Setup& setup, const Outcome& outcome) {
  const double rounding = setup.single ? 0x1p-23 : 0x1p-52;
  const double reached = residual(p, outcome.z);
  if (outcome.solved()) {
    return reached <= 2 * setup.effective_tolerance() ? ""
                                                      : "solved, but the residual is too large";
  }
  if (outcome.status == Status::Infeasible && !is_certificate(p, outcome.certificate, rounding)) {
    return "infeasible, but the certificate proves nothing";
  }
  // An island that is solved answers to the tolerance, not to its guess, though another one failed.
  if (setup.sparse && reached <= setup.effective_tolerance()) {
    return "";
  }
  const Vector guess = projected(p, outcome.guess);
  const double before = residual(p, guess);
  const bool worse = reached > before && !is_rounding_of(p, outcome.z, guess, setup.single) &&
                     reached > before + projection_noise(p, guess, setup.single);
  return worse ? "z is worse than the projected guess" : "";
}

}  // namespace

double residual(const Problem& problem, const Vector& z) {
  const bool cones = !problem.mu.empty();
  const Wide violation = cones ? cone_violation(problem, z) : box_violation(problem, z);
  Wide reference = cones ? 0 : box_violation(problem, projected(problem, Vector(problem.n)));
  for (int i = 0; cones && i < problem.n; ++i) {
    reference = std::hypot(reference, wide(problem.q[i]));
  }
  return violation == 0 ? 0 : static_cast<double>(violation / reference);
}

Vector projected(const Problem& problem, Vector guess) {
  Vector z = all_finite(guess) ? std::move(guess) : Vector(problem.n);
  for (int c = 0; c < problem.mu.count(); ++c) {
    const int rows = problem.n / problem.mu.count();
    const Contact r = onto_cone(contact_of(problem, z, c), wide(problem.mu[c]));
    for (int k = 0; k < rows; ++k) {
      z[rows * c + k] = static_cast<double>(r[static_cast<std::size_t>(k)]);
    }
  }
  for (const bool friction : {false, true}) {
    for (int i = 0; problem.mu.empty() && i < problem.n; ++i) {
      if (is_friction(problem, i) == friction) {
        const auto [lo, hi] = bounds(problem, z, i);
        z[i] = static_cast<double>(std::clamp(wide(z[i]), lo, hi));
      }
    }
  }
  return z;
}

bool within_bounds(const Problem& problem, const Vector& z) {
  bool within = all_finite(z);
  for (int c = 0; c < problem.mu.count(); ++c) {
    within = within && in_cone(contact_of(problem, z, c), wide(problem.mu[c]));
  }
  for (int i = 0; problem.mu.empty() && i < problem.n; ++i) {
    const auto [lo, hi] = bounds(problem, z, i);
    within = within && lo <= wide(z[i]) && wide(z[i]) <= hi;
  }
  return within;
}

bool is_certificate(const Problem& problem, const Vector& y, double rounding) {
  if (y.count() != problem.n || !all_finite(y)) {
    return false;
  }
  for (int j = 0; j < problem.n; ++j) {
    rounding = y[j] != 0 && problem(j, j) != 0 ? 0 : rounding;
  }
  Wide most = 0;  // Of y'w within the bounds.
  for (int j = 0; j < problem.n; ++j) {
    if ((y[j] > 0 && problem.upper(j) < inf) || (y[j] < 0 && problem.lower(j) > -inf)) {
      return false;
    }
    Sum slope;
    Wide size = 0;
    for (int i = 0; i < problem.n; ++i) {
      slope.add(problem(i, j), y[i]);
      size += std::abs(wide(problem(i, j)) * wide(y[i]));
    }
    const double bound = slope.value() > 0 ? problem.upper(j) : problem.lower(j);
    if (std::isinf(bound) && std::abs(slope.value()) > 64 * wide(rounding) * size) {
      return false;
    }
    most += wide(problem.q[j]) * wide(y[j]) + (std::isinf(bound) ? 0 : slope.value() * wide(bound));
  }
  return most < 0;
}

std::string broken_promise(const Problem& problem, const Setup& setup, const Outcome& outcome) {
  if (outcome.allocations != 0) {
    return "the solve allocated";
  }
  if (outcome.work > setup.max_work || outcome.iterations > std::max(setup.max_iterations, 0)) {
    return "the budget was exceeded";
  }
  if (outcome.status == Status::InvalidInput) {
    const bool untouched = problem.n == 0 || std::memcmp(outcome.z.data(), outcome.guess.data(),
                                                         sizeof(double) * outcome.z.size()) == 0;
    return untouched && outcome.fault != Fault::None ? ""
                                                     : "invalid input changed z or has no fault";
  }
  const Problem seen = setup.single ? rounded_to_float(problem) : problem;
  return within_bounds(seen, outcome.z) ? broken_status(seen, setup, outcome)
                                        : "z is not finite and within its bounds";
}

}  // namespace abut::test
