/* Exact dependencies, against FLINT's dense rational elimination. */
#include "exact/dependencies.h"
#include "exact/modular.h"
#include "support/testing.h"

#include <flint/fmpq.h>
#include <flint/fmpq_mat.h>

static vc_matrix sparse_copy(const fmpq_mat_t dense, vc_pool *pool) {
    int rows = (int)dense->r;
    int columns = (int)dense->c;
    vc_matrix out = {rows,
                     columns,
                     VC_NEW(int, columns + 1),
                     VC_NEW(int, rows *columns),
                     VC_NEW(vc_number, rows * columns),
                     NULL};
    mpq_t value;
    mpq_init(value);
    int count = 0;
    for (int j = 0; j < columns; j++) {
        for (int i = 0; i < rows; i++) {
            fmpq_get_mpq(value, fmpq_mat_entry(dense, i, j));
            if (mpq_sgn(value) != 0) {
                out.index[count] = i;
                assert_int_equal(vc_number_from_mpq(pool, value, &out.value[count++]), VC_OK);
            }
        }
        out.start[j + 1] = count;
    }
    mpq_clear(value);
    return out;
}

static void assert_combination(const fmpq_mat_t dense, int column, const vc_combination *terms) {
    fmpq_t sum;
    fmpq_t factor;
    fmpq_init(sum);
    fmpq_init(factor);
    for (int i = 0; i < dense->r; i++) {
        fmpq_zero(sum);
        for (int k = 0; k < terms->count; k++) {
            fmpq_set_mpq(factor, terms->terms[k].value);
            fmpq_addmul(sum, factor, fmpq_mat_entry(dense, i, terms->terms[k].index));
        }
        assert_true(fmpq_equal(sum, fmpq_mat_entry(dense, i, column)));
    }
    fmpq_clear(sum);
    fmpq_clear(factor);
}

static void assert_basis(const fmpq_mat_t dense) {
    vc_clock clock = {0};
    vc_effort effort = vc_effort_default(&clock);
    vc_pool pool = {0};
    vc_matrix vectors = sparse_copy(dense, &pool);
    vc_basis basis;
    assert_int_equal(vc_find_basis(&vectors, &effort, &basis), VC_OK);
    fmpq_mat_t echelon;
    fmpq_mat_init(echelon, dense->r, dense->c);
    assert_int_equal(basis.rank, fmpq_mat_rref(echelon, dense));
    assert_int_equal(basis.rank + basis.dependent_count, dense->c);
    for (int k = 0; k < basis.dependent_count; k++) {
        assert_combination(dense, basis.dependents[k].index, &basis.dependents[k].combination);
    }
    bool last_is_pivot = basis.rank > 0;
    for (int j = 0; last_is_pivot && j < dense->c - 1; j++) {
        last_is_pivot = fmpq_is_zero(fmpq_mat_entry(echelon, basis.rank - 1, j));
    }
    vc_combination last = {0};
    assert_int_equal(vc_express_last_column(&vectors, &effort, &last),
                     last_is_pivot ? VC_UNPROVEN : VC_OK);
    if (!last_is_pivot) {
        assert_combination(dense, (int)dense->c - 1, &last);
    }
    vc_combination_clear(&last);
    fmpq_mat_clear(echelon);
    vc_basis_clear(&basis);
    vc_matrix_clear(&vectors);
    vc_pool_clear(&pool);
}

static void random_matrix(test_random *random, fmpq_mat_t out, int rows, int columns, int largest) {
    static const int denominators[] = {1, 1, 3, 8, 10, 1000};
    fmpq_mat_init(out, rows, columns);
    for (int k = 0; k < rows * columns; k++) {
        if (random_between(random, 0, 3) == 0) {
            fmpq_set_si(&out->entries[k], random_between(random, -largest, largest),
                        (ulong)denominators[random_between(random, 0, 5)]);
        }
    }
}

static void random_products(void **state) {
    (void)state;
    test_random random = {1};
    for (int trial = 0; trial < 200; trial++) {
        int inner = random_between(&random, 1, 20);
        int largest = trial % 2 ? 2 : 1000000000;
        fmpq_mat_t left;
        fmpq_mat_t right;
        fmpq_mat_t product;
        random_matrix(&random, left, random_between(&random, 1, 20), inner, largest);
        random_matrix(&random, right, inner, random_between(&random, 1, 20), largest);
        fmpq_mat_init(product, left->r, right->c);
        fmpq_mat_mul(product, left, right);
        assert_basis(product);
        fmpq_mat_clear(left);
        fmpq_mat_clear(right);
        fmpq_mat_clear(product);
    }
}

/* A chain of differences, then full columns. The last is the sum of all the others. */
static void chain_and_full_columns(test_random *random, fmpq_mat_t out) {
    enum { ROWS = 90, CHAIN = 80, COLUMNS = CHAIN + 3 };
    fmpq_mat_init(out, ROWS, COLUMNS);
    for (int i = 0; i < ROWS; i++) {
        fmpq *last = fmpq_mat_entry(out, i, COLUMNS - 1);
        for (int j = 0; j < COLUMNS - 1; j++) {
            if (j >= CHAIN || i == j || i == j + 1) {
                fmpq_set_si(fmpq_mat_entry(out, i, j), random_between(random, 1, 99), 10);
                fmpq_add(last, last, fmpq_mat_entry(out, i, j));
            }
        }
    }
}

static void long_vectors(void **state) {
    (void)state;
    fmpq_mat_t dense;
    chain_and_full_columns(&(test_random){2}, dense);
    assert_basis(dense);
    fmpq_one(fmpq_mat_entry(dense, 0, dense->c - 1));
    assert_basis(dense);
    fmpq_mat_clear(dense);
}

static void work_is_limited(void **state) {
    (void)state;
    vc_clock clock = {0};
    vc_effort effort = vc_effort_default(&clock);
    fmpq_mat_t dense;
    fmpq_mat_init(dense, 1, 3);
    for (int k = 0; k < 3; k++) {
        fmpq_set_si(&dense->entries[k], k + 1, 7);
    }
    vc_pool pool = {0};
    vc_matrix vectors = sparse_copy(dense, &pool);
    for (int work = 0; work <= 10000; work += 10000) {
        vc_basis basis;
        assert_int_equal(vc_find_basis_within(&vectors, &effort, work, &basis),
                         work > 0 ? VC_OK : VC_LIMIT);
        vc_basis_clear(&basis);
    }
    vc_matrix_clear(&vectors);
    vc_pool_clear(&pool);
    fmpq_mat_clear(dense);
}

static void unlucky_prime(void **state) {
    (void)state;
    vc_clock clock = {0};
    vc_effort effort = vc_effort_default(&clock);
    vc_modular_lu elimination;
    assert_int_equal(vc_modular_eliminate(&(vc_matrix){0}, 0, 0, &effort, &elimination), VC_OK);
    fmpq_mat_t dense;
    fmpq_mat_init(dense, 2, 2);
    for (int k = 0; k < 3; k++) {
        fmpq_one(&dense->entries[k]);
    }
    fmpq_set_ui(&dense->entries[3], elimination.field.n + 1, 1);
    assert_basis(dense);
    fmpq_set_ui(&dense->entries[3], 1, elimination.field.n);
    assert_basis(dense);
    fmpq_mat_clear(dense);
    vc_modular_clear(&elimination);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_products), cmocka_unit_test(long_vectors),
        cmocka_unit_test(work_is_limited), cmocka_unit_test(unlucky_prime)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
