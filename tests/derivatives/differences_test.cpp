// Both derivatives against central differences of the solver, and against each other.
#include <algorithm>
#include <iostream>

#include "builders/program/random_programs.hpp"
#include "derivatives/differentiable.hpp"
#include "support/checked_solve.hpp"
#include "support/corpus.hpp"
#include "support/generators.hpp"
#include "support/sparse_generators.hpp"

namespace abut::test {
namespace {

using Subject = Differentiable<double>;

constexpr double required = 1e-5;

double size_of(const Vector& v) {
  double most = 0;
  for (const double x : v) {
    most = std::isfinite(x) ? std::max(most, std::abs(x)) : most;
  }
  return most;
}

/// A change that is smaller is judged as if it were this large. Where a planted answer is 0, z is
/// only rounding, and the data are of size 1.
double least_change(const Vector& z) {
  return 1e-3 * (size_of(z) < 1e-12 ? 1 : size_of(z));
}

double inner(const Vector& a, const Vector& b) {
  double sum = 0;
  for (int i = 0; i < a.count(); ++i) {
    sum += a[i] * b[i];
  }
  return sum;
}

Vector noise(Random& random, int size) {
  Vector v(size);
  std::generate(v.begin(), v.end(), [&] { return random.uniform(); });
  return v;
}

/// Of the size of the data, and such that the problem stays valid on both sides: zeros stay, H and
/// the mass stay symmetric, and limits that are equal move together.
Data<double> direction(const Subject& subject, Random& random) {
  Data<double> change = subject.data;
  const Vector rows = noise(random, 1024);
  for (auto& [datum, block] : change) {
    const bool limit =
        datum == Datum::lo || datum == Datum::hi || datum == Datum::l || datum == Datum::h;
    for (int k = 0; k < block.values.count(); ++k) {
      const int j = datum == Datum::mass ? subject.source.mass.indices[k] : k / block.cols;
      const Array<int>& starts = subject.source.mass.starts;
      const auto i = datum == Datum::mass
                         ? static_cast<int>(std::upper_bound(starts.begin(), starts.end(), k) -
                                            starts.begin()) -
                               1
                         : k % block.cols;
      const double share = datum == Datum::mass || datum == Datum::H
                               ? rows[i % 1024] + rows[j % 1024]
                           : limit ? rows[k % 1024]
                                   : random.uniform();
      block.values[k] = std::isfinite(block.values[k]) ? block.values[k] * share : 0;
    }
  }
  return change;
}

/// As exactly as the solver can.
bool solve_closely(Subject& subject, double loosest) {
  Options<double> options;
  options.max_iterations = 300;
  for (options.tolerance = 1e-14; options.tolerance < 2 * loosest; options.tolerance *= 100) {
    if (subject.solve(options).status == Status::Solved) {
      return true;
    }
  }
  return false;
}

using Observe = Vector (*)(const Subject&, const Vector& z);

/// How far dz is from central differences, as a share of its size or of z's. The right step is long
/// enough to rise above rounding and short enough to change no row's role, so several are tried.
double disagreement(
    Subject& subject, const Data<double>& change, const Vector& dz,
    Observe observe = [](const Subject&, const Vector& z) { return z; }) {
  const Data<double> data = subject.data;
  const Vector z = subject.z;
  const Vector multipliers = subject.multipliers;
  const auto move = [&](double step) {
    for (const auto& [datum, block] : change) {
      for (int k = 0; k < block.values.count(); ++k) {
        subject.data[datum].values[k] = data.at(datum).values[k] + step * block.values[k];
      }
    }
    std::copy(z.begin(), z.end(), subject.z.begin());
    std::copy(multipliers.begin(), multipliers.end(), subject.multipliers.begin());
  };
  const Vector expected = observe(subject, dz);
  const double size = std::max(size_of(expected), least_change(observe(subject, z)));
  double best = inf;
  double best_step = 0;
  Vector error(expected.count());
  // Makes `error` the mean over `count` steps, of which this is the last.
  const auto try_step = [&](double step, int count) {
    move(step);
    const bool solved = solve_closely(subject, 1e-10);
    const Vector ahead = observe(subject, subject.z);
    move(-step);
    if (!solved || !solve_closely(subject, 1e-10)) {
      return;
    }
    const Vector behind = observe(subject, subject.z);
    for (int i = 0; i < error.count(); ++i) {
      error[i] += ((ahead[i] - behind[i]) / (2 * step) - expected[i] - error[i]) / count;
    }
    if (size_of(error) / size < best) {
      best = size_of(error) / size;
      best_step = count == 1 ? step : best_step;
    }
  };
  for (const double step :
       {1e-6, 1e-7, 1e-5, 1e-8, 1e-4, 1e-9, 1e-10, 1e-11, 1e-12, 1e-13, 1e-14, 1e-3}) {
    if (best > required / 10) {
      try_step(step, 1);
    }
  }
  // Close to a tie the step must be so short that the solver's rounding shows. A mean has less.
  for (int count = 1; count <= 400 && best > required / 4 && best_step > 0; ++count) {
    try_step(best_step * (1 + (count - 1) / 200.0), count);
  }
  move(0);
  return best;
}

/// The gradient must be the transpose of the change. Returns by what share of the terms it is not.
double asymmetry(Subject& subject, const Data<double>& change, const Vector& dz,
                 const Vector& loss) {
  Data<double> gradient = subject.data;
  const auto result = subject.gradient(loss, gradient);
  CHECK(result.status == Status::Solved);
  double sum = inner(loss, dz);
  double terms = 1e-300 + size_of(loss) * (size_of(dz) + least_change(subject.z));
  for (const auto& [datum, block] : change) {
    sum -= inner(block.values, gradient[datum].values);
    terms += std::abs(inner(block.values, gradient[datum].values));
  }
  return std::abs(sum) / terms;
}

/// M z
Vector velocities(const Subject& subject, const Vector& z) {
  Vector product(z.count());
  for (int i = 0; i < z.count(); ++i) {
    subject.source.for_each_in_row(i, [&](int j, double entry) { product[i] += entry * z[j]; });
  }
  return product;
}

struct Census {
  int solved = 0;
  int regular = 0;
  int tied = 0;
  int redundant = 0;
  double worst = 0;
  double worst_velocity = 0;

  template <class Source>
  void add(const Source& source, Random& random) {
    INFO(source.name, " after ", solved);
    Subject subject(source);
    if (!solve_closely(subject, 1e-8)) {
      return;
    }
    const Data<double> change = direction(subject, random);
    Vector dz(subject.z.count());
    const auto result = subject.change(change, dz);
    CHECK(result.status == Status::Solved);
    ++solved;
    tied += result.ties > 0 ? 1 : 0;
    redundant += result.redundant ? 1 : 0;
    if (result.regular()) {
      ++regular;
      const double error = disagreement(subject, change, dz);
      worst = std::max(worst, error);
      CHECK(error < required);
      CHECK(asymmetry(subject, change, dz, noise(random, dz.count())) < required / 10);
    } else if (result.ties == 0 && subject.source.n > 0 && !subject.source.entries.given()) {
      // Impulses on the bodies keep redundant contacts consistent, and velocities are unique.
      Vector impulses = noise(random, dz.count());
      std::for_each(impulses.begin(), impulses.end(), [&](double& x) { x *= size_of(subject.z); });
      const Data<double> push{{Datum::q, {velocities(subject, impulses)}}};
      CHECK(subject.change(push, dz).status == Status::Solved);
      const double error = disagreement(subject, push, dz, velocities);
      worst_velocity = std::max(worst_velocity, error);
      CHECK(error < required);
    }
  }

  void print(const std::string& set) const {
    std::cout << "| " << set << " | " << solved << " | " << regular << " | " << tied << " | "
              << redundant << " | " << worst << " | " << worst_velocity << " |\n";
  }
};

Problem as_sparse(Problem problem) {
  problem.entries = problem.compressed();
  return problem;
}

TEST_CASE("planted problems agree with central differences") {
  Random random(1);
  Census census;
  for (int trial = 0; trial < 120; ++trial) {
    const Problem problem =
        planted(random, 1 + trial % 19, trial % 2 == 0 ? Matrix::Definite : Matrix::Monotone,
                trial % 3 == 0 ? Bounds::Orthant : Bounds::Mixed);
    census.add(problem, random);
    census.add(as_sparse(problem), random);
  }
  CHECK(census.regular == 240);
}

TEST_CASE("a dense M that is mostly zeros agrees with central differences") {
  Random random(7);
  Census census;
  for (int n = 5; n < 45; ++n) {
    Problem problem(n);
    for (int i = 0; i < n; ++i) {
      problem.q[i] = random.uniform() - 0.5;
      problem(i, i) += 0.5;
      // Half of the rows have a spring to a row anywhere before them.
      if (const int j = static_cast<int>(i * random.uniform()); j >= 0 && j < i) {
        problem(i, i) += 1;
        problem(j, j) += 1;
        problem(i, j) = problem(j, i) = -1;
      }
    }
    census.add(problem, random);
    problem(n - 1, 0) += 0.25;  // One entry is enough to make M unsymmetric.
    census.add(problem, random);
  }
  CHECK(census.regular == 80);
}

TEST_CASE("each model of friction agrees with central differences, in each form of M") {
  Random random(2);
  for (const Friction friction : friction_models) {
    std::array<Census, 3> census;
    for (int trial = 0; trial < 60; ++trial) {
      const int bodies = 1 + trial % 5;
      const Problem problem = shuffled(
          pile_problem(random, friction, {bodies, bodies, trial % 3, 0.8, 10, 2, 0.5}), random);
      census[0].add(problem, random);
      census[1].add(as_sparse(problem), random);
      census[2].add(with_exact_delassus(problem, random), random);
    }
    CHECK(census[0].regular >= 40);
    CHECK(census[1].regular >= 40);
    CHECK(census[2].regular >= 20);
  }
}

TEST_CASE("a multiplier that is only rounding is a tie, even where nothing else has a size") {
  for (const double curvature : {0.0, 3.0}) {
    StoredProgram program;
    program.H = {curvature, 0, 0, 0};
    program.c = {0, 0};
    program.G = {1, -2};
    program.h = {-1};
    program.penalties = {5};
    program.x0 = {1e-22, 0.5};
    program.multipliers0 = {1e-22};
    Subject subject(program);
    Vector dz(2);
    CHECK(subject.change({{Datum::h, {Vector(1)}}}, dz).ties == 1);
  }
}

TEST_CASE("constraints that nearly depend on each other still pin x exactly") {
  for (const double curvature : {0.0, 2.0}) {
    StoredProgram program;
    program.H = {1, 0, 0, curvature};
    program.c = {12.5, 36.6};
    program.A = {-1.85, -4.9, 3.7, 9.81};
    program.b = {0, 0};
    Subject subject(program);
    REQUIRE(solve_closely(subject, 1e-10));
    Random random(6);
    Vector dz(2);
    CHECK(subject.change(direction(subject, random), dz).regular());
    CHECK(size_of(dz) < 1e-9);
  }
}

TEST_CASE("programs agree with central differences") {
  Random random(3);
  Census census;
  for (int trial = 0; trial < 1500; ++trial) {
    StoredProgram program = random_program(random, 8);
    if (program.expect == "solved") {
      blur(program, random, 0.05);
      census.add(program, random);
    }
  }
  CHECK(census.regular >= 200);
}

/// J'z, which gives the bodies' velocities.
Vector impulses(const Subject& subject, const Vector& z) {
  Vector sum(subject.source.J.cols);
  for (const Entry& entry : subject.source.J.entries()) {
    sum[entry.column] += entry.value * z[entry.row];
  }
  return sum;
}

Vector times(const Compressed& J, const Vector& v) {
  Vector product(J.rows);
  for (const Entry& entry : J.entries()) {
    product[entry.row] += entry.value * v[entry.column];
  }
  return product;
}

/// The wall with M as J and the mass, as its entries, and dense.
std::array<Problem, 3> forms_of(const Problem& wall) {
  std::array forms{wall, wall, Problem(wall.n)};
  forms[1].J = {};
  forms[2] = forms[1];
  forms[2].M = Vector(wall.n * wall.n);
  for (const Entry& entry : wall.entries.entries()) {
    forms[2](entry.row, entry.column) = entry.value;
  }
  forms[2].entries = {};
  return forms;
}

TEST_CASE("among redundant contacts, the derivatives of the bodies' velocities are right") {
  Random random(4);
  for (int trial = 0; trial < 8; ++trial) {
    INFO(trial);
    Problem wall = wall_problem(random, trial % 2 == 0 ? Friction::Index : Friction::Cone,
                                1 + trial / 4, 1 + trial % 3, trial < 6 ? 1 : 100);
    Subject bodies(wall);
    REQUIRE(solve_closely(bodies, 1e-10));
    wall.z0 = bodies.z;
    const Data<double> push{{Datum::q, {times(wall.J, noise(random, wall.J.cols))}}};
    const Vector loss = times(wall.J, noise(random, wall.J.cols));
    for (const Problem& form : forms_of(wall)) {
      Subject subject(form);
      Vector dz(wall.n);
      const auto result = subject.change(push, dz);
      CHECK(result.status == Status::Solved);
      CHECK(result.redundant);
      CHECK(disagreement(bodies, push, dz, impulses) < required);
      CHECK(asymmetry(subject, push, dz, loss) < required);
    }
  }
}

TEST_CASE("the regular problems of the corpus agree with central differences") {
  if (skipped_without_corpus()) {
    return;
  }
  Random random(5);
  std::cout << "| set | solved | regular | with ties | redundant | worst error | in velocities |\n";
  const auto add_set = [&](const std::string& set, const auto& sources) {
    Census census;
    for (const auto& source : sources) {
      census.add(source, random);
    }
    census.print(set);
    return census.regular;
  };
  int regular = add_set("coulomb", load_corpus("public/coulomb"));
  for (const char* set : lcp_sets) {
    regular += add_set(set, load_corpus(set));
  }
  for (const char* set : boxed_sets) {
    regular += add_set(set, load_corpus(set));
  }
  for (const std::string set :
       {"forces", "trotting", "reaching", "whole-body", "walking", "quadrotor"}) {
    regular += add_set("control/" + set, load_programs("control/" + set));
  }
  CHECK(regular > 1000);
}

}  // namespace
}  // namespace abut::test
