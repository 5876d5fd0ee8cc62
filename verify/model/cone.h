/* One descriptor per cone: its exact facts, which the library and the checker share.
 *
 * A cone and its dual are described in one file of model/cones/, and listed in model/cone.c. The
 * tests of membership are in fast/sets/ and check/cones/, since those two share no arithmetic. */
#ifndef VC_MODEL_CONE_H
#define VC_MODEL_CONE_H

#include "model/model.h"

/* Every table of cones has this many entries, of which the box is the first. */
enum { VC_SET_KIND_COUNT = VC_SET_DUAL_POWER + 1 };

/* No builder takes this kind, and no test accepts it. */
#define VC_SET_UNKNOWN ((vc_set_kind)VC_SET_KIND_COUNT)

struct vc_face;

/* An index k counts from the start of the block. Only `expose` may be NULL. */
typedef struct {
    const char *name; /* as in "the exponential cone" */
    /* The dual, with the same size, order and weights. A dual with no closed form is a kind too. */
    vc_set_kind dual;
    bool has_order;   /* its stated size is the order of a matrix, and is the block's `order` */
    bool has_weights; /* it has positive weights, and their number is the block's `order` */
    /* The number of coordinates for a stated size >= 0, or -1 if there is no such cone. */
    int64_t (*coordinates)(int size, int weight_count);
    /* The multiplier of coordinate k is 2^doubling times the entry of a point in the dual cone. */
    int (*doubling)(const vc_block *block, int k);
    /* Coordinate k of an integer point in the interior. */
    int (*centre)(const vc_block *block, int k);
    /* True if, throughout the cone, |z_k| is at most the largest |z_j| for which this is false. */
    bool (*is_dominated)(const vc_block *block, int k);
    /* The rule of model/face.h, which gets a face with nothing kept. NULL refuses every normal. */
    vc_code (*expose)(const vc_block *block, mpq_t *normal, struct vc_face *face);
} vc_cone_descriptor;

/* NULL for an unknown kind, and never for a block of a model. That of VC_SET_BOX allows no size,
 * has the centre 0, and is its own dual, as the multipliers of a box lie in a box. */
const vc_cone_descriptor *vc_cone_of(vc_set_kind kind);

/* VC_SET_UNKNOWN for an unknown kind. */
vc_set_kind vc_dual_kind(vc_set_kind kind);

static inline int vc_cone_centre(const vc_block *block, int k) {
    return vc_cone_of(block->kind)->centre(block, k);
}

/* The doubling of a coordinate of the space: 1 off the diagonal of a semidefinite block. */
static inline int vc_block_doubling(const vc_block *block, int coordinate) {
    return vc_cone_of(block->kind)->doubling(block, coordinate - block->start);
}

static inline bool vc_space_is_off_diagonal(const vc_space *space, int coordinate) {
    return vc_block_doubling(vc_space_block(space, coordinate), coordinate) != 0;
}

/* The size that vc_builder_cone takes for this block. */
static inline int vc_block_stated_size(const vc_block *block) {
    return vc_cone_of(block->kind)->has_order ? block->order : block->size;
}

/* For descriptors: 0, or false, at every coordinate. */
int vc_cone_zero(const vc_block *block, int k);
bool vc_cone_never(const vc_block *block, int k);

extern const vc_cone_descriptor vc_second_order_cone, vc_rotated_cone, vc_semidefinite_cone,
    vc_exponential_cone, vc_dual_exponential_cone, vc_power_cone, vc_dual_power_cone;

#endif
