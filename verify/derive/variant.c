/* docs/theory/tolerance.md defines the tolerant problem. */
#include "derive/variant.h"

#include "derive/family.h"
#include "derive/subjects/copy.h"
#include "model/cone.h"

#include <math.h>

/* The end, moved outward by tolerance * max(1, |end - offset|). */
static vc_number moved(vc_builder *builder, vc_number end, vc_number offset, bool upper,
                       mpq_srcptr tolerance) {
    if (!isfinite(end.value)) {
        return end;
    }
    mpq_t value;
    mpq_t step;
    mpq_inits(value, step, NULL);
    vc_number_to_mpq(end, value);
    vc_number_to_mpq(offset, step);
    mpq_sub(step, value, step);
    mpq_abs(step, step);
    if (mpq_cmp_ui(step, 1, 1) < 0) {
        mpq_set_ui(step, 1, 1);
    }
    mpq_mul(step, step, tolerance);
    (upper ? mpq_add : mpq_sub)(value, value, step);
    vc_number result = vc_builder_number(builder, value);
    mpq_clears(value, step, NULL);
    return result;
}

static void widen(vc_builder *builder, vc_space_id space, const vc_block *box, int k,
                  vc_number offset, mpq_srcptr tolerance) {
    vc_builder_set_bounds(builder, space, box->start + k,
                          moved(builder, box->lower[k], offset, false, tolerance),
                          moved(builder, box->upper[k], offset, true, tolerance));
}

static vc_number multiple(vc_builder *builder, mpq_srcptr value, long factor) {
    mpq_t product;
    mpq_init(product);
    mpq_set_si(product, factor, 1);
    mpq_mul(product, product, value);
    vc_number result = vc_builder_number(builder, product);
    mpq_clear(product);
    return result;
}

static void loosen_rows(vc_builder *builder, const vc_model *problem, const vc_block *block,
                        mpq_srcptr tolerance) {
    for (int k = 0; k < block->size; k++) {
        if (block->kind == VC_SET_BOX) {
            int entry = vc_sparse_find(&problem->b, block->start + k);
            widen(builder, VC_ROWS, block, k,
                  entry >= 0 ? problem->b.value[entry] : vc_number_of(0), tolerance);
        } else if (vc_cone_centre(block, k) != 0) {
            vc_builder_add(builder, block->start + k, VC_CONSTANT_COLUMN,
                           multiple(builder, tolerance, vc_cone_centre(block, k)));
        }
    }
}

static void limit_box(vc_builder *builder, const vc_block *box, const vc_variant *variant,
                      int own_count) {
    bool limits = mpq_sgn(variant->size) > 0;
    vc_number least = limits ? multiple(builder, variant->size, -1) : vc_number_of(-INFINITY);
    vc_number most = limits ? multiple(builder, variant->size, 1) : vc_number_of(INFINITY);
    for (int k = 0; k < box->size; k++) {
        if (vc_number_compare(box->lower[k], box->upper[k]) > 0) {
            widen(builder, VC_VARIABLES, box, k, vc_number_of(0), variant->tolerance);
        } else if (box->start + k < own_count) {
            vc_builder_set_bounds(builder, VC_VARIABLES, box->start + k,
                                  box->lower[k].value == -INFINITY ? least : box->lower[k],
                                  box->upper[k].value == INFINITY ? most : box->upper[k]);
        }
    }
}

/* Appends the row d.x <= size * |d|_1, for the centre d of the dual cone. */
static void limit_cone(vc_builder *builder, const vc_block *cone, mpq_srcptr size) {
    vc_block dual = *cone;
    dual.kind = vc_dual_kind(cone->kind);
    long weight = 0;
    for (int k = 0; k < cone->size; k++) {
        weight += abs(vc_cone_centre(&dual, k));
    }
    int row = vc_builder_box(builder, VC_ROWS, 1, vc_number_of(-INFINITY),
                             multiple(builder, size, weight));
    for (int k = 0; k < cone->size; k++) {
        if (vc_cone_centre(&dual, k) != 0) {
            vc_builder_add(builder, row, cone->start + k, vc_number_of(vc_cone_centre(&dual, k)));
        }
    }
}

/* Whether |shift| is at most the tolerance times the Frobenius norm of Q. */
static bool is_within(const vc_quadratic *q, mpq_srcptr shift, mpq_srcptr tolerance) {
    mpq_t sum;
    mpq_t term;
    mpq_inits(sum, term, NULL);
    for (int k = 0; k < q->count; k++) {
        vc_number_to_mpq(q->value[k], term);
        mpq_mul(term, term, term);
        mpq_mul_2exp(term, term, q->first[k] != q->second[k]);
        mpq_add(sum, sum, term);
    }
    mpq_mul(sum, sum, tolerance);
    mpq_mul(sum, sum, tolerance);
    mpq_mul(term, shift, shift);
    bool within = mpq_cmp(term, sum) <= 0;
    mpq_clears(sum, term, NULL);
    return within;
}

/* Adds each shift to the diagonal, at the variables that its quadratic involves. */
static vc_code shift_quadratics(vc_builder *builder, const vc_model *problem,
                                const vc_variant *variant, vc_error *error) {
    const vc_combination *shifts = &variant->shifts;
    if (!vc_combination_is_ordered(shifts, problem->quadratic_count)) {
        return vc_fail(error, VC_BAD_INPUT, "the shifts do not name quadratics in order");
    }
    for (int t = 0; t < shifts->count; t++) {
        const struct vc_term *shift = &shifts->terms[t];
        if (!is_within(&problem->quadratics[shift->index], shift->value, variant->tolerance)) {
            return vc_fail(error, VC_BAD_INPUT, "the shift of a quadratic exceeds the tolerance");
        }
    }
    int *last = VC_NEW(int, problem->variables.size); /* 1 + the latest shift that it got */
    VC_TRY(last ? VC_OK : VC_NO_MEMORY);
    for (int t = 0; t < shifts->count; t++) {
        const vc_quadratic *q = &problem->quadratics[shifts->terms[t].index];
        vc_number shift = vc_builder_number(builder, shifts->terms[t].value);
        for (size_t k = 0; k < 2 * (size_t)q->count; k++) {
            int j = k % 2 ? q->first[k / 2] : q->second[k / 2];
            if (last[j] != t + 1) {
                last[j] = t + 1;
                vc_builder_quadratic(builder, q->row, j, j, shift);
            }
        }
    }
    free(last);
    return VC_OK;
}

static vc_code build(vc_builder *builder, const vc_model *problem, const vc_variant *variant,
                     vc_error *error) {
    if (problem->variant) {
        return vc_fail(error, VC_UNSUPPORTED, "a variant of a problem has no variants");
    }
    if (mpq_sgn(variant->tolerance) < 0 || mpq_sgn(variant->size) < 0) {
        return vc_fail(error, VC_BAD_INPUT, "a tolerance or a size cannot be negative");
    }
    vc_copy_model(builder, problem);
    vc_builder_copy_labels(builder, problem);
    for (int b = 0; b < problem->rows.block_count && mpq_sgn(variant->tolerance) > 0; b++) {
        loosen_rows(builder, problem, &problem->rows.blocks[b], variant->tolerance);
    }
    /* The variables that a reading adds are not the user's, and have no size. */
    int own_count = problem->variables.size - problem->added[VC_VARIABLES];
    for (int b = 0; b < problem->variables.block_count; b++) {
        const vc_block *block = &problem->variables.blocks[b];
        if (block->kind == VC_SET_BOX) {
            limit_box(builder, block, variant, own_count);
        } else if (mpq_sgn(variant->size) > 0 && block->start < own_count) {
            limit_cone(builder, block, variant->size);
        }
    }
    return shift_quadratics(builder, problem, variant, error);
}

vc_code vc_model_vary(const vc_model *problem, vc_variant *variant, vc_model **out,
                      vc_error *error) {
    *out = NULL;
    vc_builder *builder = vc_builder_new();
    vc_code code = builder && variant ? build(builder, problem, variant, error) : VC_NO_MEMORY;
    code = vc_copy_finish(builder, code, out, error);
    code = code == VC_OK ? vc_model_inherit(*out, problem) : code;
    if (code != VC_OK) {
        vc_model_free(*out);
        *out = NULL;
        vc_variant_free(variant);
        return code;
    }
    (*out)->origin = problem;
    (*out)->variant = variant;
    return VC_OK;
}
