/* A branch-and-bound node: a model with changed ends and constants, cuts, and the latest proof
 * about it. Everything is about the minimisation, and is right in any floating-point mode. The
 * proofs are in docs/guide/branch-and-bound.md. */
#ifndef VC_FAST_NODE_WORKSPACE_H
#define VC_FAST_NODE_WORKSPACE_H

#include "fast/proof/ledger.h"
#include "fast/sets/box.h"
#include "model/builder.h"

typedef struct {
    double lower, upper;
} vc_span;

/* The exact data of one variable or row. A cone's coordinate has infinite ends. */
typedef struct {
    vc_box box;
    vc_number constant; /* b; 0 for a variable or a cut */
    double radius;      /* of the constant, in a family */
    bool is_empty;
} vc_node_line;

typedef struct {
    int size;
    vc_node_line *lines;
    vc_span *spans; /* each holds its box less its constant: the values of x_j, or of (Ax)_i */
    vc_span *basis; /* the spans from which `implied` was derived; none for cuts */
} vc_node_space;

typedef struct {
    size_t first, count; /* its terms */
    vc_pool pool;
    int label; /* for the caller; it starts as 0 */
} vc_node_cut;

typedef struct {
    int column;
    vc_number value;
} vc_cut_term;

/* A bound for the finite terms of a row's activity, and the number of the others. */
typedef struct {
    double sum;
    int infinite;
} vc_activity;

typedef struct {
    const vc_model *model;
    bool is_linear;
    vc_node_space spaces[2]; /* by vc_space_id; the cuts follow the model's rows */
    int empty_count;
    vc_pool pool; /* for ends and constants */

    int cut_count;
    vc_node_cut *cuts;
    vc_cut_term *terms;
    size_t term_count, term_capacity, row_capacity;

    double *value, *error; /* |entry k of A - value[k]| <= error[k]; NULL errors are all 0 */
    vc_span *cost;         /* holds c */

    vc_span *implied; /* holds x at every feasible point, unless stale */
    vc_activity *activity;
    bool implied_is_stale, implied_may_improve;

    double bound;        /* no feasible point has a lower objective; INFINITY if there is none */
    double *multipliers; /* behind the bound */
    vc_span *reduced;    /* holds their reduced costs, if `has_reduced` */
    bool has_reduced;
    const vc_model *snapshot; /* the latest one, while it is the node */
} vc_workspace;

/* The model must outlive the workspace, which must be cleared even after a failure. */
vc_code vc_workspace_init(vc_workspace *work, const vc_model *model);
void vc_workspace_clear(vc_workspace *work);

/* The model's own data for a coordinate. */
vc_node_line vc_model_line(const vc_model *model, vc_space_id space, int index);

/* Changes discard the proof. A line's numbers must live as long as the workspace. */
void vc_workspace_set(vc_workspace *work, vc_space_id space, int index, vc_node_line line);
/* Room for one more cut's terms, to be filled before vc_workspace_add_cut. NULL if there
 * is none. */
vc_cut_term *vc_workspace_reserve_cut(vc_workspace *work, size_t count);
/* Takes the pool that holds the terms' numbers. */
void vc_workspace_add_cut(vc_workspace *work, size_t count, vc_pool pool, vc_box box);
/* The rows are cuts, in increasing order. */
void vc_workspace_drop_cuts(vc_workspace *work, int count, const int64_t *rows);

/* Holds the box of a coordinate. */
vc_span vc_workspace_ends(const vc_workspace *work, vc_space_id space, int index);

/* The node as a model, which uses no numbers but its own and those of the workspace's model. */
vc_code vc_workspace_model(const vc_workspace *work, vc_model **out, vc_error *error);
/* The same, to begin a new proof: the model is the `snapshot` until the node changes. */
vc_code vc_workspace_snapshot(vc_workspace *work, vc_model **out, vc_error *error);

/* Proofs replace `bound`, and return whether it is above -INFINITY. */

/* For an LP, from any y. Where that gives nothing, y is moved slightly towards the anchor, which
 * has one entry for each of the model's rows, or is NULL for 0. Allocates nothing. */
bool vc_workspace_bound(vc_workspace *work, const double *y, const double *anchor);
/* For an LP: true only if y or -y proves the node infeasible. Allocates nothing. */
bool vc_workspace_refute(vc_workspace *work, const double *y);
/* From a ledger about the snapshot. */
bool vc_workspace_adopt(vc_workspace *work, const vc_ledger *ledger);

/* True only if no feasible point has an objective both < incumbent and <= incumbent - step. */
bool vc_workspace_can_prune(const vc_workspace *work, double incumbent, double step);
/* Tightens variables' ends, and loses no such point whose integer variables are integers. Keeps the
 * proof. Returns how many changed, and lists them unless `changed` is NULL. */
int vc_workspace_tighten(vc_workspace *work, double incumbent, double step, int64_t *changed);

#endif
