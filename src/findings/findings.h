/* What a search has found so far: proofs in a ledger, and estimates beside it. */
#ifndef VC_FINDINGS_FINDINGS_H
#define VC_FINDINGS_FINDINGS_H

#include "fast/proof/ledger.h"
#include "ipm/standard/solver.h"
#include "runtime/codes.h"

/* Where facial reduction ended on a side. */
typedef enum {
    VC_FACE_UNSOUGHT,
    VC_FACE_NONE,      /* at an interior */
    VC_FACE_UNCLEAR,   /* at its last precision */
    VC_FACE_IRRATIONAL /* at a face that is plain to see, and does not round */
} vc_face_sign;

typedef struct vc_findings {
    const vc_model *model;
    vc_ledger *ledger;
    vc_pair estimate;         /* the most accurate points, not proven */
    vc_ipm_summary summary;   /* of `estimate`, where that is present */
    vc_obstacle obstacles[4]; /* the latest failure for each vc_goal */
    int convexity_count;      /* evidence for the model's quadratics, once found */
    vc_convexity *convexity;
    bool nonconvex;     /* the quadratic of `curvature_row` was not found convex */
    int curvature_row;  /* or VC_OBJECTIVE_ROW */
    vc_point curvature; /* an exact direction of the wrong curvature, where one was found */
    bool is_main;       /* the model is the user's problem, and not one of many that serve it */
    bool exhausted;     /* more search is in vain, as when a reduced model has given all there is */
    vc_face_sign faces[2]; /* of the primal and the dual side */
    char *log;             /* what was done, a sentence per line, or NULL */
} vc_findings;

vc_code vc_findings_init(vc_findings *findings, const vc_model *model,
                         const vc_assumption *assumptions, int assumption_count);
void vc_findings_clear(vc_findings *findings);

/* Offers a claim to the ledger, and always takes it from the caller. Adds the convexity evidence,
 * chooses the verifier's precision, and records time and obstacle. VC_UNPROVEN if it fails. */
vc_code vc_findings_offer(vc_findings *findings, const vc_effort *effort, vc_claim *claim);

/* The same for a claim whose making ended in `made`. If that is a failure, it frees the claim,
 * which may then be NULL, and returns `made`. */
vc_code vc_findings_offer_if(vc_code made, vc_findings *findings, const vc_effort *effort,
                             vc_claim *claim);

/* Offers a bare point (y, then w, for a dual goal), with the equations that the model states. */
vc_code vc_findings_offer_point(vc_findings *findings, const vc_effort *effort, vc_goal goal,
                                bool strict, const vc_point *point);

/* The length of the longest numerator, and at least the 53 bits of a double. */
size_t vc_point_bits(const vc_point *point);

/* The unknowns of a goal, from a pair. VC_UNPROVEN if the pair lacks them. */
vc_code vc_pair_unknowns(const vc_model *model, const vc_pair *pair, vc_goal goal, vc_point *out);

/* Offers `point`, blended with as little of `anchor` (which may be absent) as the proof needs. */
vc_code vc_findings_offer_blend(vc_findings *findings, const vc_effort *effort, vc_goal goal,
                                const vc_point *point, const vc_point *anchor);

/* Keeps the points as the estimate if they are the most accurate so far. Always takes them. */
void vc_findings_estimate(vc_findings *findings, vc_pair *points, const vc_ipm_summary *summary);

static inline bool vc_suggests_ray(const vc_ipm_summary *summary) {
    return summary->outcome == VC_IPM_PRIMAL_INFEASIBLE ||
           summary->outcome == VC_IPM_DUAL_INFEASIBLE;
}

static inline bool vc_findings_has(const vc_findings *findings, vc_goal goal) {
    return vc_ledger_best(findings->ledger, goal) != NULL;
}

static inline bool vc_findings_has_both_bounds(const vc_findings *findings) {
    return vc_findings_has(findings, VC_GOAL_UPPER) && vc_findings_has(findings, VC_GOAL_LOWER);
}

static inline bool vc_findings_has_no_optimum(const vc_findings *findings) {
    return vc_findings_has(findings, VC_GOAL_INFEASIBLE) || vc_findings_has(findings, VC_GOAL_RAY);
}

/* Infeasible, unbounded, or within these digits. */
bool vc_findings_reach(const vc_findings *findings, int digits);

static inline bool vc_findings_settled(const vc_findings *findings, const vc_effort *effort) {
    return vc_findings_reach(findings, effort->digits);
}

/* Whether the UPPER or LOWER bound is absent, or further from the estimate than the digits allow.
 */
bool vc_findings_lack(const vc_findings *findings, const vc_effort *effort, vc_goal goal);

/* The name of `curvature_row`. */
void vc_curvature_name(const vc_findings *findings, char *out, size_t size);

void vc_findings_note(vc_findings *findings, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* A way to search, which the layers below the escalation are handed. */
typedef vc_code vc_search_method(vc_findings *findings, const vc_effort *effort, vc_error *error);

static inline bool vc_has_objective(const vc_model *model) {
    return model->c.count > 0 ||
           (model->quadratic_count > 0 && model->quadratics[0].row == VC_OBJECTIVE_ROW);
}

/* Whether the proofs of a model rest on interior points, rather than on faces of its boxes. */
bool vc_needs_interior(const vc_model *model, const vc_effort *effort);

#endif
