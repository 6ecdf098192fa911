#include "builders/program/random_programs.hpp"

#include <algorithm>

namespace abut::test {
namespace {

using Index = std::size_t;

Numbers whole_numbers(Random& random, Index count, int zero_in = 9) {
  Numbers numbers(count);
  for (double& number : numbers) {
    number = random.integer(1, zero_in) == 1 ? 0 : random.integer(-4, 4);
  }
  return numbers;
}

double product(const Numbers& a, const Numbers& b) {
  double sum = 0;
  for (Index j = 0; j < a.size(); ++j) {
    sum += a[j] * b[j];
  }
  return sum;
}

/// Builds a program around an optimum and, if `ray` is not 0, a direction that no row stops.
class Planter {
 public:
  Planter(Random& random, int n, bool open)
      : random_(random), n_(static_cast<Index>(n)), zero_in_(random.one_in(3) ? 2 : 9), ray_(n_) {
    p.answer = random.one_in(8) ? Numbers(n_) : whole_numbers(random, n_);
    p.c.resize(n_);
    if (open) {
      ray_ = whole_numbers(random, n_, 2);
      ray_[0] = 1;
    }
    plant_curvature();
    for (int i = random.one_in(2) ? random.integer(0, n) : 0; i > 0; --i) {
      const Numbers row = next_row(p.A);
      p.A.insert(p.A.end(), row.begin(), row.end());
      p.b.push_back(product(row, p.answer));
      push(row, random.integer(-3, 3));
    }
    const bool two_sided = random.one_in(3);
    const bool soft = random.one_in(4);
    for (int i = random.integer(0, 2 * n); i > 0; --i) {
      plant_inequality(two_sided, soft);
    }
    if (!random.one_in(3)) {
      plant_bounds();
    }
    if (open) {
      // A slope that is within the tolerance of c is as good as none.
      const double most = std::abs(*std::max_element(
          p.c.begin(), p.c.end(), [](double a, double b) { return std::abs(a) < std::abs(b); }));
      p.c[0] -= product(p.c, ray_) + random.integer(1, 3) * std::ceil((most + 1) * n / 256);
      p.expect = "unbounded";
    }
  }

  /// Adds up to three inequalities, and one more that makes their sum read 0 <= -1.
  void contradict() {
    Numbers last(n_);
    double limit = -1;
    for (int i = random_.integer(0, 3); i > 0; --i) {
      const Numbers row = next_row(p.G);
      const double h = random_.integer(-4, 4);
      add_inequality(row, -HUGE_VAL, h, HUGE_VAL);
      std::transform(last.begin(), last.end(), row.begin(), last.begin(), std::minus<>());
      limit -= h;
    }
    add_inequality(last, -HUGE_VAL, limit, HUGE_VAL);
    p.expect = "infeasible";
  }

  StoredProgram p;

 private:
  /// At right angles to the ray, and now and then a multiple of an earlier row.
  Numbers next_row(const Numbers& earlier) {
    Numbers row = whole_numbers(random_, n_, zero_in_);
    row[0] -= product(row, ray_);
    if (!earlier.empty() && random_.one_in(6)) {
      const auto from =
          static_cast<Index>(random_.integer(0, static_cast<int>(earlier.size() / n_) - 1));
      const int times = random_.integer(-2, 2);
      for (Index j = 0; j < n_; ++j) {
        row[j] = std::clamp(earlier[from * n_ + j], -1e3, 1e3) == earlier[from * n_ + j]
                     ? times * earlier[from * n_ + j]
                     : 0;
      }
      row[0] -= product(row, ray_);
    }
    return row;
  }

  void push(const Numbers& row, double multiplier) {
    for (Index j = 0; j < n_; ++j) {
      p.c[j] -= multiplier * row[j];
    }
  }

  void plant_curvature() {
    if (random_.one_in(4)) {
      return;
    }
    p.H.resize(n_ * n_);
    const int n = static_cast<int>(n_);
    for (int k = random_.one_in(2) ? n + 3 : random_.integer(0, n); k > 0; --k) {
      const Numbers root = next_row({});
      for (Index i = 0; i < n_ * n_; ++i) {
        p.H[i] += root[i / n_] * root[i % n_];
      }
      push(root, product(root, p.answer));
    }
  }

  void add_inequality(const Numbers& row, double l, double h, double penalty) {
    p.G.insert(p.G.end(), row.begin(), row.end());
    p.h.push_back(h);
    if (l > -HUGE_VAL || !p.l.empty()) {
      p.l.resize(p.h.size(), -HUGE_VAL);
      p.l.back() = l;
    }
    if (penalty < HUGE_VAL || !p.penalties.empty()) {
      p.penalties.resize(p.h.size(), HUGE_VAL);
      p.penalties.back() = penalty;
    }
  }

  double gap() {
    return random_.one_in(2) ? 0 : random_.one_in(6) ? HUGE_VAL : random_.integer(1, 9);
  }

  void plant_inequality(bool two_sided, bool soft) {
    const Numbers row = next_row(p.G);
    const double value = product(row, p.answer);
    double l = two_sided ? value - gap() : -HUGE_VAL;
    double h = value + gap();
    const double penalty = soft && random_.one_in(2) ? random_.integer(3, 6) : HUGE_VAL;
    if (penalty < HUGE_VAL && random_.one_in(2)) {
      const double side = two_sided && random_.one_in(2) ? -1 : 1;
      (side > 0 ? h : l) = value - side * random_.integer(0, 3);
      (side > 0 ? l : h) = two_sided ? (side > 0 ? h : l) - side * gap() : -HUGE_VAL;
      push(row, side * penalty);
    } else {
      push(row, random_.integer(l == value ? -3 : 0, h == value ? 3 : 0));
    }
    add_inequality(row, l, h, penalty);
  }

  void plant_bounds() {
    const double none = random_.one_in(4) ? static_cast<double>(1e30F) : HUGE_VAL;
    for (Index j = 0; j < n_; ++j) {
      const double x = p.answer[j];
      p.lo.push_back(ray_[j] < 0 || random_.one_in(3) ? -none : x - gap());
      p.hi.push_back(ray_[j] > 0 || random_.one_in(3) ? none : x + gap());
      p.c[j] -= random_.integer(p.lo[j] == x ? -3 : 0, p.hi[j] == x ? 3 : 0);
    }
  }

  Random& random_;
  Index n_;
  int zero_in_;
  Numbers ray_;
};

double unit(Random& random, int exponent) {
  return std::ldexp(1.0, random.integer(-exponent, exponent));
}

/// Leaves what stands for no limit as it is.
void scale(Numbers& numbers, Index first, Index step, Index count, double factor) {
  for (Index k = 0; !numbers.empty() && k < count; ++k) {
    double& number = numbers[first + k * step];
    const bool none = std::abs(number) == static_cast<double>(1e30F);
    number *= !none ? factor : factor < 1e8 ? 1 : HUGE_VAL;
  }
}

void scale_variable(StoredProgram& p, Index j, double factor) {
  const Index n = p.c.size();
  scale(p.H, j, n, n, 1 / factor);
  scale(p.H, j * n, 1, n, 1 / factor);
  scale(p.A, j, n, p.b.size(), 1 / factor);
  scale(p.G, j, n, p.h.size(), 1 / factor);
  p.c[j] /= factor;
  for (Numbers* numbers : {&p.lo, &p.hi, &p.answer}) {
    scale(*numbers, j, 1, 1, factor);
  }
}

}  // namespace

StoredProgram random_program(Random& random, int most_variables) {
  Planter planter(random, random.integer(1, most_variables), random.one_in(6));
  if (random.one_in(6)) {
    planter.contradict();
  }
  return planter.p;
}

void change_units(StoredProgram& p, Random& random, int exponent) {
  const Index n = p.c.size();
  const double length = unit(random, exponent);
  for (Index j = 0; j < n; ++j) {
    scale_variable(p, j, length);
  }
  const double cost = unit(random, exponent);
  for (Numbers* numbers : {&p.H, &p.c, &p.penalties}) {
    scale(*numbers, 0, 1, numbers->size(), cost);
  }
  for (Index i = 0; i < p.b.size(); ++i) {
    const double factor = unit(random, exponent / 2) * length;
    scale(p.A, i * n, 1, n, factor);
    p.b[i] *= factor;
  }
  for (Index i = 0; i < p.h.size(); ++i) {
    const double factor = unit(random, exponent / 2) * length;
    scale(p.G, i * n, 1, n, factor);
    scale(p.l, i, 1, 1, factor);
    scale(p.penalties, i, 1, 1, 1 / factor);
    p.h[i] *= factor;
  }
}

void unbalance(StoredProgram& p, Random& random, int exponent) {
  for (Index j = 0; j < p.c.size(); ++j) {
    scale_variable(p, j, unit(random, exponent));
  }
}

void blur(StoredProgram& p, Random& random, double share) {
  for (Index j = 0; j < p.c.size(); ++j) {
    scale_variable(p, j, 1 + random.uniform() / 2);
  }
  for (Numbers* numbers : {&p.c, &p.A, &p.b, &p.G}) {
    for (double& number : *numbers) {
      number *= 1 + share * random.uniform();
    }
  }
  p.expect = "";
}

void choose_guess(StoredProgram& p, Random& random) {
  const int kind = random.integer(0, 9);
  if (kind < 3) {
    return;
  }
  const double reach = kind == 3   ? 0
                       : kind < 8  ? unit(random, 6)
                       : kind == 8 ? unit(random, 96)
                                   : std::nan("");
  p.x0 = p.answer;
  for (double& x : p.x0) {
    x += random.one_in(2) ? reach * random.uniform() : 0;
  }
  for (int i = random.one_in(3) ? 0 : p.constraints(); i > 0; --i) {
    p.multipliers0.push_back(random.one_in(2) ? reach * random.uniform() : 0);
  }
}

}  // namespace abut::test
