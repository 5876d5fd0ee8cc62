/* Where each coordinate of a model goes in the IPM's standard form. */
#ifndef VC_IPM_STANDARD_LAYOUT_H
#define VC_IPM_STANDARD_LAYOUT_H

#include "model/builder.h"

/* The constraint that a coordinate z puts on the program. */
typedef enum {
    VC_PLACE_FREE,       /* none */
    VC_PLACE_ABSENT,     /* none, and the variable or multiplier is 0 */
    VC_PLACE_FIXED,      /* none: the variable is replaced by its value */
    VC_PLACE_SLACK,      /* none: the variable's only equation takes its place in its cone */
    VC_PLACE_CONE,       /* the row z, in a cone or alone in [0, inf) */
    VC_PLACE_EQUAL,      /* the row z - lower = 0 */
    VC_PLACE_LOWER,      /* the row z - lower >= 0 */
    VC_PLACE_UPPER,      /* the row upper - z >= 0 */
    VC_PLACE_BOTH,       /* those two rows, in that order */
    VC_PLACE_CONE_LOWER, /* as LOWER, but in a cone: that of a quadratic row, or of a slack */
    VC_PLACE_CONE_UPPER
} vc_place;

/* Two one-sided coordinates that are each other's negative, and so act as one. */
typedef struct {
    int kept, dropped;
    int kept_sign, dropped_sign; /* 1 with a finite lower end, -1 with a finite upper end */
} vc_twin;

typedef struct {
    unsigned char *place; /* a vc_place per coordinate */
    int *row;             /* its first row in the program, or -1 */
    int twin_count;
    vc_twin *twins; /* split free variables, or equations written as two inequalities */
} vc_placement;

typedef struct {
    vc_placement variables, rows;
    int *column; /* per variable: its column in the program, or -1 */
    int column_count;
    bool has_slacks;
    int equation_count, inequality_count; /* the program's first rows, in this order */
} vc_layout;

/* Also gives the builder its columns, and all rows but the cones of quadratic rows. */
vc_code vc_layout_init(vc_layout *layout, const vc_model *model, vc_builder *builder);
void vc_layout_clear(vc_layout *layout);

/* Fills the twins of one space, from the places as the boxes give them. */
vc_code vc_find_twins(const vc_model *model, bool is_row, vc_placement *placement);

/* Gives their places to the cones of slacks and to their equations. */
vc_code vc_find_slacks(const vc_model *model, vc_layout *layout);

static inline bool vc_place_is_negated(vc_place place) {
    return place == VC_PLACE_UPPER || place == VC_PLACE_CONE_UPPER;
}

#endif
