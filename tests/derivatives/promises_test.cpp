// What a derivative promises on any problem: no heap, bounded work and finite numbers.
#include <algorithm>

#include "builders/program/random_programs.hpp"
#include "derivatives/differentiable.hpp"
#include "support/checked_solve.hpp"
#include "support/generators.hpp"
#include "support/sparse_generators.hpp"

namespace abut::test {
namespace {

/// Calls visit with problems of every form, among them singular, degenerate and unsolvable ones.
template <class Visit>
void for_each_source(Visit visit) {
  Random random(6);
  for (int trial = 0; trial < 20; ++trial) {
    Problem problem = planted(random, 1 + trial, static_cast<Matrix>(trial % 5),
                              trial % 2 == 0 ? Bounds::Orthant : Bounds::Mixed, trial % 3 == 0);
    visit(problem);
    problem.entries = problem.compressed();
    visit(problem);
    visit(infeasible(random, 2 + trial % 4));
  }
  for (const Friction friction : friction_models) {
    for (int bodies = 1; bodies < 4; ++bodies) {
      const Problem pile = pile_problem(random, friction, {bodies, 3 * bodies, 1, 0.8, 10, 2, 0.5});
      visit(pile);
      visit(with_exact_delassus(pile, random));
    }
  }
  for (int trial = 0; trial < 100; ++trial) {
    visit(random_program(random, 6));
  }
}

template <class S, class Test>
bool all_of(const Array<S>& dz, const Data<S>& data, bool reverse, Test test) {
  const auto passes = [&](const Array<S>& v) { return std::all_of(v.begin(), v.end(), test); };
  return reverse ? std::all_of(data.begin(), data.end(),
                               [&](const auto& entry) { return passes(entry.second.values); })
                 : passes(dz);
}

template <class S>
void fill(Data<S>& data, S value) {
  for (auto& [datum, block] : data) {
    std::fill(block.values.begin(), block.values.end(), value);
  }
}

TEST_CASE_TEMPLATE("a derivative is finite, takes no heap and keeps its budget", S, float, double) {
  static constexpr S unwritten = std::numeric_limits<S>::quiet_NaN();
  int cut_off = 0;
  for_each_source([&](const auto& source) {
    Differentiable<S> subject(source);
    const Status solved = subject.solve().status;
    if (solved == Status::InvalidInput) {
      return;
    }
    Data<S> data = subject.data;
    const auto grids = Differentiable<S>::grids(data);
    Array<S> dz = subject.z;
    for (const bool reverse : {false, true}) {
      const auto differentiate = [&](Work max_work) {
        fill<S>(data, reverse ? unwritten : 1);
        std::fill(dz.begin(), dz.end(), reverse ? 1 : unwritten);
        Options<S> options;
        options.max_work = max_work;
        return subject.differentiate(reverse, grids, dz, options);
      };
      const auto whole = differentiate(Options<S>().max_work);
      CHECK(whole.status == (solved == Status::Solved ? solved : Status::Stalled));
      CHECK(all_of(dz, data, reverse, [](S x) { return std::isfinite(x); }));
      CHECK(allocations_in([&] { static_cast<void>(differentiate(2 * whole.work)); }) == 0);
      for (int tenths = 1; tenths < 10; ++tenths) {
        const Work budget = whole.work * tenths / 10;
        const auto result = differentiate(budget);
        CHECK(result.work <= budget);
        if (result.status == Status::BudgetExhausted) {
          ++cut_off;
          CHECK(all_of(dz, data, reverse, [](S x) { return x == 0; }));
        } else if (result.status == Status::InvalidInput) {
          CHECK(result.fault == Fault::BudgetTooSmall);
          CHECK(all_of(dz, data, reverse, [](S x) { return std::isnan(x); }));
        } else {
          CHECK(all_of(dz, data, reverse, [](S x) { return std::isfinite(x); }));
        }
      }
    }
  });
  CHECK(cut_off > 1000);
}

TEST_CASE("a large program keeps within its buffer, however its rows divide") {
  for (const auto& [n, m] : {std::pair{121U, 0U}, {101U, 9U}, {61U, 61U}}) {
    for (const double curvature : {1.0, 0.0}) {
      StoredProgram program;
      program.H.resize(std::size_t{n} * n);
      program.c.resize(n);
      program.A.resize(std::size_t{m} * n);
      program.b.resize(m);
      for (std::size_t i = 0; i < n; ++i) {
        program.H[i * (n + 1)] = i > 0 ? 1 : curvature;
      }
      for (std::size_t i = 0; i < m; ++i) {
        program.A[i * (n + 1)] = 1;
      }
      Differentiable<double> subject(program);
      Vector dx(subject.z.count());
      Data<double> change{{Datum::c, {dx}}};
      change[Datum::c].values[dx.count() - 1] = 1;
      CHECK(subject.change(change, dx).status == Status::Solved);
      CHECK(dx[dx.count() - 1] == doctest::Approx(m < n ? -1 : 0));
    }
  }
}

TEST_CASE("a gradient in float is close to that in double") {
  int compared = 0;
  for_each_source([&](const auto& source) {
    Differentiable<float> single(source);
    Differentiable<double> twice(source);
    if (single.solve().status != Status::Solved || twice.solve().status != Status::Solved) {
      return;
    }
    const Datum datum = twice.data.count(Datum::q) > 0 ? Datum::q : Datum::c;
    Data<float> rough{{datum, single.data[datum]}};
    Data<double> exact{{datum, twice.data[datum]}};
    Array<float> ones = single.z;
    std::fill(ones.begin(), ones.end(), 1.0F);
    Array<double> also_ones = twice.z;
    std::fill(also_ones.begin(), also_ones.end(), 1.0);
    if (!single.gradient(ones, rough).regular() || !twice.gradient(also_ones, exact).regular()) {
      return;
    }
    ++compared;
    double size = 1e-3;
    double error = 0;
    for (int i = 0; i < ones.count(); ++i) {
      const double value = exact[datum].values[i];
      size = std::max(size, std::abs(value));
      error = std::max(error, std::abs(static_cast<double>(rough[datum].values[i]) - value));
    }
    CHECK(error < 1e-2 * size);
  });
  CHECK(compared >= 40);
}

}  // namespace
}  // namespace abut::test
