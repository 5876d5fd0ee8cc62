/* The sparse factorisation, on random quasi-definite matrices. */
#include "matrices.h"

#include "linalg/sparse_ldl.h"

enum { LARGEST = 330, COLUMNS = 5 };

typedef struct {
    int64_t starts[LARGEST + 1];
    int rows[LARGEST * 41];
    signed char signs[LARGEST];
    int stages[LARGEST];
    vc_ldl_pattern pattern;
    real *values;
    vc_ldl_analysis *analysis;
    vc_ldl *ldl;
} sample;

static void prepare(sample *s) {
    assert_int_equal(vc_ldl_analyse(&s->pattern, &s->analysis), VC_OK);
    assert_int_equal(vc_ldl_new(s->analysis, NULL, &s->ldl), VC_OK);
}

static void release(sample *s) {
    vc_ldl_free(s->ldl);
    vc_ldl_analysis_free(s->analysis);
    free(s->values);
}

/* Entries fall in both triangles and may repeat. The diagonal dominates. */
static void make_random(test_random *random, int n, int per_column, bool mixed, bool staged,
                        sample *s) {
    s->values = random_reals(random, n * (per_column + 1));
    s->starts[0] = 0;
    for (int j = 0, k = 0; j < n; j++) {
        s->signs[j] = mixed && random_between(random, 0, 1) ? -1 : 1;
        s->stages[j] = random_between(random, 0, 2);
        for (int p = 0; p < per_column; p++, k++) {
            s->rows[k] = random_between(random, 0, n - 1);
            s->values[k] = real_scale(s->values[k], 0.25 / per_column);
        }
        s->rows[k] = j;
        s->values[k++] = real_of(2 * s->signs[j]);
        s->starts[j + 1] = k;
    }
    s->pattern =
        (vc_ldl_pattern){n, s->starts, s->rows, mixed ? s->signs : NULL, staged ? s->stages : NULL};
    prepare(s);
}

static void multiply(const sample *s, const real *x, real *y) {
    vc_zero(s->pattern.order, y);
    for (int j = 0; j < s->pattern.order; j++) {
        for (int64_t k = s->starts[j]; k < s->starts[j + 1]; k++) {
            int i = s->rows[k];
            y[i] = real_madd(y[i], s->values[k], x[j]);
            if (i != j) {
                y[j] = real_madd(y[j], s->values[k], x[i]);
            }
        }
    }
}

static void solves_recover_the_solution(void **state) {
    (void)state;
    test_random random = {4};
    const int shapes[][2] = {{0, 0},  {1, 1},   {7, 2},   {60, 0},
                             {90, 1}, {150, 3}, {80, 30}, {VC_REAL_BITS > 106 ? 99 : LARGEST, 40}};
    for (int trial = 0; trial < 24; trial++) {
        sample s;
        int n = shapes[trial % 8][0];
        bool mixed = trial >= 8;
        make_random(&random, n, shapes[trial % 8][1], mixed, trial >= 16, &s);
        assert_int_equal(vc_ldl_factor(s.ldl, s.values, NULL), 0);
        real *x = random_reals(&random, n * COLUMNS);
        real *b = copy_of(n * COLUMNS, x);
        for (int c = 0; c < COLUMNS; c++) {
            multiply(&s, x + c * n, b + c * n);
        }
        vc_ldl_solve(s.ldl, 1, b, n);
        vc_ldl_solve(s.ldl, COLUMNS - 1, b + n, n);
        assert_all_close(n * COLUMNS, b, x, 200);
        free(x);
        free(b);
        release(&s);
    }
}

static void dependent_rows_are_regularised(void **state) {
    (void)state;
    /* [1 1 1; 1 0 0; 1 0 0]: the last two rows are equal. */
    sample s = {
        .starts = {0, 3, 3, 3}, .rows = {0, 1, 2}, .signs = {1, -1, -1}, .stages = {0, 1, 1}};
    s.pattern = (vc_ldl_pattern){3, s.starts, s.rows, s.signs, s.stages};
    prepare(&s);
    real ones[] = {real_of(1), real_of(1), real_of(1)};
    assert_int_equal(vc_ldl_factor(s.ldl, ones, NULL), -1);
    vc_ldl_regularisation dropping = {.relative_floor = real_of(1e-10),
                                      .relative_replacement = real_of(1e100)};
    assert_int_equal(vc_ldl_factor(s.ldl, ones, &dropping), 1);
    real x[] = {real_of(5), real_of(2), real_of(2)};
    vc_ldl_solve(s.ldl, 1, x, 3);
    assert_close(x[0], real_of(2), 8);
    assert_close(real_add(x[1], x[2]), real_of(3), 8);

    vc_ldl_regularisation shifting = {.shifts = ones};
    assert_int_equal(vc_ldl_factor(s.ldl, ones, &shifting), 0);
    real y[] = {real_of(4), real_of(0), real_of(0)};
    vc_ldl_solve(s.ldl, 1, y, 3);
    assert_all_close(3, y, ones, 8);
    release(&s);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(solves_recover_the_solution),
        cmocka_unit_test(dependent_rows_are_regularised),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
