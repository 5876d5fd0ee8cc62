/* Guesses the data that was meant, from data that is rounded. The guess is a new problem, so
 * nothing here can make a statement false. docs/guide/snap.md has the rules. */
#ifndef VC_COMMANDS_SNAP_SNAP_H
#define VC_COMMANDS_SNAP_SNAP_H

#include "commands/snap/grid.h"
#include "model/point.h"
#include "runtime/effort.h"

/* A dependency that the numbers as written miss by rounding. */
typedef struct {
    vc_grid_kind kind;
    int group;            /* of its vectors */
    vc_combination terms; /* by the index of their keys */
    double miss;          /* the largest entry of the combination */
} vc_broken;

typedef struct {
    vc_sheet sheet;
    int broken_count;
    size_t capacity;
    vc_broken *broken;
} vc_snapping;

/* With `is_quick` it solves nothing and gives up early. The model must outlive `out`, which must be
 * cleared even after a failure. */
vc_code vc_snap(const vc_model *model, const vc_effort *effort, bool is_quick, vc_snapping *out);
void vc_snapping_clear(vc_snapping *snapping);

/* The passes. Each spends about `work` operations at most. */
vc_code vc_list_broken(vc_snapping *snapping, vc_grid_kind kind, const vc_effort *effort,
                       double work);
vc_code vc_mend_dependencies(vc_sheet *sheet, vc_grid_kind kind, const vc_effort *effort,
                             double work, bool *changed);
vc_code vc_mend_convexity(vc_sheet *sheet, const vc_effort *effort, double work);
vc_code vc_mend_balance(vc_sheet *sheet, const vc_effort *effort);

#endif
