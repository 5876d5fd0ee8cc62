/* Nodes of one problem, in threads with different rounding modes, give what they give alone. Build
 * with -DVERICONE_SANITIZE=thread to look for races too. */
#include "node/random_lp.h"

#include <fenv.h>
#include <math.h>
#include <pthread.h>

enum { THREADS = 4, VISITS = 400, VISITS_PER_SOLVE = 50 };

typedef struct {
    const vc_problem *problem;
    int rounding, sense;
    uint64_t seed;
    bool kept_rounding;
    double bounds[VISITS];
} worker;

static void *walk(void *context) {
    worker *w = context;
    test_random random = {w->seed};
    vc_node *node = NULL;
    fesetround(w->rounding);
    vc_node_new(w->problem, &node, NULL);
    for (int visit = 0; node && visit < VISITS; visit++) {
        int64_t j = random_between(&random, 0, LP_COLUMNS - 1);
        double y[LP_OWN_ROWS + 1];
        for (int i = 0; i <= LP_OWN_ROWS; i++) {
            y[i] = random_between(&random, -99, 99) / 64.0;
        }
        vc_node_set_lower(node, VC_SPACE_VARIABLES, j, -6, NULL, NULL);
        vc_node_add_cut(node, 1, &j, NULL, &(const char *){"0.1"}, -1, 1, NULL);
        if (visit % VISITS_PER_SOLVE == 0) {
            vc_node_solve(node, NULL, w->sense * INFINITY, &w->bounds[visit], NULL);
        } else {
            vc_node_bound(node, y, LP_OWN_ROWS + 1, &w->bounds[visit], NULL);
        }
        vc_node_tighten(node, w->sense * 1e3, NULL);
        vc_node_drop_cuts(node, 1, &(int64_t){LP_OWN_ROWS}, NULL);
        vc_node_reset(node, VC_SPACE_VARIABLES, j, NULL);
    }
    vc_node_free(node);
    w->kept_rounding = fegetround() == w->rounding;
    fesetround(FE_TONEAREST);
    return NULL;
}

static void nodes_are_independent(void **state) {
    (void)state;
    static const int modes[THREADS] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    random_lp lp;
    lp_generate(&(test_random){6}, false, &lp);
    vc_problem *problem = lp_problem(&lp);
    worker workers[THREADS];
    pthread_t threads[THREADS];
    for (int k = 0; k < THREADS; k++) {
        workers[k] = (worker){problem, modes[k], lp.sense, .seed = (uint64_t)k};
        assert_int_equal(pthread_create(&threads[k], NULL, walk, &workers[k]), 0);
    }
    for (int k = 0; k < THREADS; k++) {
        worker alone = {problem, FE_TONEAREST, lp.sense, .seed = (uint64_t)k};
        walk(&alone);
        assert_int_equal(pthread_join(threads[k], NULL), 0);
        assert_true(workers[k].kept_rounding);
        for (int visit = 0; visit < VISITS; visit++) {
            assert_true(isfinite(alone.bounds[visit]));
            assert_true(workers[k].bounds[visit] == alone.bounds[visit]);
        }
    }
    vc_problem_free(problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(nodes_are_independent)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
