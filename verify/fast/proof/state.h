/* One run of vc_prove, shared by its stages. They need the environment of fast/interval/rounding.h.
 */
#ifndef VC_FAST_PROOF_STATE_H
#define VC_FAST_PROOF_STATE_H

#include "fast/interval/precise.h"
#include "fast/proof/prove.h"
#include "fast/sets/box.h"
#include "fast/sets/set.h"
#include "model/coordinates.h"

/* constant + sum +-value[k] v[index[k]] + v'Qv/2, with the radii of a family. */
typedef struct {
    int count;
    const int *index;
    const vc_number *value;
    const double *radius; /* may be NULL */
    vc_number constant;
    double constant_radius;
    const vc_quadratic *quadratic; /* may be NULL */
} vc_form;

typedef struct {
    const vc_model *model;
    vc_goal goal;
    bool strict;
    vc_witness *witness;
    vc_proof_effort effort;
    vc_obstacle *obstacle;

    int unknown_count, image_count;
    int multiplier_count; /* the unknowns y, which enter every form with a minus sign */
    vc_matrix map;        /* column i holds the coefficients of image i */
    bool owns_map;
    vc_pool pool;
    const vc_sparse *offset; /* the images' constants, or NULL */

    int *link;            /* per image: 1 + h for held[h], -1 - k for implied[k], otherwise 0 */
    bool *moves;          /* per unknown: it moves, and occurs in a held image */
    int *held_position;   /* in a good elimination order */
    mpq_t *implied_value; /* per implied image */
    mpfr_t radius;        /* a little above the witness's; 0 until that is found */

    const double *mid; /* with `spread`, encloses the unknowns */
    double *own_mid, *spread;
    double *image_mid, *image_spread;

    vc_exact_sum sum; /* scratch of vc_form_ball */
    mpq_t scratch[3];
} vc_proof;

/* Records the obstacle and yields VC_UNPROVEN. */
#define vc_proof_fail(proof, obstacle_kind, ...)                                                   \
    ((proof)->obstacle->kind = (obstacle_kind),                                                    \
     vc_fail(&(proof)->obstacle->reason, VC_UNPROVEN, __VA_ARGS__))

static inline vc_role vc_proof_role(const vc_proof *proof, int unknown) {
    return proof->witness->role ? (vc_role)proof->witness->role[unknown] : VC_STAYS;
}

static inline int vc_proof_scale(const vc_proof *proof, int unknown) {
    return proof->witness->scale ? proof->witness->scale[unknown] : 0;
}

static inline vc_box vc_block_box(const vc_block *block, int coordinate) {
    return (vc_box){block->lower[coordinate - block->start],
                    block->upper[coordinate - block->start]};
}

/* prove.c: frees what the stages made. */
void vc_proof_clear(vc_proof *proof);

/* witness_check.c: refuses a malformed witness, and fills `link`. */
vc_code vc_proof_check_witness(vc_proof *proof);
/* The box end at which an unknown AT_LOWER or AT_UPPER sits, and the target of a held image. */
vc_number vc_proof_end(const vc_proof *proof, int unknown);
vc_number vc_proof_target(const vc_proof *proof, int held);

/* images.c: sets `map` and `offset`. */
vc_code vc_proof_build_map(vc_proof *proof);
vc_form vc_proof_image(const vc_proof *proof, int image);

/* forms.c: enclosures of a form, or of an unknown, over the box v +- W radius. */
vc_sum vc_form_sum(const vc_proof *proof, const vc_form *form);
void vc_form_ball(vc_proof *proof, const vc_form *form, vc_ball *out);
void vc_proof_unknown_ball(vc_proof *proof, int unknown, vc_ball *out);

/* enclose.c: the unknowns at v; then, once the radius is known, they and the images. */
vc_code vc_proof_enclose_point(vc_proof *proof);
vc_code vc_proof_enclose_all(vc_proof *proof);
vc_enclosure vc_proof_unknowns(vc_proof *proof);
vc_enclosure vc_proof_images(vc_proof *proof);

/* equations.c: the values of the implied images, and the radius. */
vc_code vc_proof_solve_equations(vc_proof *proof);

/* dependency.c: proves that on the rows where `role` is VC_MOVES, or on all if it is NULL, each
 * dependent column is its combination of columns. On VC_UNPROVEN `*failed` is the one that is not.
 * Every index must be a column. */
vc_code vc_dependencies_hold(const vc_matrix *matrix, const unsigned char *role,
                             const vc_dependency *dependencies, int count, int *failed);

/* convexity.c: proves that every term of H is convex. */
vc_code vc_proof_check_convexity(vc_proof *proof);

/* goals.c: the tests of the sets, and the bound. */
vc_code vc_proof_conclude(vc_proof *proof, mpq_ptr bound);

#endif
