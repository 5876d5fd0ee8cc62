/* Random models around planted points with small integer entries, and exact tests of points. */
#ifndef VC_TESTS_STEPS_PLANTED_H
#define VC_TESTS_STEPS_PLANTED_H

#include "derive/steps/change.h"
#include "support/testing.h"

enum { PLANTED_SIZE = 64, PLANTED_KINDS = VC_SET_DUAL_POWER + 1 };

/* A point of some sets, and multipliers that are least there. */
typedef struct {
    int size;
    double point[PLANTED_SIZE], normal[PLANTED_SIZE];
} planted_space;

/* Appends a block of this kind to the builder and to `space`. */
void plant_block(test_random *random, vc_builder *builder, vc_space_id id, vc_set_kind kind,
                 planted_space *space);

/* A model of random blocks in which variables->point is optimal, with the multipliers
 * rows->normal. If `degenerate`, these give L = 0 for the zero objective, and c is random. Then
 * `shift` is added to L by a change of b. */
vc_model *plant_model(test_random *random, bool degenerate, double shift, planted_space *variables,
                      planted_space *rows);

vc_point planted_point(const double *entries, int size);
void planted_argument(const double *entries, int size, vc_combination *out);

/* The exact test of a matrix given by all its packed entries. `rank` may be NULL. */
vc_code test_packed_matrix(int order, mpq_t *packed, int64_t work_limit, int *rank);

/* Exact, but that an exponential is taken to 1024 bits. */
bool planted_is_feasible(const vc_model *model, const vc_point *x);
double planted_objective(const vc_model *model, const vc_point *x);

/* The old variables, from the new ones. */
vc_point planted_lift(const vc_change *change, const vc_point *z);

#endif
