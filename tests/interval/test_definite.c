/* Definiteness proofs and eigenvalue bounds, on matrices whose smallest eigenvalue is known
 * exactly, and against exact elimination. */
#include "fast/interval/dense.h"
#include "fast/interval/singular.h"
#include "fast/interval/sparse.h"
#include "interval/environments.h"
#include "model/model.h"
#include "model/semidefinite.h"
#include "steps/planted.h"

#include <string.h>

static const vc_proof_effort fast = {0};
static const vc_proof_effort precise = {.max_bits = 512};

/* A signed graph's Laplacian, which is singular, plus `smallest` times the identity. Its entries
 * are exact for a `smallest` that is a multiple of 2^-51. */
typedef struct {
    int order;
    double *packed;
    vc_pattern pattern;
    double *entries, *zeros;
} planted;

static planted plant(test_random *random, int order, int percent, double smallest) {
    size_t size = (size_t)vc_packed_size(order);
    planted m = {
        order, VC_NEW(double, size), {.order = order}, VC_NEW(double, size), VC_NEW(double, size)};
    double unit = ldexp(1, -19 - ilogb(2 + order * percent / 100.0));
    for (int i = 0; i < order; i++) {
        for (int j = 0; j < i; j++) {
            if (j == i - 1 || random_between(random, 1, 100) <= percent) {
                double weight = random_between(random, 1 << 16, 1 << 19) * unit;
                m.packed[vc_packed_index(i, j)] = (i % 3 == 0) == (j % 3 == 0) ? -weight : weight;
                m.packed[vc_packed_index(i, i)] += weight;
                m.packed[vc_packed_index(j, j)] += weight;
            }
        }
    }
    for (int i = 0, k = 0; i < order; i++) {
        m.packed[vc_packed_index(i, i)] += smallest;
        for (int j = 0; j <= i; j++, k++) {
            if (m.packed[k] != 0) {
                m.entries[m.pattern.count] = m.packed[k];
                assert_int_equal(vc_pattern_add(&m.pattern, i, j), VC_OK);
            }
        }
    }
    return m;
}

static void planted_clear(planted *m) {
    free(m->packed);
    free(m->entries);
    free(m->zeros);
    vc_pattern_clear(&m->pattern);
}

static void packed_row(const void *packed, int i, double *out) {
    memcpy(out, (const double *)packed + vc_packed_size(i), (size_t)(i + 1) * sizeof *out);
}

static vc_code prove_dense(test_random *random, int order, double smallest, bool *close) {
    planted m = plant(random, order, 100, smallest);
    vc_code code = vc_dense_definite(&(vc_dense){order, packed_row, m.packed}, &fast, close);
    planted_clear(&m);
    return code;
}

static void check_dense(test_random *random) {
    int order = random_between(random, 2, 70);
    bool close = false;
    assert_int_equal(prove_dense(random, order, 0x1p-42, &close), VC_OK);
    assert_int_equal(prove_dense(random, order, 0, &close), VC_UNPROVEN);
    assert_true(close);
    assert_int_equal(prove_dense(random, order, -0x1p-51, &close), VC_UNPROVEN);
    assert_int_equal(prove_dense(random, order, -0x1p-20, &close), VC_UNPROVEN);
    assert_false(close);
}

/* Large enough for threads and several panels, and too nearly singular for the a priori margin. */
static void check_large_dense(test_random *random) {
    bool close = false;
    assert_int_equal(prove_dense(random, 300, 0x1p-41, &close), VC_OK);
    assert_int_equal(prove_dense(random, 300, 0, &close), VC_UNPROVEN);
}

static bool stop_and_change_mode(void *polls) {
    assert_int_equal(fegetround(), FE_TONEAREST);
    fesetround(FE_DOWNWARD);
    return ++*(int *)polls > 0;
}

static void check_stopping(test_random *random) {
    planted m = plant(random, 256, 1, 0x1p-10);
    int polls = 0;
    bool close = false;
    vc_proof_effort effort = {0, stop_and_change_mode, &polls};
    assert_int_equal(vc_dense_definite(&(vc_dense){256, packed_row, m.packed}, &effort, &close),
                     VC_STOPPED);
    assert_true(vc_proof_should_stop(&effort));
    assert_int_equal(polls, 2);
    planted_clear(&m);
}

/* Whether packed - shift I is semidefinite. */
static bool exactly_at_least(vc_point *packed, int order, mpq_srcptr shift) {
    for (int i = 0; i < order; i++) {
        mpq_sub(packed->exact[vc_packed_index(i, i)], packed->exact[vc_packed_index(i, i)], shift);
    }
    return test_packed_matrix(order, packed->exact, VC_UNLIMITED_WORK, NULL) == VC_OK;
}

/* packed = FF', for rows of `width` rationals. */
static void exact_gram(const vc_point *factor, int order, int width, vc_point *packed) {
    mpq_t product;
    mpq_init(product);
    assert_int_equal(vc_point_init(packed, vc_packed_size(order), true), VC_OK);
    for (int i = 0, entry = 0; i < order; i++) {
        for (int j = 0; j <= i; j++, entry++) {
            for (int k = 0; k < width; k++) {
                mpq_mul(product, factor->exact[i * width + k], factor->exact[j * width + k]);
                mpq_add(packed->exact[entry], packed->exact[entry], product);
            }
        }
    }
    mpq_clear(product);
}

static void check_residual(test_random *random) {
    int order = random_between(random, 1, 10);
    vc_point factor, residual;
    assert_int_equal(vc_point_init(&factor, order * order, false), VC_OK);
    for (int k = 0; k < order * order; k++) {
        factor.value[k] = k % order <= k / order ? random_unit(random) / 2 : 0;
    }
    assert_int_equal(vc_point_make_exact(&factor), VC_OK);
    exact_gram(&factor, order, order, &residual);
    mpq_t value;
    mpq_init(value);
    for (int k = 0; k < residual.size; k++) {
        residual.value[k] = mpq_get_d(residual.exact[k]);
        vc_mpq_set_double(value, residual.value[k]);
        mpq_sub(residual.exact[k], value, residual.exact[k]);
    }
    double excess = 0;
    vc_dense matrix = {order, packed_row, residual.value};
    assert_int_equal(vc_dense_residual(&matrix, factor.value, &fast, &excess), VC_OK);
    assert_true(excess > -0x1p-49);
    vc_mpq_set_double(value, excess);
    assert_true(exactly_at_least(&residual, order, value));
    mpq_clear(value);
    vc_point_clear(&factor);
    vc_point_clear(&residual);
}

/* The factor holds multiples of 2^-26, so that LL' is exact. One entry, in any tile, is
 * then off. */
static void check_residual_tiles(test_random *random) {
    int order = random_between(random, 40, 280);
    double *factor = VC_NEW(double, order *order + vc_packed_size(order));
    double *packed = factor + (size_t)order * (size_t)order;
    for (int i = 0; i < order; i++) {
        for (int j = 0; j <= i; j++) {
            factor[i * order + j] = ldexp(random_between(random, -(1 << 22), 1 << 22), -26);
            double *entry = &packed[vc_packed_index(i, j)];
            for (int k = 0; k <= j; k++) {
                *entry += factor[i * order + k] * factor[j * order + k];
            }
        }
    }
    packed[random_between(random, 0, (int)vc_packed_size(order) - 1)] -= 0x1p-48;
    double excess = 0;
    vc_dense matrix = {order, packed_row, packed};
    assert_int_equal(vc_dense_residual(&matrix, factor, &fast, &excess), VC_OK);
    assert_true(excess <= -0x1p-48 && excess > -0x1p-47);
    free(factor);
}

static void check_sparse(test_random *random) {
    int order = random_between(random, 2, 160);
    int percent = random_between(random, 0, 1) ? 1 : 15;
    int position[160];
    double smallest = ldexp(1, -random_between(random, 5, 32));
    double bound = 0;
    planted m = plant(random, order, percent, smallest);
    assert_int_equal(vc_sparse_definite(&m.pattern, m.entries, m.zeros, &fast), VC_OK);
    assert_int_equal(vc_sparse_smallest(&m.pattern, m.entries, m.zeros, &fast, &bound, position),
                     VC_OK);
    assert_true(bound <= smallest && bound >= smallest / 20);
    for (int k = 0; k < m.pattern.count; k++) {
        bool is_diagonal = m.pattern.entries[k].row == m.pattern.entries[k].column;
        m.zeros[k] = is_diagonal ? 0 : smallest; /* now a radius that allows a singular matrix */
    }
    assert_int_equal(vc_sparse_definite(&m.pattern, m.entries, m.zeros, &fast), VC_UNPROVEN);
    planted_clear(&m);
    m = plant(random, order, percent, 0);
    assert_int_equal(vc_sparse_definite(&m.pattern, m.entries, m.zeros, &fast), VC_UNPROVEN);
    planted_clear(&m);
}

/* The smallest eigenvalue is sign 2^-400 before the rows are scaled far past doubles, and each
 * entry off the diagonal has the radius `width` 2^-420. */
static vc_code prove_precisely(const planted *m, int sign, int width, bool *close) {
    vc_ball *balls = vc_balls_new((size_t)m->pattern.count);
    mpq_t smallest;
    mpq_init(smallest);
    mpq_set_si(smallest, sign, 1);
    mpq_div_2exp(smallest, smallest, 400);
    for (int k = 0; k < m->pattern.count; k++) {
        struct vc_entry entry = m->pattern.entries[k];
        mp_bitcnt_t scale = 301 * (mp_bitcnt_t)(entry.row % 7 + entry.column % 7);
        vc_mpq_set_double(balls[k].centre, m->entries[k]);
        if (entry.row == entry.column) {
            mpq_add(balls[k].centre, balls[k].centre, smallest);
        } else {
            mpq_set_si(balls[k].radius, width, 1);
        }
        mpq_div_2exp(balls[k].centre, balls[k].centre, scale);
        mpq_div_2exp(balls[k].radius, balls[k].radius, scale + 420);
    }
    vc_code code = vc_precise_definite(&m->pattern, balls, &precise, close);
    mpq_clear(smallest);
    vc_balls_free(balls, (size_t)m->pattern.count);
    return code;
}

static void check_precise(test_random *random) {
    planted m = plant(random, random_between(random, 2, 20), 30, 0);
    bool close = false;
    assert_int_equal(prove_precisely(&m, 1, 1, &close), VC_OK);
    assert_int_equal(prove_precisely(&m, 1, 1 << 20, &close), VC_UNPROVEN);
    assert_int_equal(prove_precisely(&m, -1, 0, &close), VC_UNPROVEN);
    assert_int_equal(prove_precisely(&m, 0, 0, &close), VC_UNPROVEN);
    assert_true(close);
    planted_clear(&m);
}

enum { ROWS = 5, COLUMNS = 8 };

/* The last row is the first but for one entry, which differs by 2^-gap, or not at all. */
static void check_singular_value(test_random *random) {
    const int gaps[] = {0, 12, 30, 100, -1};
    int gap = gaps[random_between(random, 0, 4)];
    int start[ROWS + 1] = {0}, index[ROWS * COLUMNS], exponent[ROWS * COLUMNS];
    int scale[ROWS], position[ROWS] = {0, 1, 2, 3, 4};
    vc_number value[ROWS * COLUMNS];
    vc_pool pool = {0};
    vc_point exact, gram;
    assert_int_equal(vc_point_init(&exact, ROWS * COLUMNS, true), VC_OK);
    for (int k = 0; k < ROWS * COLUMNS; k++) {
        int source = k - (ROWS - 1) * COLUMNS;
        mpq_set_si(exact.exact[k], source < 0 ? random_between(random, -999, 999) : 0, 1000);
        mpq_canonicalize(exact.exact[k]);
        if (source == 0 && gap >= 0) {
            mpq_set_ui(exact.exact[k], 1, 1);
            mpq_div_2exp(exact.exact[k], exact.exact[k], (mp_bitcnt_t)gap);
        }
        if (source >= 0) {
            mpq_add(exact.exact[k], exact.exact[k], exact.exact[source]);
        }
        assert_int_equal(vc_number_from_mpq(&pool, exact.exact[k], &value[k]), VC_OK);
        index[k] = k % COLUMNS;
        exponent[k] = 2000 + k % COLUMNS;
        start[k / COLUMNS + 1] = k + 1;
    }
    vc_scaled_rows m = {ROWS, COLUMNS, start, index, value, NULL, exponent};
    MPFR_DECL_INIT(bound, VC_MAGNITUDE_BITS);
    vc_rows_normalise(&m, scale);
    vc_code code =
        vc_smallest_singular_value(&m, gap > 12 || gap < 0 ? &precise : &fast, bound, position);
    assert_int_equal(code, gap < 0 ? VC_UNPROVEN : VC_OK);
    for (int k = 0; k < ROWS * COLUMNS; k++) {
        int power = 2000 + k % COLUMNS + scale[k / COLUMNS];
        (power < 0 ? mpq_div_2exp : mpq_mul_2exp)(exact.exact[k], exact.exact[k], abs(power));
    }
    exact_gram(&exact, ROWS, COLUMNS, &gram);
    if (code == VC_OK) {
        mpq_ptr square = exact.exact[0];
        mpfr_get_q(square, bound);
        mpq_mul(square, square, square);
        assert_true(exactly_at_least(&gram, ROWS, square));
        mpq_mul_2exp(square, square, 6);
        assert_false(exactly_at_least(&gram, ROWS, square));
    }
    vc_point_clear(&exact);
    vc_point_clear(&gram);
    vc_pool_clear(&pool);
}

/* Rows (e_i, 1) have singular values 1 and sqrt(rows + 1), but a full Gram matrix. */
static void check_dense_column(test_random *random) {
    enum { MANY = 3000 };
    int start[MANY + 1] = {0}, index[2 * MANY], exponent[2 * MANY] = {0};
    int scale[MANY], position[MANY];
    vc_number value[2 * MANY];
    double radius[2 * MANY];
    double width = random_between(random, 1, 7) / 8.0;
    for (int k = 0; k < 2 * MANY; k++) {
        start[k / 2 + 1] = k + 1;
        position[k / 2] = k / 2;
        index[k] = k % 2 ? MANY : k / 2;
        value[k] = vc_number_of(1);
        radius[k] = k % 2 ? 0 : width;
    }
    vc_scaled_rows m = {MANY, MANY + 1, start, index, value, radius, exponent};
    MPFR_DECL_INIT(bound, VC_MAGNITUDE_BITS);
    vc_rows_normalise(&m, scale);
    assert_int_equal(vc_smallest_singular_value(&m, &fast, bound, position), VC_OK);
    mpfr_mul_2si(bound, bound, -scale[0], MPFR_RNDN);
    assert_true(mpfr_cmp_d(bound, 1 - width) <= 0 && mpfr_cmp_d(bound, 0.99 - width) > 0);
}

static void dense_proofs_separate_singular_matrices(void **state) {
    (void)state;
    check_in_guard(check_dense, 10);
    check_in_guard(check_large_dense, 1);
}

static void a_callback_can_stop_but_not_change_the_rounding(void **state) {
    (void)state;
    check_in_guard(check_stopping, 1);
}

static void residual_bounds_hold(void **state) {
    (void)state;
    check_in_guard(check_residual, 10);
    check_in_guard(check_residual_tiles, 3);
}

static void sparse_bounds_hold(void **state) {
    (void)state;
    check_in_guard(check_sparse, 8);
}

static void precise_proofs_separate_singular_matrices(void **state) {
    (void)state;
    check_in_guard(check_precise, 3);
}

static void singular_values_are_bounded_tightly(void **state) {
    (void)state;
    check_in_guard(check_singular_value, 15);
    check_in_guard(check_dense_column, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dense_proofs_separate_singular_matrices),
        cmocka_unit_test(a_callback_can_stop_but_not_change_the_rounding),
        cmocka_unit_test(residual_bounds_hold),
        cmocka_unit_test(sparse_bounds_hold),
        cmocka_unit_test(precise_proofs_separate_singular_matrices),
        cmocka_unit_test(singular_values_are_bounded_tightly)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
