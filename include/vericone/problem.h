/* Problems: read from a file, or drafted piece by piece. A problem is
 *
 *     minimise or maximise  constant + c.x + x'Px/2   with  x in D  and  Ax + b + q(x) in E,
 *
 * where the variables' set D and the rows' set E are products of the sets of vc_set_kind, and
 * q_i(x) = x'Q_i x/2 may be present in box rows. Indices count from 0. */
#ifndef VERICONE_PROBLEM_H
#define VERICONE_PROBLEM_H

#include "vericone/status.h"

#include <stddef.h>
#include <stdint.h>

/* Immutable, so threads may share it. */
typedef struct vc_problem vc_problem;

typedef enum { VC_SPACE_VARIABLES = 0, VC_SPACE_ROWS = 1 } vc_space_kind;

/* SDPA, MPS, QPS, CPLEX LP, CBF or SeDuMi, recognised by content. "-" is standard input. */
VC_API vc_code vc_problem_read(const char *path, vc_problem **out, vc_error *error);
/* A text format held in memory. `name` stands for the file in messages. */
VC_API vc_code vc_problem_parse(const char *name, const void *bytes, size_t length,
                                vc_problem **out, vc_error *error);
/* Writes the exact data in the format that the extension names, whole or not at all. */
VC_API vc_code vc_problem_write(const vc_problem *problem, const char *path, vc_error *error);
/* Results of the problem stay valid. Like every free function, it accepts NULL. */
VC_API void vc_problem_free(vc_problem *problem);

VC_API int64_t vc_problem_variable_count(const vc_problem *problem);
VC_API int64_t vc_problem_row_count(const vc_problem *problem);
VC_API int vc_problem_is_maximisation(const vc_problem *problem);
VC_API int vc_problem_is_integer(const vc_problem *problem, int64_t variable);
/* The name that the file or the draft gives, or else that of reports, such as "x7" or
 * "block 2 entry (3,1)". Free it with vc_text_free. */
VC_API vc_code vc_problem_name(const vc_problem *problem, vc_space_kind space, int64_t index,
                               char **out, vc_error *error);
/* The first index with this name, or -1. */
VC_API int64_t vc_problem_find(const vc_problem *problem, vc_space_kind space, const char *name);
/* The first coordinate of the matrix with this name, such as "block 2" or "2", or -1. A NULL name
 * finds the first matrix. */
VC_API int64_t vc_problem_find_matrix(const vc_problem *problem, vc_space_kind space,
                                      const char *name);
/* The SHA-256 of the exact data. A certificate's digest is the same, unless the problem has integer
 * marks or choices of reading, which enter that too. */
VC_API vc_code vc_problem_digest(const vc_problem *problem, char digest[65]);

/* The exact data, in the JSON that docs/reference/api.md describes. Free it with vc_text_free. */
VC_API vc_code vc_problem_json(const vc_problem *problem, char **out, vc_error *error);
VC_API void vc_text_free(char *text);

/* A problem under construction. Its first error sticks, and vc_draft_finish reports it.
 *
 * Numbers come as doubles, which are taken exactly. Where a function also takes `exact`, that may
 * be NULL, or hold for each number NULL or a text such as "0.1" or "1/3" that replaces the double.
 * Entries given twice are added. In vc_draft_add_entries a text may be irrational: "sqrt(5)". */
typedef struct vc_draft vc_draft;

/* As a row, the objective. As a column, the constant term: b, or the objective's constant. */
enum { VC_OBJECTIVE = -1, VC_CONSTANT = -1 };

/* NULL when memory is short; the other functions accept that, and vc_draft_finish reports it. */
VC_API vc_draft *vc_draft_new(void);
VC_API void vc_draft_free(vc_draft *draft);
/* Frees the draft, whether or not it succeeds. */
VC_API vc_code vc_draft_finish(vc_draft *draft, vc_problem **out, vc_error *error);

VC_API void vc_draft_maximise(vc_draft *draft);

/* The next three append variables or rows, and return the index of the first. */

/* Ends may be infinite. A NULL array of doubles means no end on that side. */
VC_API int64_t vc_draft_add_box(vc_draft *draft, vc_space_kind space, int64_t count,
                                const double *lower, const double *upper,
                                const char *const *exact_lower, const char *const *exact_upper);
/* `size` counts coordinates, but a semidefinite block takes its order. */
VC_API int64_t vc_draft_add_cone(vc_draft *draft, vc_space_kind space, vc_set_kind kind,
                                 int64_t size);
/* VC_SET_POWER or VC_SET_DUAL_POWER, with a positive weight for each leading coordinate. */
VC_API int64_t vc_draft_add_power_cone(vc_draft *draft, vc_space_kind space, vc_set_kind kind,
                                       int64_t size, int64_t weight_count, const double *weights,
                                       const char *const *exact);

/* Entries of A, b, c and the constant: see VC_OBJECTIVE and VC_CONSTANT. */
VC_API void vc_draft_add_entries(vc_draft *draft, int64_t count, const int64_t *rows,
                                 const int64_t *columns, const double *values,
                                 const char *const *exact);
/* Entries of A, b and c that are only known to lie in [lower, upper]. Every result then holds for
 * every problem in the family. */
VC_API void vc_draft_add_intervals(vc_draft *draft, int64_t count, const int64_t *rows,
                                   const int64_t *columns, const double *lower,
                                   const double *upper);
/* Entries of the symmetric matrix in the term x'Qx/2 of a box row or of VC_OBJECTIVE. Give each
 * off-diagonal pair once. */
VC_API void vc_draft_add_quadratic(vc_draft *draft, int64_t row, int64_t count,
                                   const int64_t *first, const int64_t *second,
                                   const double *values, const char *const *exact);

VC_API void vc_draft_set_name(vc_draft *draft, vc_space_kind space, int64_t index,
                              const char *name);
/* The mark is kept, but bounds are those of the relaxation. */
VC_API void vc_draft_mark_integer(vc_draft *draft, int64_t variable);

#endif
