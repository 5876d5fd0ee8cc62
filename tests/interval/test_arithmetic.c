/* Directed operations, sums, conversions and the logarithm, against exact arithmetic. */
#include "fast/interval/ball.h"
#include "fast/interval/logarithm.h"
#include "interval/environments.h"
#include "model/point.h"

#include <float.h>
#include <mpfr.h>

/* The sign of value - exact, where the value may be infinite. */
static int compare(double value, mpq_srcptr exact) {
    assert_false(isnan(value));
    MPFR_DECL_INIT(held, 53);
    mpfr_set_d(held, value, MPFR_RNDN);
    return mpfr_cmp_q(held, exact);
}

static void assert_within(mpq_srcptr exact, double mid, double radius) {
    mpq_t distance;
    mpq_init(distance);
    assert_true(vc_mpq_set_double(distance, mid));
    mpq_sub(distance, distance, exact);
    mpq_abs(distance, distance);
    assert_true(compare(radius, distance) >= 0);
    mpq_clear(distance);
}

static void random_rational(test_random *random, int range, mpq_ptr out) {
    mpq_set_si(out, (long)random_bits(random) >> random_between(random, 1, 62),
               (unsigned long)random_between(random, 1, 12));
    mpq_canonicalize(out);
    int exponent = random_between(random, -range, range);
    (exponent < 0 ? mpq_div_2exp : mpq_mul_2exp)(out, out, (mp_bitcnt_t)abs(exponent));
}

static void check_directed(test_random *random) {
    int range = random_between(random, 0, 1) ? 1023 : 30;
    double a = random_double(random, range);
    double b = random_double(random, range);
    mpq_t x, y, exact;
    mpq_inits(x, y, exact, NULL);
    vc_mpq_set_double(x, a);
    vc_mpq_set_double(y, b);
    mpq_add(exact, x, y);
    assert_true(compare(vc_add_down(a, b), exact) <= 0 && compare(a + b, exact) >= 0);
    mpq_sub(exact, x, y);
    assert_true(compare(vc_sub_down(a, b), exact) <= 0 && compare(a - b, exact) >= 0);
    mpq_mul(exact, x, y);
    assert_true(compare(vc_mul_down(a, b), exact) <= 0 && compare(a * b, exact) >= 0);
    mpq_div(exact, x, y);
    assert_true(compare(vc_div_down(a, b), exact) <= 0 && compare(a / b, exact) >= 0);
    mpq_clears(x, y, exact, NULL);
}

/* A sum that cancels to its own rounding error. A wide range brings underflow and overflow. */
static void check_sum(test_random *random) {
    int range = random_between(random, 0, 1) ? 900 : 5;
    vc_pool pool = {0};
    vc_sum sum = {0};
    vc_exact_sum lazy;
    vc_ball ball;
    mpq_t exact, a, b;
    mpq_inits(exact, a, b, NULL);
    vc_exact_sum_init(&lazy);
    vc_ball_init(&ball);
    double size = 0;
    for (int terms = random_between(random, 1, 8); terms >= 0; terms--) {
        vc_number number;
        double factor = terms > 0 || !isfinite(sum.head) ? random_double(random, range) : sum.head;
        random_rational(random, range, a);
        if (terms == 0) {
            mpq_set_si(a, -1, 1);
        }
        assert_int_equal(vc_number_from_mpq(&pool, a, &number), VC_OK);
        assert_true(compare(vc_number_lower(number), a) <= 0);
        assert_true(compare(vc_number_upper(number), a) >= 0);
        assert_within(a, number.value, vc_number_error(number));
        vc_sum_add_number(&sum, number, factor);
        size += fabs(number.value * factor);
        vc_mpq_set_double(b, factor);
        vc_exact_sum_add(&lazy, a, b, true);
        mpq_mul(a, a, b);
        mpq_add(exact, exact, a);
    }
    double mid = 0;
    double radius = 0;
    vc_sum_enclose(sum, &mid, &radius);
    assert_within(exact, mid, radius);
    assert_true(compare(vc_sum_lower(sum), exact) <= 0 && compare(vc_sum_upper(sum), exact) >= 0);
    assert_true(range > 5 || radius <= 0x1p-96 * size);
    if (vc_sum_is_finite(sum)) {
        vc_ball_set_sum(&ball, sum);
        vc_ball_lower(&ball, a);
        vc_ball_upper(&ball, b);
        assert_true(mpq_cmp(a, exact) <= 0 && mpq_cmp(b, exact) >= 0);
    }
    vc_exact_sum_take(&lazy, a);
    mpq_neg(a, a);
    assert_true(mpq_equal(a, exact));
    vc_ball_clear(&ball);
    vc_exact_sum_clear(&lazy);
    mpq_clears(exact, a, b, NULL);
    vc_pool_clear(&pool);
}

static void check_not_finite(test_random *random) {
    const double factors[][2] = {{NAN, 1}, {INFINITY, 0}, {DBL_MAX, 8}, {-DBL_MAX, 8}};
    for (int k = 0; k < 4; k++) {
        vc_sum sum = {0};
        vc_sum_add_product(&sum, factors[k][0], factors[k][1]);
        vc_sum_add(&sum, random_unit(random));
        assert_true(vc_sum_lower(sum) == -INFINITY && vc_sum_upper(sum) == INFINITY);
    }
    assert_true(vc_log_upper(0) == INFINITY && vc_log_upper(NAN) == INFINITY);
    assert_true(vc_log_upper(1) == 0);
}

static void check_ball(test_random *random) {
    vc_ball ball;
    mpq_t end;
    vc_ball_init(&ball);
    mpq_init(end);
    double mid = 0;
    double radius = 0;
    random_rational(random, 1300, ball.centre);
    vc_rational_enclose(ball.centre, &mid, &radius);
    assert_within(ball.centre, mid, radius);
    random_rational(random, 1300, ball.radius);
    mpq_abs(ball.radius, ball.radius);
    vc_ball_enclose(&ball, &mid, &radius);
    vc_ball_lower(&ball, end);
    assert_within(end, mid, radius);
    vc_ball_upper(&ball, end);
    assert_within(end, mid, radius);
    mpq_clear(end);
    vc_ball_clear(&ball);
}

static void check_logarithm(test_random *random) {
    double x = fabs(random_double(random, random_between(random, 0, 1) ? 1020 : 2));
    if (random_between(random, 0, 2) == 0) {
        x = 1 + ldexp(random_unit(random), -random_between(random, 1, 52));
    }
    MPFR_DECL_INIT(exact, 200);
    mpfr_set_d(exact, x, MPFR_RNDN);
    mpfr_log(exact, exact, MPFR_RNDU);
    double upper = vc_log_upper(x);
    assert_true(mpfr_cmp_d(exact, upper) <= 0);
    assert_true(mpfr_cmp_d(exact, upper - 0x1p-48 * fabs(upper)) >= 0);
}

static void directed_operations_enclose(void **state) {
    (void)state;
    check_in_guard(check_directed, 300);
}

static void sums_enclose_tightly(void **state) {
    (void)state;
    check_in_guard(check_sum, 400);
    check_in_guard(check_not_finite, 1);
}

static void doubles_enclose_balls(void **state) {
    (void)state;
    check_in_guard(check_ball, 300);
}

static void the_logarithm_is_bounded_tightly(void **state) {
    (void)state;
    check_in_guard(check_logarithm, 500);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(directed_operations_enclose),
                                       cmocka_unit_test(sums_enclose_tightly),
                                       cmocka_unit_test(doubles_enclose_balls),
                                       cmocka_unit_test(the_logarithm_is_bounded_tightly)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
