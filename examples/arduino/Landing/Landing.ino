// A bar lands on two feet, a little more squarely each time. abut finds the impulses z >= 0 that
// leave the feet's velocities w = M z + q >= 0, and only a foot that stays down pushes.
#include <abut.h>

const int feet = 2;
unsigned char workspace[ABUT_WORKSPACE_BOUNDF(feet, ABUT_DEFAULT)];
float z[feet];  // Each answer is the next guess.
int landing;

void setup() {
  Serial.begin(115200);
}

void loop() {
  const float M[feet * feet] = {4, -2, -2, 4};  // What an impulse at one foot does to each.
  const float q[feet] = {-2, 3.0F - landing};   // The feet's velocities without the floor.
  abut_problemf problem = {};
  problem.n = feet;
  problem.M = M;
  problem.layout = ABUT_COLUMN_MAJOR;
  problem.q = q;

  abut_optionsf options = abut_default_optionsf();
  options.max_work = 5000;  // Counted, so the time is bounded too.
  const abut_resultf result = abut_solve_lcpf(&problem, z, &options, workspace, sizeof workspace);

  Serial.print(abut_status_string(result.status));
  for (const float impulse : z) {
    Serial.print(" ");
    Serial.print(impulse);
  }
  Serial.println();
  landing = (landing + 1) % 6;
  delay(500);
}
