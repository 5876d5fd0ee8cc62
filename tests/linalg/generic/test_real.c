/* Scalars and vectors, against MPFR at a higher precision. */
#include "matrices.h"

#include <mpfr.h>

enum { REFERENCE_BITS = 3 * VC_REAL_BITS };

static void to_reference(real a, mpfr_ptr out) {
    mpq_t exact;
    mpq_init(exact);
    real_to_mpq(a, exact);
    mpfr_set_q(out, exact, MPFR_RNDN);
    mpq_clear(exact);
}

static void assert_matches(real value, mpfr_srcptr reference, double epsilons) {
    MPFR_DECL_INIT(error, REFERENCE_BITS);
    assert_true(real_is_finite(value));
    to_reference(value, error);
    mpfr_sub(error, error, reference, MPFR_RNDN);
    mpfr_div(error, error, reference, MPFR_RNDN);
    mpfr_mul_2si(error, error, VC_REAL_BITS - 1, MPFR_RNDN);
    assert_true(fabs(mpfr_get_d(error, MPFR_RNDN)) <= epsilons);
}

static void operations_are_accurate(void **state) {
    (void)state;
    test_random random = {1};
    MPFR_DECL_INIT(x, REFERENCE_BITS);
    MPFR_DECL_INIT(y, REFERENCE_BITS);
    MPFR_DECL_INIT(result, REFERENCE_BITS);
    real *samples = random_reals(&random, 1000);
    for (int k = 0; k < 1000; k += 2) {
        real a = real_ldexp(real_abs(samples[k]), random_between(&random, -20, 20));
        real b = real_scale(samples[k + 1], 4);
        to_reference(a, x);
        to_reference(b, y);
        mpfr_add(result, x, y, MPFR_RNDN);
        assert_matches(real_add(a, b), result, 4);
        mpfr_sub(result, x, y, MPFR_RNDN);
        assert_matches(real_sub(a, b), result, 4);
        mpfr_mul(result, x, y, MPFR_RNDN);
        assert_matches(real_mul(a, b), result, 4);
        mpfr_div(result, x, y, MPFR_RNDN);
        assert_matches(real_div(a, b), result, 8);
        mpfr_sqrt(result, x, MPFR_RNDN);
        assert_matches(real_sqrt(a), result, 4);
        mpfr_exp(result, y, MPFR_RNDN);
        assert_matches(real_exp(b), result, 8);
        mpfr_log(result, x, MPFR_RNDN);
        assert_matches(real_log(a), result, 16);
        assert_true(real_lt(a, b) == (mpfr_cmp(x, y) < 0));
        assert_true(fabs(real_log10(a) - log10(real_to_double(a))) < 1e-12);
    }
    free(samples);
}

/* The shifts cross every boundary between limbs, and the sums lose any number of leading bits. */
static void sums_survive_every_alignment(void **state) {
    (void)state;
    test_random random = {2};
    MPFR_DECL_INIT(x, REFERENCE_BITS);
    MPFR_DECL_INIT(y, REFERENCE_BITS);
    MPFR_DECL_INIT(result, REFERENCE_BITS);
    for (int shift = 0; shift < VC_REAL_BITS + 140; shift++) {
        real *samples = random_reals(&random, 2);
        real a = real_add(real_of(shift % 2 ? 4 : -4), samples[0]);
        real b = real_ldexp(samples[1], -shift);
        real sum = real_add(a, b);
        to_reference(a, x);
        to_reference(b, y);
        mpfr_add(result, x, y, MPFR_RNDN);
        assert_matches(sum, result, 2);
        mpfr_fma(result, y, y, x, MPFR_RNDN);
        assert_matches(real_madd(a, b, b), result, 4);
        to_reference(sum, y);
        mpfr_sub(result, y, x, MPFR_RNDN);
        if (mpfr_zero_p(result)) {
            assert_true(real_is_zero(real_sub(sum, a)));
        } else {
            assert_matches(real_sub(sum, a), result, 2);
        }
        free(samples);
    }
}

static void special_values_behave(void **state) {
    (void)state;
    real nan = real_sqrt(real_of(-1));
    real entries[] = {real_of(1), nan, real_of(2)};
    assert_false(real_is_finite(nan) || real_is_positive(nan) || real_le(nan, nan));
    assert_false(real_is_finite(vc_norm_inf(3, entries)));
    assert_false(real_is_finite(vc_dot(3, entries, entries)));
    assert_false(real_is_finite(real_inverse(real_of(0))));
    assert_true(real_lt(real_of(1e300), real_of(INFINITY)));
    assert_true(real_is_zero(real_sqrt(real_of(0))));
    real huge[] = {real_of(0x3p600), real_of(0x4p600)};
    assert_close(real_ldexp(vc_norm2(2, huge), -600), real_of(5), 16);
}

static void rationals_convert(void **state) {
    (void)state;
    mpq_t third;
    mpq_init(third);
    mpq_set_si(third, -1, 3);
    assert_close(real_scale(real_from_mpq(third), 3), real_of(-1), 1);
    mpq_clear(third);
}

static void dot_products_span_magnitudes(void **state) {
    (void)state;
    test_random random = {2};
    for (int n = 0; n < 600; n += 1 + n / 3) {
        real *x = random_reals(&random, n);
        real *y = random_reals(&random, n);
        real expected = real_of(0);
        for (int k = 0; k < n; k++) {
            x[k] = real_ldexp(x[k], k % 3 == 0 ? 0 : -random_between(&random, 0, 400));
            expected = real_add(expected, real_mul(x[k], y[k]));
        }
        assert_close(vc_dot(n, x, y), expected, 4 + n);
        free(x);
        free(y);
    }
}

static void sums_keep_cancelled_digits(void **state) {
    (void)state;
    real_sum sum = {0};
    real_sum_add_product(&sum, real_of(1 + 0x1p-40), real_of(1 - 0x1p-40));
    real_sum_add(&sum, real_of(-1));
    assert_true(real_to_double(real_sum_value(&sum)) == -0x1p-80);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operations_are_accurate),
        cmocka_unit_test(sums_survive_every_alignment),
        cmocka_unit_test(special_values_behave),
        cmocka_unit_test(rationals_convert),
        cmocka_unit_test(dot_products_span_magnitudes),
        cmocka_unit_test(sums_keep_cancelled_digits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
