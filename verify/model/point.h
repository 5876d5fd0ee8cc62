/* Vectors whose entries are taken exactly: points, multipliers and exact combinations. */
#ifndef VC_MODEL_POINT_H
#define VC_MODEL_POINT_H

#include "base/base.h"

#include <gmp.h>

/* With `exact` NULL the point is `value`. Otherwise it is `exact`, and `value` is an estimate
 * that no proof reads. Zeroed memory is the absent point. */
typedef struct {
    int size;
    double *value;
    mpq_t *exact;
} vc_point;

/* The zero vector. */
vc_code vc_point_init(vc_point *point, int size, bool exact);
void vc_point_clear(vc_point *point);
vc_code vc_point_copy(const vc_point *point, vc_point *out);

/* Gives a point of doubles its `exact` entries. VC_UNPROVEN if one is not finite. */
vc_code vc_point_make_exact(vc_point *point);
/* Sets one entry of an exact point, with its estimate. */
void vc_point_set(vc_point *point, int index, mpq_srcptr value);
/* False if the entry is not finite. */
bool vc_point_get(const vc_point *point, int index, mpq_ptr out);

/* A sparse rational vector. Zeroed memory is the empty one. */
typedef struct {
    int count;
    size_t capacity;
    struct vc_term {
        int index;
        mpq_t value;
    } * terms;
} vc_combination;

vc_code vc_combination_append(vc_combination *combination, int index, mpq_srcptr value);
bool vc_combination_equal(const vc_combination *left, const vc_combination *right);
/* Whether the indices increase strictly, and lie in [0, size). */
bool vc_combination_is_ordered(const vc_combination *combination, int64_t size);
void vc_combination_clear(vc_combination *combination);
vc_code vc_combination_copy(const vc_combination *combination, vc_combination *out);

/* Sets `out` to a double, whatever the floating-point modes. False if it is not finite. */
bool vc_mpq_set_double(mpq_ptr out, double value);

#endif
