/* Records a search over integers as a tree proof: see docs/theory/trees.md.
 *
 * Each deduction is proven in exact arithmetic as it is recorded. VC_UNPROVEN records nothing, and
 * the search must then do without it. The ledger proves the finished tree again, so nothing here is
 * trusted. All values are those of the minimisation.
 *
 * A deduction holds in the subtree of the branch where it is made, and may be added to a branch
 * that is split already. Threads share a tree, and each has a cursor of its own. */
#ifndef VC_RECORD_RECORD_H
#define VC_RECORD_RECORD_H

#include "claim/claim.h"

typedef struct vc_tree vc_tree;
typedef struct vc_branch vc_branch; /* a node, which lives as long as its tree */
typedef struct vc_cursor vc_cursor;

/* A sparse vector, in any order and without repeats. As multipliers, its indices are rows: the
 * model's linear box rows, and the derived rows in scope, whose numbers follow the model's and
 * never change. A positive multiplier takes a row's lower end, and reduced costs are c - A'y. */
typedef struct {
    int count;
    const int *index;
    const double *value;
} vc_entries;

/* The derived row `entries . x >= lower`. Its arrays live as long as the tree. */
typedef struct {
    int row;
    vc_entries entries;
    double lower;
} vc_cut;

typedef struct {
    int variable;
    bool is_upper;
    double value;
} vc_new_end;

/* The model enforces integers, and must outlive the tree. */
vc_code vc_tree_new(const vc_model *model, vc_tree **out, vc_error *error);
void vc_tree_free(vc_tree *tree);
vc_branch *vc_tree_root(vc_tree *tree);

/* From now on only points with an objective below `cutoff` are sought. It never rises. */
void vc_tree_cut_off(vc_tree *tree, mpq_srcptr cutoff);
/* The spacing of the objective's values at integer points, which every proof uses, or 0. */
double vc_tree_step(const vc_tree *tree);

/* The best claim so far, for the ledger: INFEASIBLE, or LOWER with the least of the cutoff and the
 * bounds of the open branches. It holds only the records that it needs. VC_UNPROVEN if there is no
 * bound. No cursor may be at work meanwhile, here and in the next three. */
vc_code vc_tree_claim(vc_tree *tree, vc_claim **out);
/* The tree as text, which the caller frees. With `only`, just the way to that branch and its
 * subtree: a job for another process. */
vc_code vc_tree_save(vc_tree *tree, const vc_branch *only, char **text);
/* Proves a saved tree of the same model and adds what is new, its cutoff included. So it resumes a
 * search, starts a job or takes a job's result. `*only` is the saved one, or the root. */
vc_code vc_tree_merge(vc_tree *tree, const char *text, vc_branch **only, vc_error *error);
/* The unsplit branches under `top` that are not closed, in an array that the caller frees. */
vc_code vc_tree_open_branches(vc_tree *tree, vc_branch *top, vc_branch ***out, size_t *count);
/* NULL if the branch is not split. */
vc_branch *vc_branch_child(const vc_branch *branch, int side);
/* The best bound recorded at a branch or above it: INFINITY if it is closed. */
double vc_branch_bound(const vc_branch *branch);

/* A new cursor is at the root. */
vc_code vc_cursor_new(vc_tree *tree, vc_cursor **out);
void vc_cursor_free(vc_cursor *cursor);
/* Costs the records between the two branches, and takes up new records and a new cutoff. */
vc_code vc_cursor_move(vc_cursor *cursor, vc_branch *branch);
/* The ends of all variables at the cursor, rounded outward. The array stays in its place. */
const double *vc_cursor_ends(const vc_cursor *cursor, bool upper);
/* The derived rows in scope. */
int vc_cursor_cut_count(const vc_cursor *cursor);
vc_cut vc_cursor_cut(const vc_cursor *cursor, int position);

/* children[0] has x <= at, and children[1] has x >= at + 1. The cursor stays. */
vc_code vc_cursor_split(vc_cursor *cursor, int variable, double at, vc_branch *children[2]);
/* The same for an integer combination of integer variables. Each child gets a derived row. */
vc_code vc_cursor_split_form(vc_cursor *cursor, vc_entries form, double at, vc_branch *children[2]);

/* Records the bound that multipliers give. `*bound` is INFINITY if that closes the branch, under
 * the cutoff and the step. The multipliers are shortened, and mended where they must be exact. */
vc_code vc_cursor_bound(vc_cursor *cursor, vc_entries y, double *bound);
/* VC_OK closes the branch, by a Farkas ray of either sign. One row with the multiplier 1 serves for
 * a conflict in propagation, and no row for ends that cross. */
vc_code vc_cursor_refute(vc_cursor *cursor, vc_entries y);

/* Tightens ends by the sum of the rows, and with `objective` of the cutoff too. One row with the
 * multiplier 1 or -1 is propagation; an LP's multipliers with `objective` are reduced-cost fixing.
 * Each wanted end is recorded if it is proven, and skipped otherwise: see vc_cursor_ends. Leave a
 * continuous variable a little room. Ends that no leaf needs stay out of the certificate. */
vc_code vc_cursor_tighten(vc_cursor *cursor, vc_entries y, bool objective, const vc_new_end *ends,
                          int count);

/* The Gomory mixed-integer cut of the equation sum y_i (A_i x + b_i - s_i) = 0, with y of any
 * signs. Each variable, and each row's value s_i, is measured from its end that is nearest at the
 * point x. A tableau row gives Gomory's cut; an aggregation over its divisor gives mixed-integer
 * rounding, and covers. VC_UNPROVEN too if x is cut off by less than `least_distance`. */
vc_code vc_cursor_round(vc_cursor *cursor, vc_entries y, const double *x, double least_distance,
                        vc_cut *out);
/* The outer approximation z . (coordinates) >= 0, for z in the dual cones: its indices are rows, or
 * variables, that lie in cones. The row is exact, and `out` has the nearest doubles. */
vc_code vc_cursor_support(vc_cursor *cursor, bool of_rows, vc_entries z, vc_cut *out);
/* Any other cut. `*refutation` is a new branch where the cut fails, and that is the derived row
 * `*denial`. Close its subtree, come back, and conclude. */
vc_code vc_cursor_suppose(vc_cursor *cursor, vc_entries entries, double lower,
                          vc_branch **refutation, int *denial);
vc_code vc_cursor_conclude(vc_cursor *cursor, vc_branch *refutation, vc_cut *out);

/* The relaxation at the cursor: the model with the present ends, then a row for each variable of a
 * cone that has an end, then the given derived rows. The caller frees it. */
vc_code vc_cursor_model(vc_cursor *cursor, const int *rows, int count, vc_model **out);
/* Like vc_cursor_bound, for a LOWER or INFEASIBLE claim that a ledger of the cursor's latest model
 * holds. It is copied, and not proven again until the end. */
vc_code vc_cursor_claim(vc_cursor *cursor, const vc_claim *claim, double *bound);

#endif
