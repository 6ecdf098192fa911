/* Linear and convex quadratic programs from C99: minimize x'Hx / 2 + c'x subject to A x = b,
 * l <= G x <= h and lo <= x <= hi. Everything means what it does in program.hpp. */
#ifndef ABUT_PROGRAM_H
#define ABUT_PROGRAM_H

/* NOLINTBEGIN(modernize-*, readability-identifier-naming): this header is C. */
#include "abut/abut.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { ABUT_UNBOUNDED = 7 }; /* an abut_status that only programs have */

/* Upper bounds on abut_program_workspace_size, as constants for a static array. `rows` is the
 * variables, equalities and inequalities together. */
#define ABUT_PROGRAM_WORKSPACE_SCALARS(rows) ((3U * (size_t)(rows) + 74U) * (size_t)(rows) + 160U)
#define ABUT_PROGRAM_WORKSPACE_BOUND(rows) (ABUT_PROGRAM_WORKSPACE_SCALARS(rows) * sizeof(double))
#define ABUT_PROGRAM_WORKSPACE_BOUNDF(rows) (ABUT_PROGRAM_WORKSPACE_SCALARS(rows) * sizeof(float))

/* A view of the caller's memory. Start it from {0}. */
typedef struct abut_program {
  int variables;
  int equalities;     /* the rows of A */
  int inequalities;   /* the rows of G */
  abut_layout layout; /* of H, A and G, which are unpadded; unset is invalid input */
  const double* H;    /* null: a linear program */
  const double* c;
  const double* A;
  const double* b;
  const double* G;
  const double* l; /* null: no lower limits */
  const double* h;
  const double*
      penalties;    /* for each unit by which a row of G passes a limit; null or infinite: hard */
  const double* lo; /* null: no lower bounds */
  const double* hi; /* null: no upper bounds */
} abut_program;

typedef struct abut_programf {
  int variables;
  int equalities;
  int inequalities;
  abut_layout layout;
  const float* H;
  const float* c;
  const float* A;
  const float* b;
  const float* G;
  const float* l;
  const float* h;
  const float* penalties;
  const float* lo;
  const float* hi;
} abut_programf;

typedef struct abut_program_result {
  abut_status status;
  abut_fault fault;
  int row;           /* of the fault, from 0; -1 if it has none */
  const char* cause; /* the fault in the program's own terms; never null */
  double residual;
  double objective;
  int iterations;
  int64_t work;
  /* Inside the workspace, until it is next used. Null on invalid input, or if empty. */
  const double* equality_multipliers;
  const double* inequality_multipliers;
  const double* bound_multipliers;
  const double* violations;  /* of each inequality: above h if positive, below l if negative */
  const double* certificate; /* infeasible: a weight for each constraint; unbounded: a direction */
} abut_program_result;

typedef struct abut_program_resultf {
  abut_status status;
  abut_fault fault;
  int row;
  const char* cause;
  float residual;
  float objective;
  int iterations;
  int64_t work;
  const float* equality_multipliers;
  const float* inequality_multipliers;
  const float* bound_multipliers;
  const float* violations;
  const float* certificate;
} abut_program_resultf;

/* Bytes, at any alignment, for a program that is prepared or not. 0 for a null program or a
 * negative size. */
size_t abut_program_workspace_size(const abut_program* program);
size_t abut_program_workspace_sizef(const abut_programf* program);

/* The least max_work of abut_solve_program. abut_solve_prepared needs only
 * 3 * abut_minimum_work(variables + constraints). */
int64_t abut_minimum_program_work(int variables, int constraints);

/* x and `multipliers` are the guess going in and the answer coming out; on invalid input they are
 * untouched. `multipliers` has those of the equalities first, and may be null. The options' method
 * must be ABUT_DEFAULT, so that no other is linked. */
abut_program_result abut_solve_program(const abut_program* program, double* x, double* multipliers,
                                       const abut_options* options, void* workspace, size_t bytes);
abut_program_resultf abut_solve_programf(const abut_programf* program, float* x, float* multipliers,
                                         const abut_optionsf* options, void* workspace,
                                         size_t bytes);

/* Checks and factors H, A and G, and keeps the result in the workspace, which must then be left
 * alone. If they are refused, so is each abut_solve_prepared, which names the cause. */
abut_fault abut_prepare_program(const abut_program* program, void* workspace, size_t bytes);
abut_fault abut_prepare_programf(const abut_programf* program, void* workspace, size_t bytes);

/* As abut_solve_program, in less time. The vectors may have changed; a changed matrix is refused.
 */
abut_program_result abut_solve_prepared(const abut_program* program, double* x, double* multipliers,
                                        const abut_options* options, void* workspace, size_t bytes);
abut_program_resultf abut_solve_preparedf(const abut_programf* program, float* x,
                                          float* multipliers, const abut_optionsf* options,
                                          void* workspace, size_t bytes);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*, readability-identifier-naming) */

#endif /* ABUT_PROGRAM_H */
