/* Rational subspaces are recognised from noisy matrices whose range they are. */
#include "faces/relations.h"
#include "support/testing.h"

#include <math.h>

enum { ORDER = 8, SIZE = ORDER * (ORDER + 1) / 2, NOISE_BITS = 120 };

/* Adds u u' times a weight that is no simple fraction, over 2^shift. */
static void add_square(test_random *random, const long *u, int shift, vc_point *matrix) {
    mpq_t weight;
    mpq_t term;
    mpq_inits(weight, term, NULL);
    mpq_set_d(weight, ldexp(2 + random_unit(random), -shift));
    for (int i = 0; i < ORDER; i++) {
        for (int j = 0; j <= i; j++) {
            mpq_ptr entry = matrix->exact[vc_packed_index(i, j)];
            mpq_set_si(term, u[i] * u[j], 1);
            mpq_mul(term, term, weight);
            mpq_add(entry, entry, term);
        }
    }
    mpq_clears(weight, term, NULL);
}

static bool annihilates(const vc_combination *relation, const long *u) {
    mpq_t sum;
    mpq_t term;
    mpq_inits(sum, term, NULL);
    for (int t = 0; t < relation->count; t++) {
        mpq_set_si(term, u[relation->terms[t].index], 1);
        mpq_mul(term, term, relation->terms[t].value);
        mpq_add(sum, sum, term);
    }
    bool vanishes = relation->count > 0 && mpq_sgn(sum) == 0;
    mpq_clears(sum, term, NULL);
    return vanishes;
}

static void check_rank(test_random *random, int rank) {
    long u[ORDER][ORDER];
    vc_point matrix;
    assert_int_equal(vc_point_init(&matrix, SIZE, true), VC_OK);
    for (int k = 0; k < ORDER; k++) {
        for (int i = 0; i < ORDER; i++) {
            u[k][i] = random_between(random, -3, 3) + (i == k ? 25 : 0);
        }
        add_square(random, u[k], k < rank ? 0 : NOISE_BITS, &matrix);
    }
    const vc_block block = {.kind = VC_SET_SEMIDEFINITE, .size = SIZE, .order = ORDER};
    vc_spectrum spectrum;
    vc_relations relations;
    vc_clock clock = {0};
    vc_effort effort = vc_effort_default(&clock);
    assert_int_equal(vc_spectrum_init(&effort, &block, matrix.exact, -2 * NOISE_BITS, &spectrum),
                     VC_OK);
    double gap = spectrum.sizes[rank - 1] - spectrum.sizes[rank];
    assert_true(fabs(gap - NOISE_BITS) < 8);
    assert_int_equal(vc_relations_guess(&spectrum.directions, rank, gap, &relations), VC_OK);
    assert_int_equal(relations.count, ORDER - rank);
    for (int k = 0; k < relations.count * rank; k++) {
        assert_true(annihilates(&relations.vectors[k / rank], u[k % rank]));
    }
    vc_relations_clear(&relations);
    vc_spectrum_clear(&spectrum);
    vc_point_clear(&matrix);
}

static void recovers_a_planted_range(void **state) {
    (void)state;
    test_random random = {1};
    for (int trial = 0; trial < 70; trial++) {
        check_rank(&random, 1 + trial % (ORDER - 1));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(recovers_a_planted_range)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
