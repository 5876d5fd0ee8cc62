/* What the files of this folder share. Functions that compute need the guard of fast/node/guard.h.
 */
#ifndef VC_FAST_NODE_ROUNDED_H
#define VC_FAST_NODE_ROUNDED_H

#include "fast/node/guard.h"
#include "fast/node/workspace.h"

/* Leaves the proof that needs no multipliers: an empty box, or nothing. */
static inline void vc_forget_proof(vc_workspace *work) {
    work->bound = work->empty_count > 0 ? INFINITY : -INFINITY;
    work->has_reduced = false;
}

static inline double vc_entry_error(const vc_workspace *work, int k) {
    return work->error ? work->error[k] : 0;
}

/* Stores a line with its span, and keeps the proof. */
void vc_store_line(vc_workspace *work, vc_space_id space, int index, vc_node_line line);

/* Sets `implied` to the variables' spans, with finite ends wherever the model's rows give some. */
void vc_derive_implied(vc_workspace *work);

/* Sets `reduced` to hold c - A'y, or -A'y, for the y in `multipliers`, which must be finite. */
void vc_enclose_reduced(vc_workspace *work, bool with_objective);

#endif
