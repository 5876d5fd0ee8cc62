/* The verdict on a solver's point itself, in exact arithmetic. docs/guide/certify.md defines it. */
#ifndef VC_FAST_VERDICT_POINT_H
#define VC_FAST_VERDICT_POINT_H

#include "fast/interval/effort.h"
#include "theorem/verdict.h"

/* What floating-point solvers allow a constraint. They allow an integer ten times as much. */
#define VC_POINT_TOLERANCE 1e-6

/* Guesses a v with v'Zv < 0, for a packed matrix Z. It is not trusted. */
typedef vc_code vc_direction_guess(void *context, int order, const double *packed, double *v);

typedef struct {
    vc_proof_effort effort;
    vc_direction_guess *guess; /* gets the effort's context */
} vc_point_means;

typedef struct {
    vc_judgement written, within;
    double tolerance;
    /* Empty, or what is wrong by more than the tolerance and a file of four digits explain. */
    vc_error flaw;
    char *objective; /* "p/q", in the user's sense, or NULL. The caller frees it. */
} vc_point_judgement;

/* Judges whether `x` is feasible, integral if the assertion is about integers, and has the asserted
 * value. The radii of a family do not count. */
vc_code vc_judge_point(const vc_model *problem, const vc_point *x, const vc_assertion *assertion,
                       double tolerance, const vc_point_means *means, vc_point_judgement *out);

/* Whether the exact `z`, with the block's coordinates alone, is proven to lie in the block's cone
 * or proven not to. */
vc_code vc_judge_cone(const vc_block *block, const vc_point *z, const vc_point_means *means,
                      vc_verdict *inside);

#endif
