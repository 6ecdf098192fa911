// Logs the first problem that runs out of budget, for a laptop to replay:
//   platform/mps2/qemu.sh mps2-an386 build/cortex-m4f/images/black_box.elf | abut solve -
#include <abut/log.hpp>

#include "platform.h"
#include "tray.h"

int main() {
  using Vector = Eigen::Matrix<float, TRAY_FEET, 1>;
  static abut::Solver<float, TRAY_FEET> solver;
  abut::Options<float> options;
  options.max_work = 3 * abut::minimum_work(TRAY_FEET);

  Eigen::Matrix<float, TRAY_FEET, TRAY_FEET> M;
  Vector q;
  Vector z = Vector::Zero();
  const abut::Lcp problem(M, q);
  for (int tick = 0; tick < TRAY_TICKS; ++tick) {
    tray_problem(M.data(), q.data());
    const Vector guess = z;  // The solve overwrites z.
    if (solver.solve(problem, z, options).status != abut::Status::Solved) {
      const abut::Fault fault =
          abut::log_problem(platform_write, solver, problem, guess, options, "tray");
      return fault == abut::Fault::None ? 0 : 1;
    }
    tray_apply(z.data());
  }
  return 1;
}
