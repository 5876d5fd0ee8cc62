/* Long routines give the same results in pieces, and heed a stop. */
#define VC_REAL_BITS 53

#include "generic/matrices.h"
#include "linalg/eigen.h"
#include "linalg/kernels.h"
#include "linalg/sparse_ldl.h"

enum { N = 2050, SIZE = N * N };

typedef struct {
    vc_clock clock;
    vc_effort effort;
    vc_team *team;
    int polls;
    test_random random;
    double *a, *whole, *pieces;
} fixture;

static bool count_poll(void *context) {
    ((fixture *)context)->polls++;
    return false;
}

static int set_up(void **state) {
    fixture *f = *state = VC_NEW(fixture, 1);
    f->random = (test_random){5};
    f->effort = vc_effort_default(&f->clock);
    f->effort.interrupted = count_poll;
    f->effort.context = f;
    assert_int_equal(vc_team_new(1, &f->team), VC_OK);
    vc_team_watch(f->team, &f->effort);
    f->a = random_reals(&f->random, SIZE);
    for (int j = 0; j < N; j++) {
        f->a[j + j * N] = 100;
    }
    f->whole = copy_of(SIZE, f->a);
    f->pieces = copy_of(SIZE, f->a);
    return 0;
}

static int tear_down(void **state) {
    fixture *f = *state;
    vc_team_free(f->team);
    free(f->a);
    free(f->whole);
    free(f->pieces);
    free(f);
    return 0;
}

static void assert_same_after_polls(fixture *f) {
    assert_true(f->polls > 0);
    f->polls = 0;
    assert_all_close(SIZE, f->whole, f->pieces, 1e4 * vc_norm_inf(SIZE, f->whole));
}

static void products_agree(void **state) {
    fixture *f = *state;
    for (int longest = 0; longest < 3; longest++) {
        int m = longest == 0 ? N : 1400;
        int n = longest == 1 ? N : 1410;
        int k = longest == 2 ? N : 1420;
        vc_transpose op = longest == 1 ? VC_TRANSPOSED : VC_PLAIN;
        vc_gemm(NULL, op, op, m, n, k, 2, f->a, N, f->a, N, 3, f->whole, N);
        vc_gemm(f->team, op, op, m, n, k, 2, f->a, N, f->a, N, 3, f->pieces, N);
        assert_same_after_polls(f);
    }
    vc_syrk(NULL, VC_PLAIN, N, N, 2, f->a, N, 3, f->whole, N);
    vc_syrk(f->team, VC_PLAIN, N, N, 2, f->a, N, 3, f->pieces, N);
    assert_same_after_polls(f);
    vc_trsm(NULL, VC_ON_RIGHT, VC_TRANSPOSED, N, N, f->a, N, f->whole, N);
    vc_trsm(f->team, VC_ON_RIGHT, VC_TRANSPOSED, N, N, f->a, N, f->pieces, N);
    assert_same_after_polls(f);
}

static void eigenvectors_rebuild_the_matrix(void **state) {
    fixture *f = *state;
    int n = VC_SMALLEST_POLLED_EIGEN_ORDER + 3;
    double *values = random_reals(&f->random, 2 * n);
    assert_int_equal(vc_eigen(f->team, n, f->whole, false, values + n), VC_OK);
    assert_int_equal(vc_eigen(f->team, n, f->pieces, true, values), VC_OK);
    assert_true(f->polls > 0);
    assert_all_close(n, values, values + n, 1e6);
    for (int j = 0; j < n; j++) {
        vc_zero(n, f->whole + (int64_t)j * n);
        vc_axpy(n, values[j], f->pieces + (int64_t)j * n, f->whole + (int64_t)j * n);
    }
    vc_gemm(NULL, VC_PLAIN, VC_TRANSPOSED, n, n, n, -1, f->whole, n, f->pieces, n, 1, f->a, n);
    for (int j = 0; j < n; j++) {
        assert_close(vc_norm_inf(j + 1, f->a + (int64_t)j * n), 0, 1e6);
    }
    free(values);
}

static void a_stop_ends_dense_routines(void **state) {
    fixture *f = *state;
    f->clock.stopped = true;
    vc_gemm(f->team, VC_PLAIN, VC_PLAIN, N, N, N, 1, f->a, N, f->a, N, 0, f->pieces, N);
    vc_syrk(f->team, VC_PLAIN, N, N, 1, f->a, N, 0, f->pieces, N);
    vc_trmm(f->team, VC_ON_LEFT, VC_PLAIN, N, N, f->a, N, f->pieces, N);
    vc_cholesky_inverse(f->team, N, f->pieces, N);
    assert_int_equal(vc_eigen(f->team, N, f->pieces, false, f->whole), VC_STOPPED);
    assert_memory_equal(f->pieces, f->a, SIZE * sizeof(double));
    assert_false(vc_cholesky(f->team, N, f->pieces, N));
    assert_true(vc_cholesky(NULL, N, f->a, N));
}

static void a_stop_ends_a_sparse_factorisation(void **state) {
    fixture *f = *state;
    enum { ORDER = 1000 };
    int64_t starts[ORDER + 1] = {0};
    int *rows = VC_NEW(int, SIZE);
    int count = 0;
    for (int j = 0; j < ORDER; starts[++j] = count) {
        for (int i = j; i < ORDER; i++) {
            rows[count] = i;
            f->whole[count++] = f->a[i + j * N];
        }
    }
    vc_ldl_analysis *analysis = NULL;
    vc_ldl *ldl = NULL;
    vc_ldl_pattern pattern = {.order = ORDER, .starts = starts, .rows = rows};
    assert_int_equal(vc_ldl_analyse(&pattern, &analysis), VC_OK);
    assert_int_equal(vc_ldl_new(analysis, f->team, &ldl), VC_OK);
    assert_int_equal(vc_ldl_factor(ldl, f->whole, NULL), 0);
    f->clock.stopped = true;
    assert_int_equal(vc_ldl_factor(ldl, f->whole, NULL), -1);
    vc_ldl_free(ldl);
    vc_ldl_analysis_free(analysis);
    free(rows);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(products_agree, set_up, tear_down),
        cmocka_unit_test_setup_teardown(eigenvectors_rebuild_the_matrix, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_stop_ends_dense_routines, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_stop_ends_a_sparse_factorisation, set_up, tear_down)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
