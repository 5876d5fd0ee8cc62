/* The unknowns and images of a witness (see claim/witness.h), and exact enclosures
 * of them. */
#ifndef VC_CHECK_EVALUATION_H
#define VC_CHECK_EVALUATION_H

#include "base/stop.h"
#include "check/table.h"
#include "claim/witness.h"
#include "model/coordinates.h"

/* The numbers within `radius` of `middle`. */
typedef struct {
    mpq_t middle, radius;
} vc_range;

void vc_range_init(vc_range *range);
void vc_range_clear(vc_range *range);
/* The lower end for a negative `side`, otherwise the upper one. */
void vc_range_end(mpq_ptr out, const vc_range *range, int side);

/* False unless the coordinate is in a box, and this end of it is finite. */
bool vc_box_end(const vc_space *space, int coordinate, bool upper, mpq_ptr out);

/* The column of the images' constant terms: an unknown that is always 1. */
enum { VC_UNIT = -1 };

typedef struct {
    const vc_model *model;
    vc_goal goal;
    const vc_witness *witness;
    vc_error *error;
    const vc_stop *stop; /* may be NULL */
    int image_count;
    vc_table images;  /* a row per image, then one for the objective of a primal goal */
    vc_table *forms;  /* UPPER: the matrix of each quadratic */
    vc_table hessian; /* a dual goal: H, indexed by the unknowns w */
    bool *loose;      /* per unknown: it moves, and occurs in a held image */
    bool corrected;   /* enclosures are of the exact point, and no longer of the witness's point */
    int *link;        /* per image: 0, or 1 + its place in `known` */
    vc_point known;   /* the exact values of the held images, then of the implied ones */
    vc_range unknown; /* work space */
    mpq_t term;
} vc_evaluation;

/* Refuses a witness whose point does not fit the goal. Clear the system even after a failure. */
vc_code vc_evaluation_init(vc_evaluation *system, const vc_model *model, vc_goal goal,
                           const vc_witness *witness, vc_error *error);
void vc_evaluation_clear(vc_evaluation *system);

/* The factor of a quadratic in H. */
void vc_evaluation_factor(const vc_evaluation *system, const vc_quadratic *quadratic, mpq_ptr out);
int vc_evaluation_scale(const vc_evaluation *system, int unknown);

/* Each range holds the value at the point, for every member of a family. */
void vc_evaluation_image(vc_evaluation *system, int image, vc_range *out);
/* A variable or row: its value for a primal goal, and its multiplier for a dual one. */
void vc_evaluation_coordinate(vc_evaluation *system, bool is_row, int coordinate, vc_range *out);
/* Adds v'Qv/2 to the range, for a merged table with both triangles of Q. */
void vc_evaluation_add_form(vc_evaluation *system, const vc_table *form, vc_range *sum);

/* VC_OK proves that an exact point exists within the radius, and makes the enclosures hold it. */
vc_code vc_check_equations(vc_evaluation *system);

/* VC_OK proves that each term of H is convex. */
vc_code vc_check_convexity(const vc_evaluation *system);

/* VC_OK proves that the coordinates of a block lie in its cone, or in the interior if `strict`. For
 * a dual goal, it is the dual cone. */
vc_code vc_check_cone(vc_evaluation *system, bool is_row, const vc_block *block, bool strict);

#endif
