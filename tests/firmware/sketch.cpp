// As in an Arduino sketch, the macros come before abut, and the code after it still uses them.
#include "firmware/vendor_macros.h"

#include "abut/abut.h"
#include "abut/log.h"

#include "abut/hide_macros.h"

#include <Eigen/Dense>

#include "abut/abut.hpp"
#include "abut/log.hpp"

#include "abut/restore_macros.h"

// NOLINTNEXTLINE(bugprone-incorrect-roundings): Arduino's own macro
static_assert(abs(-2) == 2 && round(1.75F) == 2 && max(B1, D0) == 1 && F(A0) == 14);

int main() {
  static abut::Solver<float, 2> solver;
  Eigen::Matrix2f M;
  M << 2, 1, 1, 2;
  const Eigen::Vector2f q(-4, 1);
  Eigen::Vector2f z(0, 0);
  const bool solved = solver.solve(abut::Lcp(M, q), z).status == abut::Status::Solved;
  return solved && abs(z[0] - 2) < 1e-3F && z[1] == 0 ? 0 : 1;
}
