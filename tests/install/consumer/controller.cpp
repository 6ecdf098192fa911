// Uses abut beside dynamic Eigen code, whose allocations abut's own flags must not forbid.
#include <abut/abut.hpp>

bool controller_works() {
  const Eigen::MatrixXd M = Eigen::MatrixXd::Identity(3, 3) * 2;
  const Eigen::VectorXd q{{-2, 1, -4}};
  Eigen::VectorXd z = Eigen::VectorXd::Zero(3);
  static abut::Solver<double, 8> solver;
  const auto result = solver.solve(abut::Lcp(M, q), z);
  return result.status == abut::Status::Solved && z.isApprox(Eigen::VectorXd{{1, 0, 2}}, 1e-7);
}
