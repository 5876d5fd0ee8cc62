/* Products of dense matrices with those that have the pattern of a slack. */
#include "ipm/generic/slack.h"

struct vc_slack_product {
    const vc_shape *shape;
    vc_team *team;
    int *start, *index, *source; /* the whole symmetric pattern, and the row behind each entry */
    real *values;
    real *work; /* for each worker, two strips and the rows */
    int64_t work_size;
};

typedef struct {
    const vc_slack_product *p;
    const real *left, *right;
    bool keep;
    real *product;
} operands;

void vc_slack_product_free(vc_slack_product *p) {
    if (p) {
        free(p->start);
        free(p->values);
        free(p->work);
        free(p);
    }
}

static void append_entry(vc_slack_product *p, int column, int index, int source) {
    int at = p->start[column + 1]++;
    p->index[at] = index;
    p->source[at] = source;
}

static void list_entries(vc_slack_product *p) {
    const vc_shape *shape = p->shape;
    for (int k = 0; k < shape->size; k++) {
        p->start[shape->first[k] + 2]++;
        p->start[shape->second[k] + 2] += shape->first[k] != shape->second[k];
    }
    for (int j = 0; j < shape->order; j++) {
        p->start[j + 2] += p->start[j + 1];
    }
    for (int k = 0; k < shape->size; k++) {
        append_entry(p, shape->first[k], shape->second[k], k);
        if (shape->first[k] != shape->second[k]) {
            append_entry(p, shape->second[k], shape->first[k], k);
        }
    }
}

vc_code vc_slack_product_new(const vc_shape *shape, vc_team *team, vc_slack_product **out) {
    vc_slack_product *p = *out = VC_NEW(vc_slack_product, 1);
    if (!p) {
        return VC_NO_MEMORY;
    }
    int64_t entries = 2 * (int64_t)shape->size - shape->order;
    p->shape = shape;
    p->team = vc_team_for_pass(team, (double)shape->order * shape->size / 4);
    p->work_size = 2 * (int64_t)VC_STRIP * shape->order + shape->size;
    p->start = VC_NEW(int, shape->order + 2 + 2 * entries);
    p->values = VC_NEW(real, entries);
    p->work = VC_NEW(real, vc_team_size(p->team) * p->work_size);
    if (!p->start || !p->values || !p->work) {
        return VC_NO_MEMORY;
    }
    p->index = p->start + shape->order + 2;
    p->source = p->index + entries;
    list_entries(p);
    return VC_OK;
}

static void multiply_strip(void *context, int64_t strip, int worker) {
    const operands *o = context;
    const vc_slack_product *p = o->p;
    int n = p->shape->order;
    int height = vc_strip_height(n, strip);
    real *left = p->work + worker * p->work_size;
    vc_copy_strip(height, n, o->left + strip * VC_STRIP, n, left, VC_STRIP);
    real *out = o->product + strip * VC_STRIP;
    for (int j = 0; j < n; j++, out += n) {
        if (!o->keep) {
            vc_zero(height, out);
        }
        vc_combine(height, p->start[j + 1] - p->start[j], p->values + p->start[j],
                   p->index + p->start[j], left, VC_STRIP, out);
    }
}

void vc_slack_multiply(vc_slack_product *p, const real *left, const real *rows, bool keep,
                       real *product) {
    int n = p->shape->order;
    for (int k = 0; k < p->start[n]; k++) {
        p->values[k] = rows[p->source[k]];
    }
    operands o = {.p = p, .left = left, .keep = keep, .product = product};
    vc_parallel_until_stop(p->team, vc_strip_count(n), multiply_strip, &o);
}

static real *sums_of(const vc_slack_product *p, int64_t share) {
    return p->work + (share + 1) * p->work_size - p->shape->size;
}

/* The shares are fixed, so that the sums do not depend on the timing of the threads. */
static void gather_share(void *context, int64_t share, int worker) {
    (void)worker;
    const operands *o = context;
    const vc_slack_product *p = o->p;
    const vc_shape *shape = p->shape;
    int n = shape->order;
    real *left = p->work + share * p->work_size;
    real *right = left + (int64_t)VC_STRIP * n;
    real *sums = sums_of(p, share);
    vc_zero(shape->size, sums);
    for (int64_t strip = share; strip < vc_strip_count(n); strip += vc_team_size(p->team)) {
        int height = vc_strip_height(n, strip);
        vc_copy_strip(height, n, o->right + strip * VC_STRIP, n, right, VC_STRIP);
        const real *columns = o->left + strip * VC_STRIP * n;
        for (int64_t i = 0; i < n; i++) {
            for (int64_t c = 0; c < height; c++) {
                left[i * VC_STRIP + c] = columns[i + c * n];
            }
        }
        for (int k = 0; k < shape->size; k++) {
            int64_t i = (int64_t)shape->first[k] * VC_STRIP;
            int64_t j = (int64_t)shape->second[k] * VC_STRIP;
            sums[k] = real_add(sums[k], vc_dot(height, left + i, right + j));
            if (i != j) {
                sums[k] = real_add(sums[k], vc_dot(height, left + j, right + i));
            }
        }
    }
}

void vc_slack_gather(vc_slack_product *p, const real *left, const real *right, real *rows) {
    operands o = {.p = p, .left = left, .right = right};
    int shares = vc_team_size(p->team);
    vc_parallel_until_stop(p->team, shares, gather_share, &o);
    vc_copy(p->shape->size, sums_of(p, 0), rows);
    for (int share = 1; share < shares; share++) {
        vc_axpy(p->shape->size, real_of(1), sums_of(p, share), rows);
    }
}
