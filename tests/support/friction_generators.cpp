#include "support/friction_generators.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace abut::test {
namespace {

using Triple = std::array<double, 3>;

constexpr int freedoms = 6;  // Of a body: three to move along, then three to turn about.
constexpr int ground = -1;

Triple cross(const Triple& a, const Triple& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

Triple unit(const Triple& a) {
  const double length = std::sqrt(a[0] * a[0] + a[1] * a[1] + a[2] * a[2]);
  return {a[0] / length, a[1] / length, a[2] / length};
}

/// The row of J for the velocity of `body` against `other` along a direction at a point. Body b
/// is a unit cube whose centre is at the height b + 1/2.
Vector jacobian_row(int bodies, int body, int other, const Triple& point, const Triple& direction) {
  Vector row(freedoms * bodies);
  for (const int b : {body, other}) {
    const double sign = b == body ? 1 : -1;
    const Triple moment = cross({point[0], point[1], point[2] - (b + 0.5)}, direction);
    for (int k = 0; b != ground && k < 3; ++k) {
      row[freedoms * b + k] = sign * direction[static_cast<std::size_t>(k)];
      row[freedoms * b + 3 + k] = sign * moment[static_cast<std::size_t>(k)];
    }
  }
  return row;
}

void add_bounds(Problem& p, double lo, double hi, int findex) {
  p.lo.push_back(lo);
  p.hi.push_back(hi);
  p.findex.push_back(findex);
}

void add_contact(Problem& p, Array<Vector>& J, Random& random, Friction friction, const Pile& pile,
                 int body) {
  const double depth = friction == Friction::PlanarCone ? 0 : 1;
  const int other = pile.tilt > 0 && random.one_in(3) ? random.integer(ground, body - 1) : body - 1;
  const Triple point{random.uniform() / 2, depth * random.uniform() / 2,
                     body + pile.tilt * random.uniform() / 4};
  const Triple normal =
      unit({pile.tilt * random.uniform(), depth * pile.tilt * random.uniform(), 1});
  const Triple tangent = unit(cross({depth * random.uniform(), 1, 0}, normal));
  const double mu = pile.mu * (random.one_in(4) ? random.uniform(0.0, 1.0) : 1);
  if (friction == Friction::Index) {
    add_bounds(p, 0, inf, -1);
    add_bounds(p, -mu, mu, J.count());
    add_bounds(p, -mu, mu, J.count());
  } else {
    p.mu.push_back(mu);
  }
  J.push_back(jacobian_row(pile.bodies, body, other, point, normal));
  J.push_back(jacobian_row(pile.bodies, body, other, point, tangent));
  if (friction != Friction::PlanarCone) {
    J.push_back(jacobian_row(pile.bodies, body, other, point, cross(normal, tangent)));
  }
}

void add_joint(Problem& p, Array<Vector>& J, Random& random, const Pile& pile) {
  const int body = random.integer(0, pile.bodies - 1);
  const Triple point{random.uniform(), random.uniform(), body + random.uniform()};
  const Triple direction = unit({1, random.uniform(), random.uniform()});
  J.push_back(jacobian_row(pile.bodies, body, body - 1, point, direction));
  const double strength = random.uniform(0.01, 0.2);
  const std::array<std::array<double, 2>, 3> kinds{{{-inf, inf}, {-inf, 0}, {-strength, strength}}};
  const auto [lo, hi] = kinds[random.next() % 3];
  add_bounds(p, lo, hi, -1);
}

/// The problem whose row i is the old row `rows[i]`.
Problem with_rows(const Problem& p, const Array<int>& rows) {
  const auto picked = [&rows](const Vector& values) {
    Vector result;
    for (int i = 0; !values.empty() && i < rows.count(); ++i) {
      result.push_back(values[rows[i]]);
    }
    return result;
  };
  Problem result(rows.count());
  result.name = p.name;
  result.q = picked(p.q);
  result.lo = picked(p.lo);
  result.hi = picked(p.hi);
  result.z0 = picked(p.z0);
  for (int i = 0; i < result.n; ++i) {
    for (int j = 0; j < result.n; ++j) {
      result(i, j) = p(rows[i], rows[j]);
    }
    if (!p.mu.empty() && i % (p.n / p.mu.count()) == 0) {
      result.mu.push_back(p.mu[rows[i] / (p.n / p.mu.count())]);
    }
    if (!p.findex.empty()) {
      // A repeated row follows the latest copy of its normal row, if one comes before it.
      const int normal = p.findex[rows[i]];
      int at = -1;
      for (int j = 0; j < result.n; ++j) {
        at = rows[j] == normal && (at < 0 || j < i) ? j : at;
      }
      result.findex.push_back(at);
    }
  }
  return result;
}

Array<int> first_integers(int count) {
  Array<int> values(count);
  std::iota(values.begin(), values.end(), 0);
  return values;
}

}  // namespace

Problem pile_problem(Random& random, Friction friction, const Pile& pile) {
  Problem p;
  Array<Vector> J;
  for (int c = 0; c < pile.contacts; ++c) {
    add_contact(p, J, random, friction, pile, c % pile.bodies);
  }
  for (int j = 0; friction == Friction::Index && j < pile.joints; ++j) {
    add_joint(p, J, random, pile);
  }
  p.n = J.count();
  p.M = Vector(p.n * p.n);
  p.q = Vector(p.n);
  constexpr double fall = 0.04;  // Gravity over a step of 4 ms.
  for (int k = 0; k < freedoms * pile.bodies; ++k) {
    const int body = k / freedoms;
    const double height = pile.bodies == 1 ? 0 : body / (pile.bodies - 1.0);
    const double mass = 1 + (pile.mass_ratio - 1) * height * height * height * height;
    const double inverse_inertia = (k % freedoms < 3 ? 1 : 6) / mass;
    const double velocity = fall * (pile.push * random.uniform() - (k % freedoms == 2 ? 1 : 0));
    for (int i = 0; i < p.n; ++i) {
      p.q[i] += J[i][k] * velocity;
      for (int j = 0; J[i][k] != 0 && j < p.n; ++j) {
        p(i, j) += J[i][k] * J[j][k] * inverse_inertia;
      }
    }
  }
  return p;
}

Problem any_pile_problem(Random& random, Friction friction, int most_rows) {
  const int rows_per_contact = friction == Friction::PlanarCone ? 2 : 3;
  Pile pile;
  pile.contacts = random.integer(1, most_rows / rows_per_contact);
  pile.bodies = std::max(1, pile.contacts / random.integer(1, 5));
  const int spare_rows = most_rows - rows_per_contact * pile.contacts;
  pile.joints = random.one_in(3) ? random.integer(0, std::min(spare_rows, 2 * pile.bodies)) : 0;
  pile.mu = random.one_in(16) ? 0 : random.uniform(0.05, 1.2);
  pile.mass_ratio = std::array<double, 4>{1, 10, 100, 10'000}[random.next() % 4];
  pile.push = std::array<double, 4>{0.05, 0.5, 2, 20}[random.next() % 4];
  pile.tilt = random.one_in(2) ? 0 : random.uniform(0.0, 1.0);
  return pile_problem(random, friction, pile);
}

Problem shuffled(const Problem& problem, Random& random) {
  const int group = problem.mu.empty() ? 1 : problem.n / problem.mu.count();
  Array<int> order = first_integers(problem.n / group);
  for (int i = order.count() - 1; i > 0; --i) {
    std::swap(order[i], order[random.integer(0, i)]);
  }
  Array<int> rows(problem.n);
  for (int i = 0; i < problem.n; ++i) {
    rows[i] = order[i / group] * group + i % group;
  }
  return with_rows(problem, rows);
}

Problem with_repeated_contacts(const Problem& problem, Random& random, int count) {
  const int group = problem.mu.empty() ? 1 : problem.n / problem.mu.count();
  Array<int> rows = first_integers(problem.n);
  for (int copy = 0; copy < count; ++copy) {
    const int row = random.integer(0, problem.n - 1);
    const bool follows = !problem.findex.empty() && problem.findex[row] >= 0;
    const int normal = follows ? problem.findex[row] : row / group * group;
    rows.push_back(normal);
    for (int i = 0; i < problem.n; ++i) {
      if (problem.findex.empty() ? i > normal && i < normal + group : problem.findex[i] == normal) {
        rows.push_back(i);
      }
    }
  }
  return with_rows(problem, rows);
}

Problem with_scaled_friction(Problem problem, double factor) {
  for (double& mu : problem.mu) {
    mu *= factor;
  }
  for (int i = 0; i < problem.findex.count(); ++i) {
    if (problem.findex[i] >= 0) {
      problem.lo[i] *= factor;
      problem.hi[i] *= factor;
    }
  }
  return problem;
}

}  // namespace abut::test
