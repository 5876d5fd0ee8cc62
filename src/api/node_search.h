/* The part of a node that searches, and proves nothing by itself. */
#ifndef VC_API_NODE_SEARCH_H
#define VC_API_NODE_SEARCH_H

#include "api/job.h"
#include "public/node.h"

struct vc_node_search {
    bool anchor_was_sought;
    vc_options options; /* of the running call */
    vc_clock clock;
    vc_effort effort;
    vc_solver *solver;
    vc_model *solved; /* the solver's model */
    vc_pair points;   /* of `solved` */
    int iterations;
    struct vc_recording *recording; /* NULL, or the tree so far */
    vc_claim *claim; /* while recording: NULL, or the latest from the general verifier */
};

void vc_recording_free(struct vc_recording *recording);

#endif
