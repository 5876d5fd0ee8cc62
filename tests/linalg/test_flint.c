/* FLINT keeps caches for each thread, which leak when it ends unless we free them. */
#include "exact/dependencies.h"
#include "faces/relations.h"
#include "support/testing.h"

#include <flint/flint.h>

static int taken, held;

static void *take(size_t size) {
    taken++;
    held++;
    return malloc(size);
}

static void *take_zeros(size_t count, size_t size) {
    taken++;
    held++;
    return calloc(count, size);
}

static void *resize(void *block, size_t size) {
    held += !block;
    return realloc(block, size);
}

static void give_back(void *block) {
    held -= block != NULL;
    free(block);
}

static int reset(void **state) {
    (void)state;
    flint_cleanup();
    taken = held = 0;
    return 0;
}

static void lattice_reduction_keeps_nothing(void **state) {
    (void)state;
    enum { LENGTH = 9, BITS = 256 };
    mpf_t *u = vc_mpf_array_new(LENGTH, BITS);
    for (int i = 0; i < LENGTH; i++) {
        mpf_sqrt_ui(u[i], 7UL * (unsigned long)i + 1);
    }
    vc_directions directions = {LENGTH, 1, BITS, (int[]){0}, &u};
    vc_relations relations;
    assert_int_equal(vc_relations_guess(&directions, 1, 200, &relations), VC_UNPROVEN);
    vc_relations_clear(&relations);
    vc_mpf_array_free(u, LENGTH);
    assert_true(taken > 0);
    assert_int_equal(held, 0);
}

static void lifting_keeps_nothing(void **state) {
    (void)state;
    vc_number values[] = {vc_number_of(3e40), vc_number_of(7e60)};
    vc_matrix row = {1, 2, (int[]){0, 1, 2}, (int[]){0, 0}, values, NULL};
    vc_clock clock = {0};
    vc_effort effort = vc_effort_default(&clock);
    vc_basis basis;
    assert_int_equal(vc_find_basis(&row, &effort, &basis), VC_OK);
    vc_basis_clear(&basis);
    assert_true(taken > 0);
    assert_int_equal(held, 0);
}

int main(void) {
    __flint_set_memory_functions(take, take_zeros, resize, give_back);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(lattice_reduction_keeps_nothing, reset),
        cmocka_unit_test_setup(lifting_keeps_nothing, reset)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
