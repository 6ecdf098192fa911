// A Jacobian from Eigen's AutoDiffScalar. With derivatives of fixed size it needs no heap, which
// Eigen is asked to enforce here.
#define EIGEN_RUNTIME_NO_MALLOC
#undef NDEBUG
#include <cstdio>
#include <limits>

#include <Eigen/Core>
#include <unsupported/Eigen/AutoDiff>

#include <abut/abut.hpp>

namespace {

constexpr int n = 4;
using Vector = Eigen::Matrix<double, n, 1>;
using Dual = Eigen::AutoDiffScalar<Vector>;

/// Josephy's problem, written once for any kind of number.
template <class In, class Out>
void josephy(const In& x, Out& F) {
  F[0] = 3 * x[0] * x[0] + 2 * x[0] * x[1] + 2 * x[1] * x[1] + x[2] + 3 * x[3] - 6;
  F[1] = 2 * x[0] * x[0] + x[0] + x[1] * x[1] + 3 * x[2] + 2 * x[3] - 2;
  F[2] = 3 * x[0] * x[0] + x[0] * x[1] + 2 * x[1] * x[1] + 2 * x[2] + 3 * x[3] - 1;
  F[3] = x[0] * x[0] + 3 * x[1] * x[1] + 2 * x[2] + 3 * x[3] - 3;
}

}  // namespace

int main() {
  Eigen::internal::set_is_malloc_allowed(false);
  const auto value = [](const auto& z, auto& w) { josephy(z, w); };
  const auto jacobian = [](const auto& z, auto& J) {
    Eigen::Matrix<Dual, n, 1> x;
    Eigen::Matrix<Dual, n, 1> F;
    for (int i = 0; i < n; ++i) {
      x[i] = Dual(z[i], n, i);
    }
    josephy(x, F);
    for (int i = 0; i < n; ++i) {
      J.row(i) = F[i].derivatives().transpose();
    }
  };
  const Vector lo = Vector::Zero();
  const Vector hi = Vector::Constant(std::numeric_limits<double>::infinity());
  const abut::Mcp problem(value, jacobian, lo, hi);

  Vector z = Vector::Ones();
  const auto worst = abut::JacobianChecker<double, n>().check(problem, z);
  const auto result = abut::Solver<double, n>().solve(problem, z);
  std::printf("The Jacobian is within %.0e of differences.\n%s: z = %.6f %.6f %.6f %.6f\n",
              worst.error, to_string(result.status), z[0], z[1], z[2], z[3]);
  return worst.error < 1e-5 && z.isApprox(Vector(std::sqrt(1.5), 0, 0, 0.5), 1e-7) ? 0 : 1;
}
