/* The linear rows of a tree proof, scaled to integers. docs/theory/trees.md has the proofs. */
#ifndef VC_TREE_LINES_H
#define VC_TREE_LINES_H

#include "claim/claim.h"
#include "model/coordinates.h"

/* end[0] <= sum of value[k] x[index[k]] <= end[1], which is `scale` > 0 times the row as stated.
 * A row that no sum may cite has no finite end. */
typedef struct {
    int count;
    int *index;
    mpz_t *value;
    mpz_t scale, end[2];
    bool finite[2], strict;
} vc_line;

/* `lower <= form . x <= upper`, where a NULL end is infinite. NULL when memory is short. */
vc_line *vc_line_new(const vc_combination *form, mpq_srcptr lower, mpq_srcptr upper);
void vc_line_free(vc_line *line);

/* The gcd of the values if every variable is an integer, or else 0. */
void vc_line_step(const vc_line *line, const vc_model *model, mpz_ptr out);
/* `-form . x > -lower`, sharpened by its step. */
vc_line *vc_line_denial(const vc_model *model, const vc_combination *form, mpq_srcptr lower);
/* The stated row less its lower end, as derive/narrow.h takes it. `out` starts empty. */
vc_code vc_line_to_row(const vc_line *line, int variables, vc_combination *out);

/* A model's rows, and the linear part of its objective. */
typedef struct {
    const vc_model *model;
    vc_matrix transpose;
    vc_line **rows;
    vc_combination objective;
} vc_lines;

/* Refuses a family, and a model that does not enforce integers. Clear it even after a failure. */
vc_code vc_lines_init(vc_lines *lines, const vc_model *model, vc_error *error);
void vc_lines_clear(vc_lines *lines);

/* The hypothesis that the objective is below a cutoff, and so at most `top`, or below it if
 * `strict`. Without a cutoff it says nothing. */
typedef struct {
    bool is_set, strict;
    mpq_t top;
    vc_line *line;
} vc_cutoff;

/* `value` may be NULL. Clear it even after a failure. */
vc_code vc_cutoff_init(vc_cutoff *cutoff, const vc_lines *lines, mpq_srcptr value);
void vc_cutoff_clear(vc_cutoff *cutoff);
/* Whether an objective of at least `bound` contradicts the hypothesis. */
bool vc_cutoff_excludes(const vc_cutoff *cutoff, mpq_srcptr bound);

/* Proves a claim about a model with no integers, and may replace its bound by one that it proves.
 */
typedef vc_code vc_leaf_prover(void *context, const vc_model *model, vc_claim *claim,
                               vc_error *error);

/* The row z . (coordinates of the space) >= 0, once z is proven to lie in the dual cones. */
vc_code vc_line_support(const vc_lines *lines, vc_space_id space, const vc_combination *z,
                        vc_leaf_prover *prove, void *context, vc_line **out, vc_error *error);

#endif
