/* What the search knows of a cone, in doubles. Its exact facts are in model/cone.h, and its barrier
 * at each precision in generic/barrier.h. With `dual`, a vector is a multiplier of the block. */
#ifndef VC_CONES_CONE_H
#define VC_CONES_CONE_H

#include "cones/table.h"
#include "model/cone.h"
#include "model/coordinates.h"
#include "runtime/parallel.h"

#include <mpfr.h>

/* Cones of one family share their scaling in the IPM, and the shape of their faces. */
typedef enum {
    VC_FAMILY_BOX,
    VC_FAMILY_LORENTZ,
    VC_FAMILY_MATRIX,
    VC_FAMILY_BARRIER
} vc_cone_family;

/* Work space that grows as needed. Zeroed memory is ready for use. */
typedef struct {
    double *reals;
    size_t real_capacity;
    vc_team *team; /* polled in long calls; may be NULL */
} vc_cone_work;

/* A cone and its dual share one. An index k counts from the start of the block. */
typedef struct {
    vc_cone_family family;
    int heads;    /* of a Lorentz cone: the coordinates that bound the norm of the rest */
    bool is_mean; /* it bounds a norm by a weighted mean, so a large one is a tree of small ones */
    double flops[2]; /* a projection costs [0] + [1] * order for each coordinate */
    /* Onto the first kind of its line in the table, also for a block of the second. May be NULL. */
    vc_code (*project)(const vc_block *block, vc_cone_work *work, double *z);
    /* As vc_cone_depth, for a finite z. It may exceed `enough`. */
    vc_code (*depth)(const vc_block *block, vc_cone_work *work, bool dual, const double *z,
                     double enough, double *depth);
    /* Barrier cones only: see vc_is_curving_coordinate and vc_curved_depth. */
    bool (*is_curving)(const vc_block *block, int k);
    void (*precise_depth)(const vc_block *block, mpq_t *z, mpfr_ptr depth, mpfr_ptr scratch);
} vc_geometry;

#define VC_DECLARE_GEOMETRY(name, ...) extern const vc_geometry vc_##name##_geometry;
VC_FOR_EACH_SYMMETRIC_CONE(VC_DECLARE_GEOMETRY)
VC_FOR_EACH_BARRIER_CONE(VC_DECLARE_GEOMETRY)

const vc_geometry *vc_geometry_of(vc_set_kind kind);

static inline vc_cone_family vc_family_of(vc_set_kind kind) {
    return vc_geometry_of(kind)->family;
}

static inline bool vc_is_symmetric_cone(vc_set_kind kind) {
    return vc_family_of(kind) == VC_FAMILY_LORENTZ || vc_family_of(kind) == VC_FAMILY_MATRIX;
}

/* The entry of the axis at a coordinate of the space. The axis lies inside a half-line, and inside
 * both a cone and its dual. */
int vc_axis_entry(const vc_block *block, int coordinate);
/* Adds amount * e to z, for the axis e of a cone. */
void vc_cone_add_unit(const vc_block *block, double amount, double *z);

/* Whether coordinate k is 0 on the flat faces of a barrier cone, and on no other. */
bool vc_is_curving_coordinate(const vc_block *cone, int k);
/* The sign with which a unit vector lies in a half-line or a cone, or 0 if it has none. In a
 * barrier cone, these vectors span the flat part. */
int vc_unit_sign(const vc_block *block, int coordinate);

/* About the largest t with z - t e in the cone, such as the smallest eigenvalue, or `enough` if
 * that is less. -INFINITY if z is not finite. VC_STOPPED if the effort, which may be NULL, says so.
 */
vc_code vc_cone_depth(const vc_effort *effort, const vc_block *block, bool dual, const double *z,
                      double enough, double *depth);
/* Sets `depth`, at its own precision, to a measure of the way from a point of a barrier cone to the
 * boundary. It is positive exactly inside the cone, and scales with the point. */
void vc_curved_depth(const vc_block *cone, mpq_t *z, mpf_ptr depth);

/* The Euclidean projection, in place. A doubled coordinate is given times sqrt 2, so that the norm
 * of a matrix is Frobenius's. VC_UNSUPPORTED if the cone has none, and VC_UNPROVEN if it fails. */
vc_code vc_project_cone(const vc_block *block, vc_cone_work *work, double *z);
double vc_projection_flops(const vc_block *block);
void vc_cone_work_clear(vc_cone_work *work);

/* Adds to `out`, which may be z itself, the shortest vector whose sum with z is in the cone. */
vc_code vc_add_negative_part_until(const vc_effort *effort, const vc_block *block, bool dual,
                                   const double *z, double *out);

/* Infinite if an entry is not finite. */
double vc_largest_magnitude(const double *z, int count);

#endif
