/* The assumptions about one side of a problem, with one entry per thing that they limit. */
#ifndef VC_DERIVE_ASSUME_LIMITS_H
#define VC_DERIVE_ASSUME_LIMITS_H

#include "claim/claim.h"

typedef struct {
    bool is_row;
    vc_limit_kind kind;
    const vc_block *block;
    int coordinate; /* for a whole matrix, its first */
    vc_number bound;
    int added; /* the first row (primal) or variable (dual) that stands for it, or -1 */
} vc_limit;

/* Variables before rows, and by block. Zeroed memory is the empty list. */
typedef struct {
    int count;
    size_t capacity;
    vc_limit *items;
} vc_limits;

/* VC_BAD_INPUT unless the assumption is about something that the problem has, and its bound is not
 * negative. */
vc_code vc_assumption_check(const vc_model *problem, const vc_assumption *assumption,
                            vc_error *error);

/* Every limit is implied by the assumptions. Its bound lives in `pool`, and `added` is -1.
 * `out->items` must be freed even after a failure. */
vc_code vc_limits_list(const vc_model *problem, const vc_assumption *assumptions, int count,
                       bool dual, vc_pool *pool, vc_limits *out, vc_error *error);

#endif
