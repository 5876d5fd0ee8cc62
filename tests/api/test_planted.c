/* Random mixtures of cones, on both sides, with a planted optimum in small integers. */
#include "api/drafting.h"

#include <fenv.h>
#include <math.h>

enum { MOST = 64 };

/* A point of a set, and a multiplier that supports the set there. */
typedef struct {
    int size;
    double point[MOST], multiplier[MOST];
} side;

static void put(side *s, double point, double multiplier) {
    s->point[s->size] = point;
    s->multiplier[s->size++] = multiplier;
}

static void add_box(vc_draft *draft, vc_space_kind space, test_random *random, side *s) {
    double point = random_between(random, -3, 3);
    int kind = random_between(random, 0, 4); /* free, fixed, lower, upper, or both ends */
    double lower = kind == 0 || kind == 3 ? -INFINITY : point;
    double upper = kind == 0 || kind == 2 ? INFINITY : point + 2 * (kind == 4);
    vc_draft_add_box(draft, space, 1, &lower, &upper, NULL, NULL);
    put(s, point, kind == 0 ? 0 : (kind == 3 ? -1 : 1) * random_between(random, 0, 3));
}

/* u u' and v v' for orthogonal u and v. */
static void add_matrix(vc_draft *draft, vc_space_kind space, test_random *random, side *s) {
    double u[3] = {random_between(random, 1, 2), random_between(random, -2, 2), 1};
    double v[3] = {1, random_between(random, -2, 2), 0};
    v[2] = -u[0] - u[1] * v[1];
    vc_draft_add_cone(draft, space, VC_SET_SEMIDEFINITE, 3);
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j <= i; j++) {
            put(s, u[i] * u[j], (i == j ? 1 : 2) * v[i] * v[j]);
        }
    }
}

static void add_set(vc_draft *draft, vc_space_kind space, test_random *random, side *s) {
    static const struct {
        vc_set_kind kind;
        double point[3], multiplier[3];
    } cones[] = {{VC_SET_SECOND_ORDER, {5, 3, -4}, {5, -3, 4}},
                 {VC_SET_ROTATED, {1, 2, 2}, {2, 1, -2}},
                 {VC_SET_EXPONENTIAL, {2, 2, 0}, {1, -1, -1}},
                 {VC_SET_DUAL_EXPONENTIAL, {1, -1, -1}, {2, 2, 0}},
                 {VC_SET_POWER, {1, 4, 2}, {4, 1, -4}}};
    int choice = random_between(random, 0, 11);
    if (choice > 5) {
        add_box(draft, space, random, s);
    } else if (choice == 5) {
        add_matrix(draft, space, random, s);
    } else {
        if (cones[choice].kind == VC_SET_POWER) {
            vc_draft_add_power_cone(draft, space, VC_SET_POWER, 3, 2, (double[]){1, 1}, NULL);
        } else {
            vc_draft_add_cone(draft, space, cones[choice].kind, 3);
        }
        for (int k = 0; k < 3; k++) {
            put(s, cones[choice].point[k], cones[choice].multiplier[k]);
        }
    }
}

static vc_draft *plant(test_random *random, double *optimum) {
    vc_draft *draft = vc_draft_new();
    side variables = {0};
    side rows = {0};
    for (int k = 0; k < 5; k++) {
        add_set(draft, VC_SPACE_VARIABLES, random, &variables);
        add_set(draft, VC_SPACE_ROWS, random, &rows);
    }
    double sense = random_between(random, 0, 1) ? 1 : -1;
    if (sense < 0) {
        vc_draft_maximise(draft);
    }
    *optimum = 7;
    draft_entry(draft, VC_OBJECTIVE, VC_CONSTANT, 7);
    for (int j = 0; j < variables.size; j++) {
        double cost = variables.multiplier[j];
        for (int i = 0; i < rows.size; i++) {
            double entry = random_between(random, -3, 3);
            draft_entry(draft, i, j, entry);
            rows.point[i] -= entry * variables.point[j];
            cost += entry * rows.multiplier[i];
        }
        draft_entry(draft, VC_OBJECTIVE, j, sense * cost);
        *optimum += sense * cost * variables.point[j];
    }
    for (int i = 0; i < rows.size; i++) {
        draft_entry(draft, i, VC_CONSTANT, rows.point[i]);
    }
    return draft;
}

/* Some of these have no interior on a side, so not every one need be settled. */
static void planted_optima_are_enclosed_in_every_rounding_mode(void **state) {
    (void)state;
    enum { COUNT = 60 };
    const int modes[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    vc_options *options = vc_options_new();
    vc_options_set_max_bits(options, 106);
    int optimal = 0;
    for (int seed = 0; seed < COUNT; seed++) {
        test_random random = {(uint64_t)seed};
        double optimum = 0;
        vc_draft *draft = plant(&random, &optimum);
        fesetround(modes[seed % 4]);
        vc_result *result = draft_solve(draft, options);
        assert_int_equal(fegetround(), modes[seed % 4]);
        fesetround(FE_TONEAREST);
        if (!(vc_result_lower(result) <= optimum && optimum <= vc_result_upper(result))) {
            fail_msg("seed %d has the optimum %g, but:\n%s", seed, optimum,
                     vc_result_report(result));
        }
        optimal += vc_result_status(result) == VC_OPTIMAL;
        vc_result_free(result);
    }
    vc_options_free(options);
    assert_in_range(optimal, COUNT * 9 / 10, COUNT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(planted_optima_are_enclosed_in_every_rounding_mode)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
