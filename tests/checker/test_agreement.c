/* The checker against the library's verifier, and against planted optima. */
#include "check/check.h"
#include "checker/planted.h"
#include "fast/proof/prove.h"

#include <math.h>

static planted_shape random_shape(test_random *random, bool optimal) {
    return (planted_shape){.optimal = optimal,
                           .quadratic = random_between(random, 0, 3) == 0,
                           .radius = random_between(random, 0, 3) == 0 ? 0x1p-30 : 0};
}

/* The sign of how much tighter `bound` is than `other`. */
static int gain(vc_goal goal, mpq_srcptr bound, mpq_srcptr other) {
    return goal == VC_GOAL_LOWER ? mpq_cmp(bound, other) : mpq_cmp(other, bound);
}

static void accepts_whatever_the_library_proves(void **state) {
    (void)state;
    test_random random = {1};
    mpq_t bound;
    mpq_init(bound);
    int proven = 0;
    for (int trial = 0; trial < 3000; trial++) {
        planted_pair pair;
        planted_pair_init(&pair, &random, random_shape(&random, trial % 3 == 0));
        vc_goal goal = trial % 2 ? VC_GOAL_UPPER : VC_GOAL_LOWER;
        double noise = trial % 7 == 0 ? 0 : ldexp(1, -random_between(&random, 2, 50));
        vc_claim *claim = planted_pair_claim(&pair, &random, goal, noise);
        bool strict = goal == VC_GOAL_UPPER && random_between(&random, 0, 1);
        vc_proof_effort effort = {.max_bits = random_between(&random, 0, 1) * 256};
        if (vc_prove(pair.model, goal, strict, &claim->witness, &effort, claim->bound, NULL) ==
            VC_OK) {
            vc_error error;
            if (vc_check_witness(pair.model, goal, strict, &claim->witness, bound, &error)) {
                fail_msg("trial %d: %s", trial, error.message);
            }
            if (gain(goal, bound, claim->bound) < 0) {
                fail_msg("trial %d: the library's bound is tighter", trial);
            }
            proven++;
        }
        vc_claim_free(claim);
        planted_pair_clear(&pair);
    }
    assert_true(proven > 1500);
    mpq_clear(bound);
}

static void mutate(vc_witness *witness, test_random *random, int image_count) {
    int k = random_between(random, 0, witness->point.size - 1);
    switch (random_between(random, 0, 7)) {
    case 0:
        witness->role[k] = (unsigned char)random_between(random, VC_STAYS, VC_AT_UPPER);
        break;
    case 1:
        witness->point.value[k] = k % 2 ? NAN : 1e300;
        break;
    case 2:
        witness->held[witness->held_count++] =
            (vc_held){random_between(random, -1, image_count), k % 2, k - 3};
        break;
    case 3:
        witness->held_count -= witness->held_count > 0;
        break;
    default:
        break;
    }
}

static void no_witness_crosses_a_planted_optimum(void **state) {
    (void)state;
    test_random random = {2};
    mpq_t bound;
    mpq_init(bound);
    int accepted[2] = {0, 0};
    for (int trial = 0; trial < 1000; trial++) {
        planted_pair pair;
        planted_pair_init(&pair, &random, random_shape(&random, true));
        for (int attempt = 0; attempt < 16; attempt++) {
            vc_goal goal = attempt % 2 ? VC_GOAL_UPPER : VC_GOAL_LOWER;
            vc_claim *claim = planted_pair_claim(&pair, &random, goal, 0x1p-12);
            mpq_set_si(claim->witness.radius, random_between(&random, -1, 9), 1);
            mpq_div_2exp(claim->witness.radius, claim->witness.radius,
                         (mp_bitcnt_t)random_between(&random, 11, 20));
            mutate(&claim->witness, &random, vc_image_count(pair.model, goal));
            if (vc_check_witness(pair.model, goal, false, &claim->witness, bound, NULL) == VC_OK) {
                assert_true(gain(goal, bound, pair.objective) <= 0);
                accepted[attempt % 2]++;
            }
            vc_claim_free(claim);
        }
        vc_claim *claim = planted_pair_claim(&pair, &random, VC_GOAL_LOWER, 0);
        assert_int_equal(
            vc_check_witness(pair.model, VC_GOAL_INFEASIBLE, false, &claim->witness, bound, NULL),
            VC_UNPROVEN);
        vc_claim_free(claim);
        planted_pair_clear(&pair);
    }
    assert_true(accepted[0] > 300 && accepted[1] > 300);
    mpq_clear(bound);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(accepts_whatever_the_library_proves),
        cmocka_unit_test(no_witness_crosses_a_planted_optimum),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
