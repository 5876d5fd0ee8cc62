/* What kind of problem it is, why, and how to repair it. docs/guide/classify.md defines the terms.
 */
#ifndef VERICONE_CLASSIFY_H
#define VERICONE_CLASSIFY_H

#include "vericone/solve.h"

/* The seven cases of Liu, Ryu and Yin, as bits of a set. */
enum {
    VC_CASE_A = 1,  /* the problem and its dual attain the same value */
    VC_CASE_B = 2,  /* the optimum is attained, but no dual point reaches its value */
    VC_CASE_C = 4,  /* the optimal value is finite and not attained */
    VC_CASE_D = 8,  /* unbounded along a ray */
    VC_CASE_E = 16, /* unbounded along no ray */
    VC_CASE_F = 32, /* infeasible at a positive distance */
    VC_CASE_G = 64  /* infeasible at distance 0 */
};

typedef enum {
    VC_POINTS_FEASIBLE = 0,
    VC_POINTS_DUAL_FEASIBLE = 1,
    VC_POINTS_OPTIMAL = 2 /* primal-dual pairs with no gap */
} vc_point_set_kind;

/* The most that is proven about the feasibility of the problem, or of its dual. */
typedef enum {
    VC_STATE_UNKNOWN = 0,
    VC_STATE_FEASIBLE = 1,
    VC_STATE_STRICTLY_FEASIBLE = 2,
    VC_STATE_NO_INTERIOR = 3, /* feasible, but not strictly */
    VC_STATE_INFEASIBLE = 4,
    VC_STATE_STRONGLY_INFEASIBLE = 5,
    VC_STATE_STRICTLY_INFEASIBLE = 6,
    VC_STATE_WEAKLY_INFEASIBLE = 7,
    VC_STATE_NEARLY_FEASIBLE = 8 /* feasible or weakly infeasible */
} vc_state;

typedef enum { VC_POSEDNESS_UNKNOWN = 0, VC_WELL_POSED = 1, VC_ILL_POSED = 2 } vc_posedness;

/* Does what vc_solve does, and goes on to the diagnosis, which the JSON, the report and the
 * certificate then include. VC_UNSUPPORTED for interval data. */
VC_API vc_code vc_classify(const vc_problem *problem, const vc_options *options, vc_result **out,
                           vc_error *error);

/* What is proven. These serve any result, and say less about one of vc_solve. */

/* The set of cases that proof has not ruled out. */
VC_API unsigned vc_result_cases(const vc_result *result);
/* Of the problem, or with a nonzero `dual` of its dual. */
VC_API vc_state vc_result_state(const vc_result *result, int dual);
/* "strictly feasible" and so on, as in the JSON. */
VC_API const char *vc_state_name(vc_state state);
/* Encloses the least norm of a change of the right-hand side that makes the problem feasible, or
 * with a nonzero `dual`, of a change of the objective that makes the dual feasible. */
VC_API void vc_result_distance(const vc_result *result, int dual, double *lower, double *upper);
VC_API vc_posedness vc_result_posedness(const vc_result *result);
/* No such point has a smaller norm: 0 if nothing is known, and infinite if there is no point. */
VC_API double vc_result_norm_bound(const vc_result *result, vc_point_set_kind points);
/* The problem with the proven change of its right-hand side or objective, to be freed with
 * vc_problem_free. VC_UNPROVEN if no repair is needed, or none was found. */
VC_API vc_code vc_result_repaired(const vc_result *result, vc_problem **out, vc_error *error);

/* Not proven, and only for a result of vc_classify. */

/* The case that the evidence suggests, which is one of vc_result_cases; otherwise 0. */
VC_API unsigned vc_result_likely_case(const vc_result *result);
/* Returns how many rows or variables carry the conflict, and writes up to `capacity` of their
 * indices, the weightiest first. */
VC_API int64_t vc_result_conflict(const vc_result *result, vc_space_kind space, int64_t *indices,
                                  int64_t capacity);

#endif
