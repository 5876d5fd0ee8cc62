/* The checker's tests of cones. A cone and its dual have one file in check/cones/, and are listed
 * in check/cone.c. */
#ifndef VC_CHECK_CONE_H
#define VC_CHECK_CONE_H

#include "check/evaluation.h"

/* The box of points that encloses the coordinates of a block. */
typedef struct {
    vc_evaluation *system;
    const vc_block *block;
    bool is_row;
    bool strict;      /* ask about the interior */
    vc_set_kind kind; /* to ask about: the block's, or its dual if the points are multipliers */
    vc_range range;
    mpq_t a, b, c; /* work space */
} vc_cone_box;

/* VC_OK proves that the whole box lies in the cone. */
typedef vc_code vc_cone_check(vc_cone_box *z);
vc_cone_check vc_check_second_order, vc_check_semidefinite, vc_check_exponential, vc_check_power;

/* Sets `range` to coordinate k of the block. */
static inline void vc_cone_enclose(vc_cone_box *z, int k) {
    vc_evaluation_coordinate(z->system, z->is_row, z->block->start + k, &z->range);
}

/* Its lower end for a negative `side`, otherwise its upper one. */
static inline void vc_cone_end(vc_cone_box *z, int k, int side, mpq_ptr out) {
    vc_cone_enclose(z, k);
    vc_range_end(out, &z->range, side);
}

/* Whether a difference with this sign is acceptable. */
static inline bool vc_cone_passes(const vc_cone_box *z, int sign) {
    return z->strict ? sign > 0 : sign >= 0;
}

/* The largest squared norm of the coordinates from `first` on. */
void vc_cone_largest_square(vc_cone_box *z, int first, mpq_ptr out);

enum { VC_FIRST_LOGARITHM_BITS = 128, VC_MOST_LOGARITHM_BITS = 1 << 17 };

/* The sign of sum_k weights[k] log(ratios[k]) - constant, or 0 if `most_bits` do not show it. */
int vc_logarithm_sign(int count, mpq_t *weights, mpq_t *ratios, mpq_srcptr constant,
                      long most_bits);

#endif
