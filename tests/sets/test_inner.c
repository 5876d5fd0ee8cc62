/* Roundings within a cone's test that ordinary points cannot show. */
#define vc_semidefinite_contains inner_semidefinite_contains
#include "fast/sets/semidefinite.c" /* NOLINT(bugprone-suspicious-include) */

#include "interval/environments.h"
#include "support/exact.h"

static void check_shifted_diagonal(test_random *random) {
    double mid = 1.5 + random_unit(random) / 4, scale = 1,
           shift = fabs(random_double(random, 9)) * 0x1p-20, out = 0;
    component c = {.query = &(vc_cone_query){0},
                   .mid = &mid,
                   .order = 1,
                   .members = &(int){0},
                   .scale = &scale,
                   .shift = &shift};
    scaled_row(&c, 0, &out);
    assert_true(exact_compare(out, span_around(vc_number_of(mid), shift)->lower) <= 0);
}

static bool accepts(const vc_block *block, const double *mid) {
    static const double radius[64];
    vc_enclosure point = {.mid = mid, .radius = radius};
    return vc_cone_contains(&(vc_cone_query){block, &point, false, false, &(vc_proof_effort){0}}) ==
           VC_OK;
}

/* With n equal weights and heads of 1, the rest may be at most n in the dual cone. */
static void check_sum_of_weights(test_random *random) {
    enum { COUNT = 48 };
    vc_number weights[COUNT], weight = vc_number_of(1.5 + random_unit(random) / 2);
    double mid[COUNT + 1];
    for (int k = 0; k < COUNT; k++) {
        weights[k] = weight;
        mid[k] = 1;
    }
    vc_block block = {
        .kind = VC_SET_DUAL_POWER, .size = COUNT + 1, .order = COUNT, .weights = weights};
    mid[COUNT] = COUNT - 0x1p-30;
    assert_true(accepts(&block, mid));
    mid[COUNT] = nextafter(COUNT, INFINITY);
    assert_false(accepts(&block, mid));
}

/* The weights are 2^-1016 and twice that, each stored with an error of up to 2^-1022, which
 * model/number.h allows. That makes their enclosures wide. */
static void check_errors_of_weights(test_random *random) {
    vc_rational no_tail = {0};
    vc_number weights[2];
    for (int k = 0; k < 2; k++) {
        weights[k] =
            (vc_number){ldexp(64 * (k + 1) + random_between(random, -1, 1), -1022), &no_tail};
    }
    vc_block block = {.kind = random_between(random, 0, 1) ? VC_SET_POWER : VC_SET_DUAL_POWER,
                      .size = 3,
                      .order = 2,
                      .weights = weights};
    double mid[] = {0, random_between(random, 0, 1) ? 1 : 1.5 + random_unit(random),
                    block.kind == VC_SET_POWER ? 1 : 1.5};
    double good = 1024, bad = 0;
    for (int step = 0; step < 40; step++) {
        mid[0] = (good + bad) / 2;
        *(accepts(&block, mid) ? &good : &bad) = mid[0];
    }
    mid[0] = good;
    assert_true(accepts(&block, mid));
    assert_true(exact_box_in_cone(block.kind, false, mid, (double[3]){0}, false));
}

GUARDED_TEST(a_shifted_diagonal_is_rounded_down, check_shifted_diagonal, 2)
GUARDED_TEST(the_sum_of_weights_is_rounded_down, check_sum_of_weights, 4)
GUARDED_TEST(the_errors_of_weights_count, check_errors_of_weights, 12)

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_shifted_diagonal_is_rounded_down),
                                       cmocka_unit_test(the_sum_of_weights_is_rounded_down),
                                       cmocka_unit_test(the_errors_of_weights_count)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
