/* Linear equations over a field, and their solutions in small numbers near a given point. */
#ifndef VC_ALGEBRAIC_SYSTEM_H
#define VC_ALGEBRAIC_SYSTEM_H

#include "field/field.h"
#include "runtime/effort.h"

typedef struct {
    vc_combination terms; /* the index is column * degree + power */
    int preferred;        /* the column to solve it for, or -1 */
    int pivot;            /* the one chosen, or -1 if it follows from the others */
} vc_equation;

/* In each equation the terms sum to 0. Column `columns` is the unknown that is always 1. */
typedef struct {
    vc_field *field;
    int columns, count, rank;
    size_t capacity;
    vc_equation *equations;
    double *room; /* per column: about how far it may move. The caller fills it */
    bool *is_pivot;
    /* The equation in the making. */
    vc_point sum;
    int *touched, touched_count;
    bool *is_touched;
} vc_linear_system;

/* Clear the system even after a failure. */
vc_code vc_linear_system_init(vc_field *field, int columns, vc_linear_system *out);
void vc_linear_system_clear(vc_linear_system *system);

/* The coefficient of a column in the equation in the making, to be added to. */
vc_element vc_linear_system_at(vc_linear_system *system, int column);
vc_code vc_linear_system_end_equation(vc_linear_system *system, int preferred);

/* Chooses the columns to solve for: those with the most room. VC_UNPROVEN if there is no solution.
 */
vc_code vc_linear_system_choose(vc_linear_system *system, const vc_effort *effort);

/* Rounds the other columns of `near` to a power of ten, `digits` below their room, and solves.
 * `out` gets an element per column, and must be cleared even after a failure. */
vc_code vc_linear_system_solve(vc_linear_system *system, const vc_point *near, int digits,
                               const vc_effort *effort, vc_point *out);

#endif
