/* How much a proof may cost. */
#ifndef VC_FAST_INTERVAL_EFFORT_H
#define VC_FAST_INTERVAL_EFFORT_H

#include <stdbool.h>

typedef struct {
    /* 0: cones and singular values are tested in doubles only, for a witness of doubles. Otherwise
     * MPFI and rationals may follow, up to about this precision, where doubles cannot decide.
     * Box coordinates and residuals that doubles leave undecided are always evaluated exactly. */
    int max_bits;
    bool (*should_stop)(void *context); /* may be NULL; polled in long computations */
    void *context;
} vc_proof_effort;

/* Polls in the default floating-point environment, and then restores the current one. */
bool vc_proof_should_stop(const vc_proof_effort *effort);

/* The precision to try after `bits`, starting from 0. It is 0 when the effort is spent. */
static inline int vc_next_bits(const vc_proof_effort *effort, int bits) {
    if (bits >= effort->max_bits) {
        return 0;
    }
    if (bits == 0) {
        return 128;
    }
    return bits > effort->max_bits / 3 ? effort->max_bits : 2 * bits;
}

#endif
