/* The C API as a C99 compiler sees it. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include <abut/abut.h>
#include <abut/program.h>

static int failures = 0;

static void expect(int holds, const char* claim) {
  if (!holds) {
    printf("failed: %s\n", claim);
    ++failures;
  }
}
#define EXPECT(claim) expect(claim, #claim)

static unsigned char workspace[ABUT_WORKSPACE_BOUND(2, ABUT_QPCOMP)];

static void solve_with_each_method(void) {
  const double M[] = {2, 1, 0, 2};
  const double q[] = {-4, -2};
  abut_problem problem = {0};
  abut_options options = abut_default_options();
  problem.n = 2;
  problem.M = M;
  problem.layout = ABUT_ROW_MAJOR;
  problem.q = q;
  for (options.method = ABUT_DEFAULT; options.method <= ABUT_QPCOMP; ++options.method) {
    double z[] = {0, 0};
    const size_t bytes = abut_workspace_size(&problem, options.method);
    const abut_result result = abut_solve(&problem, z, &options, workspace, bytes);
    EXPECT(bytes <= sizeof workspace);
    EXPECT(result.status == ABUT_SOLVED);
    EXPECT(fabs(z[0] - 1.5) < 1e-7 && fabs(z[1] - 1) < 1e-7);
    EXPECT(result.slack != NULL && fabs(result.slack[0]) < 1e-7 && result.certificate == NULL);
  }
}

static void solve_bounded_in_float(void) {
  const float M[] = {2, 0, 1, 2};
  const float q[] = {-4, -2};
  const float hi[] = {INFINITY, 0.5F};
  float z[] = {0, 0};
  float small_z[] = {0, 0};
  abut_problemf problem = {0};
  const abut_optionsf options = abut_default_optionsf();
  problem.n = 2;
  problem.M = M;
  problem.layout = ABUT_COLUMN_MAJOR;
  problem.q = q;
  problem.hi = hi;
  EXPECT(abut_solvef(&problem, z, &options, workspace, sizeof workspace).status == ABUT_SOLVED);
  EXPECT(fabsf(z[0] - 1.75F) < 1e-3F && z[1] == 0.5F);
  EXPECT(abut_solve_lcpf(&problem, small_z, &options, workspace, sizeof workspace).status ==
         ABUT_SOLVED);
  EXPECT(z[0] == small_z[0] && z[1] == small_z[1]);
}

static void refuse_bad_calls(void) {
  const double one = 1;
  double z = 7;
  abut_problem problem = {0};
  abut_options options = abut_default_options();
  const size_t bytes = sizeof workspace;
  problem.n = 1;
  problem.M = problem.q = &one;
  EXPECT(abut_solve(NULL, &z, &options, workspace, bytes).fault == ABUT_FAULT_NULL_POINTER);
  EXPECT(abut_solve(&problem, &z, &options, workspace, bytes).fault == ABUT_FAULT_BAD_LAYOUT);
  problem.layout = ABUT_ROW_MAJOR;
  EXPECT(abut_solve(&problem, &z, NULL, workspace, bytes).fault == ABUT_FAULT_NULL_POINTER);
  options.max_work = abut_minimum_work(1) - 1;
  EXPECT(abut_solve(&problem, &z, &options, workspace, bytes).status == ABUT_INVALID_INPUT);
  EXPECT(z == 7);
  EXPECT(abut_workspace_size(NULL, ABUT_DEFAULT) == 0 && abut_workspace_size(&problem, -1) == 0);
  EXPECT(strcmp(abut_status_string(ABUT_INVALID_INPUT), "invalid-input") == 0);
}

/* The point nearest to (3, 2) with x0 + x1 <= h, and with x0 <= 1 at a price of 0.5. */
static void solve_programs(void) {
  static unsigned char room[ABUT_PROGRAM_WORKSPACE_BOUND(4)];
  const double H[] = {1, 0, 0, 1};
  const double c[] = {-3, -2};
  const double penalties[] = {HUGE_VAL, 0.5};
  double G[] = {1, 1, 1, 0};
  double h[] = {3, 1};
  double x[] = {0, 0};
  double multipliers[] = {0, 0};
  const abut_program program = {.variables = 2,
                                .inequalities = 2,
                                .layout = ABUT_ROW_MAJOR,
                                .H = H,
                                .c = c,
                                .G = G,
                                .h = h,
                                .penalties = penalties};
  const abut_options options = abut_default_options();
  abut_program_result r = abut_solve_program(&program, x, NULL, &options, room, sizeof room);
  EXPECT(r.status == ABUT_SOLVED && fabs(x[0] - 1.75) + fabs(x[1] - 1.25) < 1e-9);
  EXPECT(r.violations != NULL && r.violations[0] == 0 && fabs(r.violations[1] - 0.75) < 1e-9);

  r = abut_solve_prepared(&program, x, multipliers, &options, room, sizeof room);
  EXPECT(r.status == ABUT_INVALID_INPUT && strstr(r.cause, "not prepared") != NULL);
  EXPECT(abut_prepare_program(&program, room, sizeof room) == ABUT_FAULT_NONE);
  h[0] = 1;
  r = abut_solve_prepared(&program, x, multipliers, &options, room, sizeof room);
  EXPECT(r.status == ABUT_SOLVED && fabs(x[0] - 1) + fabs(x[1]) + fabs(multipliers[0] - 2) < 1e-9);
  G[1] = 2;
  r = abut_solve_prepared(&program, x, multipliers, &options, room, sizeof room);
  EXPECT(r.status == ABUT_INVALID_INPUT && strstr(r.cause, "G has changed") != NULL);
}

int main(void) {
  solve_with_each_method();
  solve_bounded_in_float();
  refuse_bad_calls();
  solve_programs();
  return failures;
}
