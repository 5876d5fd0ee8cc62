/* Solving, and reading what was proven. */
#ifndef VERICONE_SOLVE_H
#define VERICONE_SOLVE_H

#include "vericone/options.h"
#include "vericone/problem.h"

/* Immutable. Texts that it returns live as long as it does. */
typedef struct vc_result vc_result;

/* Finds points and proves what it can. Proving nothing is no error: see vc_result_status. Works in
 * any rounding mode and locale, and restores both. */
VC_API vc_code vc_solve(const vc_problem *problem, const vc_options *options, vc_result **out,
                        vc_error *error);
VC_API void vc_result_free(vc_result *result);

VC_API vc_status vc_result_status(const vc_result *result);
/* "optimal", "bounded" and so on, as in the JSON. */
VC_API const char *vc_status_name(vc_status status);

/* lower <= optimal value <= upper, in the problem's own sense, rounded outward. An infeasible
 * minimisation has the value +inf and an unbounded one -inf; a maximisation has the opposite. */
VC_API double vc_result_lower(const vc_result *result);
VC_API double vc_result_upper(const vc_result *result);
/* The same as decimals with all the digits asked for, or "inf" or "-inf". */
VC_API const char *vc_result_lower_text(const vc_result *result);
VC_API const char *vc_result_upper_text(const vc_result *result);
/* The optimal value as "p/q" or "p" where the two bounds coincide exactly; otherwise NULL. */
VC_API const char *vc_result_exact_value(const vc_result *result);

/* Nonzero if the status and the bounds hold only under a priori bounds, which the JSON lists. */
VC_API int vc_result_is_conditional(const vc_result *result);
/* Nonzero if the lower bound, or with a nonzero `upper` the upper one, rests on assumed
 * multipliers. It then bounds the optimal value of the dual, and the problem's only if there is no
 * duality gap. */
VC_API int vc_result_bounds_dual(const vc_result *result, int upper);
/* Nonzero if the time limit passed, or the caller asked to stop. */
VC_API int vc_result_stopped(const vc_result *result);

/* A proven box around the exact point of a proof, laid out as by vc_result_point. It holds a ray or
 * a Farkas certificate where one is proven. Otherwise it holds a feasible x, or multipliers y, as
 * good as the best bound that assumes nothing. With interval data, it holds one for each problem.
 * VC_UNPROVEN, with the reason, if there is none, or if reductions changed its coordinates. */
VC_API vc_code vc_result_enclosure(const vc_result *result, vc_space_kind space, double *lower,
                                   double *upper, int64_t count, vc_error *error);
/* The same with exact ends, as "p/q" or "p". Where they are equal, that is the coordinate itself.
 * After VC_OK, free each with vc_text_free. */
VC_API vc_code vc_result_enclosure_text(const vc_result *result, vc_space_kind space, char **lower,
                                        char **upper, int64_t count, vc_error *error);

/* Not proven: the method's guess of the optimal value, or NaN. */
VC_API double vc_result_estimate(const vc_result *result);

/* Not proven: the points behind the result, rounded to doubles. For VC_SPACE_VARIABLES that is x,
 * or the ray of a problem with no finite optimum. For VC_SPACE_ROWS it is the multipliers y of the
 * minimisation (of minus the objective, in a maximisation), with reduced costs c - A'y, or the
 * Farkas certificate of an infeasible problem. VC_UNPROVEN if there is no such point. */
VC_API vc_code vc_result_point(const vc_result *result, vc_space_kind space, double *values,
                               int64_t count);

/* The JSON object, on one line, and the report that the command line prints. */
VC_API const char *vc_result_json(const vc_result *result);
VC_API const char *vc_result_report(const vc_result *result);

/* Both files are written whole or not at all. The solution file has the points in
 * full precision. */
VC_API vc_code vc_result_write_certificate(const vc_result *result, const char *path,
                                           vc_error *error);
VC_API vc_code vc_result_write_solution(const vc_result *result, const char *path, vc_error *error);
/* The contents of those files. Free them with vc_text_free. */
VC_API vc_code vc_result_certificate(const vc_result *result, char **out, vc_error *error);
VC_API vc_code vc_result_solution(const vc_result *result, char **out, vc_error *error);

VC_API const char *vc_version(void);
/* Frees what FLINT and MPFR keep for the calling thread. Call it before a thread that has used the
 * library ends. Every handle stays valid. */
VC_API void vc_release_thread_caches(void);

#endif
