/* A linear relaxation in Clp. Nothing that it returns is trusted.
 *
 * Clp sees scaled data within safe magnitudes, and no variable that was fixed at the start. All
 * arrays here have an entry for each of the program's variables, in its own units. */
#ifndef VC_INTEGER_LP_H
#define VC_INTEGER_LP_H

#include "integer/program.h"
#include "record/record.h"
#include "runtime/effort.h"

typedef enum {
    VC_LP_OPTIMAL,
    VC_LP_CUT_OFF,
    VC_LP_INFEASIBLE,
    VC_LP_UNBOUNDED,
    VC_LP_UNFINISHED,
    VC_LP_FAILED
} vc_lp_outcome;

typedef struct {
    const vc_constraint *line;
    double scale;
    int idle; /* the agings since it was last tight */
} vc_lp_row;

typedef struct {
    const vc_program *program;
    const vc_effort *effort;
    void *clp;
    int columns;
    int *variable_of, *column_of; /* -1 for a fixed variable */
    double cost_scale, constant;
    int row_count;
    vc_lp_row *rows;
    int *row_of; /* by slot, or -1 */
    size_t row_capacity, slot_count;
    double *ends[2]; /* Clp's */

    /* The latest solution. */
    double *x, objective;
    int64_t work; /* iterations so far, with the cost of starting each solve */

    /* Holds the latest multipliers. */
    int *y_index;
    double *y_value;
    const vc_constraint **y_rows;
    size_t y_capacity[3];
} vc_lp;

/* A basis that any relaxation of the same program can start from. */
typedef struct {
    int tight_count, basic_count;
    const vc_constraint **tight;
    int *basic;
} vc_basis;

/* It has no rows yet. The effort is polled in long solves. */
vc_code vc_lp_new(const vc_program *program, const vc_effort *effort, const double *cost,
                  const double *lower, const double *upper, vc_lp **out);
void vc_lp_free(vc_lp *lp);

/* Replaces the objective, whose value is then meaningless. */
void vc_lp_maximise(vc_lp *lp, const double *direction);

/* Skips the lines that it has. They must outlive it. */
vc_code vc_lp_add(vc_lp *lp, const vc_constraint *const *lines, int count);
/* Drops the cuts that have been slack in more than `patience` calls in a row. */
void vc_lp_age(vc_lp *lp, int patience);

static inline bool vc_lp_has(const vc_lp *lp, const vc_constraint *line) {
    return (size_t)line->slot < lp->slot_count && lp->row_of[line->slot] >= 0;
}

/* By the dual simplex method, from the present basis. It may end once the objective passes
 * `limit`. No ends may cross. */
vc_lp_outcome vc_lp_solve(vc_lp *lp, const double *lower, const double *upper, double limit,
                          int iterations);
/* The same without the present basis, for when that has led to nonsense. */
vc_lp_outcome vc_lp_solve_afresh(vc_lp *lp, const double *lower, const double *upper);

/* Each is valid until the next. The ray is empty if there is none. */
vc_entries vc_lp_multipliers(vc_lp *lp);
vc_entries vc_lp_ray(vc_lp *lp);
/* From one number for each row, as Clp has scaled them. */
vc_entries vc_lp_unscale(vc_lp *lp, const double *y, double factor);
double vc_lp_reduced_cost(const vc_lp *lp, int variable);

/* Clp's statuses, of the columns and then the rows. They suit only the same rows. */
unsigned char *vc_lp_statuses(const vc_lp *lp);
bool vc_lp_is_basic(const vc_lp *lp, int position);

/* One allocation, for free(). NULL when memory is short. */
vc_basis *vc_lp_basis(const vc_lp *lp);
vc_code vc_lp_start_from(vc_lp *lp, const vc_basis *basis);

#endif
