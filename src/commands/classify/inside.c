#include "commands/classify/inside.h"

#include "model/cone.h"
#include "theorem/verdict.h"

#include <math.h>

void vc_inside_clear(vc_inside *inside) {
    vc_point_clear(&inside->x);
    vc_point_clear(&inside->change);
}

double vc_change_norm(const vc_space *rows, const double *change) {
    double norm = 0;
    for (int i = 0; i < rows->size; i++) {
        norm = hypot(norm, change[i] * (vc_space_is_off_diagonal(rows, i) ? M_SQRT2 : 1));
    }
    return norm;
}

void vc_round_to_decimal(mpq_ptr value, double resolution) {
    long exponent = lround(floor(log10(fmin(1e290, fmax(1e-290, resolution)))));
    mpq_t unit;
    mpq_init(unit);
    mpq_set_ui(unit, 1, 1);
    mpz_ui_pow_ui(exponent >= 0 ? mpq_numref(unit) : mpq_denref(unit), 10,
                  (unsigned long)labs(exponent));
    mpq_div(value, value, unit);
    mpz_mul_2exp(mpq_numref(value), mpq_numref(value), 1);
    mpz_add(mpq_numref(value), mpq_numref(value), mpq_denref(value));
    mpz_fdiv_q(mpq_numref(value), mpq_numref(value), mpq_denref(value));
    mpz_fdiv_q_2exp(mpq_numref(value), mpq_numref(value), 1);
    mpz_set_ui(mpq_denref(value), 1);
    mpq_mul(value, value, unit);
    mpq_clear(unit);
}

static void add_double(mpq_ptr value, double term) {
    mpq_t exact;
    mpq_init(exact);
    if (vc_mpq_set_double(exact, term)) {
        mpq_add(value, value, exact);
    }
    mpq_clear(exact);
}

/* Keeps a value at `margin` from an end, on the side of its sign. */
static void keep_off(mpq_ptr value, vc_number end, double margin) {
    if (!isfinite(end.value)) {
        return;
    }
    mpq_t limit;
    mpq_init(limit);
    vc_number_to_mpq(end, limit);
    add_double(limit, margin);
    if (margin > 0 ? mpq_cmp(value, limit) < 0 : mpq_cmp(value, limit) > 0) {
        mpq_set(value, limit);
    }
    mpq_clear(limit);
}

/* Moves coordinate k of a block inside its set. Returns by how much it may then be rounded, which
 * is 0 between equal ends. */
static double move_inside(const vc_block *block, int k, double depth, mpq_ptr value) {
    if (block->kind != VC_SET_BOX) {
        add_double(value, depth * vc_cone_centre(block, k));
        return depth / (4 * sqrt(block->size) + 4);
    }
    double margin = fmin(depth, (block->upper[k].value - block->lower[k].value) / 4);
    if (margin > 0) {
        keep_off(value, block->lower[k], margin);
        keep_off(value, block->upper[k], -margin);
        return margin / 2;
    }
    mpq_t upper;
    mpq_init(upper);
    vc_number_to_mpq(block->lower[k], value);
    vc_number_to_mpq(block->upper[k], upper);
    mpq_add(value, value, upper);
    mpq_div_2exp(value, value, 1);
    mpq_clear(upper);
    return 0;
}

/* The depth for some variables that moves the rows by about 1. */
static double reach(const vc_matrix *a, int first, int count) {
    double norm = 0;
    for (int k = a->start[first]; k < a->start[first + count]; k++) {
        norm = hypot(norm, a->value[k].value);
    }
    return norm > 0 ? 1 / norm : 1;
}

static void move_variables(const vc_model *system, double depth, vc_point *x, mpq_ptr value) {
    const vc_space *space = &system->variables;
    for (int n = 0; n < space->block_count; n++) {
        const vc_block *b = &space->blocks[n];
        double shared = b->kind == VC_SET_BOX ? 0 : reach(&system->a, b->start, b->size);
        for (int k = 0; k < b->size; k++) {
            double own = shared > 0 ? shared : reach(&system->a, b->start + k, 1);
            mpq_set(value, x->exact[b->start + k]);
            double resolution = move_inside(b, k, depth * own, value);
            if (resolution > 0) {
                vc_round_to_decimal(value, resolution);
            }
            vc_point_set(x, b->start + k, value);
        }
    }
}

/* A box row moves from where it is now, and a cone from where the least change puts it. */
static void move_rows(const vc_space *space, const vc_point *least, const vc_point *now,
                      double depth, vc_point *change, mpq_ptr value) {
    for (int n = 0; n < space->block_count; n++) {
        const vc_block *b = &space->blocks[n];
        for (int k = 0; k < b->size; k++) {
            int i = b->start + k;
            mpq_set(value, (b->kind == VC_SET_BOX ? now : least)->exact[i]);
            double resolution = move_inside(b, k, depth, value);
            mpq_sub(value, value, now->exact[i]);
            if (resolution > 0) {
                vc_round_to_decimal(value, resolution);
            }
            vc_point_set(change, i, value);
        }
    }
}

static vc_code step_inside(const vc_model *system, const vc_point *nearest, double depth,
                           vc_inside *out, vc_point rows[2], mpq_ptr value) {
    int n = system->variables.size;
    VC_TRY(vc_point_init(&out->x, n, true));
    VC_TRY(vc_point_init(&out->change, system->rows.size, true));
    for (int j = 0; j < n; j++) {
        VC_TRY(vc_point_get(nearest, j, out->x.exact[j]) ? VC_OK : VC_UNPROVEN);
    }
    VC_TRY(vc_evaluate_rows(system, &out->x, &rows[0]));
    for (int i = 0; i < system->rows.size; i++) {
        VC_TRY(vc_point_get(nearest, n + i, value) ? VC_OK : VC_UNPROVEN);
        mpq_add(rows[0].exact[i], rows[0].exact[i], value);
    }
    move_variables(system, depth, &out->x, value);
    VC_TRY(vc_evaluate_rows(system, &out->x, &rows[1]));
    move_rows(&system->rows, &rows[0], &rows[1], depth, &out->change, value);
    return VC_OK;
}

vc_code vc_step_inside(const vc_model *system, const vc_point *nearest, double depth,
                       vc_inside *out) {
    vc_point rows[2] = {{0}};
    mpq_t value;
    mpq_init(value);
    *out = (vc_inside){0};
    vc_code code = step_inside(system, nearest, depth, out, rows, value);
    mpq_clear(value);
    vc_point_clear(&rows[0]);
    vc_point_clear(&rows[1]);
    return code;
}
