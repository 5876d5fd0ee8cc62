/* The last point that a test accepts must be in the set, and so must each corner of its enclosure.
 */
#include "fast/sets/box.h"
#include "fast/sets/set.h"
#include "interval/environments.h"
#include "model/point.h"
#include "support/exact.h"

typedef struct {
    vc_pool pool;
    vc_number weights[2];
    vc_block block;
    bool dual, strict;
    double mid[3], radius[3];
    mpq_t head; /* is added to mid[0] in a precise test */
} sample;

static void refine(void *context, int k, vc_ball *out) {
    const sample *s = context;
    vc_mpq_set_double(out->centre, s->mid[k]);
    vc_mpq_set_double(out->radius, s->radius[k]);
    if (k == 0) {
        mpq_add(out->centre, out->centre, s->head);
    }
}

/* With bits, the doubles are too wide to decide. */
static bool accepts(sample *s, int bits) {
    double wide[3] = {0x1p600, 0x1p600, 0x1p600};
    vc_enclosure point = {s->mid, bits > 0 ? wide : s->radius, refine, s, true};
    vc_proof_effort effort = {.max_bits = bits};
    return vc_cone_contains(&(vc_cone_query){&s->block, &point, s->dual, s->strict, &effort}) ==
           VC_OK;
}

static void sample_init(sample *s, test_random *random) {
    *s = (sample){.dual = random_between(random, 0, 1), .strict = random_between(random, 0, 1)};
    s->block = (vc_block){.kind = (vc_set_kind)random_between(random, 1, VC_SET_DUAL_POWER),
                          .size = 3,
                          .order = 2,
                          .weights = s->weights};
    vc_number weight = random_number(random, &s->pool, 3);
    for (int k = 0; k < 2; k++) {
        assert_int_equal(
            vc_number_scale(&s->pool, weight, weight.value > 0 ? 1 : -1, k, &s->weights[k]), VC_OK);
    }
    mpq_init(s->head);
}

static void sample_clear(sample *s) {
    mpq_clear(s->head);
    vc_pool_clear(&s->pool);
}

static void check_grid(test_random *random) {
    sample s;
    sample_init(&s, random);
    for (int k = 0; k < 3; k++) {
        s.mid[k] = random_between(random, -2, k == 0 ? 4 : 2);
        s.radius[k] = random_between(random, 0, 2) ? 0 : random_between(random, 1, 4) / 2.0;
    }
    bool inside = exact_box_in_cone(s.block.kind, s.dual, s.mid, s.radius, s.strict);
    bool is_sharp =
        s.block.kind != VC_SET_SEMIDEFINITE || s.radius[0] + s.radius[1] + s.radius[2] == 0;
    assert_true(inside || !accepts(&s, 0));
    assert_true(accepts(&s, 128) ? inside : !inside || !is_sharp);
    sample_clear(&s);
}

/* Often near a point where the logarithms are 0, since their own slack vanishes there. */
static void choose_tail(sample *s, test_random *random) {
    vc_set_kind kind = s->dual ? vc_dual_kind(s->block.kind) : s->block.kind;
    double size = 1 + fabs(random_unit(random));
    double nudge = ldexp(random_unit(random), random_between(random, 0, 1) ? 1 : -30);
    s->mid[1] = size;
    s->mid[2] = size * (1 + nudge / 8);
    if (kind == VC_SET_EXPONENTIAL) {
        s->mid[2] = nudge;
    } else if (kind == VC_SET_DUAL_EXPONENTIAL) {
        s->mid[2] = -size;
        s->mid[1] = -size * (1 + nudge);
    } else if (kind == VC_SET_DUAL_POWER) {
        s->mid[2] *= 1.5;
    }
}

/* Sets mid[0] to about the least double that is accepted. */
static void descend(sample *s) {
    double good = 0x1p12, bad = 0;
    for (int step = 0; step < 70; step++) {
        s->mid[0] = (good + bad) / 2;
        *(accepts(s, 0) ? &good : &bad) = s->mid[0];
    }
    s->mid[0] = good;
    assert_true(accepts(s, 0));
}

static void check_edge_in_doubles(test_random *random) {
    sample s;
    sample_init(&s, random);
    choose_tail(&s, random);
    for (int k = 0; k < 3; k++) {
        int depth = random_between(random, 0, 1) ? 54 : random_between(random, 3, 54);
        s.radius[k] = random_between(random, 0, 2) ? 0 : ldexp(fabs(random_unit(random)), -depth);
    }
    descend(&s);
    assert_true(exact_box_in_cone(s.block.kind, s.dual, s.mid, s.radius, s.strict));
    sample_clear(&s);
}

static void check_precise_edge(test_random *random) {
    sample s;
    sample_init(&s, random);
    s.block.kind = random_between(random, 0, 1) ? VC_SET_EXPONENTIAL : VC_SET_DUAL_EXPONENTIAL;
    choose_tail(&s, random);
    descend(&s);
    mpq_t z[3];
    mpq_inits(z[0], z[1], z[2], NULL);
    for (int bit = 30; bit < 140; bit++) {
        mpq_set_d(z[0], ldexp(1, -bit));
        mpq_sub(s.head, s.head, z[0]);
        if (!accepts(&s, 128)) {
            mpq_add(s.head, s.head, z[0]);
        }
    }
    for (int k = 0; k < 3; k++) {
        vc_mpq_set_double(z[k], s.mid[k]);
    }
    mpq_add(z[0], z[0], s.head);
    assert_true(exact_in_cone(s.dual ? vc_dual_kind(s.block.kind) : s.block.kind, z, false));
    mpq_clears(z[0], z[1], z[2], NULL);
    sample_clear(&s);
}

/* An enclosure within an ulp or two of an end. */
static void check_box_edge(test_random *random) {
    vc_pool pool = {0};
    vc_number end = random_number(random, &pool, 3);
    bool upper = random_between(random, 0, 1);
    bool strict = random_between(random, 0, 1);
    vc_box box = {upper ? vc_number_of(-99) : end, upper ? end : vc_number_of(99)};
    double radius =
        random_between(random, 0, 1) ? 0 : fabs(end.value * random_unit(random)) * 0x1p-52;
    double mid = end.value + end.value * random_between(random, -2, 2) * 0x1p-53;
    span point = span_around(vc_number_of(mid), radius);
    span ends = span_between(box.lower, box.upper);
    bool inside = mpq_cmp(point->lower, ends->lower) >= strict &&
                  mpq_cmp(ends->upper, point->upper) >= strict;
    vc_ball ball;
    vc_ball_init(&ball);
    vc_mpq_set_double(ball.centre, mid);
    vc_mpq_set_double(ball.radius, radius);
    assert_true(inside || !vc_box_contains(box, mid, radius, strict));
    assert_int_equal(vc_box_contains_ball(box, &ball, strict), inside);
    vc_ball_clear(&ball);
    vc_pool_clear(&pool);
}

static void check_odd_boxes(test_random *random) {
    vc_number one = vc_number_of(random_between(random, 1, 9)), all = vc_number_of(INFINITY);
    vc_box line = {vc_number_of(-INFINITY), all};
    assert_false(vc_box_contains(line, 0, INFINITY, false));
    assert_false(vc_box_contains((vc_box){all, all}, 0x1p1023, 0x1p1023, false));
    assert_false(vc_box_is_empty((vc_box){one, one}));
    assert_true(vc_box_contains((vc_box){one, one}, one.value, 0, true));
    assert_false(vc_box_add_infimum((vc_box){one, one}, 1, INFINITY, &(vc_sum){0}));
}

/* What a descriptor says must agree with the tests, for every kind. */
static void check_descriptors(test_random *random) {
    enum { MOST = 128 };
    vc_number weights[] = {vc_number_of(1), vc_number_of(random_between(random, 1, 99))};
    for (vc_set_kind kind = VC_SET_BOX + 1; kind < VC_SET_UNKNOWN; kind++) {
        const vc_cone_descriptor *cone = vc_cone_of(kind);
        assert_int_equal(vc_dual_kind(cone->dual), kind);
        int size = random_between(random, 3, 6);
        size = cone->coordinates(size, 2) > 0 ? size : 3;
        vc_block block = {.kind = kind,
                          .size = (int)cone->coordinates(size, 2),
                          .order = cone->has_order ? size : 2,
                          .weights = weights};
        assert_in_range(block.size, 1, MOST);
        double mid[MOST], radius[MOST];
        vc_enclosure point = {.mid = mid, .radius = radius};
        for (int k = 0; k < block.size; k++) {
            mid[k] = vc_cone_centre(&block, k);
            radius[k] = 0x1p-10;
        }
        vc_cone_query query = {&block, &point, false, true, &(vc_proof_effort){0}};
        assert_int_equal(vc_cone_contains(&query), VC_OK);
        for (int k = 0; k < block.size; k++) {
            mid[k] += 3;
            assert_true(!cone->is_dominated(&block, k) || vc_cone_contains(&query) != VC_OK);
            mid[k] -= 3;
        }
        for (int dual = 0; dual < 2; dual++) {
            query.dual = dual;
            block.kind = dual ? VC_SET_UNKNOWN : VC_SET_BOX;
            assert_int_equal(vc_cone_contains(&query), VC_UNPROVEN);
        }
    }
    assert_null(vc_cone_of(vc_dual_kind((vc_set_kind)-1)));
}

GUARDED_TEST(small_boxes_are_decided_as_their_corners_are, check_grid, 1000)
GUARDED_TEST(the_last_accepted_double_is_inside, check_edge_in_doubles, 600)
GUARDED_TEST(the_last_accepted_rational_is_inside, check_precise_edge, 3)
GUARDED_TEST(the_ends_of_boxes_are_sharp, check_box_edge, 200)
GUARDED_TEST(infinite_and_equal_ends_are_understood, check_odd_boxes, 1)
GUARDED_TEST(descriptors_agree_with_the_tests, check_descriptors, 1)

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_boxes_are_decided_as_their_corners_are),
        cmocka_unit_test(the_last_accepted_double_is_inside),
        cmocka_unit_test(the_last_accepted_rational_is_inside),
        cmocka_unit_test(the_ends_of_boxes_are_sharp),
        cmocka_unit_test(infinite_and_equal_ends_are_understood),
        cmocka_unit_test(descriptors_agree_with_the_tests)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
