/* control_loop.cpp in plain C: a 1 kHz loop in a timer interrupt, under a budget. */
#include <abut/abut.h>

#include "platform.h"
#include "time_bound.h"
#include "tray.h"

static unsigned char workspace[ABUT_WORKSPACE_BOUNDF(TRAY_FEET, ABUT_DEFAULT)];
static abut_optionsf options;
static float z[TRAY_FEET]; /* Each tick's answer is the next one's guess. */

static volatile int ticks;
static int solved;
static int cut_off;
static uint32_t longest_solve;

static void on_tick(void) {
  float M[TRAY_FEET * TRAY_FEET];
  float q[TRAY_FEET];
  tray_problem(M, q);
  const abut_problemf problem = {.n = TRAY_FEET, .M = M, .layout = ABUT_COLUMN_MAJOR, .q = q};

  /* abut_solvef would give the same bits, but link every method. */
  platform_counter_restart();
  const abut_resultf result = abut_solve_lcpf(&problem, z, &options, workspace, sizeof workspace);
  const uint32_t taken = platform_counter_read();
  longest_solve = taken > longest_solve ? taken : longest_solve;

  /* Cut off, z still only pushes and is no worse than the guess. The next tick goes on from it. */
  tray_apply(z);
  solved += result.status == ABUT_SOLVED;
  cut_off += result.status == ABUT_BUDGET_EXHAUSTED;
  ++ticks;
}

int main(void) {
  /* The solver gets 85 % of a tick. */
  const uint32_t deadline = platform_counts_per_second() / TRAY_HERTZ * 85 / 100;
  options = abut_default_optionsf();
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
  const int showed_both = solved > 0 && cut_off > 0 && solved + cut_off == TRAY_TICKS;
  return showed_both && longest_solve <= deadline && tray_is_at_rest() ? 0 : 1;
}
