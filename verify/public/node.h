/* What a vc_node holds. */
#ifndef VC_PUBLIC_NODE_H
#define VC_PUBLIC_NODE_H

#include "fast/node/workspace.h"
#include "public/handles.h"
#include "vericone/node.h"

struct vc_node {
    vc_problem *problem;
    vc_workspace work;
    double step;

    /* Multipliers of the problem's own rows that are strictly feasible for its dual. Changes of
     * finite ends and of constants, and cuts with a multiplier of 0, leave them feasible. */
    vc_point anchor;

    /* The general verifier on the multipliers, and a search where that fails. It gives `work` a
     * bound only through the functions of fast/node/workspace.h. */
    vc_code (*search_from)(vc_node *node, const vc_options *options, vc_goal goal, const double *y,
                           vc_error *error);
    struct vc_node_search *search;
};

/* Writes the node's bound in the user's sense, unless `bound` is NULL. Passes a failure on, and
 * turns VC_OK into VC_UNPROVEN if there is no bound. */
vc_code vc_node_report(const vc_node *node, vc_code code, double *bound, vc_error *error);

/* An objective value of the user as one of the minimisation, or the reverse. */
static inline double vc_node_signed(const vc_node *node, double value) {
    return node->work.model->maximise ? -value : value;
}

#endif
