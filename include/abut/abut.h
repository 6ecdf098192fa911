/* abut from C99. Always w = M z + q. Every name that involves a scalar has a float twin that ends
 * in f. Start each struct from {0} or from its default function, so that it still means the same
 * when fields are added. */
#ifndef ABUT_ABUT_H
#define ABUT_ABUT_H

/* NOLINTBEGIN(modernize-*, readability-identifier-naming): this header is C. */
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* These are int, not enums, because the size of an enum varies with the flags of ARM compilers. */
typedef int abut_layout;
enum { ABUT_COLUMN_MAJOR = 1, ABUT_ROW_MAJOR = 2 };

typedef int abut_method;
enum {
  ABUT_DEFAULT = 0,
  ABUT_LEMKE = 1,
  ABUT_FULL_NEWTON = 2,
  ABUT_PGIP = 3,
  ABUT_HOMOGENEOUS = 4,
  ABUT_SEMISMOOTH_NEWTON = 5,
  ABUT_QPCOMP = 6
};

/* As abut::Status and abut::Fault, in result.hpp. */
typedef int abut_status;
enum {
  ABUT_SOLVED = 1,
  ABUT_INFEASIBLE = 2,
  ABUT_BUDGET_EXHAUSTED = 3,
  ABUT_STALLED = 4,
  ABUT_INVALID_INPUT = 5,
  ABUT_DIVERGED = 6
};

typedef int abut_fault;
enum {
  ABUT_FAULT_NONE = 0,
  ABUT_FAULT_NON_FINITE_MATRIX = 1,
  ABUT_FAULT_NON_FINITE_VECTOR = 2,
  ABUT_FAULT_NAN_BOUND = 3,
  ABUT_FAULT_EMPTY_BOUNDS = 4,
  ABUT_FAULT_SIZE_MISMATCH = 5,
  ABUT_FAULT_ABOVE_CAPACITY = 6,
  ABUT_FAULT_WORKSPACE_TOO_SMALL = 7,
  ABUT_FAULT_NULL_POINTER = 8,
  ABUT_FAULT_BAD_TOLERANCE = 9,
  ABUT_FAULT_BUDGET_TOO_SMALL = 10,
  ABUT_FAULT_BAD_LAYOUT = 11,
  ABUT_FAULT_BAD_SETTING = 12,
  ABUT_FAULT_UNSUPPORTED_PROBLEM = 13,
  ABUT_FAULT_BAD_FRICTION_INDEX = 14,
  ABUT_FAULT_BAD_FRICTION_COEFFICIENT = 15,
  ABUT_FAULT_NON_FINITE_FUNCTION = 16,
  ABUT_FAULT_NOT_POSITIVE_DEFINITE = 17,
  ABUT_FAULT_BAD_PARAMETER = 18,
  ABUT_FAULT_BAD_SPARSE_MATRIX = 19
};

/* Upper bounds on abut_workspace_size for up to n rows, as constants for a static array. */
#define ABUT_WORKSPACE_SCALARS(n, method)                      \
  (((method) == ABUT_QPCOMP              ? 4U                  \
    : (method) == ABUT_SEMISMOOTH_NEWTON ? 3U                  \
                                         : 2U) *               \
       (size_t)(n) * (size_t)(n) +                             \
   ((method) <= ABUT_FULL_NEWTON ? 64U : 140U) * (size_t)(n) + \
   ((method) <= ABUT_PGIP ? 128U : 512U))
#define ABUT_WORKSPACE_BOUND(n, method) (ABUT_WORKSPACE_SCALARS(n, method) * sizeof(double))
#define ABUT_WORKSPACE_BOUNDF(n, method) (ABUT_WORKSPACE_SCALARS(n, method) * sizeof(float))

/* A view of the caller's memory. Fields after q are optional. */
typedef struct abut_problem {
  int n;
  const double* M;    /* n by n, unpadded */
  abut_layout layout; /* of M or of the Jacobian; unset is invalid input */
  const double* q;
  const double* lo;  /* null: all 0 */
  const double* hi;  /* null: all infinite */
  const int* findex; /* where >= 0, the row's bounds are +-|hi[i] z[findex[i]]| */
  const double* mu;  /* exact Coulomb friction, in place of lo, hi and findex */
  int contacts;      /* the size of mu: n / 2 or n / 3 */
  /* A nonlinear problem gives w = F(z) in place of M and q. A null jacobian means differences. */
  void (*value)(void* context, int n, const double* z, double* w);
  void (*jacobian)(void* context, int n, const double* z, double* J);
  void* context;
} abut_problem;

typedef struct abut_problemf {
  int n;
  const float* M;
  abut_layout layout;
  const float* q;
  const float* lo;
  const float* hi;
  const int* findex;
  const float* mu;
  int contacts;
  void (*value)(void* context, int n, const float* z, float* w);
  void (*jacobian)(void* context, int n, const float* z, float* J);
  void* context;
} abut_problemf;

typedef struct abut_options {
  abut_method method;
  double tolerance;
  int max_iterations;
  int64_t max_work; /* multiply-adds; at least abut_minimum_work(n) */
  /* Optional: called at the end of each iteration. */
  void (*observer)(void* context, int iteration, int64_t work, double residual, const double* z);
  void* observer_context;
} abut_options;

typedef struct abut_optionsf {
  abut_method method;
  float tolerance;
  int max_iterations;
  int64_t max_work;
  void (*observer)(void* context, int iteration, int64_t work, float residual, const float* z);
  void* observer_context;
} abut_optionsf;

typedef struct abut_result {
  abut_status status;
  abut_fault fault;
  int row; /* of the fault, from 0; -1 if it has none */
  double residual;
  int iterations;
  int64_t work;
  int value_calls;
  int jacobian_calls;
  /* n entries each, inside the workspace, until it is next used. */
  const double* slack;       /* w; null on invalid input */
  const double* certificate; /* null unless infeasible */
} abut_result;

typedef struct abut_resultf {
  abut_status status;
  abut_fault fault;
  int row;
  float residual;
  int iterations;
  int64_t work;
  int value_calls;
  int jacobian_calls;
  const float* slack;
  const float* certificate;
} abut_resultf;

abut_options abut_default_options(void);
abut_optionsf abut_default_optionsf(void);

/* Bytes, at any alignment. 0 for a null problem, a negative n or an unknown method. */
size_t abut_workspace_size(const abut_problem* problem, abut_method method);
size_t abut_workspace_sizef(const abut_problemf* problem, abut_method method);

int64_t abut_minimum_work(int n);

/* z is the guess going in and the answer coming out. On invalid input it is untouched. */
abut_result abut_solve(const abut_problem* problem, double* z, const abut_options* options,
                       void* workspace, size_t bytes);
abut_resultf abut_solvef(const abut_problemf* problem, float* z, const abut_optionsf* options,
                         void* workspace, size_t bytes);

/* abut_solve chooses at run time, so it links every method. This one saves flash: it gives the
 * same bits, but takes only ABUT_DEFAULT and a problem of M, q, lo and hi. */
abut_result abut_solve_lcp(const abut_problem* problem, double* z, const abut_options* options,
                           void* workspace, size_t bytes);
abut_resultf abut_solve_lcpf(const abut_problemf* problem, float* z, const abut_optionsf* options,
                             void* workspace, size_t bytes);

/* As abut_solve_lcp, by its first stage alone, in less than half the flash. It is for a symmetric
 * semidefinite M, as that of contact is, and stalls where another stage would have taken over. */
abut_result abut_solve_active_set(const abut_problem* problem, double* z,
                                  const abut_options* options, void* workspace, size_t bytes);
abut_resultf abut_solve_active_setf(const abut_problemf* problem, float* z,
                                    const abut_optionsf* options, void* workspace, size_t bytes);

const char* abut_status_string(abut_status status);
const char* abut_fault_string(abut_fault fault);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*, readability-identifier-naming) */

#endif /* ABUT_ABUT_H */
