/* Planted witnesses are proven, and whatever is proven of a corrupted one, the checker confirms. */
#include "check/check.h"
#include "fast/proof/prove.h"
#include "interval/environments.h"
#include "proof/planted.h"

#include <float.h>
#include <math.h>

/* Returns whether the witness is proven, with the bound in `*value`. */
static bool prove_and_check(planted_proof *planted, vc_goal goal, int environment, int bits,
                            double *value) {
    mpq_t bound, checked;
    mpq_inits(bound, checked, NULL);
    vc_obstacle obstacle;
    set_environment(environment);
    vc_code code = vc_prove(planted->model, goal, false, &planted->witness,
                            &(vc_proof_effort){.max_bits = bits}, bound, &obstacle);
    assert_environment(environment);
    set_environment(0);
    if (code == VC_OK) {
        assert_int_equal(
            vc_check_witness(planted->model, goal, false, &planted->witness, checked, NULL), VC_OK);
        assert_true(goal != VC_GOAL_UPPER || mpq_cmp(checked, bound) <= 0);
        assert_true(goal != VC_GOAL_LOWER || mpq_cmp(checked, bound) >= 0);
        *value = mpq_get_d(bound);
    } else {
        assert_int_equal(code, VC_UNPROVEN);
        assert_true(obstacle.kind != VC_OBSTACLE_NONE && obstacle.reason.message[0] != '\0');
    }
    mpq_clears(bound, checked, NULL);
    return code == VC_OK;
}

static planted_proof plant_any(test_random *random, vc_goal goal) {
    bool quadratic = random_between(random, 0, 1);
    bool family = random_between(random, 0, 2) == 0 && !(quadratic && goal == VC_GOAL_RAY);
    return plant_proof(random, goal, quadratic, family);
}

static void planted_witnesses_are_proven(void **state) {
    (void)state;
    test_random random = {1};
    for (int trial = 0; trial < 4 * ENVIRONMENT_COUNT * 4; trial++) {
        vc_goal goal = trial % 4;
        planted_proof planted = plant_any(&random, goal);
        if (random_between(&random, 0, 1)) {
            assert_int_equal(vc_point_make_exact(&planted.witness.point), VC_OK);
        }
        double value = 0;
        assert_true(prove_and_check(&planted, goal, trial / 4 % ENVIRONMENT_COUNT, 0, &value));
        if (vc_goal_is_bound(goal)) {
            assert_true(fabs(value - planted.value) < (planted.model->a.radius ? 1e-6 : 1e-10));
        }
        planted_proof_clear(&planted);
    }
}

static void corrupt(test_random *random, vc_witness *witness) {
    const double wild[] = {NAN, INFINITY, -INFINITY, DBL_MAX, -DBL_MAX, 1e160, 5e-324, 0};
    int k = random_between(random, 0, witness->point.size - 1);
    vc_held *held = &witness->held[random_between(random, 0, witness->held_count - 1)];
    switch (random_between(random, 0, 7)) {
    case 0:
        witness->point.value[k] = wild[random_between(random, 0, 7)];
        break;
    case 1:
        witness->role[k] = (unsigned char)random_between(random, 0, 4);
        break;
    case 2:
        witness->scale[k] = (int16_t)(witness->scale[k] + random_between(random, -1200, 1200));
        break;
    case 3:
        held->image = random_between(random, -2, 40);
        break;
    case 4:
        held->at_upper = true;
        witness->held_count -= witness->held_count > 1;
        break;
    default:
        witness->point.value[k] += ldexp(random_double(random, 5), -3);
    }
}

static void corrupted_witnesses_prove_nothing_false(void **state) {
    (void)state;
    test_random random = {2};
    int proven = 0;
    int trials = 1200;
    for (int trial = 0; trial < trials; trial++) {
        vc_goal goal = trial % 4;
        planted_proof planted = plant_any(&random, goal);
        for (int count = random_between(&random, 1, 2); count > 0; count--) {
            corrupt(&random, &planted.witness);
        }
        if (random_between(&random, 0, 3) == 0) {
            vc_point_make_exact(&planted.witness.point);
        }
        double value = 0;
        proven += prove_and_check(&planted, goal, trial / 4 % ENVIRONMENT_COUNT,
                                  256 * random_between(&random, 0, 1), &value);
        planted_proof_clear(&planted);
    }
    assert_in_range(proven, trials / 10, trials - trials / 4);
}

/* Bisection finds the last double that is proven, where any missing rounding error would show. */
static void the_edge_of_what_is_proven_is_true(void **state) {
    (void)state;
    test_random random = {3};
    for (int trial = 0; trial < 48; trial++) {
        vc_goal goal = trial % 4;
        planted_proof planted = plant_any(&random, goal);
        vc_witness *witness = &planted.witness;
        double *entry = &witness->point.value[random_between(&random, 0, witness->point.size - 1)];
        double good = *entry;
        double bad = good + (random_between(&random, 0, 1) ? 50 : -50);
        vc_proof_effort effort = {.max_bits = 128 * random_between(&random, 0, 1)};
        for (int step = 0; step < 60; step++) {
            *entry = (good + bad) / 2;
            bool proven =
                vc_prove(planted.model, goal, false, witness, &effort, NULL, NULL) == VC_OK;
            *(proven ? &good : &bad) = *entry;
        }
        double value = 0;
        *entry = good;
        assert_true(prove_and_check(&planted, goal, 0, effort.max_bits, &value));
        planted_proof_clear(&planted);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(planted_witnesses_are_proven),
                                       cmocka_unit_test(corrupted_witnesses_prove_nothing_false),
                                       cmocka_unit_test(the_edge_of_what_is_proven_is_true)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
