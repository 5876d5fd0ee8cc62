/* What rounding broke and what snapping changed, in the names and signs of the user's file. */
#ifndef VC_REPORT_SNAP_H
#define VC_REPORT_SNAP_H

#include "commands/snap/snap.h"
#include "report/result.h"

/* An object with `dependencies`, a few `changes` that would mend them, and their `change_count`.
 * `*out` is NULL if no cause is found. This solves nothing. */
vc_code vc_rounding_cause(const vc_model *model, const vc_effort *effort, json_t **out);
/* Indented lines, or none for NULL. */
void vc_print_rounding_cause(const json_t *cause, FILE *out);

/* An object with the keys `snapped` and `snap`. NULL when memory is short. */
json_t *vc_snapping_json(const vc_snapping *snapping, const char *path, bool restated,
                         bool stopped);
/* Adds those keys to a result, if its problem comes from a snapped one. */
vc_code vc_snapped_json(const vc_problem *problem, json_t *object);
void vc_print_snapped(const json_t *object, FILE *out);

#endif
