/* The library's verifier: a model and a witness give a proven statement, or nothing. */
#ifndef VC_FAST_PROOF_PROVE_H
#define VC_FAST_PROOF_PROVE_H

#include "claim/witness.h"
#include "fast/interval/effort.h"

/* Why a witness failed, so that the search can mend it. Nothing here is proven. */
typedef struct {
    enum {
        VC_OBSTACLE_NONE,
        VC_OBSTACLE_WITNESS,   /* malformed, or not finite */
        VC_OBSTACLE_EQUATIONS, /* the held images are not proven independent */
        VC_OBSTACLE_SET,       /* an enclosure is not proven inside its set, or its dual cone */
        VC_OBSTACLE_SIGN,      /* a ray does not improve, or a Farkas bound is not positive */
        VC_OBSTACLE_CONVEXITY
    } kind;
    bool is_row; /* SET: the space, and the box coordinate or the start of the cone */
    int coordinate;
    vc_error reason;
} vc_obstacle;

/* Proves `goal` as claim/claim.h states it, and sets `bound` (UPPER, LOWER) and the witness's
 * radius and held scales. On VC_OK it also puts `held` in a good elimination order.
 * VC_UNPROVEN fills `obstacle`, which may be NULL. Any witness whose arrays
 * have their stated sizes is safe to pass, in any floating-point mode. */
vc_code vc_prove(const vc_model *model, vc_goal goal, bool strict, vc_witness *witness,
                 const vc_proof_effort *effort, mpq_ptr bound, vc_obstacle *obstacle);

#endif
