/* Certifying: proofs from another solver's points, and a verdict on what that solver claims. */
#ifndef VERICONE_CERTIFY_H
#define VERICONE_CERTIFY_H

#include "vericone/solve.h"

/* Points for one problem, which it keeps alive, and what is claimed of them. */
typedef struct vc_solution vc_solution;

typedef enum {
    VC_CLAIMS_NOTHING = 0,
    VC_CLAIMS_OPTIMAL = 1,  /* the value is the optimal one */
    VC_CLAIMS_FEASIBLE = 2, /* some feasible point is as good as the value */
    VC_CLAIMS_INFEASIBLE = 3,
    VC_CLAIMS_UNBOUNDED = 4,
    VC_CLAIMS_NO_OPTIMUM = 5 /* infeasible or unbounded */
} vc_claimed;

/* A solution file of any solver that docs/guide/certify.md lists, recognised by content.
 * VC_BAD_INPUT, with the cause, if it is malformed or belongs to another problem. */
VC_API vc_code vc_solution_read(const vc_problem *problem, const char *path, vc_solution **out,
                                vc_error *error);

/* Copies `x`, with an entry per variable, and the multipliers `y` of the rows, of either sign.
 * They are laid out as by vc_result_point, or as in the file if reading it added coordinates.
 * Either may be NULL, a ray, or nonsense. Where the problem has integer variables, the claim is
 * about integer points; but it is about the relaxation if there is a `y`, and `x` is NULL or
 * fractional. */
VC_API vc_code vc_solution_new(const vc_problem *problem, const double *x, int64_t x_count,
                               const double *y, int64_t y_count, vc_solution **out,
                               vc_error *error);
VC_API void vc_solution_free(vc_solution *solution);

/* A `value` of NaN stands for the objective at the points. Where neither this call nor a file
 * states a claim, it is that the points are optimal, or that a ray among them is one. */
VC_API vc_code vc_solution_set_claim(vc_solution *solution, vc_claimed claim, double value);

/* Whether vc_certify may run the interior-point method where the points do not suffice. The default
 * is 1. */
VC_API vc_code vc_options_set_ipm_allowed(vc_options *options, int allowed);

/* Proves what it can about the solution's problem, and judges the claim. The result is read like
 * that of vc_solve. */
VC_API vc_code vc_certify(const vc_solution *solution, const vc_options *options, vc_result **out,
                          vc_error *error);

typedef enum { VC_UNDECIDED = 0, VC_CONFIRMED = 1, VC_REFUTED = 2 } vc_verdict;

/* On the status and the value. VC_UNDECIDED for a result that is not from vc_certify. */
VC_API vc_verdict vc_result_verdict(const vc_result *result);

typedef enum {
    /* What a pipeline should act on: vc_result_verdict, and the point within tolerance. It is
     * confirmed if both are, and refuted if one is. */
    VC_OVERALL = 0,
    VC_VALUE_AS_WRITTEN = 1,
    VC_VALUE_WITHIN_TOLERANCE = 2,
    VC_POINT_AS_WRITTEN = 3, /* the given x is feasible, and has the claimed value */
    VC_POINT_WITHIN_TOLERANCE = 4
} vc_aspect;

/* VC_UNDECIDED also for a point that is absent, and for an unknown aspect. */
VC_API vc_verdict vc_result_verdict_on(const vc_result *result, vc_aspect aspect);

/* The largest N, up to 15, for which the claimed value is proven to be within 10^-N max(1, |value|)
 * of the optimal one; 0 if there is none. */
VC_API int vc_result_correct_digits(const vc_result *result);

#endif
