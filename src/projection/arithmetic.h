/* The two things that need more than doubles, at each precision: a point of a system with its
 * distances to the ends of the boxes, and a factorisation. Their arguments are doubles. */
#ifndef VC_PROJECTION_ARITHMETIC_H
#define VC_PROJECTION_ARITHMETIC_H

#include "linalg/sparse_analysis.h"
#include "projection/image_map.h"
#include "runtime/effort.h"

typedef struct {
    int bits;

    /* A point is an array of the precision's numbers, for free(). NULL when memory is short. */
    void *(*point_new)(const vc_point *from);
    vc_code (*point_export)(const void *point, int size, bool exact, vc_point *out);
    void (*point_set)(void *point, int unknown, vc_number value);
    /* Adds step * 2^-exponent, in units. */
    void (*point_move)(void *point, const vc_image_map *system, const double *step, int exponent);
    /* (coordinate - end) * 2^exponent in units, for two ends; infinite for an infinite end. */
    void (*point_excess)(const void *point, const vc_image_map *system, int coordinate,
                         int exponent, double *over_lower, double *over_upper);

    /* A quasi-definite factor. A pivot that rounding has spoilt is replaced, or is VC_UNPROVEN. */
    vc_code (*factor_new)(const vc_ldl_analysis *analysis, int order, int64_t entries, void **out);
    void (*factor_free)(void *factor);
    /* The effort may be NULL. */
    vc_code (*factor_compute)(void *factor, const double *values, bool regularise,
                              const vc_effort *effort);
    void (*factor_solve)(void *factor, double *x);
} vc_arithmetic;

/* The lowest precision of at least `bits`, or else the highest. */
const vc_arithmetic *vc_arithmetic_at(int bits);

#endif
