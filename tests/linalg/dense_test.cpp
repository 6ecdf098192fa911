// The dense kernels against Eigen, at every size that changes how their tiles are filled.
#include <doctest/doctest.h>

#include <Eigen/LU>

#include "linalg/ldlt.hpp"
#include "linalg/lu.hpp"
#include "linalg/vector.hpp"
#include "support/problem.hpp"
#include "support/random.hpp"

namespace abut::detail {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;
using test::Array;

constexpr std::array sizes{1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 12, 13, 16, 17, 23, 32, 33, 50, 64};

template <class S>
constexpr S not_a_number = std::numeric_limits<S>::quiet_NaN();

/// The entries are exact in float, so both precisions see the oracle's matrix.
MatrixXd random_matrix(int rows, int columns) {
  test::Random random(static_cast<std::uint64_t>(100 * rows + columns));
  MatrixXd M(rows, columns);
  for (Eigen::Index k = 0; k < M.size(); ++k) {
    M(k) = random.integer(-1000, 1000) / 1024.0;
  }
  return M;
}

template <class S>
Array<S> narrowed(const MatrixXd& values) {
  return Array<S>(values.data(), values.data() + values.size());
}

/// A matrix whose columns are apart, with NaN between them to show any read out of place.
template <class S>
struct Stored {
  explicit Stored(const MatrixXd& M) : n(static_cast<int>(M.rows())) {
    MatrixXd spaced = MatrixXd::Constant(n + 1, n, not_a_number<double>);
    spaced.topRows(n) = M;
    entries = narrowed<S>(spaced);
  }
  [[nodiscard]] Columns<S> columns() const { return {entries.data(), n + 1, n, n}; }

  int n;
  Array<S> entries;
};

template <class S>
void check_close(const Array<S>& found, const VectorXd& expected, double roundings) {
  const double allowed = roundings * static_cast<double>(epsilon<S>);
  for (int i = 0; i < expected.size(); ++i) {
    CHECK(std::abs(static_cast<double>(found[i]) - expected[i]) <= allowed);
  }
}

template <class S>
void check_solution(const Array<S>& found, const MatrixXd& M, const VectorXd& b) {
  const Eigen::PartialPivLU<MatrixXd> oracle(M);
  const VectorXd x = oracle.solve(b);
  check_close(found, x, 8 * x.cwiseAbs().maxCoeff() / oracle.rcond());
}

TEST_CASE_TEMPLATE("products agree with Eigen's", S, float, double) {
  for (const int n : sizes) {
    CAPTURE(n);
    const MatrixXd M = random_matrix(n, n);
    MatrixXd vectors = random_matrix(n, 2);
    vectors(n / 2, 0) = 0;
    const Stored<S> stored(M);
    const Array<S> x = narrowed<S>(vectors.col(0));
    const Array<S> offset = narrowed<S>(vectors.col(1));
    Array<S> y(n);
    multiply(stored.columns(), x.data(), offset.data(), y.data());
    check_close(y, M * vectors.col(0) + vectors.col(1), n);

    Array<S> surveyed(n);
    Array<S> magnitudes(n);
    survey(stored.columns(), x.data(), offset.data(), surveyed.data(), magnitudes.data());
    CHECK(surveyed == y);
    check_close(magnitudes, M.cwiseAbs().rowwise().maxCoeff(), 0);

    multiply_transposed(stored.columns(), x.data(), y.data());
    check_close(y, M.transpose() * vectors.col(0), n);
  }
}

TEST_CASE_TEMPLATE("the close product keeps what a plain one cancels away", S, float, double) {
  const S e = epsilon<S>;
  const Array<S> M{1 + e, 0, -1, 0};
  const Array<S> x{1 + e, 1 + 2 * e};
  const Array<S> offset(2);
  Array<S> y(2);
  Array<S> low(2);
  multiply(Columns<S>{M.data(), 2, 2, 2}, x.data(), offset.data(), y.data());
  CHECK(y[0] == 0);
  multiply_closely(Columns<S>{M.data(), 2, 2, 2}, x.data(), offset.data(), y.data(), low.data());
  CHECK(y[0] == e * e);
}

TEST_CASE_TEMPLATE("one entry that is not finite, or not mirrored, is seen anywhere", S, float,
                   double) {
  for (const int n : {2, 4, 7, 9, 13}) {
    const MatrixXd root = random_matrix(n, n);
    const MatrixXd M = root + root.transpose() + 4 * MatrixXd::Identity(n, n);
    CHECK(nearly_symmetric(Stored<S>(M).columns()));
    CHECK(first_non_finite_row(Stored<S>(M).columns()) == n);
    for (int k = 0; k < n * n; ++k) {
      INFO("n = ", n, ", entry ", k);
      MatrixXd changed = M;
      changed(k) += 0.25;
      CHECK(nearly_symmetric(Stored<S>(changed).columns()) == (k % n == k / n));
      changed(k) = test::inf;
      const Stored<S> stored(changed);
      CHECK(first_non_finite_row(stored.columns()) == k % n);
      const Array<S> zero(n);
      Array<S> y(n);
      Array<S> magnitudes(n);
      survey(stored.columns(), zero.data(), zero.data(), y.data(), magnitudes.data());
      CHECK(first_non_finite(n, y.data()) == k % n);
    }
  }
}

/// Solves (M + diag(shift)) x = b on the given rows; empty if the factorization refuses.
template <class S>
Array<S> solve_by_ldlt(const MatrixXd& M, Array<int> rows, S shift, const VectorXd& b) {
  const int m = rows.count();
  const int p = padded(m);
  Array<S> tiles(p * p, not_a_number<S>);
  Array<S> inverse_pivots(p, not_a_number<S>);
  Array<S> shifts(m, shift);
  Array<S> x = narrowed<S>(b);
  rows.resize(inverse_pivots.size());
  shifts.resize(rows.size());
  x.resize(rows.size());
  const Ldlt<S> factors{tiles.data(), inverse_pivots.data(), m};
  if (!factor(factors, Stored<S>(M).columns(), rows.data(), shifts.data())) {
    return {};
  }
  solve(factors, x.data());
  return x;
}

TEST_CASE_TEMPLATE("LDL' of a shifted block agrees with Eigen, and refuses an indefinite one", S,
                   float, double) {
  for (const int m : sizes) {
    CAPTURE(m);
    const int n = m + m / 3;
    const MatrixXd root = random_matrix(n, 3);
    const MatrixXd M = root * root.transpose();
    Array<int> rows;
    for (int k = 0; k < m; ++k) {
      rows.push_back(k + k / 3);
    }
    const VectorXd b = random_matrix(m, 1);
    const Array<S> x = solve_by_ldlt<S>(M, rows, 0.5, b);
    REQUIRE_FALSE(x.empty());
    check_solution(x, M(rows, rows) + 0.5 * MatrixXd::Identity(m, m), b);

    MatrixXd indefinite = M;
    indefinite(rows.back(), rows.back()) = -1;
    CHECK(solve_by_ldlt<S>(indefinite, rows, 0.5, b).empty());
  }
}

/// Empty if the factorization refuses.
template <class S>
Array<S> solve_by_lu(const MatrixXd& M, const VectorXd& b) {
  const auto m = static_cast<int>(M.rows());
  MatrixXd spaced = MatrixXd::Constant(padded(m), m, not_a_number<double>);
  spaced.topRows(m) = M;
  Array<S> entries = narrowed<S>(spaced);
  Array<int> swaps(m);
  Array<S> x = narrowed<S>(b);
  x.resize(static_cast<std::size_t>(padded(m)));
  const Lu<S> factors{entries.data(), swaps.data(), m};
  if (!factor(factors)) {
    return {};
  }
  solve(factors, x.data());
  return x;
}

TEST_CASE_TEMPLATE("LU agrees with Eigen where it must pivot, and refuses a singular matrix", S,
                   float, double) {
  for (const int m : sizes) {
    CAPTURE(m);
    MatrixXd M = random_matrix(m, m);
    M(0, 0) = m == 1 ? 2 : 0;
    const VectorXd b = random_matrix(m, 1);
    const Array<S> x = solve_by_lu<S>(M, b);
    REQUIRE_FALSE(x.empty());
    check_solution(x, M, b);

    M.col(m - 1).setZero();
    CHECK(solve_by_lu<S>(M, b).empty());
  }
}

TEST_CASE_TEMPLATE("norms neither overflow nor underflow", S, float, double) {
  for (const S unit : {smallest<S>, S(1), largest<S> / 8}) {
    const Array<S> sides{3 * unit, -4 * unit};
    CHECK(abs(norm(2, sides.data()) / unit - 5) <= 8 * epsilon<S>);
    CHECK(abs(hypot(sides[0], sides[1]) / unit - 5) <= 8 * epsilon<S>);
  }
}

}  // namespace
}  // namespace abut::detail
