#include "support/sparse_generators.hpp"

#include <numeric>

namespace abut::test {
namespace {

/// L L' for a unit bidiagonal L, whose inverse has few bits too.
void add_exact_block(std::vector<Entry>& mass, Random& random, int first, int size) {
  const double scale = std::ldexp(1, random.integer(-8, 8));
  for (int i = first; i < first + size; ++i) {
    const double below = i > first ? random.integer(1, 2) * (random.one_in(2) ? 0.5 : -0.5) : 0;
    mass.push_back({i, i, scale * (1 + below * below)});
    if (below != 0) {
      mass.push_back({i, i - 1, scale * below});
      mass.push_back({i - 1, i, scale * below});
    }
  }
}

void append(Compressed& to, const Compressed& from) {
  std::vector<Entry> entries = to.entries();
  for (const Entry& entry : from.entries()) {
    entries.push_back({to.rows + entry.row, to.cols + entry.column, entry.value});
  }
  to = {to.rows + from.rows, to.cols + from.cols, std::move(entries)};
}

}  // namespace

Problem with_delassus(Problem problem, Compressed J, Compressed mass, Vector compliance) {
  problem.M.clear();
  problem.entries = multiply_out(J, mass, compliance);
  problem.J = std::move(J);
  problem.mass = std::move(mass);
  problem.compliance = std::move(compliance);
  return problem;
}

Problem with_exact_delassus(Problem problem, Random& random, int exponent) {
  std::vector<Entry> mass;
  int columns = 0;
  for (int blocks = random.integer(1, problem.n + 1); blocks > 0; --blocks) {
    const int size = random.one_in(8) ? random.integer(4, 8) : random.integer(1, 3);
    add_exact_block(mass, random, columns, size);
    columns += size;
  }
  std::vector<Entry> J;
  Vector compliance(random.one_in(3) ? problem.n : 0);
  for (int i = 0; i < problem.n; ++i) {
    for (int k = random.integer(0, 5); k > 0; --k) {
      J.push_back(
          {i, random.integer(0, columns - 1), std::ldexp(random.integer(-4, 4), exponent - 1)});
    }
    if (!compliance.empty()) {
      compliance[i] = std::ldexp(random.integer(0, 3), 2 * exponent - 4);
    }
  }
  const int n = problem.n;
  return with_delassus(std::move(problem), {n, columns, J}, {columns, columns, mass}, compliance);
}

Problem wall_problem(Random& random, Friction friction, int width, int height, double top_mass) {
  constexpr double mu = 0.6;
  const int tangents = friction == Friction::PlanarCone ? 1 : 2;
  Problem p;
  std::vector<Entry> J, mass;
  Vector velocity;
  // Of a unit box at the end of `arm`, along the axis.
  const auto add_row = [&](int body, double sign, std::array<double, 3> arm, int axis) {
    J.push_back({p.n, 6 * body + axis, sign});
    J.push_back({p.n, 6 * body + 3 + (axis + 1) % 3, sign * arm.data()[(axis + 2) % 3]});
    J.push_back({p.n, 6 * body + 3 + (axis + 2) % 3, -sign * arm.data()[(axis + 1) % 3]});
  };
  for (int body = 0; body < width * height; ++body) {
    const int level = body / width;
    for (int k = 0; k < 6; ++k) {
      mass.push_back(
          {6 * body + k, 6 * body + k, (level == height - 1 ? top_mass : 1) / (k < 3 ? 1 : 6)});
      velocity.push_back(k == 2 ? -0.16 : k == 0 ? 0.005 * random.uniform() : 0);
    }
    for (int corner = 0; corner < 8; ++corner) {
      const int side = corner / 4;
      const int below = body % width + side - level % 2;
      const double x = 0.5 * (side + corner % 2 - 1);
      const double y = corner / 2 % 2 - 0.5;
      const int normal = p.n;
      for (int k = 0; k <= tangents && (level == 0 || (below >= 0 && below < width)); ++k, ++p.n) {
        add_row(body, 1, {x, y, -0.5}, (k + 2) % 3);
        if (level > 0) {
          add_row((level - 1) * width + below, -1, {x + 0.5 - side, y, 0.5}, (k + 2) % 3);
        }
        if (friction == Friction::Index) {
          p.lo.push_back(k == 0 ? 0 : -mu);
          p.hi.push_back(k == 0 ? inf : mu);
          p.findex.push_back(k == 0 ? -1 : normal);
        } else if (k == 0) {
          p.mu.push_back(mu);
        }
      }
    }
  }
  p.q = Vector(p.n);
  for (const Entry& entry : J) {
    p.q[entry.row] += entry.value * velocity[entry.column];
  }
  return with_delassus(p, {p.n, velocity.count(), J}, {velocity.count(), velocity.count(), mass});
}

Problem side_by_side(const std::vector<Problem>& problems) {
  Problem all;
  for (const Problem& p : problems) {
    append(all.entries, p.compressed());
    if (p.J.given()) {
      append(all.J, p.J);
      append(all.mass, p.mass);
    }
    for (const auto member :
         {&Problem::q, &Problem::lo, &Problem::hi, &Problem::mu, &Problem::z0}) {
      (all.*member).insert((all.*member).end(), (p.*member).begin(), (p.*member).end());
    }
    for (const int normal : p.findex) {
      all.findex.push_back(normal < 0 ? normal : normal + all.n);
    }
    all.n += p.n;
  }
  return all;
}

Problem membrane_problem(Random& random, int side) {
  Problem p;
  p.n = side * side;
  Array<int> number(p.n);
  std::iota(number.begin(), number.end(), 0);
  for (int i = p.n - 1; i > 0; --i) {
    std::swap(number[i], number[random.integer(0, i)]);
  }
  p.q = Vector(p.n, 1.0 / p.n);
  p.lo = Vector(p.n);
  std::vector<Entry> entries;
  for (int k = 0; k < p.n; ++k) {
    p.lo[number[k]] = 0.1 - std::hypot(k % side - side / 2, k / side - side / 2) / side;
    entries.push_back({number[k], number[k], 4});
    for (const int other : {k % side > 0 ? k - 1 : -1, k - side}) {
      if (other >= 0) {
        entries.push_back({number[k], number[other], -1});
        entries.push_back({number[other], number[k], -1});
      }
    }
  }
  p.entries = {p.n, p.n, entries};
  return p;
}

}  // namespace abut::test
