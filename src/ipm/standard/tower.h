/* Writes each large power cone of a program as a tree of small ones, with a second-order cone for a
 * long tail. Only small cones have a scaling that treats both sides alike; with any other, steps
 * become short. */
#ifndef VC_IPM_STANDARD_TOWER_H
#define VC_IPM_STANDARD_TOWER_H

#include "model/builder.h"

/* Zeroed memory stands for a program with no such cone. */
typedef struct {
    vc_model *program; /* its first columns are those of the original, whose numbers it uses */
    int column_count, row_count; /* of the original */
    int *place;                  /* of each original row */
} vc_towers;

/* Clear them after a failure too. */
vc_code vc_towers_build(const vc_model *program, vc_towers *out, vc_error *error);
void vc_towers_clear(vc_towers *towers);

#endif
