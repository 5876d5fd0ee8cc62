/* Exact numbers against GMP, in every rounding mode. */
#include "model/number.h"
#include "support/testing.h"

#include <fenv.h>
#include <math.h>
#include <mpfr.h>
#include <string.h>

static const int modes[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};

/* The number is `expected`, its value the nearest double, and its tail as accurate as promised. */
static void assert_number(vc_number number, mpq_srcptr expected) {
    mpq_t found;
    mpq_init(found);
    vc_number_to_mpq(number, found);
    assert_true(mpq_equal(found, expected));
    mpq_clear(found);
    mpfr_t rest;
    mpfr_init2(rest, 53);
    bool is_double = mpfr_set_q(rest, expected, MPFR_RNDN) == 0;
    assert_true(mpfr_cmp_d(rest, number.value) == 0);
    assert_true(is_double == !number.exact);
    if (number.exact) {
        mpfr_set_prec(rest, 400);
        mpfr_set_q(rest, expected, MPFR_RNDN);
        mpfr_sub_d(rest, rest, number.value, MPFR_RNDN);
        mpfr_sub_d(rest, rest, number.exact->tail, MPFR_RNDN);
        mpfr_abs(rest, rest, MPFR_RNDN);
        mpfr_sub_d(rest, rest, 0x1p-1022, MPFR_RNDN);
        mpfr_mul_2ui(rest, rest, 103, MPFR_RNDN);
        assert_true(mpfr_cmp_d(rest, fabs(number.value)) <= 0);
    }
    mpfr_clear(rest);
}

/* Reads random text, and sets `expected` to its value by GMP alone. */
static vc_number random_decimal(test_random *random, vc_pool *pool, mpq_ptr expected) {
    char digits[32] = "";
    char text[64];
    int count = random_between(random, 1, 25);
    for (int k = 0; k < count; k++) {
        digits[k] = "0001255555346789"[random_between(random, 0, 15)];
    }
    int point = random_between(random, 0, count);
    int reach = random_between(random, 0, 3) == 0 ? 260 : 12;
    int exponent = random_between(random, -reach, reach);
    bool negative = random_bits(random) & 1;
    snprintf(text, sizeof text, "%c%.*s.%s%c%d", negative ? '-' : '+', point, digits,
             digits + point, "eEdD"[random_between(random, 0, 3)], exponent);
    char fraction[400];
    int shift = exponent - (count - point);
    snprintf(fraction, sizeof fraction, "%s%s%.*d/1%.*d", negative ? "-" : "", digits,
             shift > 0 ? shift : 0, 0, shift < 0 ? -shift : 0, 0);
    assert_int_equal(mpq_set_str(expected, fraction, 10), 0);
    mpq_canonicalize(expected);
    vc_number number;
    assert_int_equal(vc_number_from_text(pool, text, strlen(text), &number), VC_OK);
    return number;
}

static int sign_of(int order) {
    return (order > 0) - (order < 0);
}

static void text_and_arithmetic_are_exact(void **state) {
    (void)state;
    test_random random = {7};
    vc_pool pool = {0};
    mpq_t left;
    mpq_t right;
    mpq_inits(left, right, NULL);
    for (int trial = 0; trial < 20000; trial++) {
        fesetround(modes[trial % 4]);
        vc_number first = random_decimal(&random, &pool, left);
        vc_number second = random_decimal(&random, &pool, right);
        vc_number sum;
        vc_number scaled;
        assert_int_equal(vc_number_add(&pool, first, second, &sum), VC_OK);
        assert_int_equal(vc_number_scale(&pool, second, -1, trial % 3, &scaled), VC_OK);
        assert_int_equal(vc_number_compare(sum, first), mpq_sgn(right));
        assert_int_equal(vc_number_compare(first, second), sign_of(mpq_cmp(left, right)));
        fesetround(FE_TONEAREST);
        assert_number(first, left);
        mpq_add(left, left, right);
        assert_number(sum, left);
        mpq_mul_2exp(right, right, (mp_bitcnt_t)trial % 3);
        mpq_neg(right, right);
        assert_number(scaled, right);
    }
    mpq_clears(left, right, NULL);
    vc_pool_clear(&pool);
    mpfr_free_cache();
}

static void assert_code(const char *const *texts, vc_code expected) {
    vc_pool pool = {0};
    for (vc_number number; *texts; texts++) {
        assert_int_equal(vc_number_from_text(&pool, *texts, strlen(*texts), &number), expected);
    }
    vc_pool_clear(&pool);
}

static void only_numbers_within_the_limits_are_read(void **state) {
    (void)state;
    assert_code((const char *[]){"1e308", "1e-307", "0e999999999", "-0", "-1/3", "5.", NULL},
                VC_OK);
    assert_code(
        (const char *[]){"1.1e308", "9e-308", "1e999999999", "1e-99999999999999999999", NULL},
        VC_LIMIT);
    assert_code((const char *[]){"", ".", "-", "1e", "1e+", "e1", "1.2.3", "1,5", "0x10", "nan",
                                 "inf", "1/0", "1/-2", "1.5/2", "1 ", "--1", NULL},
                VC_BAD_INPUT);
    vc_number number;
    assert_int_equal(vc_number_from_double(0x1p-1074, &number), VC_LIMIT);
    assert_int_equal(vc_number_from_double(NAN, &number), VC_BAD_INPUT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_and_arithmetic_are_exact),
        cmocka_unit_test(only_numbers_within_the_limits_are_read),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
