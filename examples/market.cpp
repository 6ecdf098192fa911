// The market equilibrium of Drummer's thesis, equations (2.24) to (2.28), with numbers of our own.
// Three plants make power and heat at the least cost, and demand falls as prices rise.
#include <cmath>
#include <cstdio>

#include <abut/abut.hpp>
#include <abut/program.hpp>

int main() {
  // Supply: minimize c'x subject to A x >= b (capacities), B x >= demand and x >= 0. The plants are
  // a turbine, a boiler, and one that makes both goods.
  const Eigen::Vector3d c(30, 20, 36);
  const Eigen::Matrix3d A = -Eigen::Matrix3d::Identity();
  const Eigen::Vector3d b(-40, -80, -30);
  const Eigen::Matrix<double, 2, 3> B{{1, 0, 1}, {0, 1, 1}};

  // Demand is D p + d. D is not symmetric, so no single program has this equilibrium as its
  // optimum.
  const Eigen::Matrix2d D{{-1, 0.2}, {0.5, -2}};
  const Eigen::Vector2d d(110, 100);

  // z is the activities x, the rents of the capacities, and the prices p.
  Eigen::Matrix<double, 8, 8> M = Eigen::Matrix<double, 8, 8>::Zero();
  M.block<3, 3>(3, 0) = A;
  M.block<2, 3>(6, 0) = B;
  M.block<3, 3>(0, 3) = -A.transpose();
  M.block<3, 2>(0, 6) = -B.transpose();
  M.block<2, 2>(6, 6) = -D;
  Eigen::Matrix<double, 8, 1> q;
  q << c, -b, -d;

  static abut::Solver<double, 8> solver;
  Eigen::Matrix<double, 8, 1> z = Eigen::Matrix<double, 8, 1>::Zero();
  const auto result = solver.solve(abut::Lcp(M, q), z);
  const Eigen::Vector2d prices = z.tail<2>();
  const Eigen::Vector2d demand = D * prices + d;
  std::printf("%s: the plants run at %.1f, %.1f and %.1f\n", to_string(result.status), z[0], z[1],
              z[2]);
  std::printf("power: %.1f at a price of %.2f\nheat:  %.1f at a price of %.2f\n", demand[0],
              prices[0], demand[1], prices[1]);

  // At an equilibrium, no supply meets that demand more cheaply, and the prices pay for it all.
  Eigen::Matrix<double, 5, 3> G;
  G << -A, -B;
  Eigen::Matrix<double, 5, 1> h;
  h << -b, -demand.array() + 1e-6;  // Power is at capacity, where rounding could tip it over.
  const Eigen::Vector3d zero = Eigen::Vector3d::Zero();
  static abut::ProgramSolver<double, 8> planner;
  Eigen::Vector3d plan = zero;
  const auto cheapest = planner.solve(abut::Program(c).inequalities(G, h).lower_bounds(zero), plan);
  const double income = prices.dot(demand) + b.dot(z.segment<3>(3));
  std::printf("least cost of that supply: %.2f; income less rents: %.2f\n", cheapest.objective,
              income);

  const bool solved =
      result.status == abut::Status::Solved && cheapest.status == abut::Status::Solved;
  const bool cheapest_plan = (plan - z.head<3>()).norm() < 1e-3;
  return solved && cheapest_plan && std::abs(cheapest.objective - income) < 1e-2 ? 0 : 1;
}
