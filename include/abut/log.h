/* Writes a problem or a program as one line of text, which `abut solve` replays to the same bits.
 * It needs neither printf nor a heap, and the float twin does no double arithmetic. */
#ifndef ABUT_LOG_H
#define ABUT_LOG_H

/* NOLINTBEGIN(modernize-*, readability-identifier-naming): this header is C. */
#include "abut/abut.h"
#include "abut/program.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Gets the line in short pieces, which are not terminated and last only for the call. */
typedef void (*abut_sink)(void* context, const char* text, size_t size);

/* Takes the arguments of abut_solve or abut_solve_lcp; `guess` is z as it was before the solve.
 * `name` may be null. Bad numbers are logged as they are. A problem that cannot be read (a null
 * pointer, sizes that disagree) or that is nonlinear gives its fault, and nothing is written. */
abut_fault abut_log_problem(const abut_problem* problem, const double* guess,
                            const abut_options* options, const char* name, abut_sink sink,
                            void* context);
abut_fault abut_log_problemf(const abut_problemf* problem, const float* guess,
                             const abut_optionsf* options, const char* name, abut_sink sink,
                             void* context);

/* The same for abut_solve_active_set. */
abut_fault abut_log_active_set(const abut_problem* problem, const double* guess,
                               const abut_options* options, const char* name, abut_sink sink,
                               void* context);
abut_fault abut_log_active_setf(const abut_problemf* problem, const float* guess,
                                const abut_optionsf* options, const char* name, abut_sink sink,
                                void* context);

/* The same for abut_solve_program and abut_solve_prepared, with x and `multipliers` (which may be
 * null) as they were before the solve. */
abut_fault abut_log_program(const abut_program* program, const double* x, const double* multipliers,
                            const abut_options* options, const char* name, abut_sink sink,
                            void* context);
abut_fault abut_log_programf(const abut_programf* program, const float* x, const float* multipliers,
                             const abut_optionsf* options, const char* name, abut_sink sink,
                             void* context);
abut_fault abut_log_prepared(const abut_program* program, const double* x,
                             const double* multipliers, const abut_options* options,
                             const char* name, abut_sink sink, void* context);
abut_fault abut_log_preparedf(const abut_programf* program, const float* x,
                              const float* multipliers, const abut_optionsf* options,
                              const char* name, abut_sink sink, void* context);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*, readability-identifier-naming) */

#endif /* ABUT_LOG_H */
