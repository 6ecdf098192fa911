// The least program that solves an Lcp by METHOD, with SETTING if there is one. Without METHOD it
// is the baseline for their flash.
#include <array>

#include "abut/abut.hpp"

int main() {
#ifdef METHOD
  static abut::METHOD<float, 16> solver;
  static std::array<float, 16 * 16> M;
  static std::array<float, 16> q;
  static std::array<float, 16> z;
  static volatile int rows;  // Unknown to the compiler, so that nothing is left out.
  const int n = rows;
  using Vector = Eigen::Map<Eigen::VectorXf>;
  const abut::Lcp problem(Eigen::Map<Eigen::MatrixXf>(M.data(), n, n), Vector(q.data(), n));
#ifdef SETTING
  const auto result = solver.solve(problem, Vector(z.data(), n), {}, abut::SETTING{});
#else
  const auto result = solver.solve(problem, Vector(z.data(), n));
#endif
  return result.status == abut::Status::Solved ? 0 : 1;
#endif
}
