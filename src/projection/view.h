/* One goal's side of a model, in doubles. Its coordinates are the unknowns (x, or y) followed by
 * their images (Ax + b + q(x), or c + Hw - A'y). Nothing here is proven. */
#ifndef VC_PROJECTION_VIEW_H
#define VC_PROJECTION_VIEW_H

#include "claim/witness.h"

/* A block of the model, with its first coordinate in the view. */
typedef struct {
    const vc_block *block;
    bool is_row;
    int first;
} vc_view_part;

typedef struct {
    const vc_model *model;
    vc_goal goal;
    bool dual;
    int unknowns, size;
    int unknown_parts, parts;
    const double *linearisation; /* w, for a dual goal; NULL is 0 */
    double *z;
    double *spread;    /* per coordinate, what the radii of a family add; NULL for exact data */
    double magnitude;  /* of the largest term in z */
    long double *sums; /* work space, per image */
} vc_view;

/* Starts at `unknowns`, or at 0 if that is NULL; an entry that is not finite becomes 0.
 * `linearisation` must outlive the view, which must be cleared even after a failure. */
vc_code vc_view_init(vc_view *view, const vc_model *model, vc_goal goal, const double *unknowns,
                     const double *linearisation);
void vc_view_clear(vc_view *view);

vc_view_part vc_view_part_at(const vc_view *view, int index);

/* The ends that the goal puts on entry k of a box. */
void vc_view_ends(const vc_view *view, const vc_block *block, int k, double *lower, double *upper);

/* Computes the images from the unknowns. */
void vc_view_evaluate(vc_view *view);

/* The objective, or the bound L without its infinite terms. Rays and Farkas vectors leave out the
 * constant data. */
double vc_view_value(const vc_view *view);

/* Adds the linear part of the images of the unknowns of `vector` to its images, or the transpose
 * of that map to its unknowns. */
void vc_view_push(const vc_view *view, double *vector);
void vc_view_pull(const vc_view *view, double *vector);

/* The unknowns of a witness for the goal: those of the view, `extra` zeros, and then w. */
vc_code vc_view_point(const vc_view *view, int extra, vc_point *out);

/* The depth that a proof is likely to need in a cone of the view, and in a box coordinate. */
double vc_cone_margin(const vc_view *view, vc_view_part part);
double vc_box_margin(const vc_view *view, int coordinate);

#endif
