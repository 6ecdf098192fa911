/* Sparse problems from C99, as in sparse.hpp. Start each struct from {0}. */
#ifndef ABUT_SPARSE_H
#define ABUT_SPARSE_H

/* NOLINTBEGIN(modernize-*, readability-identifier-naming): this header is C. */
#include "abut/abut.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Compressed rows or columns. Line k has the entries from starts[k] up to starts[k + 1], and their
 * indices rise. */
typedef struct abut_sparse {
  int rows;
  int cols;
  abut_layout layout;
  const int* starts;
  const int* indices;
  const double* values;
} abut_sparse;

typedef struct abut_sparsef {
  int rows;
  int cols;
  abut_layout layout;
  const int* starts;
  const int* indices;
  const float* values;
} abut_sparsef;

/* Either M, or J and the mass, which stand for J mass^-1 J' + diag(compliance). */
typedef struct abut_sparse_matrix {
  const abut_sparse* M;
  const abut_sparse* J;
  const abut_sparse* mass;
  const double* compliance; /* optional */
} abut_sparse_matrix;

typedef struct abut_sparse_matrixf {
  const abut_sparsef* M;
  const abut_sparsef* J;
  const abut_sparsef* mass;
  const float* compliance;
} abut_sparse_matrixf;

/* As abut_solve with ABUT_DEFAULT, for a problem whose own M is null. Unless it is null,
 * `required_bytes` is set to a workspace that is enough for matrices of this pattern, after a solve
 * and after ABUT_FAULT_WORKSPACE_TOO_SMALL; otherwise to 0. */
abut_result abut_solve_sparse(const abut_sparse_matrix* matrix, const abut_problem* problem,
                              double* z, const abut_options* options, void* workspace, size_t bytes,
                              size_t* required_bytes);
abut_resultf abut_solve_sparsef(const abut_sparse_matrixf* matrix, const abut_problemf* problem,
                                float* z, const abut_optionsf* options, void* workspace,
                                size_t bytes, size_t* required_bytes);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*, readability-identifier-naming) */

#endif /* ABUT_SPARSE_H */
