// Programs that own their data, seeded ones of each outcome, and checks of what a solver claims
// that share no code with it.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "abut/program.hpp"
#include "heap_trap.hpp"
#include "support/problem.hpp"
#include "support/random.hpp"

namespace abut::test {

template <class S>
struct Owned {
  using Matrix = Eigen::Matrix<S, Eigen::Dynamic, Eigen::Dynamic>;
  using Column = Eigen::Matrix<S, Eigen::Dynamic, 1>;

  Matrix H, A, G;
  Column c, b, h, lo, hi;

  [[nodiscard]] Program<S> view() const {
    return Program(H, c).equalities(A, b).inequalities(G, h).bounds(lo, hi);
  }

  template <class T>
  [[nodiscard]] Owned<T> as() const {
    return {H.template cast<T>(),  A.template cast<T>(), G.template cast<T>(),
            c.template cast<T>(),  b.template cast<T>(), h.template cast<T>(),
            lo.template cast<T>(), hi.template cast<T>()};
  }
};
using Data = Owned<double>;
using Eigen::MatrixXd;
using Eigen::VectorXd;

struct Answer : ProgramResult<double> {
  VectorXd x, y, u, v, certificate;
  long allocations = 0;
};

/// In a misaligned buffer full of NaNs, of exactly the size asked for.
template <class S = double, class Method = Solver<S>>
Answer answer(const Data& data, const Options<S>& options = {}) {
  using Solving = ProgramSolver<S, Dynamic, Method>;
  const Owned<S> owned = data.as<S>();
  const Program<S> program = owned.view();
  std::vector<unsigned char> buffer(Solving::workspace_size(program) + 1, 255);
  Solving solver(buffer.data() + 1, buffer.size() - 1);
  typename Owned<S>::Column x = Owned<S>::Column::Zero(data.c.size());
  ProgramResult<S> r;
  const long allocations = allocations_in([&] { r = solver.solve(program, x, options); });
  const auto wide = [](const auto& vector) -> VectorXd { return vector.template cast<double>(); };
  return {{{r.status, r.fault, r.row, static_cast<double>(r.residual), r.iterations, r.work},
           static_cast<double>(r.objective),
           r.cause},
          wide(x),
          wide(solver.equality_multipliers()),
          wide(solver.inequality_multipliers()),
          wide(solver.bound_multipliers()),
          wide(solver.certificate()),
          allocations};
}

inline double most(const VectorXd& v) {
  return v.size() == 0 ? 0 : v.cwiseAbs().maxCoeff();
}

/// Small whole numbers, so that what is planted holds exactly in either precision.
inline MatrixXd integers(Random& random, Eigen::Index rows, Eigen::Index cols, int low = -4,
                         int high = 4) {
  MatrixXd m(rows, cols);
  std::generate_n(m.data(), m.size(), [&] { return random.integer(low, high); });
  return m;
}

struct Planted {
  Data data;
  VectorXd x;
  double objective;
};

/// Has an optimum, often degenerate and not unique. H has any rank from 0.
inline Planted planted_program(Random& random, int n) {
  Data p;
  const MatrixXd root = integers(random, random.one_in(3) ? 0 : random.integer(1, n + 1), n);
  p.H = root.transpose().lazyProduct(root);
  p.A = integers(random, random.integer(0, n / 2), n);
  p.G = integers(random, random.integer(0, 2 * n), n);
  const VectorXd x = integers(random, n, 1, -3, 3) * (random.one_in(8) ? 0 : 1);
  p.b = p.A.lazyProduct(x);
  p.h = p.G.lazyProduct(x);
  p.c = -p.H.lazyProduct(x) - p.A.transpose().lazyProduct(integers(random, p.A.rows(), 1));
  for (int i = 0; i < p.G.rows(); ++i) {
    if (random.one_in(2)) {
      p.h[i] += random.integer(1, 9);
    } else {
      p.c -= random.integer(0, 3) * p.G.row(i).transpose();
    }
  }
  p.lo = p.hi = x;
  for (int i = 0; i < n; ++i) {
    p.lo[i] -= random.one_in(2) ? HUGE_VAL : random.integer(0, 2);
    p.hi[i] += random.one_in(2) ? HUGE_VAL : random.integer(0, 2);
    p.c[i] += p.lo[i] == x[i] ? random.integer(0, 3) : 0;
  }
  return {p, x, x.dot(p.H.lazyProduct(x)) / 2 + p.c.dot(x)};
}

/// Adds a variable, mixed with the first, along which the objective falls for ever.
inline Data with_ray(Data p, Random& random) {
  const Eigen::Index n = p.c.size();
  p.lo[0] = -inf;
  p.hi[0] = inf;
  for (MatrixXd* m : {&p.H, &p.A, &p.G}) {
    m->conservativeResize(m->rows(), n + 1);
    m->col(n) = m->col(0);
  }
  p.H.conservativeResize(n + 1, n + 1);
  p.H.row(n) = p.H.row(0);
  p.G.col(n) -= integers(random, p.G.rows(), 1, 0, 1);
  for (VectorXd* v : {&p.c, &p.lo, &p.hi}) {
    v->conservativeResize(n + 1);
  }
  p.c[n] = p.c[0] - 1;
  p.lo[n] = 0;
  p.hi[n] = inf;
  return p;
}

/// Adds three inequalities whose sum reads 0 <= -1. They leave with_ray's direction open.
inline Data with_contradiction(Data p, Random& random) {
  const Eigen::Index m = p.G.rows();
  const Eigen::Index n = p.c.size();
  MatrixXd rows = integers(random, 2, n);
  rows.col(n - 1) = rows.col(0);
  p.G.conservativeResize(m + 3, n);
  p.G.middleRows(m, 2) = rows;
  p.G.row(m + 2) = -rows.row(0) - rows.row(1);
  p.h.conservativeResize(m + 3);
  p.h.tail(3) = integers(random, 3, 1);
  p.h[m + 2] = -1 - p.h[m] - p.h[m + 1];
  return p;
}

/// The objective and x in other units, and each inequality in its own.
inline Data in_units(Data p, Random& random, double objective, double x) {
  p.H *= objective / x / x;
  p.c *= objective / x;
  for (VectorXd* v : {&p.b, &p.h, &p.lo, &p.hi}) {
    *v *= x;
  }
  for (int i = 0; i < p.G.rows(); ++i) {
    const double unit = std::ldexp(1.0, random.integer(-20, 20));
    p.G.row(i) *= unit;
    p.h[i] *= unit;
  }
  return p;
}

inline double infeasibility(const Data& p, const VectorXd& x) {
  const bool in_box = (x.array() >= p.lo.array() && x.array() <= p.hi.array()).all();
  return in_box ? std::max(most(p.A.lazyProduct(x) - p.b),
                           most((p.G.lazyProduct(x) - p.h).cwiseMax(0)))
                : HUGE_VAL;
}

/// The largest error in the optimality conditions, for data near 1.
inline double optimality_error(const Data& p, const Answer& a) {
  const VectorXd gradient = p.H.lazyProduct(a.x) + p.c + p.A.transpose().lazyProduct(a.y) +
                            p.G.transpose().lazyProduct(a.u) + a.v;
  return std::max(
      {infeasibility(p, a.x), most(gradient), most(a.u.cwiseMin(p.h - p.G.lazyProduct(a.x))),
       most(a.v.cwiseMax(0).cwiseMin(p.hi - a.x)), most((-a.v).cwiseMax(0).cwiseMin(a.x - p.lo))});
}

inline bool proves_infeasible(const Data& p, const VectorXd& weights, double rounding) {
  if (weights.size() != p.A.rows() + p.G.rows()) {
    return false;
  }
  const VectorXd y = weights.head(p.A.rows()) / most(weights);
  const VectorXd u = weights.tail(p.G.rows()) / most(weights);
  const VectorXd slope = p.A.transpose().lazyProduct(y) + p.G.transpose().lazyProduct(u);
  double least = -y.dot(p.b) - u.dot(p.h);
  for (int j = 0; j < slope.size(); ++j) {
    least += std::abs(slope[j]) <= rounding ? 0 : slope[j] * (slope[j] > 0 ? p.lo[j] : p.hi[j]);
  }
  return most(u.cwiseMin(0)) == 0 && least > rounding;
}

inline bool is_ray(const Data& p, const VectorXd& direction, double rounding) {
  if (direction.size() != p.c.size()) {
    return false;
  }
  const VectorXd d = direction / most(direction);
  const bool open = ((d.array() >= 0 || p.lo.array() == -inf) &&  //
                     (d.array() <= 0 || p.hi.array() == inf))
                        .all();
  return open && p.c.dot(d) < -rounding &&
         std::max({most(p.H.lazyProduct(d)), most(p.A.lazyProduct(d)),
                   most(p.G.lazyProduct(d).cwiseMax(0))}) <= rounding;
}

}  // namespace abut::test
