/* Each margin and radius of the definiteness tests, on a matrix that is made to need it. */
#include "fast/interval/dense.h"
#include "fast/interval/singular.h"
#include "fast/interval/sparse.h"
#include "interval/environments.h"
#include "model/point.h"
#include "support/exact.h"

#include <string.h>

static const vc_proof_effort effort = {.max_bits = 128};

static void packed_row(const void *packed, int i, double *out) {
    memcpy(out, (const double *)packed + vc_packed_size(i), (size_t)(i + 1) * sizeof *out);
}

static void check_ranges(test_random *random) {
    double large = random_between(random, 5, 9), tiny = 0x1p-950, zero = 0, out = 0;
    bool close = false;
    int position = 0;
    vc_pattern single = {1, 1, 1, &(struct vc_entry){0, 0}};
    assert_int_equal(vc_dense_definite(&(vc_dense){1, packed_row, &large}, &effort, &close),
                     VC_UNPROVEN);
    assert_int_equal(vc_dense_definite(&(vc_dense){1, packed_row, &tiny}, &effort, &close),
                     VC_UNPROVEN);
    assert_int_equal(vc_sparse_smallest(&single, &large, &zero, &effort, &out, &position),
                     VC_UNPROVEN);
    assert_int_equal(vc_dense_residual(&(vc_dense){1, packed_row, &zero}, &large, &effort, &out),
                     VC_OK);
    assert_true(out == -INFINITY);
    MPFR_DECL_INIT(bound, VC_MAGNITUDE_BITS);
    vc_number entry = vc_number_of(large);
    vc_scaled_rows rows = {1, 1, (int[]){0, 1}, (int[]){0}, &entry, NULL, (int[]){0}};
    assert_int_equal(vc_smallest_singular_value(&rows, &effort, bound, &position), VC_UNPROVEN);
}

enum { ORDER = 10 };

/* The identity, but for a last entry of 0, except in the second pass over the rows. */
static void changing_row(const void *context, int i, double *out) {
    int *calls = *(int *const *)context;
    memset(out, 0, (size_t)i * sizeof *out);
    out[i] = i < ORDER - 1 || *calls / ORDER == 1;
    ++*calls;
}

/* A factorisation with less than the a priori margin proves nothing until its residual does. */
static void check_residual_decides(test_random *random) {
    (void)random;
    int calls = 0, *context = &calls;
    bool close = false;
    assert_int_equal(vc_dense_definite(&(vc_dense){ORDER, changing_row, &context}, &effort, &close),
                     VC_UNPROVEN);
    assert_true(calls >= 3 * ORDER);
}

/* The one inexact product is l00 l10, which the bound has only from BLAS. */
static void check_residual_rounding(test_random *random) {
    double factor[] = {ldexp(random_between(random, 1 << 24, 1 << 25), -25), 0,
                       random_unit(random) * 0x1p-26, 0.5};
    double packed[] = {factor[0] * factor[0], factor[0] * factor[2], 1};
    double excess = 0;
    assert_int_equal(
        vc_dense_residual(&(vc_dense){2, packed_row, packed}, factor, &effort, &excess), VC_OK);
    span error =
        span_subtract(span_at(packed[1]), span_multiply(span_at(factor[0]), span_at(factor[2])));
    assert_true(span_is_within(error, span_around(vc_number_of(0), -excess)));
}

enum { LEAVES = 16, STAR = 2 * LEAVES + 1 };

/* With a unit diagonal, and -1/4 between the centre and each leaf, the matrix is singular, and its
 * null vector lies mostly on the centre. That has `spare` more, which a member can lose on the
 * diagonal, or in the other entries. */
static void check_star(test_random *random) {
    for (int variant = 0; variant < 8; variant++) {
        bool diagonal = variant & 1, flipped = variant & 2, loses = variant & 4;
        double spare = ldexp(1, -random_between(random, 8, 20));
        double radius = (diagonal ? spare : spare / 8) / (loses ? 1 : 16);
        struct vc_entry entries[STAR];
        double mid[STAR], radii[STAR];
        vc_ball *balls = vc_balls_new(STAR);
        for (int k = 0; k < STAR; k++) {
            int leaf = k - LEAVES;
            entries[k] = leaf <= 0 ? (struct vc_entry){k, k}
                                   : (struct vc_entry){flipped ? 0 : leaf, flipped ? leaf : 0};
            mid[k] = leaf > 0 ? -0.25 : k == 0 ? 1 + spare : 1;
            radii[k] = (diagonal ? k == 0 : leaf > 0) ? radius : 0;
            vc_mpq_set_double(balls[k].centre, mid[k]);
            vc_mpq_set_double(balls[k].radius, radii[k]);
        }
        vc_pattern pattern = {LEAVES + 1, STAR, STAR, entries};
        vc_code wanted = loses ? VC_UNPROVEN : VC_OK;
        bool close = false;
        assert_int_equal(vc_sparse_definite(&pattern, mid, radii, &effort), wanted);
        assert_int_equal(vc_precise_definite(&pattern, balls, &effort, &close), wanted);
        vc_balls_free(balls, STAR);
    }
}

/* A Gram matrix of rank 2 in short integers: only rounding can make its third pivot positive. */
static void check_precise_margin(test_random *random) {
    struct vc_entry entries[] = {{0, 0}, {1, 0}, {1, 1}, {2, 0}, {2, 1}, {2, 2}};
    int factor[3][2];
    for (int k = 0; k < 6; k++) {
        factor[k / 2][k % 2] = random_between(random, -999, 999);
    }
    mpfr_ptr floats = vc_floats_new(10, 128);
    for (int k = 0; k < 6; k++) {
        const int *left = factor[entries[k].row], *right = factor[entries[k].column];
        mpfr_set_si(floats + k, left[0] * right[0] + left[1] * right[1], MPFR_RNDN);
    }
    vc_elimination elimination;
    assert_int_equal(vc_elimination_init(&elimination, &(vc_pattern){3, 6, 6, entries}, false),
                     VC_OK);
    assert_int_equal(vc_precise_smallest(&elimination, floats, floats + 6, &effort, floats + 9),
                     VC_UNPROVEN);
    vc_elimination_clear(&elimination);
    free(floats);
}

/* Two long rows that are dependent: only the errors of their Gram matrix can make it definite. */
static void check_gram_errors(test_random *random) {
    enum { LONG = 1500 };
    static int index[2 * LONG], exponent[2 * LONG];
    static vc_number value[2 * LONG];
    vc_pool pool = {0};
    vc_number entry = random_fraction(random, &pool, 0), twice, thrice;
    assert_int_equal(vc_number_scale(&pool, entry, -1, 2, &twice), VC_OK);
    assert_int_equal(vc_number_add(&pool, entry, twice, &thrice), VC_OK);
    for (int k = 0; k < 2 * LONG; k++) {
        index[k] = k % LONG;
        exponent[k] = 0;
        value[k] = k < LONG ? entry : thrice;
    }
    vc_scaled_rows rows = {2, LONG, (int[]){0, LONG, 2 * LONG}, index, value, NULL, exponent};
    MPFR_DECL_INIT(bound, VC_MAGNITUDE_BITS);
    vc_rows_normalise(&rows, (int[2]){0});
    assert_int_equal(vc_smallest_singular_value(&rows, &effort, bound, (int[]){0, 1}), VC_UNPROVEN);
    vc_pool_clear(&pool);
}

/* A diagonal family, and a bound of few bits, whose every rounding shows. */
static void check_singular_rounding(test_random *random) {
    vc_number value[2];
    double radius[2] = {0};
    for (int k = 0; k < 2; k++) {
        value[k] = vc_number_of(0.75 + random_unit(random) / 4);
    }
    radius[random_between(random, 0, 1)] =
        random_between(random, 0, 1) * fabs(random_unit(random)) / 4;
    vc_scaled_rows rows = {2, 2, (int[]){0, 1, 2}, (int[]){0, 1}, value, radius, (int[2]){0}};
    MPFR_DECL_INIT(bound, 8);
    assert_int_equal(vc_smallest_singular_value(&rows, &effort, bound, (int[]){0, 1}), VC_OK);
    for (int k = 0; k < 2; k++) {
        assert_true(mpfr_cmp_q(bound, span_around(value[k], radius[k])->lower) <= 0);
    }
}

/* A number with the largest errors that model/number.h allows, in its value and in its tail. */
static void check_worst_number(test_random *random) {
    double value = ldexp(1.5 + random_unit(random) / 2, random_between(random, 0, 1) * -990);
    vc_rational rational = {.tail = value * random_between(random, -3, 3) * 0x1p-54};
    rational.tail = random_between(random, 0, 1)
                        ? rational.tail
                        : ldexp(random_between(random, -1, 1), ilogb(value) - 52);
    span error = span_add(span_multiply(span_at(value), span_at(0x1p-103)), span_at(0x1p-1022));
    span exact = span_add(span_add(span_at(value), span_at(rational.tail)),
                          span_multiply(error, span_at(random_between(random, -1, 1))));
    vc_number number = {value, &rational};
    assert_true(exact_compare(vc_number_lower(number), exact->lower) <= 0);
    assert_true(exact_compare(vc_number_upper(number), exact->lower) >= 0);
    assert_true(exact_compare(vc_number_magnitude(number), exact->lower) >= 0);
    assert_true(span_is_within(exact, span_around(vc_number_of(value), vc_number_error(number))));
    assert_ptr_equal(vc_number_rational(number, NULL), rational.rational);
}

static void check_widening(test_random *random) {
    double term = random_unit(random), radius = fabs(random_double(random, 60));
    vc_sum sum = {0};
    vc_sum_add(&sum, term);
    vc_sum_widen(&sum, radius);
    span exact = span_around(vc_number_of(term), radius);
    assert_true(exact_compare(vc_sum_lower(sum), exact->lower) <= 0);
    assert_true(exact_compare(vc_sum_upper(sum), exact->upper) >= 0);
    vc_ball ball;
    vc_ball_init(&ball);
    mpq_t magnitude;
    mpq_init(magnitude);
    for (int k = 0; k < 4; k++) {
        mpq_set_si(ball.centre, -(k / 2), 1);
        mpq_set_si(ball.radius, k % 2, 1);
        vc_ball_magnitude(&ball, magnitude);
        assert_int_equal(exact_compare((k > 1) + k % 2, magnitude), 0);
        assert_int_equal(vc_ball_is_zero(&ball), k == 0);
    }
    mpq_clear(magnitude);
    vc_ball_clear(&ball);
}

GUARDED_TEST(entries_out_of_range_are_refused, check_ranges, 1)
GUARDED_TEST(a_small_shift_needs_its_residual, check_residual_decides, 1)
GUARDED_TEST(the_residual_allows_for_its_own_rounding, check_residual_rounding, 10)
GUARDED_TEST(radii_count_in_both_rows, check_star, 1)
GUARDED_TEST(a_precise_factor_has_a_margin, check_precise_margin, 10)
GUARDED_TEST(a_gram_matrix_has_a_margin, check_gram_errors, 1)
GUARDED_TEST(singular_values_are_rounded_down, check_singular_rounding, 40)
GUARDED_TEST(the_worst_numbers_are_enclosed, check_worst_number, 40)
GUARDED_TEST(radii_widen_sums_and_balls, check_widening, 5)

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(entries_out_of_range_are_refused),
                                       cmocka_unit_test(a_small_shift_needs_its_residual),
                                       cmocka_unit_test(the_residual_allows_for_its_own_rounding),
                                       cmocka_unit_test(radii_count_in_both_rows),
                                       cmocka_unit_test(a_precise_factor_has_a_margin),
                                       cmocka_unit_test(a_gram_matrix_has_a_margin),
                                       cmocka_unit_test(singular_values_are_rounded_down),
                                       cmocka_unit_test(the_worst_numbers_are_enclosed),
                                       cmocka_unit_test(radii_widen_sums_and_balls)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
