/* The order and the scaling in which the IPM sees a program, at any precision.
 *
 * Rows come as equations, then inequalities, then vector cones, then semidefinite blocks. A
 * block keeps only its diagonal and the rows that have data, since the slack is zero elsewhere. Its
 * whole dual matrix follows the rows, in the tail of z. */
#ifndef VC_IPM_FORM_H
#define VC_IPM_FORM_H

#include "model/model.h"

typedef struct {
    vc_set_kind kind;      /* VC_SET_BOX for the first two cones */
    const vc_block *block; /* NULL for those */
    int block_index;       /* in the program */
    int start, size;       /* its rows */
    /* Semidefinite blocks only. Row start + k is the entry (first[k], second[k]), first >= second;
     * they are sorted by `first`, and then by `second`. */
    int order;
    int *first, *second;
    int *members;  /* the index in the program's block of each index here */
    int *exponent; /* row (i, j) is scaled by 2^(exponent[i] + exponent[j]) */
    int64_t tail;  /* where in z the order by order dual matrix lies */
} vc_shape;

enum { VC_SHAPE_ZERO, VC_SHAPE_NONNEGATIVE };

typedef struct {
    const vc_model *program;
    int rows, columns;
    int vector_rows; /* those before the first semidefinite block */
    int64_t dual_size;
    int shape_count, vector_shapes;
    vc_shape *shapes;
    int *row_place, *column_place; /* by the program's indices; -1 for a row that is left out */
    int *start, *index;            /* A by columns; with blocks, the rows are ascending */
    int *source;                   /* where the program stores each entry */
    /* Row i is multiplied by 2^row_exponent[i], and column j by 2^column_exponent[j]. Then b, and
     * with it x and s, is multiplied by 2^primal_exponent, and c and z by 2^dual_exponent. */
    int *row_exponent, *column_exponent;
    int primal_exponent, dual_exponent;
} vc_form;

/* Whether it has a cone other than the first two. */
static inline bool vc_form_is_curved(const vc_form *form) {
    return form->shape_count > VC_SHAPE_NONNEGATIVE + 1;
}

vc_code vc_form_new(const vc_model *program, vc_form **out);
void vc_form_free(vc_form *form);

/* Moves to a program that differs in b and c only. False, with no change, if b needs a new row. */
bool vc_form_rebind(vc_form *form, const vc_model *program);

/* Chooses all exponents. */
vc_code vc_form_equilibrate(vc_form *form);
/* Chooses the primal and the dual exponent only. */
void vc_form_normalise(vc_form *form);

/* The lower triangle of P in the program's indices, which may be empty. */
const vc_quadratic *vc_form_quadratic(const vc_form *form);

#endif
