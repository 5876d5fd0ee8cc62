/* A witness: an approximate point, and the recipe that makes an exact one near it.
 *
 * Every goal has *unknowns* v, and *images* that are affine in v:
 *
 *   goal        unknowns   images                        what must hold of the exact point
 *   UPPER       x          Ax + b + q(x)                 x in D, images in E
 *   RAY         x          Ax, then Qx per quadratic     x and Ax in the recession cones,
 *                                                        every Qx = 0, c.x < 0
 *   LOWER       y, then w  d = c + Hw - A'y              L is finite
 *   INFEASIBLE  y, then w  the same, with no objective   L > 0
 *
 *   L = constant - w'Hw/2 - y.b + inf {d.x : x in D} + inf {y.s : s in E},  H = P - sum y_i Q_i.
 *
 * The point w of linearisation, one entry per variable, is present only when the model has a
 * quadratic. The multiplier y_i of a quadratic row does not move, and each term of H with a nonzero
 * factor must be proven convex. A ray has one block of images Qx, one per variable, for each
 * quadratic in order. With an empty box in the model, INFEASIBLE needs nothing of its witness.
 *
 * The exact point is v + W delta. W is diagonal, with 2^scale for an unknown that moves and 0 for
 * the others, and delta is the least-norm vector that puts each *held* image on its target. With
 * M the held images' coefficients, r their residuals and R = diag(2^held.scale),
 *
 *     |delta|_2 <= |R r|_2 / sigma_min(R M W) <= radius.
 *
 * In a family, r includes the data's radii, and sigma_min is reduced by sqrt(|Z|_1 |Z|_inf) for
 * Z = R radius(M) W. An image with no moving unknown is evaluated exactly. So is an *implied* one:
 * on the moving unknowns it equals a combination of held images. A family has no implied images,
 * and a quadratic row is neither held nor implied. Every other coordinate is enclosed from the box
 * v +- W radius. */
#ifndef VC_CLAIM_WITNESS_H
#define VC_CLAIM_WITNESS_H

#include "model/model.h"
#include "model/point.h"

typedef enum { VC_GOAL_UPPER, VC_GOAL_LOWER, VC_GOAL_INFEASIBLE, VC_GOAL_RAY } vc_goal;

/* For UPPER, an unknown AT_LOWER or AT_UPPER is that end of its box, whatever the point says. */
typedef enum { VC_STAYS, VC_MOVES, VC_AT_LOWER, VC_AT_UPPER } vc_role;

typedef struct {
    int image;
    bool at_upper; /* UPPER: the target is the lower or upper end of the row's box; otherwise 0 */
    int scale;     /* set by the verifier */
} vc_held;

/* Item `index` equals the combination of other items. */
typedef struct {
    int index;
    vc_combination combination;
} vc_dependency;

/* Why a quadratic's matrix, times the sign that the proof needs, is semidefinite: each nonzero
 * column is kept or is a combination of kept columns, and the kept principal submatrix is definite.
 * `kept` is in elimination order. With `kept` NULL, the matrix is diagonally dominant. */
typedef struct {
    int kept_count;
    int *kept;
    int dependent_count;
    vc_dependency *dependents;
} vc_convexity;

typedef struct {
    vc_point point;
    unsigned char *role; /* a vc_role per unknown; NULL: all stay */
    int16_t *scale;      /* per unknown; NULL: all 0 */
    int held_count;
    vc_held *held; /* in the order in which a checker should eliminate them */
    int implied_count;
    vc_dependency *implied; /* indices are images; combinations are of held images */
    int convexity_count;    /* 0, or one per quadratic of the model */
    vc_convexity *convexity;
    mpq_t radius; /* set by the verifier */
} vc_witness;

void vc_witness_init(vc_witness *witness);
void vc_witness_clear(vc_witness *witness);
/* `out` is not yet initialised. It must be cleared even after a failure. */
vc_code vc_witness_copy(const vc_witness *witness, vc_witness *out);

void vc_dependencies_free(vc_dependency *dependencies, int count);
void vc_convexities_free(vc_convexity *convexity, int count);
vc_code vc_convexities_copy(const vc_convexity *convexity, int count, vc_convexity **out);

int vc_unknown_count(const vc_model *model, vc_goal goal);
int vc_image_count(const vc_model *model, vc_goal goal);

static inline bool vc_goal_is_bound(vc_goal goal) {
    return goal == VC_GOAL_UPPER || goal == VC_GOAL_LOWER;
}

static inline bool vc_goal_is_primal(vc_goal goal) {
    return goal == VC_GOAL_UPPER || goal == VC_GOAL_RAY;
}

#endif
