#include "linalg/dissection.h"
#include "linalg/elimination.h"

#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

enum { ORDER = 60, MOST_PER_COLUMN = 4 };

static int64_t starts[ORDER + 1];
static int rows[ORDER * MOST_PER_COLUMN];

/* With repeats, diagonal entries and both triangles. */
static vc_ldl_pattern random_pattern(unsigned seed) {
    int most = 1 + (int)(seed % MOST_PER_COLUMN);
    for (int j = 0; j < ORDER; j++) {
        starts[j + 1] = starts[j] + rand_r(&seed) % (most + 1);
        for (int64_t k = starts[j]; k < starts[j + 1]; k++) {
            rows[k] = rand_r(&seed) % ORDER;
        }
    }
    return (vc_ldl_pattern){.order = ORDER, .starts = starts, .rows = rows};
}

static void assert_matches_elimination(const vc_elimination_tree *tree) {
    bool filled[ORDER][ORDER] = {{false}};
    for (int j = 0; j < ORDER; j++) {
        for (int64_t k = starts[j]; k < starts[j + 1]; k++) {
            filled[tree->position[j]][tree->position[rows[k]]] = true;
            filled[tree->position[rows[k]]][tree->position[j]] = true;
        }
    }
    for (int j = 0; j < ORDER; j++) {
        int count = 1;
        int parent = -1;
        for (int i = ORDER - 1; i > j; i--) {
            count += filled[i][j];
            parent = filled[i][j] ? i : parent;
            for (int k = j + 1; filled[i][j] && k < i; k++) {
                filled[i][k] = filled[i][k] || filled[k][j];
            }
        }
        assert_int_equal(tree->position[tree->index[j]], j);
        assert_int_equal(tree->parent[j], parent);
        assert_int_equal(tree->count[j], count);
    }
}

static void test_tree_is_that_of_plain_elimination(void **state) {
    (void)state;
    for (unsigned seed = 0; seed < 100; seed++) {
        vc_ldl_pattern pattern = random_pattern(seed);
        vc_elimination_tree tree;
        assert_int_equal(vc_elimination_tree_init(&tree, &pattern), VC_OK);
        assert_matches_elimination(&tree);
        vc_elimination_tree_clear(&tree);
    }
}

static void ignore(int number) {
    (void)number;
}

static void test_dissection_leaves_the_generator_and_the_handlers_alone(void **state) {
    (void)state;
    vc_ldl_pattern pattern = random_pattern(3);
    vc_elimination_tree tree;
    assert_int_equal(vc_elimination_tree_init(&tree, &pattern), VC_OK);
    struct sigaction action = {.sa_handler = ignore, .sa_flags = SA_RESTART};
    struct sigaction original;
    sigaction(SIGTERM, &action, &original);
    srandom(7);
    long expected = random();
    srandom(7);
    assert_true(vc_dissect(ORDER, tree.start, tree.neighbours, tree.index));
    assert_int_equal(random(), expected);
    sigaction(SIGTERM, &original, &action);
    assert_true(action.sa_handler == ignore);
    assert_int_equal(action.sa_flags & (SA_RESTART | SA_RESETHAND), SA_RESTART);
    vc_elimination_tree_clear(&tree);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_tree_is_that_of_plain_elimination),
        cmocka_unit_test(test_dissection_leaves_the_generator_and_the_handlers_alone)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
