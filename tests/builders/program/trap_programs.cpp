#include "builders/program/trap_programs.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>

#include "builders/program/program_judge.hpp"

namespace abut::test {
namespace {

using Index = std::size_t;

/// Plants an optimum among quarters, so that it is exact in float, and then spoils the program.
class Trap {
 public:
  Trap(Random& random, bool single)
      : random_(random), n_(static_cast<Index>(random.integer(3, 10))) {
    p.single = single;
    p.H.resize(n_ * n_);
    p.c.resize(n_);
    for (Index j = 0; j < n_; ++j) {
      H(j, j) = 1;
      p.answer.push_back(random.integer(-8, 8) / 4.0);
    }
  }

  void task_weights() {
    const double weight =
        std::ldexp(1.0, p.single ? random_.integer(8, 14) : random_.integer(20, 34));
    for (Index j = 0, heavy = any_below(n_ - 1); j <= heavy; ++j) {
      H(j, j) = weight;
    }
    plant();
  }

  /// The heavy tasks mix the variables, so the weights are in no row alone.
  void mixed_task_weights() {
    const double weight =
        std::ldexp(1.0, p.single ? random_.integer(2, 7) : random_.integer(12, 24));
    for (Index task = any_below(n_ - 1) + 1; task > 0; --task) {
      add_square(halves(), weight);
    }
    plant();
  }

  void contradiction_beside_large_variable() {
    plant();
    contradict();
    const Index last = n_ - 1;
    for (Index i = 0; i < p.h.size(); ++i) {
      p.G[i * n_ + last] = 0;
    }
    const double large =
        std::ldexp(1.0, p.single ? random_.integer(10, 24) : random_.integer(20, 50));
    p.c[last] = -large;
    if (random_.one_in(3)) {
      bound(-HUGE_VAL, HUGE_VAL);
      p.lo[last] = large;
      p.c[last] = 0;
    }
  }

  void zero_row_by_rounding() {
    plant();
    add_row(Numbers(n_), -rounding());
  }

  void zero_row_truly_negative() {
    plant();
    add_row(Numbers(n_), -std::ldexp(1.0, -random_.integer(0, p.single ? 10 : 20)));
    p.expect = "infeasible";
  }

  /// The origin, with x >= 0 as bounds or as rows.
  void one_feasible_point() {
    const bool as_rows = random_.one_in(3);
    Numbers sum(n_);
    for (Index j = 0; j < n_; ++j) {
      p.c[j] = random_.integer(-20, 20) / 4.0;
      p.answer[j] = 0;
      sum[j] = random_.integer(1, 2);
      if (as_rows) {
        Numbers row(n_);
        row[j] = -1;
        add_row(row, 0);
      }
    }
    if (!as_rows) {
      bound(0, HUGE_VAL);
    }
    add_row(sum, -rounding());
  }

  /// The answer, as the only point of rows that are each rounded on their own.
  void one_feasible_vertex() {
    for (Index j = 0; j < n_; ++j) {
      p.answer[j] = random_.uniform();
      p.c[j] = 4 * random_.uniform();
    }
    Numbers last(n_);
    for (Index i = 0; i < n_; ++i) {
      Numbers row(n_);
      for (Index j = 0; j < n_; ++j) {
        last[j] -= row[j] = random_.uniform() / 4 + (i == j ? 2 : 0);
      }
      add_row(row, at_answer(row) - rounding());
    }
    add_row(last, at_answer(last) - rounding());
  }

  void singular_hessian_saved() {
    std::fill(p.H.begin(), p.H.end(), 0);
    for (Index rank = any_below(n_ - 1) + 1; rank > 0; --rank) {
      Numbers root(n_);
      std::generate(root.begin(), root.end(), [this] { return 2 * random_.uniform(); });
      add_square(root, 1);
    }
    for (double& entry : p.H) {
      std::array<char, 32> text{};
      std::snprintf(text.data(), text.size(), "%.12g", entry);
      entry = std::strtod(text.data(), nullptr);
    }
    std::generate(p.c.begin(), p.c.end(), [this] { return 2 * random_.uniform(); });
    bound(-1, 1);
    p.answer.clear();
  }

  void rounding_in_zero_row() {
    const Index flat = any_below(n_);
    H(flat, flat) = 0;
    H(flat, any_below(n_)) = rounding() * random_.uniform();
    bound(-2, HUGE_VAL);
    std::fill(p.c.begin(), p.c.end(), 1);
    std::fill(p.answer.begin(), p.answer.end(), -1);
    p.answer[flat] = -2;
  }

  void indefinite_hessian() {
    singular_hessian_saved();
    const double most = *std::max_element(p.H.begin(), p.H.end());
    const double shift = std::ldexp(most, -random_.integer(4, p.single ? 10 : 24));
    for (Index j = 0; j < n_; ++j) {
      H(j, j) -= shift;
    }
    p.expect = "invalid-input";
  }

  void bounds_crossed_by_one_bit() {
    plant();
    bound(-HUGE_VAL, HUGE_VAL);
    const Index j = any_below(n_);
    p.hi[j] = p.answer[j];
    p.lo[j] = next_above(p.hi[j]);
  }

  /// As two sides of one row, or as two rows.
  void rows_crossed_by_one_bit() {
    plant();
    Numbers row = halves();
    const double h = at_answer(row);
    add_row(row, h);
    if (random_.one_in(2)) {
      p.l.resize(p.h.size(), -HUGE_VAL);
      p.l.back() = next_above(h);
    } else {
      std::transform(row.begin(), row.end(), row.begin(), std::negate<>());
      add_row(row, -next_above(h));
    }
  }

  /// x' = a x + u, from a state that the limit on u cannot bring back. The states come first.
  void unstable_plant() {
    const double a = random_.uniform(1.2, 2.4);
    const double growth = p.single ? random_.uniform(1.0, 2.5) : random_.uniform(3.0, 6.5);
    const auto steps = static_cast<Index>(std::min(growth / std::log10(a), 24.0));
    const double most = a - 1;
    n_ = 2 * steps;
    p.H.assign(n_ * n_, 0);
    p.A.resize(steps * n_);
    p.b.resize(steps);
    p.c.assign(n_, 0);
    p.answer.assign(n_, -most);
    bound(-most, most);
    double state = random_.uniform(1.5, 3.0);
    p.b[0] = a * state;
    for (Index k = 0; k < steps; ++k) {
      H(k, k) = H(steps + k, steps + k) = p.A[k * n_ + k] = 1;
      p.A[k * n_ + steps + k] = -1;
      if (k > 0) {
        p.A[k * n_ + k - 1] = -a;
      }
      p.lo[k] = -(p.hi[k] = HUGE_VAL);
      p.answer[k] = state = a * state - most;
    }
  }

  void contradiction_with_huge_bounds() {
    plant();
    contradict();
    stand_for_none();
  }

  void linear_with_huge_bounds() {
    p.H.clear();
    hold_a_vertex();
    plant();
    stand_for_none();
  }

  /// No limit but the huge ones suggests a size.
  void cone_with_huge_bounds() {
    std::fill(p.answer.begin(), p.answer.end(), 0);
    linear_with_huge_bounds();
    std::transform(p.h.begin(), p.h.end(), p.h.begin(), [](double h) { return h < 3 ? 0 : h; });
  }

  void quadratic_with_huge_bounds() {
    plant();
    stand_for_none();
  }

  void singular_with_huge_bounds() {
    std::fill(p.H.begin(), p.H.end(), 0);
    add_square(halves(), 1);
    hold_a_vertex();
    plant();
    stand_for_none();
  }

  StoredProgram p;

 private:
  double& H(Index i, Index j) { return p.H[i * n_ + j]; }  // NOLINT(readability-identifier-naming)
  Index any_below(Index end) { return random_.next() % end; }
  double rounding() { return random_.uniform(0.01, 1.0) * (p.single ? 1e-7 : 2e-16); }

  [[nodiscard]] double next_above(double x) const {
    return p.single ? static_cast<double>(std::nextafter(static_cast<float>(x), HUGE_VALF))
                    : std::nextafter(x, HUGE_VAL);
  }

  Numbers halves() {
    Numbers row(n_);
    std::generate(row.begin(), row.end(), [this] { return random_.integer(-4, 4) / 2.0; });
    return row;
  }

  [[nodiscard]] double at_answer(const Numbers& row) const {
    double sum = 0;
    for (Index j = 0; j < n_; ++j) {
      sum += row[j] * p.answer[j];
    }
    return sum;
  }

  void add_square(const Numbers& root, double weight) {
    for (Index i = 0; i < n_ * n_; ++i) {
      p.H[i] += weight * (root[i / n_] * root[i % n_]);
    }
  }

  void add_row(const Numbers& row, double h) {
    p.G.insert(p.G.end(), row.begin(), row.end());
    p.h.push_back(h);
  }

  void bound(double lo, double hi) {
    p.lo.assign(n_, lo);
    p.hi.assign(n_, hi);
  }

  void hold(const Numbers& row) {
    add_row(row, at_answer(row));
    const double multiplier = random_.integer(1, 4) / 2.0;
    for (Index j = 0; j < n_; ++j) {
      p.c[j] -= multiplier * row[j];
    }
  }

  void hold_a_vertex() {
    for (Index i = 0; i < n_; ++i) {
      Numbers row = halves();
      row[i] = 2 * static_cast<double>(n_);  // So the rows are independent.
      hold(row);
    }
  }

  void plant() {
    for (Index i = 0; i < p.H.size(); ++i) {
      p.c[i / n_] -= p.H[i] * p.answer[i % n_];
    }
    // A vertex of random rows may be too badly conditioned for float to find the answer.
    for (Index i = 0, held = 0; i <= n_; ++i) {
      const Numbers row = halves();
      if (!p.H.empty() && random_.one_in(2) && held++ <= n_ / 2) {
        hold(row);
      } else {
        add_row(row, at_answer(row) + random_.integer(1, 8) / 4.0);
      }
    }
  }

  void contradict() {
    Numbers last(n_);
    double h = -random_.integer(1, 4) / 4.0;
    for (Index i = 0, count = any_below(3); i <= count; ++i) {
      std::transform(last.begin(), last.end(), &p.G[i * n_], last.begin(), std::minus<>());
      h -= p.h[i];
    }
    add_row(last, h);
    p.expect = "infeasible";
  }

  void stand_for_none() {
    const double most = p.single ? static_cast<double>(std::numeric_limits<float>::max())
                                 : std::numeric_limits<double>::max();
    const double none =
        std::array{1e30, 1e20, most, std::pow(10, random_.integer(4, 19))}[any_below(4)];
    bound(-none, none);
    if (random_.one_in(2)) {
      add_row(halves(), none);
      p.l.assign(random_.one_in(2) ? p.h.size() : 0, -none);
    }
  }

  Random& random_;
  Index n_;
};

struct Kind {
  const char* name;
  void (Trap::*set)();
};

constexpr std::array<Kind, trap_kinds> kinds{
    {{"task weights", &Trap::task_weights},
     {"weights of tasks that mix the variables", &Trap::mixed_task_weights},
     {"contradiction beside a large variable", &Trap::contradiction_beside_large_variable},
     {"zero row, negative by rounding", &Trap::zero_row_by_rounding},
     {"zero row, truly negative", &Trap::zero_row_truly_negative},
     {"one feasible point", &Trap::one_feasible_point},
     {"one feasible vertex", &Trap::one_feasible_vertex},
     {"singular Hessian, saved with 12 digits", &Trap::singular_hessian_saved},
     {"rounding in a zero row of the Hessian", &Trap::rounding_in_zero_row},
     {"indefinite Hessian", &Trap::indefinite_hessian},
     {"bounds crossed by one bit", &Trap::bounds_crossed_by_one_bit},
     {"rows crossed by one bit", &Trap::rows_crossed_by_one_bit},
     {"unstable plant", &Trap::unstable_plant},
     {"contradiction, with huge bounds", &Trap::contradiction_with_huge_bounds},
     {"linear, with huge bounds", &Trap::linear_with_huge_bounds},
     {"a cone, with huge bounds", &Trap::cone_with_huge_bounds},
     {"singular, with huge bounds", &Trap::singular_with_huge_bounds},
     {"quadratic, with huge bounds", &Trap::quadratic_with_huge_bounds}}};

template <class S>
std::string unexpected_in(const StoredProgram& p, double accuracy) {
  const ProgramOutcome o = solve_stored<S>(p);
  if (p.expect != to_string(o.status)) {
    return std::string(to_string(o.status)) + ", but it is " + p.expect;
  }
  if (o.status == Status::Solved && !(relative_error(o.x, p.answer) <= accuracy)) {
    return "x is off by " + std::to_string(relative_error(o.x, p.answer));
  }
  return broken_promise(p, o, precision_of<S>());
}

}  // namespace

StoredProgram trap_program(int kind, Random& random, bool single) {
  const Kind& chosen = kinds.at(static_cast<Index>(kind));
  Trap trap(random, single);
  (trap.*chosen.set)();
  trap.p.name = chosen.name;
  return trap.p;
}

std::string unexpected_outcome(const StoredProgram& p) {
  return p.single ? unexpected_in<float>(p.rounded(), 1e-3) : unexpected_in<double>(p, 1e-6);
}

}  // namespace abut::test
