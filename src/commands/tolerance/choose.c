#include "commands/tolerance/choose.h"

#include "commands/tolerance/budgets.h"
#include "derive/subjects/copy.h"
#include "projection/curvature.h"
#include "theorem/decimal.h"

#include <float.h>
#include <math.h>
#include <string.h>

static vc_code set_short_decimal(mpq_ptr out, double value) {
    char text[32];
    for (int digits = 1; digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (strtod(text, NULL) == value) {
            break;
        }
    }
    vc_pool pool = {0};
    vc_number number;
    vc_code code = vc_number_from_text(&pool, text, strlen(text), &number);
    if (code == VC_OK) {
        vc_number_to_mpq(number, out);
    }
    vc_pool_clear(&pool);
    return code;
}

double vc_power_of_ten_above(double value) {
    char text[32];
    snprintf(text, sizeof text, "1e%d", (int)ceil(log10(fmin(value, MOST_SIZE)) - 1e-12));
    return strtod(text, NULL);
}

/* How far a coordinate must be from its offset. An end that holds there says nothing. */
static double largest_demand(const vc_space *space, const vc_sparse *offsets) {
    double demand = 0;
    for (const vc_block *block = space->blocks; block < space->blocks + space->block_count;
         block++) {
        for (int k = 0; k < block->size; k++) {
            int entry = offsets ? vc_sparse_find(offsets, block->start + k) : -1;
            double offset = entry >= 0 ? offsets->value[entry].value : 0;
            demand = fmax(demand, block->kind != VC_SET_BOX ? fabs(offset)
                                                            : fmax(block->lower[k].value - offset,
                                                                   offset - block->upper[k].value));
        }
    }
    return demand;
}

double vc_choose_size(const vc_model *problem) {
    double demand = fmax(largest_demand(&problem->variables, NULL),
                         largest_demand(&problem->rows, &problem->b));
    return vc_power_of_ten_above(fmax(LEAST_SIZE, SIZE_ROOM * demand));
}

/* A quadratic on the variables that it involves. Each column starts with its diagonal entry. */
typedef struct {
    vc_matrix matrix;
    int sign, *all;
    vc_number *diagonal;
    double norm;
} form;

static void form_clear(form *f) {
    vc_matrix_clear(&f->matrix);
    free(f->all);
    free(f->diagonal);
}

/* `place` is zeroed, with an entry per variable, and is left so. */
static vc_code form_init(form *f, const vc_quadratic *q, int sign, int *place) {
    size_t ends = 2 * (size_t)q->count;
    *f = (form){.matrix = {.start = VC_NEW(int, ends + 2),
                           .index = VC_NEW(int, 2 * ends),
                           .value = VC_NEW(vc_number, 2 * ends)},
                .sign = sign,
                .all = VC_NEW(int, ends),
                .diagonal = VC_NEW(vc_number, ends)};
    vc_matrix *m = &f->matrix;
    VC_TRY(m->start && m->index && m->value && f->all && f->diagonal ? VC_OK : VC_NO_MEMORY);
    for (size_t k = 0; k < ends; k++) {
        int j = k % 2 ? q->first[k / 2] : q->second[k / 2];
        place[j] = place[j] ? place[j] : ++m->columns;
        m->start[place[j] + 1] += q->first[k / 2] != q->second[k / 2];
    }
    m->rows = m->columns;
    for (int j = 0; j < m->columns; j++) {
        m->start[j + 2] += m->start[j + 1] + 1;
        m->index[m->start[j + 1]++] = f->all[j] = j;
    }
    for (size_t k = 0; k < ends; k++) {
        int j = place[k % 2 ? q->first[k / 2] : q->second[k / 2]] - 1;
        int i = place[k % 2 ? q->second[k / 2] : q->first[k / 2]] - 1;
        if (i == j) {
            f->diagonal[j] = q->value[k / 2];
        } else {
            m->index[m->start[j + 1]] = i;
            m->value[m->start[j + 1]++] = q->value[k / 2];
        }
        f->norm = i == j && k % 2 ? f->norm : hypot(f->norm, q->value[k / 2].value);
    }
    for (int k = 0; k < q->count; k++) {
        place[q->first[k]] = place[q->second[k]] = 0;
    }
    return VC_OK;
}

/* VC_OK if sign * Q + shift * I, scaled to a diagonal near 1, stays definite without `margin`. */
static vc_code test(form *f, const vc_effort *effort, double shift, double margin, int bits) {
    for (int j = 0; j < f->matrix.columns; j++) {
        vc_number *entry = &f->matrix.value[f->matrix.start[j]];
        *entry = shift == 0 ? f->diagonal[j] : vc_number_of(f->diagonal[j].value + f->sign * shift);
        VC_TRY(f->sign * entry->value > 0 ? VC_OK : VC_UNPROVEN);
    }
    vc_curvature curvature;
    vc_code code = vc_curvature_init(&curvature, &f->matrix, f->sign, f->all, f->matrix.columns);
    curvature.effort = effort;
    code = code == VC_OK ? vc_curvature_test(&curvature, -margin, bits) : code;
    vc_curvature_clear(&curvature);
    return code;
}

/* About the least that mends the form. 0 if it needs none, and VC_UNPROVEN if none will do. */
static vc_code find_shift(form *f, const vc_effort *effort, double tolerance, double *shift) {
    *shift = 0;
    vc_code code = test(f, effort, 0, CLEARLY_DEFINITE, 53);
    code = code == VC_UNPROVEN ? test(f, effort, 0, -EXACTLY_SINGULAR, 106) : code;
    if (code != VC_UNPROVEN) {
        return code;
    }
    double enough = tolerance * f->norm * (1 - 0x1p-20);
    double little = LEAST_SHIFT * f->norm;
    VC_TRY(test(f, effort, fmax(enough, little), 0, 53));
    for (double next = little; next < enough && enough > SHIFT_ACCURACY * little;
         next = sqrt(little) * sqrt(enough)) {
        code = test(f, effort, next, LEAST_SHIFT / 2, 53);
        VC_TRY(vc_tolerate(code));
        *(code == VC_OK ? &enough : &little) = next;
    }
    *shift = enough;
    return VC_OK;
}

static vc_code append_shift(vc_combination *shifts, int index, int sign, double shift) {
    mpq_t value;
    mpq_init(value);
    mpq_set_d(value, shift);
    vc_round_to_digits(value, value, 3, false);
    if (sign < 0) {
        mpq_neg(value, value);
    }
    vc_code code = vc_combination_append(shifts, index, value);
    mpq_clear(value);
    return code;
}

static vc_code choose_shifts(const vc_model *problem, const vc_effort *effort, double tolerance,
                             vc_combination *shifts) {
    int *place = VC_NEW(int, problem->variables.size);
    vc_code code = place ? VC_OK : VC_NO_MEMORY;
    for (int k = 0; k < problem->quadratic_count && code == VC_OK; k++) {
        const vc_quadratic *q = &problem->quadratics[k];
        int sign = vc_quadratic_has_end(problem, q, true) - vc_quadratic_has_end(problem, q, false);
        if (sign == 0) {
            continue;
        }
        form f;
        double shift = 0;
        code = form_init(&f, q, sign, place);
        code = code == VC_OK ? find_shift(&f, effort, tolerance, &shift) : code;
        code = code == VC_OK && shift > VC_SMALLEST_MAGNITUDE * SIZE_ROOM
                   ? append_shift(shifts, k, sign, shift)
                   : code;
        code = code == VC_NO_MEMORY ? code : VC_OK;
        form_clear(&f);
    }
    free(place);
    return code;
}

vc_code vc_choose_variant(const vc_model *problem, const vc_effort *effort, double tolerance,
                          double size, vc_variant **out) {
    vc_variant *variant = vc_variant_new();
    VC_TRY(variant ? VC_OK : VC_NO_MEMORY);
    size = size == 0 && tolerance > 0 ? vc_choose_size(problem) : size;
    vc_code code = set_short_decimal(variant->tolerance, tolerance);
    code = code == VC_OK && isfinite(size) ? set_short_decimal(variant->size, size) : code;
    if (code == VC_OK && tolerance > 0) {
        code = choose_shifts(problem, effort, tolerance, &variant->shifts);
    }
    if (code != VC_OK) {
        vc_variant_free(variant);
        variant = NULL;
    }
    *out = variant;
    return code;
}
