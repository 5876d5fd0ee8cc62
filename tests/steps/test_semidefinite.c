/* The exact semidefinite test, on Gram matrices of known range. */
#include "model/semidefinite.h"
#include "steps/planted.h"

enum { ORDER = 7, SIZE = ORDER * (ORDER + 1) / 2 };

/* A sum of products u u'. Each u ends at an index of its own, which `last` marks. */
static void gram_matrix(test_random *random, bool *last, double *packed) {
    for (int p = 0; p < ORDER; p++) {
        last[p] = random_between(random, 0, 1);
        double u[ORDER] = {0};
        for (int i = 0; last[p] && i <= p; i++) {
            u[i] = i == p ? random_between(random, 1, 3) : random_between(random, -2, 2);
        }
        for (int i = 0; i < ORDER; i++) {
            for (int j = 0; j <= i; j++) {
                packed[vc_packed_index(i, j)] += u[i] * u[j];
            }
        }
    }
}

/* The matrix times e_j - sum_p tail[p][j] e_p is 0. */
static void check_kernel_vector(const double *packed, const vc_subspace *range, int j) {
    mpq_t sum;
    mpq_t scratch;
    mpq_inits(sum, scratch, NULL);
    for (int i = 0; i < ORDER; i++) {
        mpq_set_d(sum, -packed[vc_packed_index(i, j)]);
        for (int p = 0; p < ORDER; p++) {
            for (int t = 0; t < range->tail[p].count; t++) {
                const struct vc_term *term = &range->tail[p].terms[t];
                assert_false(range->is_pivot[term->index]);
                double entry = term->index == j ? packed[vc_packed_index(i, p)] : 0;
                vc_add_product(sum, vc_number_of(entry), term->value, scratch);
            }
        }
        assert_int_equal(mpq_sgn(sum), 0);
    }
    mpq_clears(sum, scratch, NULL);
}

static void finds_the_range_and_the_least_indefiniteness(void **state) {
    (void)state;
    test_random random = {1};
    mpq_t tiny;
    mpq_init(tiny);
    mpq_set_d(tiny, 1e-200);
    for (int trial = 0; trial < 300; trial++) {
        bool last[ORDER];
        double packed[SIZE] = {0};
        gram_matrix(&random, last, packed);
        vc_point dense = planted_point(packed, SIZE);
        vc_combination entries = {0};
        planted_argument(packed, SIZE, &entries);
        vc_subspace range;
        int rank = -1;
        assert_int_equal(test_packed_matrix(ORDER, dense.exact, VC_UNLIMITED_WORK, &rank), VC_OK);
        assert_int_equal(vc_exact_semidefinite_range(ORDER, &entries, VC_UNLIMITED_WORK, &range),
                         VC_OK);
        assert_int_equal(range.rank, rank);
        for (int j = 0; j < ORDER; j++) {
            assert_int_equal(range.is_pivot[j], last[j]);
            if (!last[j]) {
                check_kernel_vector(packed, &range, j);
                mpq_ptr diagonal = dense.exact[vc_packed_index(j, j)];
                mpq_sub(diagonal, diagonal, tiny);
                assert_int_equal(test_packed_matrix(ORDER, dense.exact, VC_UNLIMITED_WORK, NULL),
                                 VC_UNPROVEN);
                mpq_add(diagonal, diagonal, tiny);
            }
        }
        vc_subspace_clear(&range);
        vc_combination_clear(&entries);
        vc_point_clear(&dense);
    }
    mpq_clear(tiny);
}

static void refuses_an_entry_beside_a_zero_diagonal(void **state) {
    (void)state;
    vc_point matrix = planted_point((const double[]){1, 1e-100, 0}, 3);
    assert_int_equal(test_packed_matrix(2, matrix.exact, VC_UNLIMITED_WORK, NULL), VC_UNPROVEN);
    vc_point_clear(&matrix);
}

static void stops_at_the_work_limit(void **state) {
    (void)state;
    vc_point matrix = planted_point((const double[]){2, 1, 2}, 3);
    assert_int_equal(test_packed_matrix(2, matrix.exact, 1, NULL), VC_LIMIT);
    vc_point_clear(&matrix);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(finds_the_range_and_the_least_indefiniteness),
        cmocka_unit_test(refuses_an_entry_beside_a_zero_diagonal),
        cmocka_unit_test(stops_at_the_work_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
