/* Each set, at points planted on its boundary and moved to either side of it. */
#include "fast/sets/box.h"
#include "fast/sets/set.h"
#include "interval/environments.h"
#include "model/point.h"

#include <mpfr.h>

enum { MOST_SIZE = 21, DIGITS = 600 };

/* Raising `z[head]` moves the point into the interior, and lowering it moves it out. */
typedef struct {
    vc_block block;
    vc_number weights[2];
    bool dual;
    bool is_exact; /* exactly on the boundary, and not just within 2^-DIGITS of it */
    int head;
    vc_ball *z;
} boundary;

static void refine(void *balls, int coordinate, vc_ball *out) {
    mpq_set(out->centre, ((vc_ball *)balls)[coordinate].centre);
    mpq_set(out->radius, ((vc_ball *)balls)[coordinate].radius);
}

static bool contains(const vc_block *block, vc_ball *z, bool dual, bool strict, int bits) {
    double *mid = VC_NEW(double, 2 * block->size);
    double *radius = mid + block->size;
    for (int k = 0; k < block->size; k++) {
        vc_ball_enclose(&z[k], &mid[k], &radius[k]);
    }
    vc_enclosure point = {mid, radius, refine, z, true};
    vc_proof_effort effort = {.max_bits = bits};
    vc_code code = vc_cone_contains(&(vc_cone_query){block, &point, dual, strict, &effort});
    free(mid);
    assert_true(code == VC_OK || code == VC_UNPROVEN);
    return code == VC_OK;
}

static void set_all(boundary *b, vc_set_kind kind, int size, const long *values) {
    b->block.kind = kind;
    b->block.size = size;
    for (int k = 0; k < size; k++) {
        mpq_set_si(b->z[k].centre, values[k], 1);
    }
}

/* FF' for a triangular F with a zero last column: singular, and definite but for its last row. */
static void plant_semidefinite(test_random *random, boundary *b) {
    long factor[6][5] = {{0}}, packed[MOST_SIZE] = {0};
    int order = random_between(random, 2, 6);
    for (int i = 0; i < order; i++) {
        for (int k = 0; k <= i && k < order - 1; k++) {
            factor[i][k] = k == i ? 9 : random_between(random, 1, 5) * (k % 2 ? -1 : 1);
        }
        for (int j = 0; j <= i; j++) {
            for (int k = 0; k < order - 1; k++) {
                packed[vc_packed_index(i, j)] +=
                    factor[i][k] * factor[j][k] * (b->dual && i != j ? 2 : 1);
            }
        }
    }
    set_all(b, VC_SET_SEMIDEFINITE, vc_packed_size(order), packed);
    b->block.order = order;
    b->head = b->block.size - 1;
}

static void plant_exponential(boundary *b, bool dual_form, long p, long q) {
    long s = q - 5;
    set_all(b, dual_form == b->dual ? VC_SET_EXPONENTIAL : VC_SET_DUAL_EXPONENTIAL, 3,
            dual_form ? (long[]){0, s, -p} : (long[]){0, p, s});
    MPFR_DECL_INIT(head, DIGITS);
    mpfr_set_si(head, dual_form ? -s - p : s, MPFR_RNDN);
    mpfr_div_si(head, head, p, MPFR_RNDN);
    b->is_exact = mpfr_zero_p(head);
    mpfr_exp(head, head, MPFR_RNDN);
    mpfr_mul_si(head, head, p, MPFR_RNDN);
    mpfr_get_q(b->z[0].centre, head);
}

/* The weights are 1/3 and 2/3, and |rest| = 5 p q^2. */
static void plant_power(boundary *b, bool dual_form, long p, long q) {
    long rest = (dual_form ? 3 : 1) * p * q * q;
    set_all(b, dual_form == b->dual ? VC_SET_POWER : VC_SET_DUAL_POWER, 4,
            (long[]){5 * p * p * p, (dual_form ? 10 : 5) * q * q * q, 3 * rest, -4 * rest});
    b->weights[0] = vc_number_of(1.5);
    b->weights[1] = vc_number_of(3);
    b->block.order = 2;
    b->block.weights = b->weights;
}

static void plant(test_random *random, boundary *b) {
    long p = random_between(random, 1, 9);
    long q = random_between(random, 1, 9);
    int kind = random_between(random, 0, 6);
    if (kind == 0) {
        set_all(b, VC_SET_SECOND_ORDER, 3, (long[]){p * p + q * q, p * p - q * q, -2 * p * q});
    } else if (kind == 1) {
        set_all(b, VC_SET_ROTATED, 4, (long[]){p * p, q * q, p * q, -p * q});
    } else if (kind == 2) {
        plant_semidefinite(random, b);
    } else if (kind <= 4) {
        plant_exponential(b, kind == 4, p, q);
    } else {
        plant_power(b, kind == 6, p, q);
    }
}

/* Tests the point with its head times 1 + sign 2^-gap, and a relative radius of 2^-width. */
static bool moved_is_inside(const boundary *b, int sign, int gap, int width, int bits) {
    vc_ball *z = vc_balls_new(MOST_SIZE);
    for (int k = 0; k < b->block.size; k++) {
        mpq_set_si(z[k].centre, k == b->head ? sign : 0, 1);
        mpq_mul(z[k].centre, z[k].centre, b->z[k].centre);
        mpq_div_2exp(z[k].centre, z[k].centre, (mp_bitcnt_t)gap);
        mpq_add(z[k].centre, z[k].centre, b->z[k].centre);
        mpq_abs(z[k].radius, b->z[k].centre);
        mpq_div_2exp(z[k].radius, z[k].radius, (mp_bitcnt_t)width);
    }
    bool inside = contains(&b->block, z, b->dual, gap % 2 == 0, bits);
    vc_balls_free(z, MOST_SIZE);
    return inside;
}

static void check_boundary(test_random *random) {
    boundary b = {.dual = random_between(random, 0, 1), .is_exact = true};
    b.z = vc_balls_new(MOST_SIZE);
    plant(random, &b);
    mpq_t factor;
    mpq_init(factor);
    mpq_set_ui(factor, 1, random_between(random, 0, 1) ? 10 : 1);
    bool in_range = random_between(random, 0, 2) > 0;
    int exponent =
        in_range ? random_between(random, -200, 200) : random_between(random, -1200, 1200);
    (exponent < 0 ? mpq_div_2exp : mpq_mul_2exp)(factor, factor, abs(exponent));
    for (int k = 0; k < b.block.size; k++) {
        mpq_mul(b.z[k].centre, b.z[k].centre, factor);
    }
    int gap = random_between(random, 0, 1) ? random_between(random, 45, 60)
                                           : random_between(random, 5, 300);
    assert_true(moved_is_inside(&b, 1, 30, 45, 0) || !in_range);
    assert_true(moved_is_inside(&b, 1, gap, gap + 15, 512));
    assert_false(moved_is_inside(&b, 1, gap, gap - 1, 512));
    assert_false(moved_is_inside(&b, -1, gap, 2000, 512));
    if (b.is_exact) {
        assert_true(contains(&b.block, b.z, b.dual, false, 256));
        assert_false(contains(&b.block, b.z, b.dual, true, 256));
    }
    mpq_clear(factor);
    vc_balls_free(b.z, MOST_SIZE);
}

static void check_faces(test_random *random) {
    static const struct {
        vc_set_kind kind;
        int z[3];
        bool inside;
    } cases[] = {{VC_SET_SECOND_ORDER, {0, 0, 0}, true},
                 {VC_SET_SECOND_ORDER, {-2, 1, 0}, false},
                 {VC_SET_ROTATED, {1, 0, 0}, true},
                 {VC_SET_ROTATED, {-1, -1, 0}, false},
                 {VC_SET_SEMIDEFINITE, {0, 0, 1}, true},
                 {VC_SET_SEMIDEFINITE, {0, 1, 9}, false},
                 {VC_SET_SEMIDEFINITE, {1, 0, -1}, false},
                 {VC_SET_EXPONENTIAL, {1, 0, -1}, true},
                 {VC_SET_EXPONENTIAL, {0, 0, 0}, true},
                 {VC_SET_EXPONENTIAL, {1, 0, 1}, false},
                 {VC_SET_EXPONENTIAL, {0, 1, -9}, false},
                 {VC_SET_EXPONENTIAL, {9, -1, -1}, false},
                 {VC_SET_EXPONENTIAL, {-1, 0, -1}, false},
                 {VC_SET_DUAL_EXPONENTIAL, {1, 1, 0}, true},
                 {VC_SET_DUAL_EXPONENTIAL, {1, -1, 0}, false},
                 {VC_SET_DUAL_EXPONENTIAL, {9, 9, 1}, false},
                 {VC_SET_POWER, {0, 1, 0}, true},
                 {VC_SET_POWER, {0, 9, 1}, false},
                 {VC_SET_DUAL_POWER, {1, 0, 0}, true},
                 {VC_SET_DUAL_POWER, {-1, -1, 0}, false}};
    vc_number weights[] = {vc_number_of(1), vc_number_of(2)};
    vc_ball *z = vc_balls_new(3);
    for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
        vc_block block = {.kind = cases[c].kind, .size = 3, .order = 2, .weights = weights};
        int bits = random_between(random, 0, 1) * 128;
        for (int k = 0; k < 3; k++) {
            mpq_set_si(z[k].centre, cases[c].z[k], 1);
            mpq_div_2exp(z[k].centre, z[k].centre, 20 * (mp_bitcnt_t)bits);
        }
        assert_int_equal(contains(&block, z, false, false, bits), cases[c].inside);
        assert_false(contains(&block, z, false, true, bits));
    }
    vc_balls_free(z, 3);
}

/* Two interleaved cycles, each with a Laplacian, which is singular, and a zero row at the end. */
static void check_sparse_components(test_random *random) {
    enum { ORDER = 321 };
    vc_block block = {.kind = VC_SET_SEMIDEFINITE, .size = vc_packed_size(ORDER), .order = ORDER};
    double *mid = VC_NEW(double, 2 * block.size);
    vc_enclosure point = {.mid = mid, .radius = mid + block.size};
    vc_cone_query query = {&block, &point, random_between(random, 0, 1), false,
                           &(vc_proof_effort){0}};
    for (int i = 0; i < ORDER - 1; i++) {
        mid[vc_packed_index(i, i)] = 2 + 0x1p-30;
        mid[vc_packed_index(i, (i + 2) % (ORDER - 1))] = query.dual ? -2 : -1;
    }
    assert_int_equal(vc_cone_contains(&query), VC_OK);
    int row = random_between(random, 0, ORDER - 2);
    mid[vc_packed_index(row, row)] -= 0x1p-22;
    assert_int_equal(vc_cone_contains(&query), VC_UNPROVEN);
    free(mid);
}

static vc_number random_end(test_random *random, vc_pool *pool, double infinity) {
    vc_number end = vc_number_of(infinity);
    char text[16];
    int length = snprintf(text, sizeof text, "%d/10", random_between(random, -10, 10));
    if (random_between(random, 0, 4) > 0) {
        assert_int_equal(vc_number_from_text(pool, text, (size_t)length, &end), VC_OK);
    }
    return end;
}

/* The doubles' answers must follow from the exact ones, and those from the four corners. */
static void check_box(test_random *random) {
    vc_pool pool = {0};
    vc_box box = {random_end(random, &pool, -INFINITY), random_end(random, &pool, INFINITY)};
    double mid = random_between(random, -10, 10) / 10.0;
    double radius = random_between(random, 0, 1) ? 0 : fabs(random_double(random, 2));
    vc_ball ball, fast;
    vc_exact_sum exact;
    mpq_t infimum, corner, end;
    vc_ball_init(&ball);
    vc_ball_init(&fast);
    vc_exact_sum_init(&exact);
    mpq_inits(infimum, corner, end, NULL);
    vc_mpq_set_double(ball.centre, mid);
    vc_mpq_set_double(ball.radius, radius);
    bool finite = vc_box_add_exact_infimum(box, &ball, &exact);
    vc_exact_sum_take(&exact, infimum);
    bool inside = true;
    for (int c = 0; c < 4; c++) {
        vc_number limit = c / 2 ? box.upper : box.lower;
        int side = c / 2 ? 1 : -1;
        (c % 2 ? vc_ball_upper : vc_ball_lower)(&ball, corner);
        if (isinf(limit.value)) {
            assert_true(!finite || side * mpq_sgn(corner) >= 0);
            continue;
        }
        vc_number_to_mpq(limit, end);
        inside = inside && (side > 0 ? mpq_cmp(corner, end) <= 0 : mpq_cmp(corner, end) >= 0);
        mpq_mul(corner, corner, end);
        assert_true(!finite || vc_box_is_empty(box) || mpq_cmp(infimum, corner) <= 0);
    }
    assert_int_equal(vc_box_contains_ball(box, &ball, false), inside);
    assert_true(inside || !vc_box_contains(box, mid, radius, false));
    vc_sum sum = {0};
    assert_int_equal(vc_box_add_infimum(box, mid, radius, &sum), finite);
    vc_ball_set_sum(&fast, sum);
    vc_ball_lower(&fast, corner);
    assert_true(mpq_cmp(corner, infimum) <= 0);
    mpq_clears(infimum, corner, end, NULL);
    vc_exact_sum_clear(&exact);
    vc_ball_clear(&fast);
    vc_ball_clear(&ball);
    vc_pool_clear(&pool);
}

static void cones_tell_the_sides_of_their_boundary(void **state) {
    (void)state;
    check_in_guard(check_boundary, 100);
}

static void faces_are_inside_but_not_strictly(void **state) {
    (void)state;
    check_in_guard(check_faces, 1);
}

static void sparse_matrices_split_into_components(void **state) {
    (void)state;
    check_in_guard(check_sparse_components, 1);
}

static void boxes_agree_with_their_corners(void **state) {
    (void)state;
    check_in_guard(check_box, 300);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(cones_tell_the_sides_of_their_boundary),
                                       cmocka_unit_test(faces_are_inside_but_not_strictly),
                                       cmocka_unit_test(sparse_matrices_split_into_components),
                                       cmocka_unit_test(boxes_agree_with_their_corners)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
