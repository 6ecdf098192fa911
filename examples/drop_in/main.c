/* A bar lands on two feet. Finds impulses z >= 0 that leave their velocities w = M z + q >= 0. */
#include "abut/abut.h"

enum { FEET = 2 };
static unsigned char workspace[ABUT_WORKSPACE_BOUNDF(FEET, ABUT_DEFAULT)];
static float z[FEET]; /* The guess going in, the answer coming out: keep it between ticks. */

int main(void) {
  const float M[FEET * FEET] = {4, -2, -2, 4}; /* What an impulse at one foot does to each. */
  const float q[FEET] = {-2, 3};               /* The first foot falls and the second rises. */
  const abut_problemf problem = {.n = FEET, .M = M, .layout = ABUT_COLUMN_MAJOR, .q = q};

  abut_optionsf options = abut_default_optionsf();
  options.max_work = 5000; /* Counted, so the time is bounded too. */
  const abut_resultf result = abut_solve_lcpf(&problem, z, &options, workspace, sizeof workspace);

  /* z = (0.5, 0): only the first foot pushes. */
  return result.status == ABUT_SOLVED && z[0] > 0.499F && z[0] < 0.501F && z[1] == 0 ? 0 : 1;
}
