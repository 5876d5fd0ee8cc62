/* Whether an exact point is in a cone. The tests of fast/sets/ prove that it is. Those here prove
 * that it is not, and return VC_OK only then. docs/theory/verdicts.md has the proofs. */
#include "fast/interval/rounding.h"
#include "fast/sets/set.h"
#include "fast/verdict/point.h"
#include "model/semidefinite.h"

#include <mpfi.h>

enum { LOGARITHM_BITS = 512, ELIMINATION_WORK = 100000000 };

typedef struct {
    const vc_block *block;
    const vc_point *point;
    mpq_t *z;
    const vc_point_means *means;
    mpq_t a, b, c; /* work space */
} query;

static vc_code proven_if(bool holds) {
    return holds ? VC_OK : VC_UNPROVEN;
}

/* The least sign of the first coordinates. Sets `c` to the sum of the squares of the others. */
static int split(query *q, int heads) {
    int sign = 1;
    mpq_set_ui(q->c, 0, 1);
    for (int k = 0; k < q->block->size; k++) {
        if (k < heads) {
            sign = mpq_sgn(q->z[k]) < sign ? mpq_sgn(q->z[k]) : sign;
        } else {
            mpq_mul(q->a, q->z[k], q->z[k]);
            mpq_add(q->c, q->c, q->a);
        }
    }
    return sign;
}

static vc_code outside_second_order(query *q) {
    int heads = q->block->kind == VC_SET_ROTATED ? 2 : 1;
    int sign = split(q, heads);
    mpq_mul(q->a, q->z[0], q->z[heads - 1]);
    mpq_mul_2exp(q->a, q->a, (mp_bitcnt_t)heads - 1);
    return proven_if(sign < 0 || mpq_cmp(q->a, q->c) < 0);
}

/* sum += weight log(ratio), for a positive ratio. */
static void add_logarithm(mpfi_ptr sum, mpq_srcptr weight, mpq_srcptr ratio) {
    mpfi_t term;
    mpfi_init2(term, LOGARITHM_BITS);
    mpfi_set_q(term, ratio);
    mpfi_log(term, term);
    mpfi_mul_q(term, term, weight);
    mpfi_add(sum, sum, term);
    mpfi_clear(term);
}

static vc_code finish_negative(mpfi_ptr sum) {
    bool is_negative = !mpfi_nan_p(sum) && mpfr_sgn(&sum->right) < 0;
    mpfi_clear(sum);
    return proven_if(is_negative);
}

/* The cone is z0 >= 0, t >= 0 and t log(z0 / t) + r >= 0, with t = z1 and r = -z2. Its dual has
 * t = -z2 and r = z1 - z2. */
static vc_code outside_exponential(query *q) {
    mpq_ptr t = q->a;
    mpq_ptr r = q->b;
    mpq_neg(r, q->z[2]);
    mpq_set(t, q->z[1]);
    if (q->block->kind == VC_SET_DUAL_EXPONENTIAL) {
        mpq_set(t, r);
        mpq_add(r, r, q->z[1]);
    }
    if (mpq_sgn(q->z[0]) <= 0 || mpq_sgn(t) <= 0) {
        return proven_if(mpq_sgn(q->z[0]) < 0 || mpq_sgn(t) != 0 || mpq_sgn(r) < 0);
    }
    mpfi_t sum;
    mpfi_init2(sum, LOGARITHM_BITS);
    mpfi_set_q(sum, r);
    mpq_div(q->c, q->z[0], t);
    add_logarithm(sum, t, q->c);
    return finish_negative(sum);
}

/* sum_k weight_k log(head_k^2 / |rest|^2) < 0, where the dual divides each head by its share. */
static vc_code outside_power(query *q) {
    const vc_block *block = q->block;
    int sign = split(q, block->order);
    if (sign <= 0 || mpq_sgn(q->c) == 0) {
        return proven_if(sign < 0 || (sign == 0 && mpq_sgn(q->c) > 0));
    }
    mpq_t total;
    mpq_init(total);
    for (int k = 0; k < block->order; k++) {
        vc_number_to_mpq(block->weights[k], q->a);
        mpq_add(total, total, q->a);
    }
    mpfi_t sum;
    mpfi_init2(sum, LOGARITHM_BITS);
    mpfi_set_ui(sum, 0);
    for (int k = 0; k < block->order; k++) {
        vc_number_to_mpq(block->weights[k], q->a);
        mpq_set(q->b, q->z[k]);
        if (block->kind == VC_SET_DUAL_POWER) {
            mpq_mul(q->b, q->b, total);
            mpq_div(q->b, q->b, q->a);
        }
        mpq_mul(q->b, q->b, q->b);
        mpq_div(q->b, q->b, q->c);
        add_logarithm(sum, q->a, q->b);
    }
    mpq_clear(total);
    return finish_negative(sum);
}

/* Whether v'Zv < 0. */
static vc_code curves_down(query *q, vc_point *v) {
    VC_TRY(vc_point_make_exact(v));
    vc_exact_sum row, total;
    vc_exact_sum_init(&row);
    vc_exact_sum_init(&total);
    for (int i = 0; i < v->size; i++) {
        mpq_t *entries = q->z + vc_packed_size(i);
        for (int j = 0; j < i; j++) {
            if (mpq_sgn(entries[j]) != 0) {
                vc_exact_sum_add(&row, entries[j], v->exact[j], false);
            }
        }
        mpq_div_2exp(q->a, v->exact[i], 1);
        vc_exact_sum_add(&row, entries[i], q->a, false);
        vc_exact_sum_take(&row, q->a);
        vc_exact_sum_add(&total, q->a, v->exact[i], false);
    }
    vc_exact_sum_take(&total, q->a);
    vc_exact_sum_clear(&row);
    vc_exact_sum_clear(&total);
    return proven_if(mpq_sgn(q->a) < 0);
}

static vc_code fails_elimination(const query *q) {
    vc_combination entries = {0};
    vc_subspace range = {0};
    vc_code code = VC_OK;
    for (int k = 0; code == VC_OK && k < q->block->size; k++) {
        code = mpq_sgn(q->z[k]) != 0 ? vc_combination_append(&entries, k, q->z[k]) : VC_OK;
    }
    if (code == VC_OK) {
        code = vc_exact_semidefinite_range(q->block->order, &entries, ELIMINATION_WORK, &range);
    }
    vc_subspace_clear(&range);
    vc_combination_clear(&entries);
    return code == VC_NO_MEMORY ? code : proven_if(code == VC_UNPROVEN);
}

static vc_code outside_semidefinite(query *q) {
    vc_point v;
    VC_TRY(vc_point_init(&v, q->block->order, false));
    vc_code code = q->means->guess(q->means->effort.context, v.size, q->point->value, v.value);
    code = code == VC_OK ? curves_down(q, &v) : code;
    vc_point_clear(&v);
    return code == VC_UNPROVEN ? fails_elimination(q) : code;
}

static vc_code (*const OUTSIDE[])(query *) = {
    [VC_SET_SECOND_ORDER] = outside_second_order,
    [VC_SET_ROTATED] = outside_second_order,
    [VC_SET_SEMIDEFINITE] = outside_semidefinite,
    [VC_SET_EXPONENTIAL] = outside_exponential,
    [VC_SET_DUAL_EXPONENTIAL] = outside_exponential,
    [VC_SET_POWER] = outside_power,
    [VC_SET_DUAL_POWER] = outside_power,
};
_Static_assert(sizeof OUTSIDE / sizeof *OUTSIDE == VC_SET_KIND_COUNT, "a cone has no test");

static void refine(void *context, int coordinate, vc_ball *out) {
    mpq_set(out->centre, ((const query *)context)->z[coordinate]);
    mpq_set_ui(out->radius, 0, 1);
}

static VC_ROUNDED vc_code test_enclosure(query *q, int max_bits, double *mid) {
    vc_block block = *q->block;
    vc_proof_effort effort = q->means->effort;
    double *radius = mid + block.size;
    block.start = 0;
    effort.max_bits = max_bits;
    for (int k = 0; k < block.size; k++) {
        vc_rational_enclose(q->z[k], &mid[k], &radius[k]);
    }
    vc_enclosure enclosure = {mid, radius, refine, q, false};
    return vc_cone_contains(&(vc_cone_query){&block, &enclosure, .effort = &effort});
}

static vc_code inside_cone(query *q, int max_bits) {
    double *room = VC_NEW(double, 2 * (size_t)q->block->size);
    VC_TRY(room ? VC_OK : VC_NO_MEMORY);
    vc_rounding saved;
    vc_code code = vc_rounding_enter(&saved) ? test_enclosure(q, max_bits, room) : VC_UNPROVEN;
    vc_rounding_leave(&saved);
    free(room);
    return code;
}

vc_code vc_judge_cone(const vc_block *block, const vc_point *z, const vc_point_means *means,
                      vc_verdict *inside) {
    query q = {.block = block, .point = z, .z = z->exact, .means = means};
    mpq_inits(q.a, q.b, q.c, NULL);
    vc_code code = inside_cone(&q, 0);
    *inside = code == VC_OK ? VC_CONFIRMED : VC_UNDECIDED;
    if (code == VC_UNPROVEN) {
        code = OUTSIDE[block->kind](&q);
        *inside = code == VC_OK ? VC_REFUTED : VC_UNDECIDED;
    }
    if (code == VC_UNPROVEN) {
        code = inside_cone(&q, means->effort.max_bits);
        *inside = code == VC_OK ? VC_CONFIRMED : VC_UNDECIDED;
    }
    mpq_clears(q.a, q.b, q.c, NULL);
    return code == VC_NO_MEMORY ? code : VC_OK;
}
