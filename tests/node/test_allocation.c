/* The LP path allocates nothing. The linker sends the library's allocations through this file. */
#include "node/random_lp.h"

#include <stdlib.h>

static long allocations;

void *real_malloc(size_t size) __asm__("__real_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *real_realloc(void *old, size_t size) __asm__("__real_realloc");
void *counted_malloc(size_t size) __asm__("__wrap_malloc");
void *counted_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *counted_realloc(void *old, size_t size) __asm__("__wrap_realloc");

void *counted_malloc(size_t size) {
    allocations++;
    return real_malloc(size);
}

void *counted_calloc(size_t count, size_t size) {
    allocations++;
    return real_calloc(count, size);
}

void *counted_realloc(void *old, size_t size) {
    allocations++;
    return real_realloc(old, size);
}

static void *counted_gmp_realloc(void *old, size_t old_size, size_t size) {
    (void)old_size;
    return counted_realloc(old, size);
}

static void visit_a_node(test_random *random, vc_node *node, int sense) {
    int64_t j = random_between(random, 0, LP_COLUMNS - 1);
    int64_t cut = LP_OWN_ROWS;
    double y[LP_OWN_ROWS + 1];
    double bound = 0;
    for (int i = 0; i <= LP_OWN_ROWS; i++) {
        y[i] = random_unit(random);
    }
    assert_int_equal(vc_node_set_lower(node, VC_SPACE_VARIABLES, j, -9, NULL, NULL), VC_OK);
    assert_int_equal(vc_node_set_upper(node, VC_SPACE_ROWS, 0, 99, NULL, NULL), VC_OK);
    assert_int_equal(vc_node_set_constant(node, 1, y[0], NULL, NULL), VC_OK);
    assert_int_equal(vc_node_add_cut(node, 1, &j, y, NULL, -9, 9, NULL), VC_OK);
    vc_node_prove_infeasible(node, y, LP_OWN_ROWS + 1, NULL);
    if (vc_node_bound(node, y, LP_OWN_ROWS + 1, &bound, NULL) == VC_OK) {
        assert_true(vc_node_can_prune(node, bound));
        vc_node_tighten(node, bound + sense, NULL);
    }
    assert_int_equal(vc_node_drop_cuts(node, 1, &cut, NULL), VC_OK);
    for (int k = 0; k < LP_COLUMNS; k++) {
        assert_int_equal(vc_node_reset(node, VC_SPACE_VARIABLES, k, NULL), VC_OK);
    }
}

static void only_the_set_up_and_room_for_cuts_allocate(void **state) {
    (void)state;
    mp_set_memory_functions(counted_malloc, counted_gmp_realloc, NULL);
    test_random random = {5};
    for (int trial = 0; trial < 100; trial++) {
        random_lp lp;
        lp_generate(&random, trial % 2, &lp);
        vc_node *node = lp_node(&lp);
        allocations = 0;
        visit_a_node(&random, node, lp.sense);
        assert_true(allocations > 0);
        allocations = 0;
        for (int visit = 0; visit < 20; visit++) {
            visit_a_node(&random, node, lp.sense);
        }
        assert_int_equal(allocations, 0);
        vc_node_free(node);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_the_set_up_and_room_for_cuts_allocate)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
