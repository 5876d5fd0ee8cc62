#include "algebraic/roots.h"

#include "algebraic/budgets.h"
#include "theorem/conclusion.h"

#include <flint/fmpq.h>
#include <flint/fmpq_mat.h>
#include <flint/fmpq_poly.h>
#include <flint/fmpz.h>

static void newton_step(const fmpz_poly_t polynomial, mpf_ptr x) {
    mpf_t value, slope, term;
    mpf_init2(value, mpf_get_prec(x));
    mpf_init2(slope, mpf_get_prec(x));
    mpf_init2(term, mpf_get_prec(x));
    for (slong k = fmpz_poly_degree(polynomial); k >= 0; k--) {
        mpf_mul(slope, slope, x);
        mpf_add(slope, slope, value);
        mpf_mul(value, value, x);
        fmpz_get_mpf(term, polynomial->coeffs + k);
        mpf_add(value, value, term);
    }
    if (mpf_sgn(slope) != 0) {
        mpf_div(value, value, slope);
        mpf_sub(x, x, value);
    }
    mpf_clears(value, slope, term, NULL);
}

static long height(const fmpz_poly_t polynomial) {
    return labs(fmpz_poly_max_bits(polynomial));
}

vc_code vc_root_operation(const char *name, const fmpz_poly_t polynomial, mpf_srcptr near,
                          long bits, vc_operation *out) {
    vc_code code = vc_operation_init(out, name, 2);
    mpq_t number;
    mpq_init(number);
    for (int k = 0; code == VC_OK && k <= fmpz_poly_degree(polynomial); k++) {
        fmpz_get_mpz(mpq_numref(number), polynomial->coeffs + k);
        code = mpq_sgn(number) != 0 ? vc_combination_append(out->arguments, k, number) : VC_OK;
    }
    mpf_t x;
    mpf_init2(x, (mp_bitcnt_t)(2 * (bits + height(polynomial) + SPARE_BITS)));
    mpf_set(x, near);
    for (long correct = 1; correct < 4 * bits; correct *= 2) {
        newton_step(polynomial, x);
    }
    mpf_mul_2exp(x, x, (mp_bitcnt_t)bits);
    mpf_floor(x, x);
    for (int up = 0; code == VC_OK && up < 2; up++) {
        mpf_add_ui(x, x, (unsigned long)up);
        mpq_set_f(number, x);
        mpq_div_2exp(number, number, (mp_bitcnt_t)bits);
        code = vc_combination_append(&out->arguments[1], up, number);
    }
    mpf_clear(x);
    mpq_clear(number);
    return code;
}

vc_code vc_field_of_root(const fmpz_poly_t polynomial, mpf_srcptr near, long bits, vc_field *out) {
    *out = (vc_field){0};
    vc_operation operation;
    vc_code code = vc_root_operation("field", polynomial, near, bits, &operation);
    code = code == VC_OK ? vc_field_read(&operation, out, NULL) : code;
    vc_operation_clear(&operation);
    return code;
}

vc_code vc_field_of_rationals(vc_field *out) {
    fmpz_poly_t x;
    fmpz_poly_init(x);
    fmpz_poly_set_coeff_ui(x, 1, 1);
    mpf_t zero;
    mpf_init2(zero, SPARE_BITS);
    vc_code code = vc_field_of_root(x, zero, 0, out);
    mpf_clear(zero);
    fmpz_poly_clear(x);
    return code;
}

static void set_polynomial(fmpq_poly_t out, mpq_t *coefficients, int count) {
    fmpq_t coefficient;
    fmpq_init(coefficient);
    for (int k = 0; k < count; k++) {
        fmpq_set_mpq(coefficient, coefficients[k]);
        fmpq_poly_set_coeff_fmpq(out, k, coefficient);
    }
    fmpq_clear(coefficient);
}

vc_code vc_field_operation(const vc_field *field, long bits, vc_operation *out) {
    fmpq_poly_t rational;
    fmpz_poly_t polynomial;
    fmpq_poly_init(rational);
    fmpz_poly_init(polynomial);
    set_polynomial(rational, field->generator.polynomial.exact, field->degree + 1);
    fmpq_poly_get_numerator(polynomial, rational);
    mpf_t near;
    mpf_init2(near, (mp_bitcnt_t)vc_longest_entry(field->generator.ends.exact, 2));
    mpf_set_q(near, field->generator.ends.exact[0]);
    long needed = bits + SPARE_BITS + field->degree * height(polynomial);
    vc_code code =
        vc_root_operation("field", polynomial, near, field->degree > 1 ? needed : 0, out);
    mpf_clear(near);
    fmpq_poly_clear(rational);
    fmpz_poly_clear(polynomial);
    return code;
}

/* That of the matrix of the product with the element. */
static vc_code minimal_polynomial(vc_field *field, vc_element a, fmpz_poly_t out) {
    vc_point work;
    VC_TRY(vc_elements_init(field, 2, &work));
    vc_element power = vc_element_at(field, &work, 0);
    vc_element product = vc_element_at(field, &work, 1);
    fmpq_mat_t matrix;
    fmpq_mat_init(matrix, field->degree, field->degree);
    for (int j = 0; j < field->degree; j++) {
        vc_element_zero(field, power);
        vc_element_zero(field, product);
        mpq_set_ui(power[j], 1, 1);
        vc_element_add_product(field, product, 1, power, a);
        for (int i = 0; i < field->degree; i++) {
            fmpq_set_mpq(fmpq_mat_entry(matrix, i, j), product[i]);
        }
    }
    /* The characteristic polynomial is a power of the minimal one. */
    fmpq_poly_t whole, repeated;
    fmpq_poly_init(whole);
    fmpq_poly_init(repeated);
    fmpq_mat_charpoly(whole, matrix);
    fmpq_poly_derivative(repeated, whole);
    fmpq_poly_gcd(repeated, whole, repeated);
    fmpq_poly_div(whole, whole, repeated);
    fmpq_poly_get_numerator(out, whole);
    fmpz_poly_primitive_part(out, out);
    fmpq_poly_clear(whole);
    fmpq_poly_clear(repeated);
    fmpq_mat_clear(matrix);
    vc_point_clear(&work);
    return VC_OK;
}

vc_code vc_value_operation(vc_field *field, vc_element value, int digits, vc_operation *out) {
    *out = (vc_operation){0};
    fmpz_poly_t polynomial;
    fmpz_poly_init(polynomial);
    mpf_t near;
    mpf_init2(near, (mp_bitcnt_t)vc_elements_useful_bits(field, value, 1));
    vc_element_estimate(field, value, near);
    vc_code code = minimal_polynomial(field, value, polynomial);
    long bits = 4L * vc_printed_digits(digits) + SPARE_BITS + 2 * height(polynomial);
    code = code == VC_OK ? vc_root_operation("root", polynomial, near, bits, out) : code;
    mpf_clear(near);
    fmpz_poly_clear(polynomial);
    return code;
}

vc_code vc_elements_write(const vc_field *field, vc_element first, int count,
                          vc_combination *powers) {
    for (int k = 0; k < count * field->degree; k++) {
        if (mpq_sgn(first[k]) != 0) {
            VC_TRY(vc_combination_append(&powers[k % field->degree], k / field->degree, first[k]));
        }
    }
    return VC_OK;
}

void vc_element_estimate(const vc_field *field, vc_element a, mpf_ptr out) {
    if (vc_element_is_rational(field, a)) {
        mpf_set_q(out, a[0]);
        return;
    }
    mpfi_t range;
    mpfi_init2(range, vc_elements_useful_bits(field, a, 1));
    vc_element_enclose(field, a, range);
    mpfr_get_f(out, &range->left, MPFR_RNDN);
    mpfi_clear(range);
}

bool vc_element_invert(const vc_field *field, vc_element out, vc_element a) {
    fmpq_poly_t element, modulus, divisor, inverse, unused;
    fmpq_poly_struct *all[] = {element, modulus, divisor, inverse, unused};
    for (int k = 0; k < 5; k++) {
        fmpq_poly_init(all[k]);
    }
    set_polynomial(element, a, field->degree);
    set_polynomial(modulus, field->generator.polynomial.exact, field->degree + 1);
    fmpq_poly_xgcd(divisor, inverse, unused, element, modulus);
    bool exists = fmpq_poly_degree(divisor) == 0;
    fmpq_t coefficient;
    fmpq_init(coefficient);
    for (int k = 0; k < field->degree; k++) {
        fmpq_poly_get_coeff_fmpq(coefficient, inverse, k);
        fmpq_get_mpq(out[k], coefficient);
    }
    fmpq_clear(coefficient);
    for (int k = 0; k < 5; k++) {
        fmpq_poly_clear(all[k]);
    }
    return exists;
}

vc_code vc_evaluate_elements(const vc_model *model, vc_goal goal, const vc_field *field,
                             const vc_point *unknowns, long bits, vc_operation operations[2],
                             vc_field_point *out) {
    *out = (vc_field_point){0};
    operations[1] = (vc_operation){0};
    bits += vc_longest_entry(unknowns->exact, (size_t)unknowns->size);
    VC_TRY(vc_field_operation(field, bits, &operations[0]));
    VC_TRY(vc_operation_init(&operations[1], "entries", field->degree));
    VC_TRY(vc_elements_write(field, unknowns->exact, unknowns->size / field->degree,
                             operations[1].arguments));
    return vc_field_point_read(model, goal, &operations[0], &operations[1], out, NULL);
}

vc_code vc_evaluate_rationals(const vc_model *model, vc_goal goal, const vc_point *unknowns,
                              vc_field_point *out) {
    *out = (vc_field_point){0};
    vc_field field;
    vc_operation operations[2] = {0};
    vc_code code = vc_field_of_rationals(&field);
    if (code == VC_OK) {
        code = vc_evaluate_elements(model, goal, &field, unknowns, 0, operations, out);
    }
    vc_operation_clear(&operations[0]);
    vc_operation_clear(&operations[1]);
    vc_field_clear(&field);
    return code;
}
