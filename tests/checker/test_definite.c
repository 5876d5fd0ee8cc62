/* The checker's test of definiteness, on matrices whose inertia is known by construction. */
#include "check/definite.h"
#include "support/testing.h"

enum { MOST = 24 };

/* SLDL'S for a sparse unit lower triangular L with thirds in it, a diagonal S of wide range, and
 * D = I but for one pivot. It has the inertia of D. */
static void build(vc_table *table, test_random *random, int order, int special, mpq_srcptr pivot) {
    int factor[MOST][MOST] = {{0}};
    int scale[MOST];
    int sparsity = random_between(random, 0, 8);
    mpq_t term;
    mpq_init(term);
    for (int i = 0; i < order; i++) {
        scale[i] = random_between(random, -200, 200);
        for (int j = 0; j < i; j++) {
            factor[i][j] = random_between(random, 0, sparsity) ? 0 : random_between(random, -3, 3);
        }
        factor[i][i] = 3;
        for (int j = 0; j <= i; j++) {
            for (int k = 0; k <= j; k++) {
                mpq_set_si(term, factor[i][k] * factor[j][k], 9);
                mpq_canonicalize(term);
                if (k == special) {
                    mpq_mul(term, term, pivot);
                }
                vc_mpq_shift(term, term, scale[i] + scale[j]);
                vc_table_add(table, i, j, term, 0);
            }
        }
    }
    mpq_clear(term);
    assert_int_equal(vc_table_index(table, order), VC_OK);
}

static void decides_every_inertia(void **state) {
    (void)state;
    test_random random = {3};
    mpq_t pivot;
    mpq_init(pivot);
    for (int trial = 0; trial < 900; trial++) {
        int sign = trial % 3 - 1;
        int order = random_between(&random, 1, MOST);
        mpq_set_si(pivot, sign, 1);
        vc_mpq_shift(pivot, pivot, -random_between(&random, 0, trial % 2 ? 70 : 400));
        vc_table table = {0};
        build(&table, &random, order, random_between(&random, 0, order - 1), pivot);
        assert_int_equal(vc_check_definite(&table, false, NULL), sign >= 0 ? VC_OK : VC_UNPROVEN);
        assert_int_equal(vc_check_definite(&table, true, NULL), sign > 0 ? VC_OK : VC_UNPROVEN);
        vc_table_clear(&table);
    }
    mpq_clear(pivot);
}

/* The square of a path's Laplacian, plus a small multiple of I: banded, and not dominant. */
static void stays_sparse_on_a_long_band(void **state) {
    (void)state;
    enum { ORDER = 40000 };
    static const double band[] = {6 + 0x1p-20, -4, 1};
    vc_table table = {0};
    mpq_t value;
    mpq_init(value);
    for (int i = 0; i < ORDER; i++) {
        for (int j = i < 2 ? 0 : i - 2; j <= i; j++) {
            mpq_set_d(value, band[i - j]);
            vc_table_add(&table, i, j, value, 0);
        }
    }
    assert_int_equal(vc_table_index(&table, ORDER), VC_OK);
    assert_int_equal(vc_check_definite(&table, true, NULL), VC_OK);
    vc_table_clear(&table);
    mpq_clear(value);
}

/* value <= root^2 <= (1 + 2^(4 - bits)) value, for zero, squares and the numbers next to them. */
static void roots_are_tight_upper_bounds(void **state) {
    (void)state;
    test_random random = {34};
    mpq_t value, root;
    mpq_inits(value, root, NULL);
    for (int trial = 0; trial < 3000; trial++) {
        long bits = trial % 2 ? 24 : 256;
        mpq_set_ui(value, (unsigned)random_between(&random, 0, 40), 1 + 2 * (unsigned)(trial % 5));
        mpq_canonicalize(value);
        mpq_mul(value, value, value);
        mpq_set_si(root, random_between(&random, -mpq_sgn(value), 1), 1);
        vc_mpq_shift(root, root, -random_between(&random, 10, 700));
        mpq_add(value, value, root);
        vc_mpq_shift(value, value, random_between(&random, -3000, 3000));
        mpq_set(root, value);
        vc_mpq_root_above(root, root, bits);
        mpq_mul(root, root, root);
        mpq_sub(root, root, value);
        vc_mpq_shift(root, root, bits - 4);
        assert_true(mpq_sgn(root) >= 0 && mpq_cmp(root, value) <= 0);
    }
    mpq_clears(value, root, NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(decides_every_inertia),
        cmocka_unit_test(stays_sparse_on_a_long_band),
        cmocka_unit_test(roots_are_tight_upper_bounds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
