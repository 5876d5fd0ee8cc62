#include "field/field.h"

#include "model/coordinates.h"

#include <limits.h>

enum { SPARE_BITS = 256 };

vc_code vc_field_read(const vc_operation *operation, vc_field *out, vc_error *error) {
    *out = (vc_field){0};
    VC_TRY(vc_root_read(operation, &out->generator, error));
    out->degree = out->generator.degree;
    return vc_point_init(&out->work, 2 * out->degree + 1, true);
}

void vc_field_clear(vc_field *field) {
    vc_root_clear(&field->generator);
    vc_point_clear(&field->work);
}

vc_code vc_elements_init(const vc_field *field, int64_t count, vc_point *out) {
    *out = (vc_point){0};
    VC_TRY(count <= INT_MAX / field->degree ? VC_OK : VC_LIMIT);
    return vc_point_init(out, (int)count * field->degree, true);
}

vc_code vc_elements_read(const vc_field *field, const vc_combination *powers, int64_t count,
                         vc_point *out, vc_error *error) {
    VC_TRY(vc_elements_init(field, count, out));
    for (int k = 0; k < field->degree; k++) {
        if (!vc_combination_is_ordered(&powers[k], count)) {
            return vc_fail(error, VC_UNPROVEN, "the indices must increase, and lie below %d",
                           (int)count);
        }
        for (int t = 0; t < powers[k].count; t++) {
            const struct vc_term *term = &powers[k].terms[t];
            mpq_set(vc_element_at(field, out, term->index)[k], term->value);
        }
    }
    return VC_OK;
}

bool vc_element_is_zero(const vc_field *field, vc_element a) {
    return vc_entries_are_zero(a, field->degree);
}

bool vc_element_is_rational(const vc_field *field, vc_element a) {
    return vc_entries_are_zero(a + 1, field->degree - 1);
}

void vc_element_zero(const vc_field *field, vc_element out) {
    for (int k = 0; k < field->degree; k++) {
        mpq_set_ui(out[k], 0, 1);
    }
}

void vc_element_scale(const vc_field *field, vc_element out, vc_element a, int sign, int exponent) {
    for (int k = 0; k < field->degree; k++) {
        (exponent < 0 ? mpq_div_2exp : mpq_mul_2exp)(out[k], a[k], (mp_bitcnt_t)abs(exponent));
        (sign < 0 ? mpq_neg : mpq_set)(out[k], out[k]);
    }
}

static mpq_ptr spare(vc_field *field, int which) {
    return field->work.exact[2 * field->degree - 1 + which];
}

/* sum += sign * factor * a, for `count` rationals. */
static void add_scaled(vc_field *field, mpq_t *sum, int sign, mpq_srcptr factor, mpq_t *a,
                       int count) {
    for (int k = 0; mpq_sgn(factor) != 0 && k < count; k++) {
        if (mpq_sgn(a[k]) != 0) {
            mpq_mul(spare(field, 0), factor, a[k]);
            (sign < 0 ? mpq_sub : mpq_add)(sum[k], sum[k], spare(field, 0));
        }
    }
}

void vc_element_add_number(vc_field *field, vc_element sum, int sign, vc_number number) {
    vc_number_to_mpq(number, spare(field, 1));
    (sign < 0 ? mpq_sub : mpq_add)(sum[0], sum[0], spare(field, 1));
}

void vc_element_add_multiple(vc_field *field, vc_element sum, int sign, vc_number number,
                             vc_element a) {
    vc_number_to_mpq(number, spare(field, 1));
    add_scaled(field, sum, sign, spare(field, 1), a, field->degree);
}

void vc_element_add_product(vc_field *field, vc_element sum, int sign, vc_element a, vc_element b) {
    int degree = field->degree;
    mpq_t *product = field->work.exact;
    mpq_t *f = field->generator.polynomial.exact;
    for (int k = 0; k < 2 * degree - 1; k++) {
        mpq_set_ui(product[k], 0, 1);
    }
    for (int k = 0; k < degree; k++) {
        add_scaled(field, product + k, sign, a[k], b, degree);
    }
    for (int k = 2 * degree - 2; k >= degree; k--) {
        mpq_div(product[k], product[k], f[degree]);
        add_scaled(field, product + k - degree, -1, product[k], f, degree);
    }
    for (int k = 0; k < degree; k++) {
        mpq_add(sum[k], sum[k], product[k]);
    }
}

void vc_element_enclose(const vc_field *field, vc_element a, mpfi_ptr out) {
    mpfi_t alpha;
    mpfi_init2(alpha, mpfi_get_prec(out));
    mpfi_interv_q(alpha, field->generator.ends.exact[0], field->generator.ends.exact[1]);
    vc_enclose_polynomial(a, field->degree, alpha, out);
    mpfi_clear(alpha);
}

long vc_elements_useful_bits(const vc_field *field, vc_element first, int count) {
    return SPARE_BITS + vc_longest_entry(field->generator.ends.exact, 2) +
           2 * vc_longest_entry(first, (size_t)count * (size_t)field->degree);
}

int vc_element_sign(const vc_field *field, vc_element a) {
    if (vc_element_is_rational(field, a)) {
        return mpq_sgn(a[0]);
    }
    mpfi_t value;
    mpfi_init2(value, vc_elements_useful_bits(field, a, 1));
    vc_element_enclose(field, a, value);
    int sign = vc_interval_sign(value);
    mpfi_clear(value);
    return sign != 0 ? sign : VC_NO_SIGN;
}

vc_code vc_element_round(const vc_field *field, vc_element a, bool up, mpq_ptr bound) {
    if (vc_element_is_rational(field, a)) {
        mpq_set(bound, a[0]);
        return VC_OK;
    }
    mpfi_t range;
    mpfi_init2(range, vc_elements_useful_bits(field, a, 1));
    vc_element_enclose(field, a, range);
    bool finite = mpfi_bounded_p(range);
    if (finite) {
        mpfr_get_q(bound, up ? &range->right : &range->left);
    }
    mpfi_clear(range);
    return finite ? VC_OK : VC_UNPROVEN;
}
