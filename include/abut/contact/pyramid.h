/* Friction pyramids from C99: a problem with mu becomes a plain LCP for abut_solve, and its answer
 * becomes impulses again. A function that returns a fault has written nothing but `row`. */
#ifndef ABUT_CONTACT_PYRAMID_H
#define ABUT_CONTACT_PYRAMID_H

/* NOLINTBEGIN(modernize-*, readability-identifier-naming): this header is C. */
#include "abut/abut.h"

#ifdef __cplusplus
extern "C" {
#endif

enum {
  ABUT_STEWART_TRINKLE = 1, /* not monotone: for ABUT_LEMKE */
  ABUT_ANITESCU = 2         /* a convex relaxation: for any method */
};

typedef struct abut_pyramid {
  int model;
  int edges; /* 3 to 1024; contacts in the plane have 2 whatever this is */
} abut_pyramid;

/* An upper bound on the rows of the LCP, for either model, as a constant for static arrays. */
#define ABUT_PYRAMID_ROWS_BOUND(contacts, edges) ((contacts) * ((edges) + 2))

/* The rows of the LCP; 0 if the sizes, mu or the pyramid would be refused. */
int abut_pyramid_rows(const abut_problem* contact, abut_pyramid pyramid);
int abut_pyramid_rowsf(const abut_problemf* contact, abut_pyramid pyramid);

/* Fills in M and q, which have room for max_rows rows, and makes *lcp a view of them. `row` may be
 * null; otherwise it gets the row of `contact` that has the fault, or -1. */
abut_fault abut_pyramid_build(const abut_problem* contact, abut_pyramid pyramid, double* M,
                              double* q, int max_rows, abut_problem* lcp, int* row);
abut_fault abut_pyramid_buildf(const abut_problemf* contact, abut_pyramid pyramid, float* M,
                               float* q, int max_rows, abut_problemf* lcp, int* row);

/* A warm start z for the LCP, from contact->n impulses. */
abut_fault abut_pyramid_guess(const abut_problem* contact, abut_pyramid pyramid,
                              const double* impulses, double* z);
abut_fault abut_pyramid_guessf(const abut_problemf* contact, abut_pyramid pyramid,
                               const float* impulses, float* z);

/* contact->n impulses, within their cones, from the LCP's z. */
abut_fault abut_pyramid_impulses(const abut_problem* contact, abut_pyramid pyramid, const double* z,
                                 double* impulses);
abut_fault abut_pyramid_impulsesf(const abut_problemf* contact, abut_pyramid pyramid,
                                  const float* z, float* impulses);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*, readability-identifier-naming) */

#endif /* ABUT_CONTACT_PYRAMID_H */
