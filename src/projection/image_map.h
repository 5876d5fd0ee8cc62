/* One linear form for all four goals: images = G unknowns + offset, with a box for each coordinate.
 *
 * The coordinates are the unknowns of claim/witness.h, followed by its images. For the dual
 * goals an image is -d, so that G is the model's own matrix. Doubles that describe a coordinate are
 * measured in its `unit`. */
#ifndef VC_PROJECTION_IMAGE_MAP_H
#define VC_PROJECTION_IMAGE_MAP_H

#include "claim/witness.h"

enum {
    VC_COORDINATE_BOX,
    VC_COORDINATE_CONE,   /* its box is the whole line */
    VC_COORDINATE_FROZEN, /* an unknown that may not move, as the multiplier of a quadratic row */
    VC_COORDINATE_CURVED  /* a linearised quadratic row, which may not be held */
};

typedef struct {
    const vc_model *model;
    vc_goal goal;
    int unknowns, images, size;
    vc_matrix g;              /* a column per image */
    vc_number *offset;        /* per image */
    vc_number *lower, *upper; /* per coordinate */
    unsigned char *kind;
    double *unit;      /* powers of two that equilibrate G */
    double *scaled;    /* the entries of G in those units */
    vc_model *storage; /* this and the pool own the numbers that are not the model's */
    vc_pool pool;
} vc_image_map;

/* `point` gives the linearisation, or the multipliers, of quadratic rows. VC_UNPROVEN if they are
 * out of range. `out` must be cleared even after a failure. */
vc_code vc_image_map_init(vc_image_map *out, const vc_model *model, vc_goal goal,
                          const vc_point *point);
/* The same, but the boxes of a cone's coordinates are not set, and so take no memory. */
vc_code vc_image_map_init_lean(vc_image_map *out, const vc_model *model, vc_goal goal,
                               const vc_point *point);
void vc_image_map_clear(vc_image_map *system);

/* The coordinate that belongs to a variable or to a row of the model. */
static inline int vc_image_map_coordinate(const vc_image_map *system, bool is_row, int index) {
    return is_row == vc_goal_is_primal(system->goal) ? system->unknowns + index : index;
}

/* Whether a coordinate is in a box with equal ends. */
static inline bool vc_system_is_equation(const vc_image_map *system, int k) {
    return system->kind[k] == VC_COORDINATE_BOX &&
           system->lower[k].value == system->upper[k].value &&
           vc_number_compare(system->lower[k], system->upper[k]) == 0;
}

/* Gives the multiplier of a two-sided box the sign that belongs to one of its ends. */
void vc_image_map_orient(vc_image_map *system, bool is_row, int index, bool at_upper);

/* Forbids the unknowns in cones to move. */
void vc_system_freeze_cones(vc_image_map *system);

/* The change of one image under a step of the unknowns. */
static inline double vc_image_map_change(const vc_image_map *system, int image,
                                         const double *step) {
    double sum = 0;
    for (int p = system->g.start[image]; p < system->g.start[image + 1]; p++) {
        sum += system->scaled[p] * step[system->g.index[p]];
    }
    return sum;
}

#endif
