/* What a recorded tree is made of. Only this layer sees it. */
#ifndef VC_RECORD_STATE_H
#define VC_RECORD_STATE_H

#include "record/record.h"
#include "tree/sum.h"
#include "tree/walk.h"

#include <pthread.h>

/* Writing a tree recurses on its depth. */
enum { VC_DEEPEST_BRANCH = 10000 };

/* A row, with doubles near it for estimates. */
typedef struct {
    vc_line *line;
    vc_entries entries;
    double end[2], largest; /* the largest entry, in magnitude */
    double unit; /* its values at integer points, and its ends, are multiples of this; or 0 */
} vc_known_row;

/* A new end of a variable, or with `end` negative the derived row `number`. */
typedef struct {
    int end, number;
    double value;
    vc_known_row *row;
    unsigned needed; /* the latest writing that needs it */
    int position;    /* of a row, in that writing */
} vc_fact;

/* Integer multipliers: `big`, or else `small`. VC_OBJECTIVE_ROW stands for the cutoff. */
typedef struct {
    int count;
    int *row;
    double *small;
    mpz_t *big;
} vc_weights;

typedef struct vc_record {
    vc_record_kind kind;
    struct vc_record *previous, *next;
    vc_weights weights; /* a claim has only the rows of its model */
    int use_count, fact_count;
    vc_fact **uses; /* the ends that it rests on, but for the model's own */
    vc_fact *facts;
    vc_branch *refutation;
    char *text, *claim; /* a cone's point; or a model's ends, and the claim about it */
} vc_record;

struct vc_branch {
    vc_tree *tree;
    vc_branch *parent, *children[2];
    vc_branch *older; /* the list of all branches */
    int depth;
    vc_fact entry; /* its side of the split, or the denial of a cut */
    vc_record *first, *last;
    vc_record *leaf; /* NULL, or the proof of `bound` */
    double bound;
    enum { VC_WRITE_LEAF, VC_WRITE_FIRST, VC_WRITE_SECOND, VC_WRITE_BOTH } written;
    vc_record *supposed; /* of a refutation: its cut, until that is concluded */
};

struct vc_tree {
    vc_lines lines;
    vc_known_row *rows;
    vc_known_row objective; /* the row `objective <= 0`; its line is NULL with a quadratic */
    mpq_t step;
    pthread_mutex_t lock; /* over all that follows, and over the branches */
    vc_branch *root, *newest;
    vc_fact **derived; /* by number, less the model's rows */
    size_t derived_count, derived_capacity;
    mpq_t cutoff;
    unsigned cutoff_changes, writings;
    double closing; /* the least double that closes a branch as its bound */
};

struct vc_cursor {
    vc_tree *tree;
    vc_branch *at;
    vc_box box;
    vc_sum sum;
    vc_cutoff cutoff;
    unsigned cutoff_changes;
    double *ends[2];
    vc_fact **source; /* by end; NULL for the model's own */
    struct vc_replaced {
        vc_fact *source;
        double value;
    } * replaced; /* beside the box's trail */
    struct vc_level {
        vc_branch *branch;
        const vc_record *applied;
        size_t box_depth;
        int cut_count;
    } * levels;
    int level_count, cut_count;
    vc_fact **cuts, **in_scope; /* in order, and by number like the tree's */
    size_t replaced_capacity, level_capacity, cut_capacity, scope_size;
    double *reduced, *magnitude; /* for estimates; zero between them */
    int *listed;
    mpq_t number;
    /* Of the latest vc_cursor_model. */
    vc_combination model_ends;
    int *model_rows, model_row_count;
};

double vc_round_down(mpq_srcptr value);
/* Takes the line, even if it fails. */
vc_code vc_known_row_init(vc_known_row *row, vc_line *line, const vc_model *model);
void vc_weights_clear(vc_weights *weights);
void vc_weights_get(const vc_weights *weights, int k, mpz_ptr out);
void vc_record_free(vc_record *record);

/* The caller holds the lock for these. The first always takes the line. */
vc_code vc_fact_init_row(vc_fact *fact, vc_tree *tree, vc_line *line);
vc_branch *vc_branch_new(vc_tree *tree, vc_branch *parent); /* NULL when memory is short */
/* What the leaves in and under a branch prove. */
double vc_subtree_bound(const vc_branch *branch);

/* NULL for a row that is out of scope. */
const vc_known_row *vc_cursor_row(const vc_cursor *cursor, int row);
/* These take the record, even if they fail. A cone's record comes with its line. */
vc_code vc_cursor_append(vc_cursor *cursor, vc_record *record, vc_line *line);
void vc_cursor_set_leaf(vc_cursor *cursor, vc_record *record, double bound);
vc_cut vc_cut_of(const vc_fact *fact);

/* The exact forms of the functions in record.h. They keep copies of their arguments. */
vc_code vc_record_split(vc_cursor *cursor, const vc_combination *form, mpq_srcptr lower,
                        vc_branch *children[2]);
vc_code vc_record_suppose(vc_cursor *cursor, const vc_combination *form, mpq_srcptr lower,
                          vc_branch **refutation);
vc_code vc_record_leaf(vc_cursor *cursor, const vc_weights *weights, double *bound);
vc_code vc_record_ends(vc_cursor *cursor, const vc_weights *weights, const vc_new_end *ends,
                       int count);
vc_code vc_record_support(vc_cursor *cursor, vc_space_id space, const vc_combination *z,
                          vc_cut *out);
/* The model of `cursor->model_ends` and these rows. */
vc_code vc_record_model(vc_cursor *cursor, const int *rows, int count, vc_model **out);
/* Sorts the entries. VC_UNPROVEN if one is repeated, out of range or not finite. */
vc_code vc_combination_of(vc_entries entries, int size, vc_combination *out);

/* Makes and measures the cursor's sum, with `objective` as the row of the cutoff. */
bool vc_cursor_sum(vc_cursor *cursor, const vc_weights *weights, const vc_line *objective);
/* Changes the weights so that the columns which must vanish do so exactly: those that may press on
 * an infinite end, or with `all` each one that nearly vanishes. */
vc_code vc_mend_weights(vc_cursor *cursor, vc_weights *weights, bool all);

#endif
