/* What the verifier asks of a set. Every test needs the environment of fast/interval/rounding.h.
 *
 * A cone and its dual have one file with one vc_cone_test, listed in set.c. Boxes are in
 * fast/sets/box.h. */
#ifndef VC_FAST_SETS_SET_H
#define VC_FAST_SETS_SET_H

#include "fast/interval/ball.h"
#include "fast/interval/effort.h"
#include "model/cone.h"

/* An unknown point of a space: coordinate k is within radius[k] of mid[k], which is finite, and in
 * the ball that `refine` gives, which is tighter and costs more. No radius is NaN. */
typedef struct {
    const double *mid, *radius;
    void (*refine)(void *context, int coordinate, vc_ball *out);
    void *context;
    bool is_fine; /* it has more digits than doubles, so even costly precise tests are worth it */
} vc_enclosure;

typedef struct {
    const vc_block *block;
    const vc_enclosure *point; /* of the block's space; `refine` is used only if max_bits > 0 */
    bool dual;                 /* ask about the dual cone */
    bool strict;               /* ask about the interior */
    const vc_proof_effort *effort;
} vc_cone_query;

/* VC_OK: the point's coordinates in the block lie in the cone. */
typedef vc_code vc_cone_test(const vc_cone_query *query);

vc_cone_test vc_cone_contains; /* for a block of any kind but a box */

vc_cone_test vc_second_order_contains, vc_semidefinite_contains, vc_exponential_contains,
    vc_power_contains;

/* The cone that is asked about. */
static inline vc_set_kind vc_query_kind(const vc_cone_query *query) {
    return query->dual ? vc_dual_kind(query->block->kind) : query->block->kind;
}

/* Bounds of the block's coordinate k. */
static inline double vc_query_lower(const vc_cone_query *query, int k) {
    k += query->block->start;
    return vc_sub_down(query->point->mid[k], query->point->radius[k]);
}

static inline double vc_query_upper(const vc_cone_query *query, int k) {
    k += query->block->start;
    return query->point->mid[k] + query->point->radius[k];
}

static inline void vc_query_refine(const vc_cone_query *query, int k, vc_ball *out) {
    query->point->refine(query->point->context, query->block->start + k, out);
}

void vc_query_exact_lower(const vc_cone_query *query, int k, mpq_ptr out);

/* Enclosures whose upper ends are at least the sum of squares of the coordinates from `first`. */
vc_sum vc_query_squares(const vc_cone_query *query, int first);
void vc_query_exact_squares(const vc_cone_query *query, int first, mpq_ptr out);

/* Whether a lower bound with this sign meets the query's inequality: >= 0, or > 0 if strict. */
static inline bool vc_query_accepts(const vc_cone_query *query, double sign) {
    return query->strict ? sign > 0 : sign >= 0;
}

/* Tries the test in doubles and then, if the effort allows, the precise one. */
vc_code vc_query_decide(const vc_cone_query *query, bool (*fast)(const vc_cone_query *),
                        bool (*precise)(const vc_cone_query *));

#endif
