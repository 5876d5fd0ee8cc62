/* Random programs in the IPM's form, with small integer data and a known optimum. */
#ifndef VC_TESTS_IPM_PLANTED_PROGRAM_H
#define VC_TESTS_IPM_PLANTED_PROGRAM_H

#include "model/model.h"
#include "model/point.h"
#include "support/testing.h"

typedef struct {
    int columns, equations, inequalities;
    int cone_count, cone_size;    /* plain and rotated by turns */
    int block_count, block_order; /* semidefinite */
    double density;
    bool quadratic;
    bool dependent; /* repeat the first equation and the last column */
    int exponent;   /* all of A and b is multiplied by this power of two */
} program_recipe;

/* Column 0 points into the cones, so the primal has an interior. */
vc_model *planted_program(test_random *random, const program_recipe *recipe, double *optimum);

/* The objective at x, and the dual one at z for a program without P. */
void program_primal_value(const vc_model *program, const vc_point *x, mpq_ptr out);
void program_dual_value(const vc_model *program, const vc_point *z, mpq_ptr out);

/* Whether Ax + b, or z, is strictly inside the cones; equations are ignored. */
bool program_slack_is_interior(const vc_model *program, const vc_point *x, double b_weight);
bool program_multiplier_is_interior(const vc_model *program, const vc_point *z);

/* The maximum norm of A'z - c_weight c. */
double program_dual_residual(const vc_model *program, const vc_point *z, double c_weight);

#endif
