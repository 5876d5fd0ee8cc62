/* Inequalities inside a proof, which the slack of its other steps hides from a test of the whole.
 * The sources are included under other names, to reach their static functions. */
#define vc_floats_new inner_floats_new
#define vc_precise_definite inner_precise_definite
#define vc_precise_smallest inner_precise_smallest
#define vc_rows_normalise inner_rows_normalise
#define vc_smallest_singular_value inner_smallest_singular_value
#define vc_log_upper inner_log_upper
/* NOLINTBEGIN(bugprone-suspicious-include) */
#include "fast/interval/logarithm.c"
#include "fast/interval/precise.c"
#include "fast/interval/singular.c"
/* NOLINTEND(bugprone-suspicious-include) */

#include "interval/environments.h"
#include "model/point.h"
#include "support/exact.h"

static span span_of_float(mpfr_srcptr value) {
    mpq_t exact;
    mpq_init(exact);
    mpfr_get_q(exact, value);
    span found = span_of(exact, NULL);
    mpq_clear(exact);
    return found;
}

/* The diagonal lies in [1/2, 2), so the weights are 1. */
static void check_rounded_balls(test_random *random) {
    struct vc_entry entries[] = {{0, 0}, {1, 1}, {1, 0}};
    vc_pool pool = {0};
    vc_ball *balls = vc_balls_new(3);
    for (int k = 0; k < 3; k++) {
        mpq_set_ui(balls[k].centre, (unsigned)random_between(random, 600, 900), 997);
        vc_number_to_mpq(random_fraction(random, &pool, 40), balls[k].radius);
        mpq_abs(balls[k].radius, balls[k].radius);
        if (random_between(random, 0, 1)) {
            mpq_set_ui(balls[k].radius, 0, 1);
        }
    }
    mpfr_ptr rounded = vc_floats_new(3, 128), shift = vc_floats_new(2, VC_MAGNITUDE_BITS);
    assert_int_equal(round_balls(&(vc_pattern){2, 3, 3, entries}, balls, rounded, shift), VC_OK);
    span errors[3];
    for (int k = 0; k < 3; k++) {
        errors[k] =
            span_subtract(span_of(balls[k].centre, balls[k].radius), span_of_float(rounded + k));
    }
    for (int i = 0; i < 2; i++) {
        span needed = span_add(errors[i], span_multiply(errors[2], span_at(VC_RADIUS_SLACK)));
        assert_true(
            span_is_within(needed, span_of(span_at(0)->lower, span_of_float(shift + i)->lower)));
    }
    free(rounded);
    free(shift);
    vc_balls_free(balls, 3);
    vc_pool_clear(&pool);
}

/* An entry less itself is not positive, though the shift has more bits than a margin. */
static void check_shifts(test_random *random) {
    vc_elimination elimination;
    precise_factor f;
    vc_pattern single = {1, 1, 1, &(struct vc_entry){0, 0}};
    assert_int_equal(vc_elimination_init(&elimination, &single, false), VC_OK);
    assert_int_equal(factor_init(&f, &elimination, 128), VC_OK);
    mpfr_ptr entry = vc_floats_new(2, 128), zero = entry + 1;
    mpfr_sqrt_ui(entry, 4 * (unsigned)random_between(random, 0, 99) + 2, MPFR_RNDN);
    vc_proof_effort effort = {0};
    assert_int_equal(prove_shifted(&f, entry, zero, zero, &effort), VC_OK);
    assert_int_equal(prove_shifted(&f, entry, entry, zero, &effort), VC_UNPROVEN);
    assert_int_equal(prove_shifted(&f, entry, zero, entry, &effort), VC_UNPROVEN);
    free(entry);
    free(f.value);
    vc_elimination_clear(&elimination);
}

/* Each entry may be anywhere within 2^-52 of its double, relatively. */
static void check_overlaps(test_random *random) {
    vc_number value[4];
    span m[4];
    for (int k = 0; k < 4; k++) {
        double entry = (k % 3 == 0 ? 1 : 0.125) * random_between(random, 0, 16) / 16;
        value[k] = vc_number_of(entry);
        m[k] = span_multiply(span_at(entry), span_around(vc_number_of(1), 0x1p-52));
    }
    vc_scaled_rows rows = {2, 2, (int[]){0, 2, 4}, (int[]){0, 1, 0, 1}, value, NULL, (int[4]){0}};
    gram g;
    assert_int_equal(gram_init(&g, &rows), VC_OK);
    g.longest = 2;
    sum_overlaps(&g);
    span across = span_add(span_multiply(m[0], m[2]), span_multiply(m[1], m[3]));
    for (size_t i = 0; i < 2; i++) {
        span own =
            span_add(span_multiply(m[2 * i], m[2 * i]), span_multiply(m[2 * i + 1], m[2 * i + 1]));
        /* The errors' product is below the slack of vc_gamma. */
        assert_true(exact_compare(g.overlap[i], span_add(own, across)->upper) >= 0);
        assert_true(
            exact_compare(dominance(&g),
                          span_subtract(span_add(own, own), span_at(g.overlap[i]))->lower) <= 0);
    }
    gram_clear(&g);
}

/* At these arguments all other roundings are nearly exact, so that of t^2 shows. */
static void check_series(test_random *random) {
    double t = random_between(random, 0, 1) ? 0x1.6a0bfe34496a7p-3 : 0x1.6a10e77c88f7ep-3;
    MPFR_DECL_INIT(exact, 200);
    mpfr_set_d(exact, -t, MPFR_RNDN);
    mpfr_atanh(exact, exact, MPFR_RNDU);
    assert_true(mpfr_cmp_d(exact, atanh_upper(-1, t)) <= 0);
}

GUARDED_TEST(shifts_cover_radii_and_rounding, check_rounded_balls, 20)
GUARDED_TEST(shifts_are_rounded_up, check_shifts, 1)
GUARDED_TEST(gershgorin_allows_for_rounded_entries, check_overlaps, 20)
GUARDED_TEST(the_series_squares_downward, check_series, 1)

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(shifts_cover_radii_and_rounding),
                                       cmocka_unit_test(shifts_are_rounded_up),
                                       cmocka_unit_test(gershgorin_allows_for_rounded_entries),
                                       cmocka_unit_test(the_series_squares_downward)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
