// A 1 kHz control loop in a timer interrupt. Each tick solves a contact problem under a budget that
// is derived from the deadline, and applies the answer even if the budget ran out.
#include <abut/abut.hpp>
#include <algorithm>
#include <atomic>

#include "platform.h"
#include "time_bound.h"
#include "tray.h"

namespace {

abut::Solver<float, TRAY_FEET> solver;
abut::Options<float> options;
std::array<float, TRAY_FEET> impulses;  // Each tick's answer is the next one's guess.

std::atomic<int> ticks;
int solved;
int cut_off;
std::uint32_t longest_solve;

void on_tick() {
  Eigen::Matrix<float, TRAY_FEET, TRAY_FEET> M;
  Eigen::Matrix<float, TRAY_FEET, 1> q;
  Eigen::Map<Eigen::Matrix<float, TRAY_FEET, 1>> z(impulses.data());
  tray_problem(M.data(), q.data());

  platform_counter_restart();
  const auto result = solver.solve(abut::Lcp(M, q), z, options);
  longest_solve = std::max(longest_solve, platform_counter_read());

  // Cut off, z still only pushes and is no worse than the guess. The next tick goes on from it.
  tray_apply(z.data());
  solved += result.status == abut::Status::Solved ? 1 : 0;
  cut_off += result.status == abut::Status::BudgetExhausted ? 1 : 0;
  ++ticks;
}

}  // namespace

int main() {
  // The solver gets 85 % of a tick.
  const std::uint32_t deadline = platform_counts_per_second() / TRAY_HERTZ * 85 / 100;
  options.max_work = (deadline - TIME_BOUND_A) / TIME_BOUND_B;

  platform_timer_start(TRAY_HERTZ, on_tick);
  while (ticks < TRAY_TICKS) {
    platform_wait_for_interrupt();
  }
  platform_timer_stop();

  platform_report("budget ", options.max_work);
  platform_report(", solved ", solved);
  platform_report(", cut off ", cut_off);
  platform_report(", longest solve ", longest_solve);
  platform_report(" of ", deadline);
  platform_print("\n");
  const bool showed_both = solved > 0 && cut_off > 0 && solved + cut_off == TRAY_TICKS;
  return showed_both && longest_solve <= deadline && tray_is_at_rest() != 0 ? 0 : 1;
}
