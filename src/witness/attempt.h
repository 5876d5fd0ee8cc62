/* One attempt at a goal: a guess of the face, a feasible point on it, and a claim. */
#ifndef VC_WITNESS_ATTEMPT_H
#define VC_WITNESS_ATTEMPT_H

#include "findings/findings.h"

typedef enum {
    VC_START_INSIDE,     /* pin only what has no room; the bound is as good as the point */
    VC_START_BY_BALANCE, /* pin the optimal face; the bound is the optimum */
    VC_START_BY_SLACK    /* the same, for a bare point */
} vc_start;

typedef struct {
    vc_start start;
    double reach;  /* BY_SLACK pins slacks up to this multiple of the point's error */
    bool rational; /* keeps the first pins, and moves in rationals only, however ill-conditioned */
} vc_tactic;

typedef struct {
    vc_goal goal;
    const vc_point *point; /* the goal's unknowns */
    int bits;              /* about how precise they are */
    const vc_pair *pair;   /* both sides, or NULL */
    const double *balance; /* of the variables, then the rows; or NULL */
    bool exact;            /* solve the pins in rationals, where otherwise they are held */
} vc_attempt;

/* Whether the goal is not proven yet, or its bound not to the digits asked for. */
bool vc_is_wanted(const vc_findings *findings, const vc_effort *effort, vc_goal goal);

/* VC_OK if the ledger accepted a claim. */
vc_code vc_attempt_face(vc_findings *findings, const vc_effort *effort, const vc_attempt *attempt,
                        vc_tactic tactic);

#endif
