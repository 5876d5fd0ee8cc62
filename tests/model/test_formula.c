/* Enclosures of formulas against exact arithmetic, and against MPFR in far more bits. */
#include "model/formula.h"
#include "support/testing.h"

#include <fenv.h>
#include <math.h>
#include <mpfr.h>
#include <string.h>

enum { BITS = 8000 };

static vc_code enclose(const char *text, mpq_ptr middle, double *radius) {
    vc_pool pool = {0};
    vc_number number;
    vc_code code = vc_formula_enclose(&pool, text, strlen(text), &number, radius, NULL);
    vc_number_to_mpq(number, middle);
    vc_pool_clear(&pool);
    return code;
}

static void assert_encloses(const char *text, mpfr_srcptr truth) {
    static const int modes[] = {FE_UPWARD, FE_DOWNWARD, FE_TONEAREST};
    mpq_t middle;
    mpq_init(middle);
    MPFR_DECL_INIT(miss, BITS);
    for (int k = 0; k < 3; k++) {
        double radius = 0;
        fesetround(modes[k]);
        assert_int_equal(enclose(text, middle, &radius), VC_OK);
        mpfr_sub_q(miss, truth, middle, MPFR_RNDN);
        mpfr_abs(miss, miss, MPFR_RNDN);
        assert_true(mpfr_cmp_d(miss, radius) < 0);
        assert_true(radius <= 0x1p-997 * fabs(mpq_get_d(middle)) || radius <= 0x1p-1021);
    }
    mpq_clear(middle);
}

static void the_true_value_is_enclosed_tightly(void **state) {
    (void)state;
    MPFR_DECL_INIT(x, BITS);
    for (unsigned n = 2; n < 40; n++) {
        char text[64];
        snprintf(text, sizeof text, "-sqrt(%u.5)", n);
        mpfr_set_d(x, n + 0.5, MPFR_RNDN);
        mpfr_sqrt(x, x, MPFR_RNDN);
        mpfr_neg(x, x, MPFR_RNDN);
        assert_encloses(text, x);
    }
    mpfr_sqrt_ui(x, 5, MPFR_RNDN);
    assert_encloses("5^(1/2)", x);
    assert_encloses("4 * cos(pi/5) - 1", x);
    assert_encloses("4*sin(pi/10)+1", x);
    assert_encloses("exp(log(5)/2)", x);
    assert_encloses("25*sqrt(5)**-3*1e+0", x);
    assert_encloses("(10^500+sqrt(5))-10^500", x);
    mpfr_mul_2si(x, x, 1000, MPFR_RNDN);
    assert_encloses("2^1000*sqrt(5)", x);
    mpfr_mul_2si(x, x, -2000, MPFR_RNDN);
    assert_encloses("2^-1000*sqrt(5)", x);
    mpfr_set_ui(x, 0, MPFR_RNDN);
    assert_encloses("sqrt(2)^2-2", x);
    mpfr_set_ui_2exp(x, 1, -2000, MPFR_RNDN);
    assert_encloses("sqrt(2)^2-2+2^-2000", x);
    mpfr_free_cache();
}

static void rational_formulas_are_exact(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"-2^2", "-4"},   {"2^3^2", "512"},      {"2^-2*3", "3/4"},     {"(-2)^3", "-8"},
        {"1-2-3!", "-7"}, {"8/2/2^1", "2"},      {"sqrt(0.04)", "1/5"}, {"200!/199!", "200"},
        {"sqrt(0)", "0"}, {"1e-1+2^0", "11/10"}, {"2^3!", "64"}};
    mpq_t middle;
    mpq_t expected;
    mpq_inits(middle, expected, NULL);
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        double radius = 1;
        assert_int_equal(enclose(cases[k][0], middle, &radius), VC_OK);
        mpq_set_str(expected, cases[k][1], 10);
        assert_true(radius == 0 && mpq_equal(middle, expected));
    }
    mpq_clears(middle, expected, NULL);
}

static void assert_refused(const char *const *texts, vc_code code) {
    mpq_t middle;
    mpq_init(middle);
    for (double radius = 0; *texts; texts++) {
        assert_int_equal(enclose(*texts, middle, &radius), code);
    }
    mpq_clear(middle);
    mpfr_free_cache();
}

static void what_has_no_value_is_refused(void **state) {
    (void)state;
    assert_refused((const char *[]){"",
                                    "sqrt(",
                                    "sqrt(2",
                                    "sqrt(2))",
                                    "2pi",
                                    "pi 2",
                                    "tan(1)",
                                    "3!!",
                                    "pi!",
                                    "(-1)!",
                                    "sqrt(-4)",
                                    "log(0)",
                                    "1/0",
                                    "0^-1",
                                    "(-8)^(1/3)",
                                    "1/sin(pi)",
                                    "sqrt(sin(pi))",
                                    "(10^9000+pi)-10^9000",
                                    "(-10^9000+pi)+10^9000",
                                    NULL},
                   VC_BAD_INPUT);
    char deep[1002] = "";
    memset(deep, '(', 1001);
    assert_refused((const char *[]){"171!", "1/171!", "exp(710)", "exp(-800)", "exp(exp(100))",
                                    "exp(-exp(100))", "9^9^9", "sin(pi^2^30)", deep, NULL},
                   VC_LIMIT);
}

static void scaling_never_overflows(void **state) {
    (void)state;
    vc_pool pool = {0};
    vc_number out;
    for (int exponent = 1; exponent < 5; exponent++) {
        assert_int_equal(vc_number_scale(&pool, vc_number_of(1e308), 1, exponent, &out), VC_LIMIT);
        assert_int_equal(vc_number_scale(&pool, vc_number_of(1e-307), 1, -20 * exponent, &out),
                         VC_LIMIT);
    }
    assert_int_equal(vc_number_add(&pool, vc_number_of(1e308), vc_number_of(1e308), &out),
                     VC_LIMIT);
    vc_pool_clear(&pool);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_true_value_is_enclosed_tightly),
        cmocka_unit_test(rational_formulas_are_exact),
        cmocka_unit_test(what_has_no_value_is_refused),
        cmocka_unit_test(scaling_never_overflows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
