/* The sizes and directions of the parts of an approximate point in a box or a cone. */
#ifndef VC_FACES_SPECTRUM_H
#define VC_FACES_SPECTRUM_H

#include "model/model.h"
#include "model/point.h"
#include "runtime/effort.h"

/* Vectors u_0, u_1, ... of one length, where u_k is 1 at pivot[k] and 0 at the earlier pivots. */
typedef struct {
    int length, count, bits;
    int *pivot;
    mpf_t **vectors;
} vc_directions;

typedef struct {
    /* Binary logarithms: a box has one per coordinate, and a cone its eigenvalues or pivots,
     * largest first. They are -INFINITY off a half-line, and mean nothing under the floor. */
    int count;
    double *sizes;
    double floor; /* as given, or higher where the point misses its set by more */
    /* The leading k span the range of a matrix's k largest parts. Another cone has its ray.
     */
    vc_directions directions;
} vc_spectrum;

/* `values` holds the block's coordinates. `out` must be cleared even after a failure. */
vc_code vc_spectrum_init(const vc_effort *effort, const vc_block *block, mpq_t *values,
                         double log2_floor, vc_spectrum *out);
void vc_spectrum_clear(vc_spectrum *spectrum);

/* NULL when memory is short. Freeing NULL does nothing. */
mpf_t *vc_mpf_array_new(int count, int bits);
void vc_mpf_array_free(mpf_t *floats, int count);

/* -INFINITY unless the value is positive. */
double vc_mpf_log2(mpf_srcptr value);

#endif
