/* What the threads of an integer search share, and what each has for itself. All objective values
 * are those of the minimisation. */
#ifndef VC_INTEGER_STATE_H
#define VC_INTEGER_STATE_H

#include "integer/integer.h"
#include "integer/lp.h"

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>

/* A branch that waits for its relaxation to be solved. */
typedef struct {
    vc_branch *branch;
    double bound; /* an estimate, from its parent */
    int depth, blind_depth;
    int variable; /* of the split that made it, or -1 */
    bool is_up;
    double distance, parent_value; /* for the pseudo-costs */
    vc_basis *basis;               /* owned; may be NULL */
} vc_open_node;

typedef struct {
    vc_open_node *nodes;
    size_t count, capacity;
} vc_heap;

/* The gains for a unit's fall and rise of a variable. Threads may lose each other's updates. */
typedef struct {
    _Atomic double sum[2];
    atomic_int count[2];
} vc_pseudo_cost;

typedef struct {
    const vc_constraint **lines;
    size_t count, capacity;
} vc_constraint_list;

typedef struct {
    vc_findings *findings;
    const vc_effort *effort;
    const vc_integer_request *request;
    vc_program program;
    vc_tree *tree;
    vc_branch *top; /* the search stays under it */

    bool uses_lp;                     /* else the interior-point method solves each node */
    bool seeks_any_point;             /* a ray is proven, so the objective is ignored */
    double *zero_cost;                /* for that */
    vc_pseudo_cost *history;          /* by variable, and then for all together */
    double *saved_point, saved_value; /* the best incumbent of the files read; not proven */
    atomic_bool is_over;
    _Atomic double limit; /* a relaxation above it can be closed */
    _Atomic double recording_seconds;
    atomic_llong node_count, given_up;
    atomic_int blind_splits;
    atomic_int top_version; /* counts the changes of the ends at the top */

    pthread_mutex_t lock; /* for the fields below */
    pthread_cond_t changed;
    vc_heap open;
    int busy;
    vc_constraint_list cuts; /* owned */

    pthread_mutex_t proving; /* for the findings, and the fields below */
    double *incumbent, incumbent_value;
    uint64_t *tried; /* hashes of integer points */
    size_t tried_count, tried_capacity;
} vc_mip;

/* The top's last relaxation, for fixing by reduced costs when the incumbent improves. */
typedef struct {
    vc_entries y; /* owned */
    double *reduced, *x, value;
    double limit; /* at the latest use */
} vc_top_duals;

typedef struct {
    vc_mip *mip;
    const vc_program *program;
    bool is_main; /* on the caller's thread */
    vc_effort effort;
    vc_clock clock;
    vc_code failure;
    vc_cursor *cursor, *top_cursor;
    vc_branch *branch;
    double limit; /* the search's, when the cursor last moved */
    double *lower, *upper;
    vc_lp *lp;
    int lp_version;
    vc_constraint_list cuts; /* a copy of the search's list */
    vc_top_duals duals;
    bool has_enclosed; /* with a cutoff */

    double *x, value; /* the node's solution */
    int *fractional, fractional_count;
    double *trial; /* any point */

    /* Propagation. */
    int *queue, queue_start, queue_count;
    bool *is_queued;
    vc_new_end *wanted;

    int64_t probing_work, diving_work;
    int dive_count;
    double next_progress;
} vc_worker;

/* What became of a node. */
typedef enum { VC_NODE_CLOSED, VC_NODE_SOLVED, VC_NODE_UNSOLVED } vc_node_outcome;

/* Whether a call succeeded. Lack of memory ends the search. */
static inline bool vc_worked(vc_worker *worker, vc_code code) {
    if (code == VC_NO_MEMORY) {
        worker->failure = code;
        worker->mip->is_over = true;
    }
    return code == VC_OK;
}

static inline bool vc_has_room(vc_worker *worker, bool allocated) {
    vc_worked(worker, allocated ? VC_OK : VC_NO_MEMORY);
    return allocated;
}

static inline double vc_fraction(double value) {
    return value - floor(value);
}

static inline double vc_integer_distance(double value) {
    return fabs(value - rint(value));
}

static inline const double *vc_mip_cost(const vc_mip *mip) {
    return mip->seeks_any_point ? mip->zero_cost : mip->program.cost;
}

/* Clear it even after a failure. */
vc_code vc_mip_init(vc_mip *mip, vc_findings *findings, const vc_effort *effort,
                    const vc_integer_request *request, vc_error *error);
void vc_mip_clear(vc_mip *mip);

/* saved.c: a file holds the subtree of one branch, the way to it, and an incumbent. */
vc_code vc_load_search(vc_mip *mip, const char *path, vc_branch **top, vc_error *error);
vc_code vc_save_search(vc_mip *mip, const char *path, const vc_branch *top, vc_error *error);

/* queue.c: the open node with the least bound comes first, and of equals the deepest. */
vc_code vc_heap_push(vc_heap *heap, vc_open_node node);
vc_open_node vc_heap_pop(vc_heap *heap);
void vc_heap_clear(vc_heap *heap);

/* worker.c */
vc_code vc_worker_init(vc_worker *worker, vc_mip *mip, bool is_main);
void vc_worker_clear(vc_worker *worker);
/* Takes up the branch's ends and the latest limit. */
bool vc_worker_move(vc_worker *worker, vc_branch *branch);
void vc_worker_read_ends(vc_worker *worker);
/* The model's rows that can be tight within the worker's ends, which are the top's. */
bool vc_worker_new_lp(vc_worker *worker, const double *cost, vc_lp **out);
/* Makes the relaxation anew, without what the top has fixed. The worker is left at the top. */
bool vc_worker_rebuild(vc_worker *worker);
/* Lists the integer variables that are further than `tolerance` from an integer at x. */
int vc_list_fractional(vc_worker *worker, const double *x, double tolerance);
int64_t vc_node_work(const vc_worker *worker);

/* propagate.c: tightens the worker's ends by the rows of the variables that were touched. */
typedef enum { VC_TRIAL, VC_RECORD_INTEGERS, VC_RECORD_ALL } vc_propagation;
void vc_touch(vc_worker *worker, int variable);
void vc_touch_all(vc_worker *worker);
/* False if no point is left. Unless it is a trial, the branch is then closed. */
bool vc_propagate(vc_worker *worker, vc_propagation mode);
/* Records the worker's `wanted` ends, and touches those that are proven. Returns their number. */
int vc_prove_wanted_ends(vc_worker *worker, vc_entries y, bool objective, int count);

/* ends.c */
int vc_fix_by_reduced_costs(vc_worker *worker);
void vc_keep_top_duals(vc_worker *worker);
/* Gives variables the finite ends that make proofs cheap. The worker must be at the top. */
void vc_enclose_variables(vc_worker *worker);
/* Uses a better incumbent at the top, and may leave the worker there. */
void vc_revisit_top(vc_worker *worker);

/* linear_node.c */
/* Solves the relaxation, and closes the branch if that allows it. */
vc_node_outcome vc_relax(vc_worker *worker);
/* Records the bound of the latest relaxation, and returns whether it closes the branch. */
bool vc_closes_by_multipliers(vc_worker *worker);
/* After VC_NODE_SOLVED, the worker has a point with fractional variables. */
vc_node_outcome vc_solve_linear_node(vc_worker *worker, const vc_open_node *node);

/* conic_node.c: the same by the interior-point method, for any model. */
vc_node_outcome vc_solve_conic_node(vc_worker *worker, const vc_open_node *node);

/* branch.c */
void vc_observe_gain(vc_worker *worker, const vc_open_node *node);
/* Splits on a fractional variable, or if the node is unsolved on any that is not fixed. The first
 * child is the one to plunge into. */
bool vc_branch_node(vc_worker *worker, const vc_open_node *node, vc_node_outcome outcome,
                    vc_open_node children[2]);
double vc_expected_gain(const vc_mip *mip, int variable, bool is_up);

/* incumbent.c */
/* Tries to prove a point with the integers of x. The rest of x is only a hint. Returns whether the
 * incumbent improved. */
bool vc_try_point(vc_worker *worker, const double *x);
/* Sets the cutoff from the findings' upper bound. Needs the lock `proving`. */
void vc_adopt_upper_bound(vc_mip *mip);
/* For the problem with its integers fixed, and for nodes: as far as the request asks. */
vc_code vc_search_fully(const vc_mip *mip, vc_findings *findings, const vc_effort *effort);

/* heuristics.c */
/* The same, if the relaxation with those integers fixed is below the limit. */
void vc_try_integers(vc_worker *worker, const double *x);
/* Both start from the worker's point, and leave it and its ends as they were. */
void vc_round_point(vc_worker *worker);
void vc_dive(vc_worker *worker);

/* cuts.c */
vc_code vc_constraint_list_append(vc_constraint_list *list, const vc_constraint *line);
/* Shares a cut that holds at the top. NULL when memory is short. */
const vc_constraint *vc_share_cut(vc_worker *worker, vc_cut cut);
/* Adds the shared cuts that the worker's point violates, and returns their number. */
int vc_add_shared_cuts(vc_worker *worker);
/* Rounds of cuts, with the worker at the top. */
vc_node_outcome vc_cut_top(vc_worker *worker);

/* A sum of rows to round, with an estimate of its cut. One allocation holds all its arrays. */
typedef struct {
    vc_constraint estimate;
    double score;
    vc_entries y;
    vc_entries ends; /* variables that are measured from these ends, and not from the nearest */
} vc_candidate;

typedef struct {
    vc_candidate **items;
    size_t count, capacity;
} vc_candidates;

/* rounding.c: mixed-integer roundings of single rows, covers among them, and of short sums; and in
 * the first rounds those of the tableau's rows, which are Gomory's cuts. */
void vc_separate_roundings(vc_worker *worker, int round, vc_candidates *out);

/* supports.c: adds planes that cut the worker's point off the cones. Returns their number. */
int vc_add_supports(vc_worker *worker);
/* The planes that hold at any point. The worker must be at the top. */
void vc_add_first_supports(vc_worker *worker);
/* Shares the planes that the multipliers of a conic relaxation give. */
void vc_share_supports(vc_worker *worker, const double *y, bool with_objective);

/* top.c: everything before the first split. */
vc_node_outcome vc_prepare_top(vc_worker *worker);

#endif
