#include "soak/trial.hpp"

#include <algorithm>
#include <cmath>

#include "abut/options.hpp"
#include "support/generators.hpp"
#include "support/sparse_generators.hpp"

namespace abut::test {
namespace {

template <class T>
T any_of(Random& random, std::initializer_list<T> choices) {
  return choices.begin()[random.integer(0, static_cast<int>(choices.size()) - 1)];
}

/// The powers of two that a precision holds, denormals included.
struct Range {
  explicit Range(bool single)
      : least(single ? -149 : -1074), most(single ? 127 : 1023), digits(single ? 24 : 53) {}

  /// Near 1, anywhere, about the denormals or near overflow.
  double draw(Random& random) const {
    const int exponent =
        any_of(random, {random.integer(-digits, digits), random.integer(least, most),
                        least + random.integer(0, 2 * digits), most - random.integer(0, 8)});
    return std::ldexp(random.uniform(1.0, 1.99), exponent);
  }

  int least, most, digits;
};

Problem draw_boxed(Random& random, int n) {
  if (n >= 2 && random.one_in(7)) {
    return infeasible(random, n);
  }
  const Matrix matrix = any_of(random, {Matrix::Definite, Matrix::Singular, Matrix::Monotone,
                                        Matrix::Skew, Matrix::Nonmonotone});
  const Bounds bounds = any_of(random, {Bounds::Orthant, Bounds::Mixed});
  Problem problem = planted(random, n, matrix, bounds, random.one_in(3));
  if (random.one_in(3)) {
    std::generate(problem.q.begin(), problem.q.end(), [&] { return random.uniform(); });
  }
  if (random.one_in(6)) {  // Whole numbers give exact ties and zero rows.
    for (Vector* values : {&problem.M, &problem.q, &problem.lo, &problem.hi}) {
      for (double& value : *values) {
        value = std::round(value);
      }
    }
  }
  return random.one_in(6) ? with_repeated_rows(problem, random, random.integer(1, 3)) : problem;
}

Problem draw_problem(Random& random, Posed posed) {
  const int n = random.one_in(40) ? random.integer(13, 40) : random.integer(1, 12);
  if (posed != Posed::FrictionIndex && posed != Posed::Cones) {
    return draw_boxed(random, n);
  }
  const Friction cone = any_of(random, {Friction::PlanarCone, Friction::Cone});
  Problem problem = any_pile_problem(random, posed == Posed::Cones ? cone : Friction::Index, n + 3);
  if (random.one_in(4)) {  // No longer physical, so it may have no solution.
    problem.M =
        planted(random, problem.n, any_of(random, {Matrix::Singular, Matrix::Nonmonotone})).M;
  }
  return with_scaled_friction(problem, any_of(random, {1.0, 1.0, 1.0, 0.0, 1e-20, 20.0, 1e20}));
}

void draw_guess(Problem& problem, Random& random, const Range& range) {
  if (problem.z0.empty() || random.one_in(3)) {
    const double size = random.one_in(3) ? range.draw(random) : 1;
    problem.z0 = Vector(problem.n);
    std::generate(problem.z0.begin(), problem.z0.end(), [&] { return size * random.uniform(); });
  }
  problem = with_perturbed_guess(problem, random, any_of(random, {0.0, 1e-7, 1e-3, 0.5}));
}

void scale_badly(Problem& problem, Random& random, const Range& range) {
  if (random.one_in(4)) {
    const double matrix = range.draw(random);
    problem = in_other_units(problem, matrix, any_of(random, {1.0, matrix, range.draw(random)}));
  }
  if (random.one_in(6)) {
    problem = with_uneven_rows(problem, random, any_of(random, {1e3, 1e9, range.draw(random)}));
  }
  for (int j = random.one_in(8) ? 0 : problem.n; j < problem.n; ++j) {
    const double factor = std::pow(1e8, random.uniform());
    for (int i = 0; i < problem.n; ++i) {
      problem(i, j) *= factor;
    }
  }
  for (int spoilt = random.one_in(5) ? random.integer(1, 4) : 0; spoilt > 0; --spoilt) {
    Vector& values = *any_of(random, {&problem.M, &problem.M, &problem.q, &problem.lo, &problem.hi,
                                      &problem.mu, &problem.z0});
    const double size = random.one_in(20) ? any_of(random, {inf, std::nan("")})
                                          : any_of(random, {0.0, range.draw(random)});
    if (!values.empty()) {
      values[random.integer(0, values.count() - 1)] = any_of(random, {size, -size});
    }
  }
}

abut_method draw_method(Random& random, const Trial& trial) {
  switch (trial.posed) {
    case Posed::WithSetting:
      return any_of<abut_method>(random, {ABUT_LEMKE, ABUT_FULL_NEWTON, ABUT_SEMISMOOTH_NEWTON});
    case Posed::Banded:
      return any_of<abut_method>(random, {ABUT_DEFAULT, ABUT_FULL_NEWTON, ABUT_PGIP});
    case Posed::Operator:
      return any_of<abut_method>(random, {ABUT_FULL_NEWTON, ABUT_PGIP});
    case Posed::Product:
      return ABUT_PGIP;
    default: {
      const abut_method method = random.integer(ABUT_DEFAULT, ABUT_QPCOMP);
      const auto fits = trial.posed == Posed::Nonlinear ? takes_nonlinear : takes;
      return fits(method, trial.function.linear) ? method : ABUT_DEFAULT;
    }
  }
}

void draw_options(Setup& setup, Random& random, int n) {
  setup.warm = !random.one_in(3);
  setup.tolerance = random.one_in(4) ? std::pow(10, -random.uniform(0.0, 18.0)) : 0;
  if (random.one_in(4)) {
    setup.max_iterations = random.integer(0, any_of(random, {3, 30}));
  }
  if (!random.one_in(1000)) {  // The rest show that a solve ends without a budget.
    const double spare = random.one_in(2) ? 1e6 : std::pow(1e6, random.uniform(0.0, 1.0)) - 1;
    setup.max_work = minimum_work(n) + std::llround(spare);
  }
  setup.misalignment = random.integer(0, 31);
  setup.litter = static_cast<unsigned char>(random.next());
}

void keep_band(Problem& problem, int bandwidth) {
  for (int k = 0; k < problem.n * problem.n; ++k) {
    problem.M[k] = std::abs(k % problem.n - k / problem.n) > bandwidth ? 0 : problem.M[k];
  }
}

/// The only kind that the start of Lemke and Howson takes.
Problem draw_game(Random& random) {
  const int first = random.integer(1, 5);
  Problem game(first + random.integer(1, 5));
  for (int i = 0; i < game.n; ++i) {
    game.q[i] = -1;
    for (int j = 0; j < game.n; ++j) {
      game(i, j) = (i < first) == (j < first) ? 0 : random.integer(1, 4);
    }
  }
  return game;
}

/// By entries, of which some are dropped to make islands, or as a Delassus.
void make_sparse(Trial& trial, Random& random) {
  Problem& problem = trial.function.linear;
  trial.setup.sparse = true;
  trial.setup.by_columns = random.one_in(2);
  if (random.one_in(2)) {
    const int range = trial.setup.single ? 60 : 480;
    problem =
        with_exact_delassus(problem, random, random.one_in(4) ? random.integer(-range, range) : 0);
  } else if (random.one_in(2)) {
    const int islands = random.integer(2, 4);
    for (int k = 0; k < problem.n * problem.n; ++k) {
      problem.M[k] = (k % problem.n / 3 - k / problem.n / 3) % islands == 0 ? problem.M[k] : 0;
    }
  }
  trial.setup.max_work += trial.setup.max_work < 1'000'000 ? 400 * problem.n : 0;
}

}  // namespace

Trial draw_trial(std::uint64_t seed) {
  Random random(seed);
  Trial trial;
  trial.posed = random.one_in(2) ? Posed::Dense : static_cast<Posed>(random.integer(1, 7));
  trial.setup.single = random.one_in(2);
  const Range range(trial.setup.single);

  Problem& problem = trial.function.linear;
  const abut_method for_setting = draw_method(random, trial);
  const bool game = trial.posed == Posed::WithSetting && for_setting == ABUT_LEMKE;
  problem = game ? draw_game(random) : draw_problem(random, trial.posed);
  draw_guess(problem, random, range);
  scale_badly(problem, random, range);
  if (trial.posed == Posed::Banded || trial.posed == Posed::Operator) {
    trial.bandwidth = trial.posed == Posed::Banded ? random.integer(0, 5) : 1;
    keep_band(problem, trial.bandwidth);
  }
  if (trial.setup.single) {
    problem = rounded_to_float(problem);
  }
  trial.setting = random.integer(0, 1000);
  trial.function.cubic = any_of(random, {0.0, 0.1, 1.0, -0.1, range.draw(random)});
  trial.function.undefined_above = random.one_in(4) ? random.uniform(0.0, 4.0) : inf;
  trial.function.has_jacobian = !random.one_in(3);
  trial.setup.method = trial.posed == Posed::WithSetting ? for_setting : draw_method(random, trial);
  draw_options(trial.setup, random, problem.n);
  const bool stored = trial.posed == Posed::FrictionIndex || trial.posed == Posed::Cones ||
                      trial.posed == Posed::Dense;
  if (stored && trial.setup.method == ABUT_DEFAULT && random.one_in(2)) {
    make_sparse(trial, random);
  }
  return trial;
}

}  // namespace abut::test
