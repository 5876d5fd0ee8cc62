/* A user's own search, recorded as a tree. The ledger of its result proves all of it again. */
#ifndef VC_API_NODE_RECORDING_H
#define VC_API_NODE_RECORDING_H

#include "api/node_search.h"
#include "record/record.h"

/* A cut of the node has the label of its derived row plus 1, or this one, or else 0. */
enum { VC_LABEL_CONE_END = -1 };

typedef struct vc_recording {
    vc_model *model; /* with its integers enforced */
    vc_findings findings;
    vc_tree *tree;
    vc_cursor *cursor;
    vc_branch **branches, *at;
    size_t count, capacity;
    double incumbent; /* of the minimisation */
} vc_recording;

typedef vc_code vc_recording_work(vc_node *node, vc_recording *recording, const void *input,
                                  vc_error *error);

/* Runs `work` under the default modes, if the node is recording, and explains every failure. */
vc_code vc_with_recording(vc_node *node, vc_recording_work *work, const void *input,
                          vc_error *error);

/* Multipliers for the node's rows as those for the tree's. They last until the next change. Free
 * `out->index` even after a failure. */
vc_code vc_recorded_rows(const vc_node *node, const double *y, vc_entries *out);
/* Appends entries . x >= lower, with a label. */
vc_code vc_add_labelled_cut(vc_node *node, vc_entries entries, double lower, double upper,
                            int label, vc_error *error);

#endif
