#include "support/nonlinear.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "support/generators.hpp"

namespace abut::test {
namespace {

/// The two problems differ in three coefficients.
NonlinearProblem four_quadratics(const char* name, const Vector& start, double a, double b,
                                 double c) {
  NonlinearProblem p(name, start);
  p.value = [=](const double* x, double* w) {
    const double u = x[0];
    const double v = x[1];
    w[0] = 3 * u * u + 2 * u * v + 2 * v * v + x[2] + 3 * x[3] - 6;
    w[1] = 2 * u * u + u + v * v + a * x[2] + 2 * x[3] - 2;
    w[2] = 3 * u * u + u * v + 2 * v * v + 2 * x[2] + b * x[3] - c;
    w[3] = u * u + 3 * v * v + 2 * x[2] + 3 * x[3] - 3;
  };
  p.jacobian = [=](const double* x, double* J) {
    const double u = x[0];
    const double v = x[1];
    const std::array<std::array<double, 4>, 4> columns{
        {{6 * u + 2 * v, 4 * u + 1, 6 * u + v, 2 * u},
         {2 * u + 4 * v, 2 * v, u + 4 * v, 6 * v},
         {1, a, 2, 2},
         {3, 2, b, 3}}};
    for (const auto& column : columns) {
      J = std::copy(column.begin(), column.end(), J);
    }
  };
  return p;
}

/// F = M z + q + bend(z) - bend(answer), entry by entry, which keeps the linear problem's answer.
template <class Bend, class Slope>
NonlinearProblem bent(const char* name, const Problem& linear, Bend bend, Slope slope) {
  NonlinearProblem p(name, Vector(linear.n));
  p.answer = linear.z0;
  for (int i = 0; i < p.n; ++i) {
    p.lo[i] = linear.lower(i);
    p.hi[i] = linear.upper(i);
  }
  p.value = [=](const double* z, double* w) {
    for (int i = 0; i < linear.n; ++i) {
      w[i] = linear.q[i] + (bend(z[i]) - bend(linear.z0[i]));
      for (int j = 0; j < linear.n; ++j) {
        w[i] += linear(i, j) * z[j];
      }
    }
  };
  p.jacobian = [=](const double* z, double* J) {
    std::copy(linear.M.begin(), linear.M.end(), J);
    for (int i = 0; i < linear.n; ++i) {
      J[i + i * linear.n] += slope(z[i]);
    }
  };
  return p;
}

}  // namespace

NonlinearProblem kojshin(const Vector& start) {
  return four_quadratics("kojshin", start, 10, 9, 9);
}

NonlinearProblem josephy(const Vector& start) {
  return four_quadratics("josephy", start, 3, 3, 1);
}

NonlinearProblem nash(const Vector& start) {
  constexpr int n = 10;
  constexpr double gamma = 1.2;
  const Vector c{5, 3, 8, 5, 1, 3, 7, 4, 6, 3};
  const Vector b{1.2, 1, 0.9, 0.6, 1.5, 1, 0.7, 1.1, 0.95, 0.75};
  NonlinearProblem p("nash", start);
  p.value = [=](const double* x, double* w) {
    const double total = std::accumulate(x, x + n, 0.0);
    const double price = std::pow(5000 / total, 1 / gamma);
    for (int i = 0; i < n; ++i) {
      w[i] = c[i] + std::pow(10 * x[i], 1 / b[i]) - price + x[i] * price / (gamma * total);
    }
  };
  p.jacobian = [=](const double* x, double* J) {
    const double total = std::accumulate(x, x + n, 0.0);
    const double fall = std::pow(5000 / total, 1 / gamma) / (gamma * total);
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j < n; ++j) {
        J[i + j * n] = fall - x[i] * fall * (1 + 1 / gamma) / total;
      }
      J[i + i * n] += fall + 10 / b[i] * std::pow(10 * x[i], 1 / b[i] - 1);
    }
  };
  return p;
}

NonlinearProblem billups(double start) {
  NonlinearProblem p("billups", {start});
  p.value = [](const double* x, double* w) { *w = (*x - 1) * (*x - 1) - 1.01; };
  p.jacobian = [](const double* x, double* J) { *J = 2 * (*x - 1); };
  return p;
}

std::vector<NonlinearProblem> published_runs() {
  const std::vector<Vector> starts{{0, 0, 0, 0}, {1, 1, 1, 1},     {100, 100, 100, 100},
                                   {1, 0, 1, 0}, {1, 0, 0, 0},     {0, 1, 1, 0},
                                   {0, 1, 0, 1}, {1.25, 0, 0, 0.5}};
  std::vector<NonlinearProblem> runs;
  const auto add = [&runs](auto make, const std::vector<Vector>& from) {
    int number = 0;
    for (const Vector& start : from) {
      runs.push_back(make(start));
      runs.back().name += " " + std::to_string(++number);
    }
  };
  add(josephy, starts);
  add(kojshin, starts);
  add(nash, {Vector(10, 1.0), Vector(10, 10.0)});
  runs.push_back(billups(0));
  return runs;
}

NonlinearProblem wavy(double start) {
  NonlinearProblem p("x / 2 + sin x", {start});
  p.lo = {-inf};
  p.answer = {0};
  p.value = [](const double* x, double* w) { *w = *x / 2 + std::sin(*x); };
  p.jacobian = [](const double* x, double* J) { *J = 0.5 + std::cos(*x); };
  return p;
}

NonlinearProblem strongly_monotone(Random& random, int n, bool mixed_bounds) {
  const Problem linear =
      planted(random, n, Matrix::Monotone, mixed_bounds ? Bounds::Mixed : Bounds::Orthant);
  const double cubic = random.uniform(0.1, 2.0);
  const double saturating = random.uniform(0.0, 4.0);
  return bent(
      "strongly monotone", linear,
      [=](double z) { return cubic * z * z * z + saturating * z / std::sqrt(1 + z * z); },
      [=](double z) { return 3 * cubic * z * z + saturating / std::pow(1 + z * z, 1.5); });
}

NonlinearProblem hertzian(Random& random, int n, double compliance, double gap_unit) {
  const Problem linear = planted(random, n, Matrix::Singular);
  const double softness = random.uniform(0.1, 3.0);
  const NonlinearProblem p = bent(
      "hertzian", linear, [=](double force) { return softness * std::pow(force, 2.0 / 3); },
      [=](double force) { return softness * 2 / 3 / std::cbrt(force); });
  return in_other_units(p, 1, compliance * gap_unit);
}

NonlinearProblem in_other_units(NonlinearProblem problem, double z_unit, double w_unit) {
  const int n = problem.n;
  for (Vector* vector : {&problem.lo, &problem.hi, &problem.z0, &problem.answer}) {
    for (double& entry : *vector) {
      entry *= z_unit;
    }
  }
  const auto converted = [=](const NonlinearProblem::Function& function, int count, double unit) {
    return [=](const double* z, double* out) {
      Vector own(n);
      std::transform(z, z + n, own.begin(), [=](double entry) { return entry / z_unit; });
      function(own.data(), out);
      std::transform(out, out + count, out, [=](double entry) { return entry * unit; });
    };
  };
  problem.value = converted(problem.value, n, w_unit);
  if (problem.jacobian) {
    problem.jacobian = converted(problem.jacobian, n * n, w_unit / z_unit);
  }
  return problem;
}

double residual(const NonlinearProblem& problem, const Vector& z) {
  Vector w(problem.n);
  problem.value(z.data(), w.data());
  double most = 0;
  for (int i = 0; i < problem.n; ++i) {
    const double row = std::clamp(w[i], z[i] - problem.hi[i], z[i] - problem.lo[i]);
    most = std::isfinite(row) ? std::max(most, std::abs(row)) : HUGE_VAL;
  }
  return most;
}

}  // namespace abut::test
