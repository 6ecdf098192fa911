// A legged robot's stance controller: shares the weight and a push among four feet, each inside its
// friction cone. The forces f minimize |A f - wrench|^2 + effort |f|^2, and that program's
// optimality conditions are Anitescu's pyramid for M = A'A + effort I and q = -A' wrench.
#include <cmath>
#include <cstdio>

#include <Eigen/Geometry>

#include <abut/abut.hpp>
#include <abut/contact/pyramid.hpp>

namespace {

constexpr int feet = 4;
constexpr double weight = 300;  // N
constexpr double height = 0.3;  // m, of the centre of mass
constexpr double friction = 0.6;
constexpr double effort = 1e-6;  // Picks the most even of the forces that balance.

using Wrench = Eigen::Matrix<double, 6, 1>;
using Forces = Eigen::Matrix<double, 3 * feet, 1>;
using Pyramid = abut::FrictionPyramid<double, abut::Anitescu<8>, feet>;

/// From each foot's force (up, forward, left) to the force and the moment on the body.
Eigen::Matrix<double, 6, 3 * feet> grasp_matrix() {
  Eigen::Matrix<double, 6, 3 * feet> A;
  for (int foot = 0; foot < feet; ++foot) {
    const Eigen::Vector3d at(foot < 2 ? 0.35 : -0.35, foot % 2 == 0 ? 0.2 : -0.2, -height);
    for (int k = 0; k < 3; ++k) {
      const Eigen::Vector3d direction = Eigen::Vector3d::Unit((k + 2) % 3);
      A.col(3 * foot + k) << direction, at.cross(direction);
    }
  }
  return A;
}

}  // namespace

int main() {
  static Pyramid pyramid;
  static abut::Solver<double, Pyramid::max_rows> solver;
  const auto A = grasp_matrix();
  Eigen::Matrix<double, 3 * feet, 3 * feet> M = A.transpose().lazyProduct(A);
  M.diagonal().array() += effort;
  const Eigen::Vector4d mu = Eigen::Vector4d::Constant(friction);

  std::printf("push (N)   load on each foot (N)      friction used   unmet (N)  iterations\n");
  Forces forces = Forces::Zero();  // Each answer is the next guess.
  for (int push = 0; push <= 240; push += 40) {
    const Wrench wrench{static_cast<double>(push), 0, weight, 0, 0, 0};
    const Forces q = -A.transpose().lazyProduct(wrench);
    const auto result = pyramid.solve(solver, abut::CoulombContact(M, q, mu), forces);

    double used = 0;
    std::printf("%8d ", push);
    for (int foot = 0; foot < feet; ++foot) {
      const Eigen::Vector3d f = forces.segment<3>(3 * foot);
      used = f[0] > 0 ? std::max(used, f.tail<2>().norm() / (friction * f[0])) : used;
      std::printf(" %5.0f", f[0]);
    }
    const double unmet = (A.lazyProduct(forces) - wrench).norm();
    std::printf(" %16.0f %% %11.1f %11d\n", 100 * used, unmet, result.iterations);

    const bool feet_can_hold = push < friction * weight;
    if (result.status != abut::Status::Solved || used > 1 + 1e-9 ||
        feet_can_hold != (unmet < 0.1)) {
      return 1;
    }
  }
  return 0;
}
