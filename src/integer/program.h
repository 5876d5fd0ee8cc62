/* A model in doubles, as the integer search sees it. */
#ifndef VC_INTEGER_PROGRAM_H
#define VC_INTEGER_PROGRAM_H

#include "model/model.h"

/* lower <= sum of value[k] x[index[k]] <= upper. */
typedef struct {
    int number; /* in the tree */
    int slot;   /* the model's rows, then the cuts, without gaps */
    int count;
    const int *index;
    const double *value;
    double lower, upper;
} vc_constraint;

typedef struct {
    const vc_model *model;
    int columns, row_count;
    vc_constraint *rows; /* a row in a cone, or with a quadratic, has infinite ends */
    double *offset;      /* b */
    double *cost, constant;
    double *scale; /* a power of two: the natural unit of each variable */
    const bool *integer;
    int *locks[2]; /* the rows that a fall, and a rise, of each variable can break */
    bool has_cones;
    vc_matrix by_rows; /* holds the rows' indices */
    double *entries;   /* and their values */
} vc_program;

/* The model has integer marks, and must outlive the program. Clear that even after a failure. */
vc_code vc_program_init(vc_program *program, const vc_model *model);
void vc_program_clear(vc_program *program);

double vc_program_objective(const vc_program *program, const double *x);

static inline double vc_constraint_value(const vc_constraint *line, const double *x) {
    double sum = 0;
    for (int k = 0; k < line->count; k++) {
        sum += line->value[k] * x[line->index[k]];
    }
    return sum;
}

/* The least and the largest value of a line over a box. */
void vc_constraint_range(const vc_constraint *line, const double *lower, const double *upper,
                         double range[2]);
double vc_constraint_norm(const vc_constraint *line);

#endif
