#include "witness/cover.h"

#include "cones/cone.h"

#include <math.h>
#include <string.h>

typedef struct {
    vc_view *view;
    const vc_effort *effort;
    double caution;
    double *point; /* of the assumed model */
    double *lift;  /* per coordinate of a block: what brings it inside its cone */
} coverer;

/* The limits of one block. */
typedef struct {
    const vc_limit *begin, *end;
} limit_range;

static limit_range limits_of(const vc_limits *limits, vc_view_part part) {
    int low = 0;
    for (int high = limits->count; low < high;) {
        int middle = low + (high - low) / 2;
        const vc_limit *limit = &limits->items[middle];
        bool before = limit->is_row != part.is_row ? part.is_row : limit->block < part.block;
        low = before ? middle + 1 : low;
        high = before ? high : middle;
    }
    int past = low;
    while (past < limits->count && limits->items[past].block == part.block) {
        past++;
    }
    return past > low ? (limit_range){limits->items + low, limits->items + past} : (limit_range){0};
}

static void cover_box(const coverer *c, vc_view_part part, limit_range limits) {
    const vc_limit *limit = limits.begin;
    for (int k = 0, at = part.first; k < part.block->size; k++, at++) {
        double lower = 0;
        double upper = 0;
        vc_view_ends(c->view, part.block, k, &lower, &upper);
        double *z = &c->view->z[at];
        if (limit == limits.end || limit->coordinate != part.block->start + k) {
            if (at < c->view->unknowns) {
                c->point[at] = *z = fmin(fmax(*z, lower), upper);
            }
            continue;
        }
        if (limit->added >= 0) {
            double margin = c->caution * (vc_box_margin(c->view, at) + 0x1p-51 * fabs(*z));
            c->point[limit->added] = fmax(fmax(lower - *z, *z - upper) + margin, 0) * (1 + 0x1p-50);
        }
        limit++;
    }
}

/* What it costs to add `lift` with the limits of one kind. Infinite if they cannot. */
static double price(const coverer *c, const vc_block *block, limit_range limits,
                    vc_limit_kind kind) {
    int uncovered = 0;
    for (int k = 0; k < block->size; k++) {
        uncovered += c->lift[k] != 0;
    }
    double sum = 0;
    for (const vc_limit *limit = limits.begin; limit != limits.end; limit++) {
        if (limit->kind == kind && kind == VC_LIMIT_ENTRY) {
            sum += limit->bound.value * fabs(c->lift[limit->coordinate - block->start]);
            uncovered -= c->lift[limit->coordinate - block->start] != 0;
        } else if (limit->kind == kind) {
            for (int i = 0; i < (kind == VC_LIMIT_TRACE ? 1 : block->order); i++) {
                sum += limit->bound.value * c->lift[vc_packed_index(i, i)];
            }
            uncovered = 0;
        }
    }
    return uncovered == 0 ? sum : INFINITY;
}

/* Sets the added unknowns that stand for `lift`. */
static void pay(const coverer *c, const vc_block *block, limit_range limits, vc_limit_kind kind) {
    for (const vc_limit *limit = limits.begin; limit != limits.end; limit++) {
        double *added = c->point + limit->added;
        double amount = c->lift[limit->coordinate - block->start];
        if (limit->kind != kind) {
            continue;
        }
        if (kind == VC_LIMIT_EIGENVALUE) {
            memcpy(added, c->lift, (size_t)block->size * sizeof(double));
        } else if (c->view->dual) {
            *added = -amount;
        } else {
            added[amount < 0] = fabs(amount);
        }
    }
}

static bool has_kind(limit_range limits, vc_limit_kind kind) {
    for (const vc_limit *limit = limits.begin; limit != limits.end; limit++) {
        if (limit->kind == kind) {
            return true;
        }
    }
    return false;
}

/* A multiple of the unit, or else the negative part of a matrix; with a margin in both cases. */
static vc_code find_lift(const coverer *c, vc_view_part part, bool spectral, double depth,
                         double margin) {
    const vc_block *block = part.block;
    memset(c->lift, 0, (size_t)block->size * sizeof(double));
    margin += c->caution * 0x1p-46 * (block->order + 1) * fmax(-depth, 0);
    vc_cone_add_unit(block, spectral ? margin : margin - depth, c->lift);
    return spectral ? vc_add_negative_part_until(c->effort, block, c->view->dual,
                                                 c->view->z + part.first, c->lift)
                    : VC_OK;
}

static vc_code cover_cone(const coverer *c, vc_view_part part, limit_range limits) {
    const vc_block *block = part.block;
    bool is_unknown = part.first < c->view->unknowns;
    double margin = c->caution * vc_cone_margin(c->view, part);
    double depth = margin;
    if (is_unknown || limits.begin) {
        VC_TRY(vc_cone_depth(c->effort, block, c->view->dual, c->view->z + part.first, margin,
                             &depth));
    }
    if (depth >= margin) {
        return VC_OK;
    }
    VC_TRY(find_lift(c, part, false, depth, margin));
    double prices[] = {[VC_LIMIT_ENTRY] = price(c, block, limits, VC_LIMIT_ENTRY),
                       [VC_LIMIT_EIGENVALUE] = INFINITY,
                       [VC_LIMIT_TRACE] = price(c, block, limits, VC_LIMIT_TRACE)};
    vc_limit_kind kind =
        prices[VC_LIMIT_TRACE] < prices[VC_LIMIT_ENTRY] ? VC_LIMIT_TRACE : VC_LIMIT_ENTRY;
    if (block->kind == VC_SET_SEMIDEFINITE &&
        (has_kind(limits, VC_LIMIT_EIGENVALUE) || (is_unknown && isinf(prices[kind])))) {
        VC_TRY(find_lift(c, part, true, depth, margin));
        prices[VC_LIMIT_EIGENVALUE] = price(c, block, limits, VC_LIMIT_EIGENVALUE);
        if (prices[VC_LIMIT_EIGENVALUE] <= prices[kind]) {
            kind = VC_LIMIT_EIGENVALUE;
        } else {
            VC_TRY(find_lift(c, part, false, depth, margin));
        }
    }
    bool is_paid = isfinite(prices[kind]);
    if (is_paid) {
        pay(c, block, limits, kind);
    }
    /* A multiplier is lifted itself, and what is paid takes that back out of its images. */
    for (int k = 0; is_unknown && k < block->size; k++) {
        c->point[part.first + k] += !is_paid || c->view->dual ? c->lift[k] : 0;
        c->view->z[part.first + k] += is_paid ? 0 : c->lift[k];
    }
    return VC_OK;
}

vc_code vc_cover(vc_view *view, const vc_effort *effort, const vc_model *assumed,
                 const vc_limits *limits, double caution, vc_point *out) {
    int unknowns = view->dual ? assumed->rows.size : assumed->variables.size;
    VC_TRY(vc_view_point(view, unknowns - view->unknowns, out));
    coverer c = {view, effort, caution, out->value, VC_NEW(double, view->size)};
    vc_code code = c.lift ? VC_OK : VC_NO_MEMORY;
    for (int p = 0; code == VC_OK && p < view->parts; p++) {
        if (p == view->unknown_parts) {
            vc_view_evaluate(view);
        }
        vc_view_part part = vc_view_part_at(view, p);
        if (part.block->kind == VC_SET_BOX) {
            cover_box(&c, part, limits_of(limits, part));
        } else {
            code = cover_cone(&c, part, limits_of(limits, part));
        }
    }
    free(c.lift);
    return code;
}
