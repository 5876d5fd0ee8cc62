/* Dense kernels against plain loops. All matrices have the leading dimension LD. */
#include "matrices.h"

enum { LD = VC_REAL_BITS > 106 ? 71 : 141, SIZE = LD * LD, TRIALS = 16 };
static const double tolerance = 40.0 * LD;

typedef struct {
    vc_team *team;
    test_random random;
    int m, n, k;
    vc_transpose op, other_op;
    vc_operand_side side;
    real *a, *b, *c, *expected;
} trial;

static real at(vc_transpose op, const real *a, int i, int j) {
    return op == VC_PLAIN ? a[i + j * LD] : a[j + i * LD];
}

/* expected = alpha op(A) op(B) + beta expected, in all of it or in its lower triangle */
static void plain_product(trial *t, vc_transpose op_a, vc_transpose op_b, int m, int n, int k,
                          double alpha, const real *a, const real *b, double beta, bool lower) {
    for (int j = 0; j < n; j++) {
        for (int i = lower ? j : 0; i < m; i++) {
            real sum = real_of(0);
            for (int p = 0; p < k; p++) {
                sum = real_add(sum, real_mul(at(op_a, a, i, p), at(op_b, b, p, j)));
            }
            real *entry = &t->expected[i + j * LD];
            *entry = real_add(real_scale(sum, alpha), real_scale(*entry, beta));
        }
    }
}

/* expected = op(A) B or B op(A) */
static void plain_sided_product(trial *t, vc_transpose op, const real *a, const real *b) {
    if (t->side == VC_ON_LEFT) {
        plain_product(t, op, VC_PLAIN, t->m, t->n, t->m, 1, a, b, 0, false);
    } else {
        plain_product(t, VC_PLAIN, op, t->m, t->n, t->n, 1, b, a, 0, false);
    }
}

static void assert_expected(const trial *t) {
    assert_all_close(SIZE, t->c, t->expected, tolerance);
}

/* Makes A well conditioned, and returns a copy with zeros above the diagonal. */
static real *make_triangle(trial *t) {
    vc_scal(SIZE, real_of(0.125), t->a);
    real *triangle = copy_of(SIZE, t->a);
    for (int j = 0; j < LD; j++) {
        vc_zero(j, triangle + j * LD);
        t->a[j + j * LD] = triangle[j + j * LD] = real_add(t->a[j + j * LD], real_of(1.5));
    }
    return triangle;
}

static void check_products(trial *t) {
    real two = real_of(2);
    vc_transpose flipped = t->op == VC_PLAIN ? VC_TRANSPOSED : VC_PLAIN;
    vc_gemm(t->team, t->op, t->other_op, t->m, t->n, t->k, two, t->a, LD, t->b, LD, real_of(0.5),
            t->c, LD);
    plain_product(t, t->op, t->other_op, t->m, t->n, t->k, 2, t->a, t->b, 0.5, false);
    assert_expected(t);
    vc_gemm_lower(t->team, t->op, t->other_op, t->n, t->k, two, t->a, LD, t->b, LD, real_of(0),
                  t->c, LD);
    plain_product(t, t->op, t->other_op, t->n, t->n, t->k, 2, t->a, t->b, 0, true);
    assert_expected(t);
    vc_syrk(t->team, t->op, t->n, t->k, two, t->a, LD, real_of(-1), t->c, LD);
    plain_product(t, t->op, flipped, t->n, t->n, t->k, 2, t->a, t->a, -1, true);
    assert_expected(t);
    vc_gemv(t->op, t->m, t->n, two, t->a, LD, t->b, real_of(-1), t->c);
    bool plain = t->op == VC_PLAIN;
    plain_product(t, t->op, VC_PLAIN, plain ? t->m : t->n, 1, plain ? t->n : t->m, 2, t->a, t->b,
                  -1, false);
    assert_expected(t);
}

static void check_symmetric_products(trial *t) {
    real *full = copy_of(SIZE, t->a);
    vc_mirror_lower(LD, full, LD);
    vc_symv(t->n, real_of(2), t->a, LD, t->b, real_of(1), t->c);
    plain_product(t, VC_PLAIN, VC_PLAIN, t->n, 1, t->n, 2, full, t->b, 1, false);
    assert_expected(t);
    free(full);
}

static void check_triangles(trial *t) {
    real *triangle = make_triangle(t);
    real *original = copy_of(SIZE, t->c);
    vc_trmm(t->team, t->side, t->op, t->m, t->n, t->a, LD, t->c, LD);
    plain_sided_product(t, t->op, triangle, original);
    assert_expected(t);
    vc_trsm(t->team, t->side, t->op, t->m, t->n, t->a, LD, t->c, LD);
    assert_all_close(SIZE, t->c, original, tolerance);
    vc_trsv(t->op, t->n, t->a, LD, t->c);
    plain_product(t, t->op, VC_PLAIN, t->n, 1, t->n, 1, triangle, t->c, 0, false);
    assert_all_close(t->n, t->expected, original, tolerance);
    free(original);
    free(triangle);
}

static void assert_expected_is_identity(const trial *t) {
    for (int j = 0; j < t->n; j++) {
        for (int i = 0; i < t->n; i++) {
            assert_close(t->expected[i + j * LD], real_of(i == j), tolerance);
        }
    }
}

static void check_cholesky(trial *t) {
    int n = t->n;
    real *triangle = make_triangle(t);
    plain_product(t, VC_PLAIN, VC_TRANSPOSED, n, n, n, 1, triangle, triangle, 0, false);
    vc_copy(SIZE, t->expected, t->b);
    vc_copy(SIZE, t->expected, t->c);
    assert_true(vc_cholesky(t->team, n, t->c, LD));
    for (int j = 0; j < n; j++) {
        assert_all_close(n - j, t->c + j + j * LD, triangle + j + j * LD, tolerance);
    }
    vc_cholesky_inverse(t->team, n, t->c, LD);
    vc_mirror_lower(n, t->c, LD);
    plain_product(t, VC_PLAIN, VC_PLAIN, n, n, n, 1, t->b, t->c, 0, false);
    assert_expected_is_identity(t);

    t->b[n / 2 * (LD + 1)] = real_of(-1);
    vc_copy(SIZE, t->b, t->c);
    assert_false(vc_cholesky(t->team, n, t->c, LD));
    for (int j = 0; j < n; j++) {
        t->a[j] = real_of(1e-8);
        t->a[LD + j] = real_of(1e30);
    }
    assert_int_equal(vc_cholesky_guarded(t->team, n, t->b, LD, t->a, t->a + LD), 1);
    free(triangle);
}

static void run_trials(void (*check)(trial *)) {
    trial t = {.random = {3}};
    assert_int_equal(vc_team_new(3, &t.team), VC_OK);
    for (int k = 0; k < TRIALS; k++) {
        int largest = k < 8 ? 2 + 2 * k : LD;
        t.m = random_between(&t.random, 1, largest);
        t.n = k == TRIALS - 1 ? LD : random_between(&t.random, 1, largest);
        t.k = k == TRIALS - 1 ? LD : random_between(&t.random, 0, largest);
        t.op = k % 2 ? VC_TRANSPOSED : VC_PLAIN;
        t.other_op = k / 2 % 2 ? VC_TRANSPOSED : VC_PLAIN;
        t.side = k / 2 % 2 ? VC_ON_RIGHT : VC_ON_LEFT;
        t.a = random_reals(&t.random, SIZE);
        t.b = random_reals(&t.random, SIZE);
        t.c = random_reals(&t.random, SIZE);
        t.expected = copy_of(SIZE, t.c);
        check(&t);
        free(t.a);
        free(t.b);
        free(t.c);
        free(t.expected);
    }
    vc_team_free(t.team);
}

static void products_match(void **state) {
    (void)state;
    run_trials(check_products);
    run_trials(check_symmetric_products);
}

static void triangles_multiply_and_solve(void **state) {
    (void)state;
    run_trials(check_triangles);
}

static void cholesky_factors_and_inverts(void **state) {
    (void)state;
    run_trials(check_cholesky);
}

static void second_difference_has_its_known_eigenpair(void **state) {
    (void)state;
    enum { N = 20 };
    real diagonal[N], off[N], last;
    for (int k = 0; k < N; k++) {
        diagonal[k] = real_of(2);
        off[k] = real_of(-1);
    }
    double angle = M_PI / (N + 1);
    real smallest = vc_tridiagonal_smallest(N, diagonal, off, &last);
    assert_true(fabs(real_to_double(smallest) - (2 - 2 * cos(angle))) < 1e-14);
    assert_true(fabs(real_to_double(last) - sin(angle) * sqrt(2.0 / (N + 1))) < 1e-10);
}

static void combinations_match(void **state) {
    (void)state;
    enum { LINES = 9, STRIDE = 70, MOST = 140 };
    test_random random = {7};
    real *lines = random_reals(&random, LINES * STRIDE);
    real *weights = random_reals(&random, MOST);
    int index[MOST];
    for (int k = 0; k < MOST; k++) {
        index[k] = random_between(&random, 0, LINES - 1);
    }
    for (int n = 0; n < STRIDE; n++) {
        int count = n % 7 == 0 ? MOST : n % 4;
        real *y = random_reals(&random, STRIDE);
        real *expected = copy_of(STRIDE, y);
        for (int k = 0; k < count; k++) {
            for (int i = 0; i < n; i++) {
                expected[i] = real_madd(expected[i], weights[k], lines[index[k] * STRIDE + i]);
            }
        }
        vc_combine(n, count, weights, index, lines, STRIDE, y);
        assert_all_close(STRIDE, y, expected, 4 * count);
        free(y);
        free(expected);
    }
    free(lines);
    free(weights);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(products_match),
        cmocka_unit_test(combinations_match),
        cmocka_unit_test(triangles_multiply_and_solve),
        cmocka_unit_test(cholesky_factors_and_inverts),
        cmocka_unit_test(second_difference_has_its_known_eigenpair),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
