/* Enclosures of a form over the box v +- W radius, term by term, in doubles and in rationals. */
#include "fast/proof/state.h"

/* Adds value v_i v_j. */
static void add_quadratic_term(const vc_proof *proof, vc_number value, int i, int j, vc_sum *sum) {
    double a = proof->mid[i];
    double b = proof->mid[j];
    double product = a * b;
    double rest = fma(a, b, -product);
    double spread = (rest + fma(-a, b, product)) + fabs(a) * proof->spread[j] +
                    proof->spread[i] * (fabs(b) + proof->spread[j]);
    vc_sum_add_number(sum, value, product);
    vc_sum_add_number(sum, value, rest);
    vc_sum_widen(sum, vc_number_magnitude(value) * spread);
}

static void add_quadratic(const vc_proof *proof, const vc_quadratic *q, vc_sum *sum) {
    vc_sum diagonal = {0};
    int shift = proof->multiplier_count;
    for (int k = 0; k < q->count; k++) {
        add_quadratic_term(proof, q->value[k], shift + q->first[k], shift + q->second[k],
                           q->first[k] == q->second[k] ? &diagonal : sum);
    }
    vc_sum_add_product(sum, diagonal.head, 0.5);
    sum->above += 0.5 * diagonal.above;
    sum->below += 0.5 * diagonal.below;
}

vc_sum vc_form_sum(const vc_proof *proof, const vc_form *form) {
    vc_sum sum = {0};
    double spread = form->constant_radius;
    if (form->constant.value != 0) {
        vc_sum_add_number(&sum, form->constant, 1);
    }
    for (int k = 0; k < form->count; k++) {
        int j = form->index[k];
        double mid = proof->mid[j];
        if (mid != 0) {
            vc_sum_add_number(&sum, form->value[k], j < proof->multiplier_count ? -mid : mid);
        }
        spread += vc_number_magnitude(form->value[k]) * proof->spread[j];
        if (form->radius) {
            spread += form->radius[k] * (fabs(mid) + proof->spread[j]);
        }
    }
    vc_sum_widen(&sum, spread);
    if (form->quadratic) {
        add_quadratic(proof, form->quadratic, &sum);
    }
    return sum;
}

static mpq_srcptr centre_of(const vc_proof *proof, int unknown, mpq_ptr scratch) {
    const vc_point *point = &proof->witness->point;
    if (vc_proof_role(proof, unknown) >= VC_AT_LOWER) {
        return vc_number_rational(vc_proof_end(proof, unknown), scratch);
    }
    return point->exact ? point->exact[unknown]
                        : vc_number_rational(vc_number_of(point->value[unknown]), scratch);
}

static bool has_radius(const vc_proof *proof, int unknown) {
    return !mpfr_zero_p(proof->radius) && proof->moves[unknown];
}

static void radius_of(const vc_proof *proof, int unknown, mpfr_ptr out) {
    if (has_radius(proof, unknown)) {
        mpfr_mul_2si(out, proof->radius, vc_proof_scale(proof, unknown), MPFR_RNDU);
    } else {
        mpfr_set_zero(out, 1);
    }
}

/* At least |centre| + the unknown's radius. */
static void reach_of(const vc_proof *proof, int unknown, mpq_srcptr centre, mpfr_ptr out) {
    MPFR_DECL_INIT(radius, VC_MAGNITUDE_BITS);
    radius_of(proof, unknown, radius);
    mpfr_set_q(out, centre, MPFR_RNDA);
    mpfr_abs(out, out, MPFR_RNDU);
    mpfr_add(out, out, radius, MPFR_RNDU);
}

/* spread += term * factor; `term` is overwritten. */
static void widen(mpfr_ptr spread, mpfr_ptr term, double factor) {
    mpfr_mul_d(term, term, factor, MPFR_RNDU);
    mpfr_add(spread, spread, term, MPFR_RNDU);
}

/* Widens by magnitude * radius_i * (|v_j| + radius_j). */
static void widen_product(vc_proof *proof, double magnitude, int i, int j, mpfr_ptr spread) {
    if (!has_radius(proof, i)) {
        return;
    }
    MPFR_DECL_INIT(term, VC_MAGNITUDE_BITS);
    MPFR_DECL_INIT(reach, VC_MAGNITUDE_BITS);
    radius_of(proof, i, term);
    reach_of(proof, j, centre_of(proof, j, proof->scratch[0]), reach);
    mpfr_mul(term, term, reach, MPFR_RNDU);
    widen(spread, term, magnitude);
}

static void add_exact_quadratic(vc_proof *proof, const vc_quadratic *q, mpfr_ptr spread) {
    for (int k = 0; k < q->count; k++) {
        int i = proof->multiplier_count + q->first[k];
        int j = proof->multiplier_count + q->second[k];
        mpq_ptr factor = proof->scratch[2];
        mpq_mul(factor, vc_number_rational(q->value[k], proof->scratch[0]),
                centre_of(proof, i, proof->scratch[1]));
        mpq_div_2exp(factor, factor, i == j);
        vc_exact_sum_add(&proof->sum, factor, centre_of(proof, j, proof->scratch[1]), false);
        double magnitude = vc_number_magnitude(q->value[k]) * (i == j ? 0.5 : 1);
        widen_product(proof, magnitude, i, j, spread);
        widen_product(proof, magnitude, j, i, spread);
    }
}

void vc_form_ball(vc_proof *proof, const vc_form *form, vc_ball *out) {
    MPFR_DECL_INIT(spread, VC_MAGNITUDE_BITS);
    MPFR_DECL_INIT(term, VC_MAGNITUDE_BITS);
    mpfr_set_d(spread, form->constant_radius, MPFR_RNDU);
    mpfr_div_2si(spread, spread, proof->model->finer_bits, MPFR_RNDU);
    for (int k = 0; k < form->count; k++) {
        int j = form->index[k];
        if (proof->mid[j] == 0 && proof->spread[j] == 0) {
            continue;
        }
        mpq_srcptr centre = centre_of(proof, j, proof->scratch[1]);
        vc_exact_sum_add(&proof->sum, vc_number_rational(form->value[k], proof->scratch[0]), centre,
                         j < proof->multiplier_count);
        if (has_radius(proof, j)) {
            radius_of(proof, j, term);
            widen(spread, term, vc_number_magnitude(form->value[k]));
        }
        if (form->radius) {
            reach_of(proof, j, centre, term);
            mpfr_div_2si(term, term, proof->model->finer_bits, MPFR_RNDU);
            widen(spread, term, form->radius[k]);
        }
    }
    if (form->quadratic) {
        add_exact_quadratic(proof, form->quadratic, spread);
    }
    if (form->constant.value != 0) {
        mpq_set_ui(proof->scratch[1], 1, 1);
        vc_exact_sum_add(&proof->sum, vc_number_rational(form->constant, proof->scratch[0]),
                         proof->scratch[1], false);
    }
    vc_exact_sum_take(&proof->sum, out->centre);
    mpfr_get_q(out->radius, spread);
}

void vc_proof_unknown_ball(vc_proof *proof, int unknown, vc_ball *out) {
    MPFR_DECL_INIT(radius, VC_MAGNITUDE_BITS);
    radius_of(proof, unknown, radius);
    mpq_set(out->centre, centre_of(proof, unknown, proof->scratch[0]));
    mpfr_get_q(out->radius, radius);
}
