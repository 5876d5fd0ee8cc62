/* What the converter knows at a node. VIPR has no hypothesis but an integer split, so a fact that
 * rests on any other cutoff becomes `fact + share * (objective - top) >= 0`, which needs none. */
#ifndef VC_IO_VIPR_STATE_H
#define VC_IO_VIPR_STATE_H

#include "certificate/text.h"
#include "tree/sum.h"

enum { VC_VIPR_NONE = -1, VC_VIPR_CUTOFF = -2, VC_VIPR_DENIAL = -3, VC_VIPR_LOST = -4 };

/* A multiplier of the tree, times `factor`, is that of this constraint. */
typedef struct {
    long constraint;
    mpq_t factor, share;
} vc_vipr_fact;

typedef struct {
    vc_line *line;
    vc_vipr_fact fact;
} vc_vipr_row;

typedef struct {
    const vc_model *model;
    FILE *out;
    vc_tokens tokens;
    vc_lines lines;
    vc_cutoff cutoff;
    vc_box box;
    vc_sum sum;
    long count;          /* of the constraints so far */
    long (*own_rows)[2]; /* the constraints of their ends */
    vc_vipr_fact *ends;
    vc_vipr_fact *replaced; /* beside the box's trail */
    vc_vipr_row *rows;      /* the cutoff, whose line is not owned; then the derived rows */
    size_t replaced_capacity, row_count, row_capacity;
    bool has_bound;       /* what is proven is `objective >= bound`, and not a falsehood */
    mpq_t bound;          /* less the constant */
    const vc_line *lemma; /* NULL, or the cut that the leaves must prove instead */
    int depth;
    /* The latest sum, with the total multipliers of the cutoff and of the denial. */
    vc_combination terms;
    mpq_t share, denial, work[3];
} vc_vipr;

/* Prints the start of a constraint, up to its terms, and returns its number. */
long vc_vipr_begin(vc_vipr *v, char sense, mpq_srcptr end);
/* Prints the terms of line / divisor. */
void vc_vipr_put_terms(vc_vipr *v, const vc_line *line, mpz_srcptr divisor);
/* Prints every derivation of the tree that `v->tokens` is at. */
void vc_vipr_derive(vc_vipr *v);

#endif
