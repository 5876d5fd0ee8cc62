/* The face that the iterates of the interior-point method tend to. Two iterates tell it at any
 * scale: the parts of a point that vanish in the limit are those that shrink between them. */
#ifndef VC_ALGEBRAIC_SHAPE_H
#define VC_ALGEBRAIC_SHAPE_H

#include "field/point.h"
#include "ipm/standard/solver.h"

typedef struct {
    vc_pair earlier, later;
    double earlier_error, later_error; /* powers of ten */
    int bits;
} vc_iterates;

/* coordinate = constant + the sum of its terms */
typedef struct {
    bool is_row;
    int coordinate;
    vc_number constant;
    int first_term, term_count;
} vc_tie;

/* 2^exponent * a guess * a coordinate of the same space */
typedef struct {
    int coordinate, guess, exponent;
} vc_tie_term;

/* The face of a matrix, as the operation `range` of field/witness.h needs it. */
typedef struct {
    vc_combination kept;
    int first_guess, guess_count;
} vc_matrix_face;

typedef struct {
    bool is_present;
    vc_goal goal;
    vc_point point;  /* the later iterate's unknowns */
    double *room[2]; /* by vc_space_id: about how far each coordinate may move */
    vc_tie *ties;
    vc_tie_term *terms;
    vc_matrix_face *matrices;
    int tie_count, term_count, matrix_count;
    size_t capacity[3];
} vc_side_shape;

/* Zeroed memory is the shape with no side. */
typedef struct {
    vc_side_shape primal, dual;
    /* The numbers that define the faces, and the bits in which the two iterates agree on them. */
    mpf_t *guesses;
    int guess_count;
    size_t guess_capacity;
    double agreement;
    mpf_t *objective; /* one number: the value of the later iterate */
    /* NULL, or per quadratic -1 or the first of the guesses of Qx, one for each variable of
     * vc_quadratic_support. Qx is constant on a face that holds a convex row on its end. */
    int *gradient;
} vc_shape;

/* Adds the side of UPPER or LOWER. VC_UNSUPPORTED for a cone whose faces are not algebraic. */
vc_code vc_shape_add(vc_shape *shape, const vc_model *model, vc_goal goal,
                     const vc_iterates *iterates, const vc_effort *effort);
void vc_shape_clear(vc_shape *shape);

/* Lists the variables of a quadratic, and sets place[j] to 1 + the position of each. `place` must
 * be 0 at those before. Returns their number. */
int vc_quadratic_support(const vc_quadratic *quadratic, int *variables, int *place);

#endif
