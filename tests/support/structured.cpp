#include "support/structured.hpp"

#include <algorithm>
#include <cmath>

#include "abut/abut.hpp"
#include "support/random.hpp"

namespace abut::test {
namespace {

using Column = Eigen::Map<Eigen::VectorXd>;

}  // namespace

Structured Structured::murty(int n, int degenerate_quarters) {
  Structured problem;
  problem.q_ = Vector(n, -1);
  std::fill_n(problem.q_.begin(), n * degenerate_quarters / 4, 0);
  problem.row_magnitudes_ = Vector(n, 2);
  problem.row_magnitudes_[0] = 1;
  return problem;
}

Structured Structured::pentadiagonal(int n, int seed, double stiffening) {
  Structured problem;
  Random random(static_cast<std::uint64_t>(seed));
  double previous = random.uniform(0.0, 30.0);
  for (int i = 0; i < n; ++i) {
    const double next = random.uniform(0.0, 30.0);
    problem.q_.push_back(next - previous);
    previous = next;
    problem.bands_.insert(problem.bands_.end(), {1, -4, 6 + stiffening, -4, 1});
  }
  problem.row_magnitudes_ = Vector(n, 6 + stiffening);
  return problem;
}

template <class Method, class Matrix>
Result<double> Structured::solve_by(const Matrix& matrix) {
  const int n = q_.count();
  const Lcp problem(matrix, Column(q_.data(), n));
  workspace_.resize(Method::workspace_size(problem));
  z_.assign(q_.size(), 0);
  Options<double> options;
  options.tolerance = 1e-6;
  return Method(workspace_.data(), workspace_.size()).solve(problem, Column(z_.data(), n), options);
}

Result<double> Structured::solve(abut_method method) {
  const int n = q_.count();
  if (!bands_.empty()) {
    const BandedMatrix M(Eigen::Map<Eigen::MatrixXd>(bands_.data(), 5, n));
    return method == ABUT_PGIP          ? solve_by<Pgip<double>>(M)
           : method == ABUT_FULL_NEWTON ? solve_by<FullNewton<double>>(M)
                                        : solve_by<Solver<double>>(M);
  }
  const auto multiply = [n](const auto& x, auto& y) {
    double above = 0;
    for (int i = 0; i < n; above += x.data()[i++]) {
      y.data()[i] = x.data()[i] + 2 * above;
    }
  };
  const auto substitute = [n](const auto& diagonal, auto& x) {
    double above = 0;
    for (int i = 0; i < n; above += x.data()[i++]) {
      x.data()[i] = (x.data()[i] - 2 * above) / (1 + diagonal.data()[i]);
    }
  };
  const MatrixOperator M(multiply, substitute, Column(row_magnitudes_.data(), n), 3 * Work{n});
  return method == ABUT_PGIP ? solve_by<Pgip<double>>(M) : solve_by<FullNewton<double>>(M);
}

double Structured::residual() const {
  using Wide = long double;
  const int n = q_.count();
  Wide violation = 0;
  Wide at_origin = 0;
  Wide above = 0;
  for (int i = 0; i < n; ++i) {
    const auto z = static_cast<Wide>(z_[i]);
    Wide w = static_cast<Wide>(q_[i]) + (bands_.empty() ? z + 2 * above : 0);
    above += z;
    for (int j = std::max(i - 2, 0); !bands_.empty() && j < std::min(i + 3, n); ++j) {
      w += static_cast<Wide>(bands_[5 * j + 2 + i - j]) * static_cast<Wide>(z_[j]);
    }
    violation =
        std::max(violation, std::abs(std::min(static_cast<Wide>(row_magnitudes_[i]) * z, w)));
    at_origin = std::max(at_origin, static_cast<Wide>(-q_[i]));
  }
  return static_cast<double>(violation / at_origin);
}

}  // namespace abut::test
