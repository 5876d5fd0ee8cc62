/* The sparse factorisation in panels: its backward error in exact arithmetic, and the proofs that
 * rest on it, for matrices whose smallest eigenvalue is known exactly. */
#include "fast/interval/sparse.h"
#include "fast/interval/supernodal.h"
#include "interval/environments.h"
#include "model/point.h"

#include <float.h>

static const vc_proof_effort fast = {0};

/* Cliques, each of which is joined to most rows of a hub. Each gives panels as wide as itself and
 * as tall as the hub, so the last shape is large enough for BLAS threads. */
typedef struct {
    int hub, cliques, least_width, most_width;
} shape;

static const shape narrow = {20, 30, 1, 8}, wide = {40, 12, 3, 45}, tall = {300, 24, 32, 32};

/* A signed graph's Laplacian plus `smallest` times the identity. The diagonal is listed first, and
 * is below 2, so that it is exact for a `smallest` that is a multiple of 2^-52. */
typedef struct {
    vc_pattern pattern;
    double *entries, *zeros;
} laplacian;

static void join_clique(test_random *random, int hub, int width, vc_pattern *edges) {
    int first = edges->order;
    edges->order += width;
    for (int j = 0; j < edges->order; j++) {
        bool joined = j >= first || (j < hub && random_between(random, 0, 15) > 0);
        for (int i = j < first ? first : j + 1; joined && i < edges->order; i++) {
            assert_int_equal(vc_pattern_add(edges, i, j), VC_OK);
        }
    }
}

static laplacian make_laplacian(test_random *random, shape s, double smallest) {
    vc_pattern edges = {.order = s.hub};
    for (int k = 0; k < s.cliques; k++) {
        join_clique(random, s.hub, random_between(random, s.least_width, s.most_width), &edges);
    }
    int n = edges.order;
    laplacian m = {{.order = n}, VC_NEW(double, n + edges.count), VC_NEW(double, n + edges.count)};
    for (int i = 0; i < n; i++) {
        assert_int_equal(vc_pattern_add(&m.pattern, i, i), VC_OK);
        m.entries[i] = smallest;
    }
    for (int k = 0; k < edges.count; k++) {
        struct vc_entry edge = edges.entries[k];
        double weight = ldexp(random_between(random, 1 << 20, 1 << 30), -30 - ilogb(n));
        assert_int_equal(vc_pattern_add(&m.pattern, edge.row, edge.column), VC_OK);
        m.entries[n + k] = (edge.row % 3 == 0) == (edge.column % 3 == 0) ? -weight : weight;
        m.entries[edge.row] += weight;
        m.entries[edge.column] += weight;
    }
    vc_pattern_clear(&edges);
    return m;
}

static void laplacian_clear(laplacian *m) {
    vc_pattern_clear(&m->pattern);
    free(m->entries);
    free(m->zeros);
}

static void shift_diagonal(const laplacian *m, double shift) {
    for (int i = 0; i < m->pattern.order; i++) {
        m->entries[i] += shift;
    }
}

static void check_shape(test_random *random, shape s) {
    const double smallest = 0x1p-28;
    laplacian m = make_laplacian(random, s, smallest);
    int *position = VC_NEW(int, m.pattern.order);
    double bound = 0;
    assert_int_equal(vc_sparse_smallest(&m.pattern, m.entries, m.zeros, &fast, &bound, position),
                     VC_OK);
    assert_true(bound <= smallest && bound >= smallest / 20);
    shift_diagonal(&m, -smallest);
    assert_int_equal(vc_sparse_definite(&m.pattern, m.entries, m.zeros, &fast), VC_UNPROVEN);
    shift_diagonal(&m, -0x1p-52);
    assert_int_equal(vc_sparse_definite(&m.pattern, m.entries, m.zeros, &fast), VC_UNPROVEN);
    free(position);
    laplacian_clear(&m);
}

static void check_small_shapes(test_random *random) {
    check_shape(random, narrow);
    check_shape(random, wide);
}

static void singular_matrices_are_not_proven_definite(void **state) {
    (void)state;
    check_in_guard(check_small_shapes, 3);
    test_random random = {31};
    vc_rounding saved;
    set_environment(ENVIRONMENT_COUNT - 1);
    assert_true(vc_rounding_enter(&saved));
    check_shape(&random, tall);
    vc_rounding_leave(&saved);
    set_environment(0);
}

/* The pattern of a cubic grid, which fills in to panels of all widths. */
static void list_grid(int side, vc_pattern *pattern) {
    *pattern = (vc_pattern){.order = side * side * side};
    for (int i = 0; i < pattern->order; i++) {
        assert_int_equal(vc_pattern_add(pattern, i, i), VC_OK);
        for (int stride = 1; stride < pattern->order; stride *= side) {
            if (i / stride % side > 0) {
                assert_int_equal(vc_pattern_add(pattern, i, i - stride), VC_OK);
            }
        }
    }
}

/* L has small integers, and 1 on its diagonal, so that every operation on LL' is exact. */
static void check_panels(test_random *random) {
    vc_pattern pattern;
    vc_elimination e;
    list_grid(random_between(random, 2, 10), &pattern);
    assert_int_equal(vc_elimination_init(&e, &pattern, random_between(random, 0, 1)), VC_OK);
    size_t n = (size_t)e.order;
    double *factor = VC_NEW(double, 2 * e.start[n] + n * n);
    double *value = factor + e.start[n];
    double *product = value + e.start[n];
    for (size_t j = 0; j < n; j++) {
        for (size_t p = e.start[j]; p < e.start[j + 1]; p++) {
            factor[p] = p == e.start[j] ? 1 : random_between(random, -2, 2);
            for (size_t q = e.start[j]; j < (size_t)e.tail && q <= p; q++) {
                product[(size_t)e.index[p] * n + (size_t)e.index[q]] += factor[p] * factor[q];
            }
        }
    }
    for (size_t j = 0; j < n; j++) {
        for (size_t p = e.start[j]; p < e.start[j + 1]; p++) {
            value[p] = product[(size_t)e.index[p] * n + j] + (j < (size_t)e.tail ? 0 : factor[p]);
        }
    }
    assert_int_equal(vc_supernodal_cholesky(&e, value, &fast), VC_OK);
    for (size_t p = 0; p < e.start[n]; p++) {
        assert_true(value[p] == factor[p]);
    }
    free(factor);
    vc_elimination_clear(&e);
    vc_pattern_clear(&pattern);
}

static void panels_give_an_exact_factor_back(void **state) {
    (void)state;
    check_in_guard(check_panels, 3);
}

/* A definite matrix by slots, before and after its factorisation. */
typedef struct {
    vc_elimination e;
    double *matrix, *factor;
} factored;

/* Some rows are so weakly joined that their products underflow, or are subnormal themselves. */
static factored prepare(test_random *random, shape s) {
    laplacian m = make_laplacian(random, s, 0x1p-30);
    factored f;
    assert_int_equal(vc_elimination_init(&f.e, &m.pattern, false), VC_OK);
    f.matrix = VC_NEW(double, f.e.start[f.e.order]);
    f.factor = VC_NEW(double, f.e.start[f.e.order]);
    for (int k = 0; k < m.pattern.count; k++) {
        int row = m.pattern.entries[k].row;
        int weakening = k < m.pattern.order || row % 50 > 1 ? 0 : 510 * (1 + row % 50);
        f.matrix[f.e.slot[k]] = ldexp(m.entries[k], -weakening);
    }
    laplacian_clear(&m);
    return f;
}

static void factored_clear(factored *f) {
    vc_elimination_clear(&f->e);
    free(f->matrix);
    free(f->factor);
}

/* Outside the verifier's guard, as a BLAS thread is. */
static vc_code factor_in(int environment, const factored *f) {
    for (size_t p = 0; p < f->e.start[f->e.order]; p++) {
        f->factor[p] = f->matrix[p];
    }
    set_environment(environment);
    vc_code code = vc_supernodal_cholesky(&f->e, f->factor, &fast);
    set_environment(0);
    return code;
}

static double factor_entry(const factored *f, int row, int column) {
    for (size_t p = f->e.start[column]; p < f->e.start[column + 1]; p++) {
        if (f->e.index[p] == row) {
            return f->factor[p];
        }
    }
    return 0;
}

/* |LL' - A|_ij <= gamma(min(c_i, c_j) + 2) (|L||L'|)_ij + 2^-1000, for the slot's i and j. */
static void assert_backward_error(const factored *f, int j, size_t slot) {
    int i = f->e.index[slot];
    mpq_t error, allowed, left, right;
    mpq_inits(error, allowed, left, right, NULL);
    vc_mpq_set_double(error, -f->matrix[slot]);
    for (int k = 0; k <= j; k++) {
        vc_mpq_set_double(left, factor_entry(f, i, k));
        vc_mpq_set_double(right, factor_entry(f, j, k));
        mpq_mul(left, left, right);
        mpq_add(error, error, left);
        mpq_abs(left, left);
        mpq_add(allowed, allowed, left);
    }
    vc_mpq_set_double(left, vc_gamma(fmin(f->e.terms[i], f->e.terms[j]) + 2));
    mpq_mul(allowed, allowed, left);
    vc_mpq_set_double(left, 0x1p-1000);
    mpq_add(allowed, allowed, left);
    mpq_abs(error, error);
    assert_true(mpq_cmp(error, allowed) <= 0);
    mpq_clears(error, allowed, left, right, NULL);
}

static size_t random_slot(test_random *random, const vc_elimination *e, int column) {
    int height = (int)(e->start[column + 1] - e->start[column]);
    return e->start[column] + (size_t)random_between(random, 0, height - 1);
}

static void the_backward_error_holds_in_every_environment(void **state) {
    (void)state;
    test_random random = {32};
    const shape shapes[] = {narrow, wide, {tall.hub, 2, tall.least_width, tall.most_width}};
    for (size_t k = 0; k < sizeof shapes / sizeof *shapes; k++) {
        factored f = prepare(&random, shapes[k]);
        for (int environment = 0; environment < ENVIRONMENT_COUNT; environment++) {
            assert_int_equal(factor_in(environment, &f), VC_OK);
            for (int sample = 0; sample < 60; sample++) {
                int column = random_between(&random, 0, f.e.order - 1);
                assert_backward_error(&f, column, random_slot(&random, &f.e, column));
            }
        }
        factored_clear(&f);
    }
}

/* Directed rounding turns an overflow into the largest double, which must not pass either. */
static void overflow_and_nan_make_a_pivot_fail(void **state) {
    (void)state;
    test_random random = {33};
    const double poisons[] = {NAN, INFINITY, -INFINITY, DBL_MAX, -DBL_MAX, 0x1p600, -4};
    factored f = prepare(&random, wide);
    for (int environment = 0; environment < ENVIRONMENT_COUNT; environment++) {
        for (size_t k = 0; k < sizeof poisons / sizeof *poisons; k++) {
            int column = random_between(&random, 0, f.e.order - 1);
            size_t slot = random_slot(&random, &f.e, column);
            double entry = f.matrix[slot];
            f.matrix[slot] = slot == f.e.start[column] ? -fabs(poisons[k]) : poisons[k];
            assert_int_equal(factor_in(environment, &f), VC_UNPROVEN);
            f.matrix[slot] = entry;
        }
    }
    factored_clear(&f);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(singular_matrices_are_not_proven_definite),
        cmocka_unit_test(panels_give_an_exact_factor_back),
        cmocka_unit_test(the_backward_error_holds_in_every_environment),
        cmocka_unit_test(overflow_and_nan_make_a_pivot_fail)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
