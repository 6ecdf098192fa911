#include "tray.h"

#include <math.h>

enum { HEAVE, ROLL, PITCH, AXES };
enum { TICKS_BETWEEN_KNOCKS = 250 };

static const float step = 1.0F / TRAY_HERTZ;
static const float gravity = 9.81F;
static const float compliance = 0.05F; /* Of the rubber feet, as a velocity for each impulse. */
static const float inverse_mass[AXES] = {1, 80, 50};

/* How fast each foot rises with each velocity. */
static const float jacobian[TRAY_FEET][AXES] = {{1, -0.1F, -0.2F}, {1, 0.1F, -0.2F},
                                                {1, -0.15F, 0},    {1, 0.15F, 0},
                                                {1, -0.1F, 0.2F},  {1, 0.1F, 0.2F}};

static float position[AXES] = {0.02F, 0.05F, -0.03F};
static float velocity[AXES];
static float deepest;
static int ticks;

static float at_foot(int foot, const float* motion) {
  const float* row = jacobian[foot];
  return row[HEAVE] * motion[HEAVE] + row[ROLL] * motion[ROLL] + row[PITCH] * motion[PITCH];
}

void tray_problem(float* M, float* q) {
  for (int j = 0; j < TRAY_FEET; ++j) {
    float response[AXES];
    for (int axis = 0; axis < AXES; ++axis) {
      response[axis] = inverse_mass[axis] * jacobian[j][axis];
    }
    for (int i = 0; i < TRAY_FEET; ++i) {
      M[i + j * TRAY_FEET] = at_foot(i, response) + (i == j ? compliance : 0);
    }
    const float gap = at_foot(j, position);
    deepest = gap < deepest ? gap : deepest;
    /* A foot may close its gap in this tick. One that has sunk comes back over several. */
    q[j] = at_foot(j, velocity) - gravity * step + (gap > 0 ? gap : gap / 8) / step;
  }
}

void tray_apply(const float* impulses) {
  velocity[HEAVE] -= gravity * step;
  for (int axis = 0; axis < AXES; ++axis) {
    for (int foot = 0; foot < TRAY_FEET; ++foot) {
      velocity[axis] += inverse_mass[axis] * jacobian[foot][axis] * impulses[foot];
    }
    position[axis] += velocity[axis] * step;
  }
  if (++ticks % TICKS_BETWEEN_KNOCKS == 0 && ticks < TRAY_TICKS) {
    velocity[HEAVE] += 0.3F;
    velocity[ROLL] += 1.5F;
    velocity[PITCH] -= 1;
  }
}

int tray_is_at_rest(void) {
  int still = deepest > -0.002F;
  for (int foot = 0; foot < TRAY_FEET; ++foot) {
    still =
        still && fabsf(at_foot(foot, position)) < 1e-4F && fabsf(at_foot(foot, velocity)) < 1e-3F;
  }
  return still;
}
