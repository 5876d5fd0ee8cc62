/* Left-looking supernodal factorisation. While a supernode is at work, its panel holds its sign
 * times the Schur complement, so that its diagonal block is positive definite. */
#include "linalg/sparse_factor.h"

/* Updates with fewer multiply-adds than this, or from a single column, bypass the dense kernels. */
enum { SMALLEST_DENSE_UPDATE = VC_REAL_BITS == 53 ? 400 : 48 };
/* Narrow updates that cover one part in SPARSEST_BATCH of their target are multiplied together. */
enum { BATCH_WIDTH = 48, SPARSEST_BATCH = VC_REAL_BITS == 53 ? 8 : 1, SMALLEST_BATCHED = 100 };

vc_code vc_ldl_new(const vc_ldl_analysis *analysis, vc_team *team, vc_ldl **out) {
    *out = NULL;
    vc_ldl *ldl = VC_NEW(vc_ldl, 1);
    if (!ldl) {
        return VC_NO_MEMORY;
    }
    ldl->analysis = analysis;
    ldl->team = team;
    ldl->values = VC_NEW(real, analysis->value_count);
    ldl->inverses = VC_NEW(real, analysis->order);
    ldl->buffer = VC_NEW(real, analysis->buffer_size);
    ldl->columns = VC_NEW(real, (int64_t)analysis->order * analysis->solve_columns);
    ldl->places = VC_NEW(int, analysis->order);
    ldl->cancelled = VC_NEW(real, analysis->order + 2 * (int64_t)analysis->widest);
    ldl->batch = VC_NEW(real, (int64_t)analysis->tallest * BATCH_WIDTH);
    if (!ldl->values || !ldl->inverses || !ldl->buffer || !ldl->columns || !ldl->places ||
        !ldl->cancelled || !ldl->batch) {
        vc_ldl_free(ldl);
        return VC_NO_MEMORY;
    }
    ldl->floors = ldl->cancelled + analysis->order;
    ldl->replacements = ldl->floors + analysis->widest;
    *out = ldl;
    return VC_OK;
}

void vc_ldl_free(vc_ldl *ldl) {
    if (!ldl) {
        return;
    }
    free(ldl->values);
    free(ldl->inverses);
    free(ldl->buffer);
    free(ldl->columns);
    free(ldl->places);
    free(ldl->cancelled);
    free(ldl->batch);
    free(ldl);
}

/* The rows of a source that reach a target. The first `count` are columns of the target. */
typedef struct {
    const real *at;
    const int *rows;
    int length, count, width, stride;
    bool cancels; /* the two have the same sign, so the update is subtracted */
} block;

static inline void update_by_loops(vc_ldl *ldl, const vc_supernode *target, const block *from) {
    const int *places = ldl->places;
    for (int j = 0; j < from->count; j++) {
        int64_t place = from->rows[j] - target->first;
        real *column = ldl->values + target->values + place * target->height;
        for (int64_t p = 0; p < from->width; p++) {
            const real *source = from->at + p * from->stride;
            real factor = from->cancels ? real_neg(source[j]) : source[j];
            ldl->cancelled[from->rows[j]] =
                real_madd(ldl->cancelled[from->rows[j]], factor, factor);
            for (int i = j; i < from->length; i++) {
                real *entry = column + places[from->rows[i]];
                *entry = real_madd(*entry, factor, source[i]);
            }
        }
    }
}

/* Adds the lower trapezoid of the signed update to beta times `out`. */
static void multiply_block(vc_team *team, const block *from, real beta, real *out, int stride) {
    real sign = real_of(from->cancels ? -1 : 1);
    /* For a few columns, one full product beats two calls. */
    int top = VC_REAL_BITS == 53 && from->count <= 24 ? 0 : from->count;
    if (top > 0) {
        vc_syrk(team, VC_PLAIN, top, from->width, sign, from->at, from->stride, beta, out, stride);
    }
    if (top < from->length) {
        vc_gemm(team, VC_PLAIN, VC_TRANSPOSED, from->length - top, from->count, from->width, sign,
                from->at + top, from->stride, from->at, from->stride, beta, out + top, stride);
    }
}

/* Where the rows are adjacent in the target too, the product lands in place. */
static void update_in_place(vc_ldl *ldl, const vc_supernode *target, const block *from) {
    int place = from->rows[0] - target->first;
    int64_t diagonal_step = target->height + 1;
    real *corner = ldl->values + target->values + place * diagonal_step;
    for (int j = 0; j < from->count; j++) {
        ldl->buffer[j] = corner[j * diagonal_step];
    }
    multiply_block(ldl->team, from, real_of(1), corner, target->height);
    for (int j = 0; j < from->count; j++) {
        real taken = real_sub(ldl->buffer[j], corner[j * diagonal_step]);
        ldl->cancelled[from->rows[j]] = real_add(ldl->cancelled[from->rows[j]], real_abs(taken));
    }
}

static void update_by_product(vc_ldl *ldl, const vc_supernode *target, const block *from) {
    const int *places = ldl->places;
    if (places[from->rows[from->length - 1]] - places[from->rows[0]] == from->length - 1) {
        update_in_place(ldl, target, from);
        return;
    }
    multiply_block(ldl->team, from, real_of(0), ldl->buffer, from->length);
    for (int64_t j = 0; j < from->count; j++) {
        int64_t place = from->rows[j] - target->first;
        real *column = ldl->values + target->values + place * target->height;
        const real *product = ldl->buffer + j * from->length;
        ldl->cancelled[from->rows[j]] =
            real_add(ldl->cancelled[from->rows[j]], real_abs(product[j]));
        for (int64_t i = j; i < from->length; i++) {
            real *entry = column + places[from->rows[i]];
            *entry = real_add(*entry, product[i]);
        }
    }
}

static void flush_batch(vc_ldl *ldl, const vc_supernode *target) {
    if (ldl->batch_width > 0) {
        block from = {ldl->batch,        ldl->analysis->rows + target->rows,
                      target->height,    target->width,
                      ldl->batch_width,  target->height,
                      ldl->batch_cancels};
        update_in_place(ldl, target, &from);
        ldl->batch_width = 0;
    }
}

static void update_in_batch(vc_ldl *ldl, const vc_supernode *target, const block *from) {
    if (ldl->batch_width + from->width > BATCH_WIDTH || ldl->batch_cancels != from->cancels) {
        flush_batch(ldl, target);
    }
    ldl->batch_cancels = from->cancels;
    for (int64_t p = 0; p < from->width; p++) {
        real *column = ldl->batch + (int64_t)ldl->batch_width++ * target->height;
        vc_zero(target->height, column);
        for (int i = 0; i < from->length; i++) {
            column[ldl->places[from->rows[i]]] = from->at[i + p * from->stride];
        }
    }
}

/* `places` runs along the analysis's sent places. */
static const int *send_updates(vc_ldl *ldl, const vc_supernode *node, const int *places) {
    const int *rows = ldl->analysis->rows + node->rows;
    const int *place = places;
    real *values = ldl->values;
    for (int64_t p = 0; p < node->width; p++) {
        const real *column = values + node->values + p * node->height;
        place = places;
        for (int j = node->width; j < node->height; j++) {
            real factor = node->sign > 0 ? column[j] : real_neg(column[j]);
            ldl->cancelled[rows[j]] = real_madd(ldl->cancelled[rows[j]], factor, factor);
            for (int i = j; i < node->height; i++, place++) {
                values[*place] = real_msub(values[*place], factor, column[i]);
            }
        }
    }
    return place;
}

/* Counts multiply-adds, which cost more here than in a dense product, and polls now and then. */
static bool is_stopped(vc_ldl *ldl, double products) {
    ldl->unpolled += products;
    if (!vc_is_long(ldl->team, VC_SPARSE_SLOWNESS * ldl->unpolled)) {
        return false;
    }
    ldl->unpolled = 0;
    return vc_team_should_stop(ldl->team);
}

/* False after a stop. */
static bool gather_updates(vc_ldl *ldl, int index) {
    const vc_ldl_analysis *analysis = ldl->analysis;
    const vc_supernode *target = &analysis->supernodes[index];
    int64_t end = analysis->update_starts[index + 1];
    if (analysis->update_starts[index] == end) {
        return true;
    }
    for (int i = 0; i < target->height; i++) {
        ldl->places[analysis->rows[target->rows + i]] = i;
    }
    for (int64_t k = analysis->update_starts[index]; k < end; k++) {
        vc_supernode_update update = analysis->updates[k];
        const vc_supernode *source = &analysis->supernodes[update.source];
        block from = {.at = ldl->values + source->values + update.start,
                      .rows = analysis->rows + source->rows + update.start,
                      .length = source->height - update.start,
                      .count = update.count,
                      .width = source->width,
                      .stride = source->height,
                      .cancels = source->sign == target->sign};
        int64_t area = (int64_t)from.length * from.count;
        if (from.width <= BATCH_WIDTH / 6 && area >= SMALLEST_BATCHED && from.count > 2 &&
            area * SPARSEST_BATCH >= (int64_t)target->width * target->height) {
            update_in_batch(ldl, target, &from);
        } else if (from.width == 1 || area * from.width < SMALLEST_DENSE_UPDATE) {
            update_by_loops(ldl, target, &from);
        } else {
            update_by_product(ldl, target, &from);
        }
        if (is_stopped(ldl, (double)area * from.width)) {
            return false;
        }
    }
    flush_batch(ldl, target);
    return true;
}

/* Adds the static shifts, and sets the floor and the replacement of each pivot. */
static void regularise(vc_ldl *ldl, const vc_supernode *node, const vc_ldl_regularisation *rule) {
    for (int64_t j = 0; j < node->width; j++) {
        real *pivot = ldl->values + node->values + j + j * node->height;
        if (rule->shifts) {
            *pivot = real_add(*pivot, rule->shifts[ldl->analysis->permutation[node->first + j]]);
        }
        real size = real_add(real_abs(*pivot), ldl->cancelled[node->first + j]);
        *pivot = real_madd(*pivot, rule->relative_shift, size);
        ldl->floors[j] = real_madd(rule->floor, rule->relative_floor, size);
        ldl->replacements[j] = real_madd(rule->replacement, rule->relative_replacement, size);
    }
}

/* Most supernodes of a very sparse factor are single columns. */
static int factor_column(vc_ldl *ldl, const vc_supernode *node, bool guarded) {
    real *column = ldl->values + node->values;
    bool replace = guarded && real_is_finite(column[0]) && !real_gt(column[0], ldl->floors[0]);
    real pivot = replace ? ldl->replacements[0] : column[0];
    if (!real_is_positive(pivot) || !real_is_finite(pivot)) {
        return -1;
    }
    column[0] = real_sqrt(pivot);
    real inverse = real_inverse(column[0]);
    ldl->inverses[node->first] = inverse;
    for (int i = 1; i < node->height; i++) {
        column[i] = real_mul(column[i], inverse);
    }
    return replace;
}

static int factor_panel(vc_ldl *ldl, const vc_supernode *node, bool guarded) {
    real *panel = ldl->values + node->values;
    int replaced = vc_cholesky_guarded(ldl->team, node->width, panel, node->height,
                                       guarded ? ldl->floors : NULL, ldl->replacements);
    if (replaced < 0) {
        return -1;
    }
    vc_trsm(ldl->team, VC_ON_RIGHT, VC_TRANSPOSED, node->height - node->width, node->width, panel,
            node->height, panel + node->width, node->height);
    for (int64_t j = 0; j < node->width; j++) {
        ldl->inverses[node->first + j] = real_inverse(panel[j + j * node->height]);
    }
    return replaced;
}

int vc_ldl_factor(vc_ldl *ldl, const real *values, const vc_ldl_regularisation *regularisation) {
    const vc_ldl_analysis *analysis = ldl->analysis;
    vc_zero(analysis->value_count, ldl->values);
    for (int64_t k = 0; k < analysis->entry_count; k++) {
        real *entry = ldl->values + analysis->positions[k];
        *entry = real_add(*entry, values[k]);
    }
    vc_zero(analysis->order, ldl->cancelled);
    ldl->batch_width = 0;
    const int *sent_places = analysis->sent_places;
    int total = 0;
    for (int s = 0; s < analysis->supernode_count; s++) {
        const vc_supernode *node = &analysis->supernodes[s];
        real *panel = ldl->values + node->values;
        for (int64_t k = 0; node->sign < 0 && k < (int64_t)node->height * node->width; k++) {
            panel[k] = real_neg(panel[k]);
        }
        if (!gather_updates(ldl, s)) {
            return -1;
        }
        if (regularisation) {
            regularise(ldl, node, regularisation);
        }
        int replaced = node->width == 1 ? factor_column(ldl, node, regularisation != NULL)
                                        : factor_panel(ldl, node, regularisation != NULL);
        if (replaced < 0 || is_stopped(ldl, (double)node->height * node->width * node->width)) {
            return -1;
        }
        total += replaced;
        if (vc_supernode_sends(analysis, node)) {
            sent_places = send_updates(ldl, node, sent_places);
        }
    }
    return total;
}
