/* The box of a node, and what a sum of rows says about it. */
#ifndef VC_TREE_SUM_H
#define VC_TREE_SUM_H

#include "tree/lines.h"

/* End 2j is the lower end of variable j, and 2j + 1 its upper end. */
typedef struct {
    bool finite;
    mpq_t value;
} vc_box_end;

typedef struct {
    const vc_model *model;
    vc_box_end *ends;
    bool empty;
    /* What each change replaced. Entries up to `made` keep their numbers for reuse. */
    struct vc_box_change {
        int end;
        bool was_empty;
        vc_box_end old;
    } * trail;
    size_t depth, made, capacity;
} vc_box;

static inline bool vc_is_integer(const vc_model *model, int variable) {
    return model->integer && model->integer[variable];
}

/* The model's ends, rounded inward for integers. Clear it even after a failure. */
vc_code vc_box_init(vc_box *box, const vc_model *model);
void vc_box_clear(vc_box *box);
/* Whether the end is at least as tight as `value`. */
bool vc_box_implies(const vc_box *box, int end, mpq_srcptr value);
/* Changes the end, unless it implies `value` already. */
vc_code vc_box_tighten(vc_box *box, int end, mpq_srcptr value);
void vc_box_undo(vc_box *box, size_t depth);

/* d . x >= least, or > if `strict`, which is `scale` > 0 times the sum of the rows as stated. */
typedef struct {
    int size, count;
    int *touched; /* the other entries of d are 0 */
    bool *is_touched;
    mpz_t *d;
    mpz_t scale, least;
    bool strict;
    /* By vc_sum_measure: the most of d . x - least over the box is room / divisor, but for the
     * terms whose end is infinite. `unbounded` counts those. */
    mpz_t room, divisor;
    int unbounded;
    mpz_t work[2];
    mpq_t edge;
} vc_sum;

/* Clear it even after a failure. */
vc_code vc_sum_init(vc_sum *sum, int variables);
void vc_sum_clear(vc_sum *sum);
void vc_sum_reset(vc_sum *sum);
/* A positive multiplier takes the lower end, and a negative one the upper. False if it has none. */
bool vc_sum_add(vc_sum *sum, const vc_line *line, mpz_srcptr multiplier);
void vc_sum_measure(vc_sum *sum, const vc_box *box);

/* These need a measured sum. Whether no point of the box satisfies it: */
bool vc_sum_refutes(const vc_sum *sum, const vc_box *box);
/* Whether each point of the box that satisfies it and the integer marks obeys the new end. Since
 * the measure, the box may have taken other ends that this sum implies. */
bool vc_sum_implies(vc_sum *sum, const vc_box *box, int end, mpq_srcptr value);

#endif
