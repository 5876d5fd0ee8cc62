/* Every enclosure and bound, of the library and of the checker, holds at each corner of the box of
 * unknowns and for each member of a family. With so few terms, one rounding the wrong way shows. */
#include "check/check.h"
#include "check/evaluation.h"
#include "fast/proof/state.h"
#include "interval/environments.h"
#include "support/exact.h"

/* constant + a.x + x'Qx/2 in two variables: the objective, and the one row. */
typedef struct {
    vc_number a[3], q[3]; /* the constant is last; Q is packed */
    double radius[3];
} function;

typedef struct {
    function of[2];
    vc_model *model;
    vc_witness witness;
    vc_obstacle obstacle;
    vc_proof proof;
} sample;

static bool one_in(test_random *random, int count) {
    return random_between(random, 1, count) == 1;
}

static void add_function(test_random *random, vc_builder *builder, int row, bool curved,
                         function *f) {
    bool family = one_in(random, 3);
    int sparsity = random_between(random, 1, 4);
    for (int k = 0; k < 3; k++) {
        if (one_in(random, sparsity)) {
            f->a[k] = random_number(random, vc_builder_pool(builder), 2);
        }
        if (family && one_in(random, 2) && (row >= 0 || k < 2)) {
            f->radius[k] = fabs(random_double(random, 3));
        }
        if (curved && one_in(random, 2)) {
            f->q[k] = random_number(random, vc_builder_pool(builder), 2);
        }
        vc_builder_add_interval(builder, row, k < 2 ? k : VC_CONSTANT_COLUMN, f->a[k],
                                f->radius[k]);
        vc_builder_quadratic(builder, row, k > 0, k > 1, f->q[k]);
    }
}

static void choose_point(test_random *random, vc_pool *pool, int size, vc_witness *witness) {
    vc_witness_init(witness);
    assert_int_equal(vc_point_init(&witness->point, size, one_in(random, 3)), VC_OK);
    witness->role = VC_NEW(unsigned char, size);
    witness->scale = VC_NEW(int16_t, size);
    for (int j = 0; j < size; j++) {
        vc_number value = one_in(random, 5) ? vc_number_of(0) : random_number(random, pool, 2);
        witness->point.value[j] = value.value;
        if (witness->point.exact) {
            vc_number_to_mpq(value, witness->point.exact[j]);
        }
        witness->role[j] = one_in(random, 2) ? VC_MOVES : VC_STAYS;
        witness->scale[j] = (int16_t)random_between(random, -2, 2);
    }
}

/* The stages of vc_prove, with a radius that is chosen and not found. */
static void enclose(test_random *random, vc_goal goal, sample *s) {
    vc_proof *p = &s->proof;
    *p = (vc_proof){
        .model = s->model, .goal = goal, .witness = &s->witness, .obstacle = &s->obstacle};
    vc_exact_sum_init(&p->sum);
    mpq_inits(p->scratch[0], p->scratch[1], p->scratch[2], NULL);
    mpfr_init2(p->radius, VC_MAGNITUDE_BITS);
    uint64_t bits = one_in(random, 3)   ? 0
                    : one_in(random, 2) ? UINT64_C(1) << 63
                                        : random_bits(random);
    mpfr_set_ui_2exp(p->radius, bits, one_in(random, 2) ? -64 : random_between(random, -140, -60),
                     MPFR_RNDN);
    mpfr_get_q(s->witness.radius, p->radius);
    p->moves = VC_NEW(bool, 2);
    for (int j = 0; j < s->witness.point.size; j++) {
        p->moves[j] = s->witness.role[j] == VC_MOVES;
    }
    assert_int_equal(vc_proof_check_witness(p), VC_OK);
    assert_int_equal(vc_proof_build_map(p), VC_OK);
    assert_int_equal(vc_proof_enclose_point(p), VC_OK);
    assert_int_equal(vc_proof_enclose_all(p), VC_OK);
}

static void sample_clear(sample *s) {
    vc_proof_clear(&s->proof);
    vc_witness_clear(&s->witness);
    vc_model_free(s->model);
}

static span unknown_at(const sample *s, int j, int side) {
    if (s->witness.role[j] == VC_AT_LOWER) {
        return span_around(vc_space_end(&s->model->variables, j, false), 0);
    }
    const vc_point *point = &s->witness.point;
    span centre = point->exact ? span_of(point->exact[j], NULL) : span_at(point->value[j]);
    double weight = s->witness.role[j] == VC_MOVES ? ldexp(side, s->witness.scale[j]) : 0;
    return span_add(centre, span_multiply(span_of(s->witness.radius, NULL), span_at(weight)));
}

static span coefficient(const function *f, int k) {
    return span_around(f->a[k], f->radius[k]);
}

static span evaluate(const function *f, span x[2]) {
    span sum = coefficient(f, 2);
    for (int k = 0; k < 3; k++) {
        span product = span_multiply(span_multiply(x[k > 0], x[k > 1]), span_at(k == 1 ? 1 : 0.5));
        sum = span_add(sum, span_multiply(span_around(f->q[k], 0), product));
        sum = k < 2 ? span_add(sum, span_multiply(coefficient(f, k), x[k])) : sum;
    }
    return sum;
}

static void expect_enclosed(span exact, vc_enclosure enclosure, int k) {
    assert_true(
        span_is_within(exact, span_around(vc_number_of(enclosure.mid[k]), enclosure.radius[k])));
    vc_ball ball;
    vc_ball_init(&ball);
    enclosure.refine(enclosure.context, k, &ball);
    assert_true(span_is_within(exact, span_of(ball.centre, ball.radius)));
    vc_ball_clear(&ball);
}

static span checker_image(const sample *s, vc_goal goal, int image) {
    vc_evaluation system;
    vc_range range;
    vc_range_init(&range);
    assert_int_equal(vc_evaluation_init(&system, s->model, goal, &s->witness, NULL), VC_OK);
    system.corrected = true;
    for (int j = 0; j < s->witness.point.size; j++) {
        system.loose[j] = s->witness.role[j] == VC_MOVES;
    }
    vc_evaluation_image(&system, image, &range);
    span found = span_of(range.middle, range.radius);
    vc_range_clear(&range);
    vc_evaluation_clear(&system);
    return found;
}

static void check_primal(test_random *random) {
    sample s = {0};
    vc_builder *builder = vc_builder_new();
    vc_number all = vc_number_of(INFINITY), none = vc_number_of(-INFINITY);
    bool at_end = one_in(random, 4), curved = one_in(random, 2);
    vc_builder_box(builder, VC_VARIABLES, 1,
                   at_end ? random_number(random, vc_builder_pool(builder), 2) : none, all);
    vc_builder_box(builder, VC_VARIABLES, 1, none, all);
    vc_builder_box(builder, VC_ROWS, 1, none, all);
    add_function(random, builder, VC_OBJECTIVE_ROW, curved, &s.of[0]);
    add_function(random, builder, 0, curved, &s.of[1]);
    choose_point(random, vc_builder_pool(builder), 2, &s.witness);
    s.witness.role[0] = at_end ? VC_AT_LOWER : s.witness.role[0];
    assert_int_equal(vc_builder_finish(builder, &s.model, NULL), VC_OK);
    enclose(random, VC_GOAL_UPPER, &s);
    mpq_t bound;
    mpq_init(bound);
    assert_int_equal(vc_proof_conclude(&s.proof, bound), VC_OK);
    span checked[] = {checker_image(&s, VC_GOAL_UPPER, 1), checker_image(&s, VC_GOAL_UPPER, 0)};
    for (int corner = 0; corner < 4; corner++) {
        span x[] = {unknown_at(&s, 0, corner / 2 ? 1 : -1), unknown_at(&s, 1, corner % 2 ? 1 : -1)};
        span objective = evaluate(&s.of[0], x), row = evaluate(&s.of[1], x);
        expect_enclosed(x[0], vc_proof_unknowns(&s.proof), 0);
        expect_enclosed(row, vc_proof_images(&s.proof), 0);
        assert_true(mpq_cmp(objective->upper, bound) <= 0);
        assert_true(span_is_within(objective, checked[0]) && span_is_within(row, checked[1]));
    }
    mpq_clear(bound);
    sample_clear(&s);
}

static span random_box(test_random *random, vc_builder *builder, vc_space_id space) {
    vc_number ends[2];
    for (int k = 0; k < 2; k++) {
        ends[k] = one_in(random, 4) ? vc_number_of(0)
                                    : random_number(random, vc_builder_pool(builder), 2);
    }
    int least = vc_number_compare(ends[0], ends[1]) > 0;
    vc_builder_box(builder, space, 1, ends[least], ends[1 - least]);
    return span_between(ends[least], ends[1 - least]);
}

static void check_dual(test_random *random) {
    sample s = {0};
    vc_builder *builder = vc_builder_new();
    span boxes[3];
    for (int k = 0; k < 3; k++) {
        boxes[k] = random_box(random, builder, k < 2 ? VC_VARIABLES : VC_ROWS);
    }
    add_function(random, builder, VC_OBJECTIVE_ROW, false, &s.of[0]);
    add_function(random, builder, 0, false, &s.of[1]);
    choose_point(random, vc_builder_pool(builder), 1, &s.witness);
    assert_int_equal(vc_builder_finish(builder, &s.model, NULL), VC_OK);
    enclose(random, VC_GOAL_LOWER, &s);
    mpq_t bound, checked;
    mpq_inits(bound, checked, NULL);
    assert_int_equal(vc_proof_conclude(&s.proof, bound), VC_OK);
    assert_int_equal(vc_check_witness(s.model, VC_GOAL_LOWER, false, &s.witness, checked, NULL),
                     VC_OK);
    for (int side = -1; side <= 1; side++) {
        span y = unknown_at(&s, 0, side);
        span total = span_multiply(y, span_subtract(boxes[2], coefficient(&s.of[1], 2)));
        total = span_add(total, coefficient(&s.of[0], 2));
        for (int j = 0; j < 2; j++) {
            span d =
                span_subtract(coefficient(&s.of[0], j), span_multiply(coefficient(&s.of[1], j), y));
            expect_enclosed(d, vc_proof_images(&s.proof), j);
            total = span_add(total, span_multiply(d, boxes[j]));
        }
        assert_true(mpq_cmp(bound, total->lower) <= 0);
        assert_true(side != 0 || mpq_equal(checked, total->lower)); /* nothing is held */
    }
    mpq_clears(bound, checked, NULL);
    sample_clear(&s);
}

/* One equation in one moving unknown. The radius must be twice the move of any member, and the
 * checker must refuse one that is any less than the move. */
static void check_radius(test_random *random) {
    sample s = {0};
    vc_builder *builder = vc_builder_new();
    vc_pool *pool = vc_builder_pool(builder);
    function *f = &s.of[1];
    vc_number target = random_number(random, pool, 2);
    vc_builder_box(builder, VC_VARIABLES, 1, vc_number_of(-INFINITY), vc_number_of(INFINITY));
    vc_builder_box(builder, VC_ROWS, 1, target, target);
    for (int k = 0; k < 3; k += 2) {
        f->a[k] = random_number(random, pool, 2);
        f->radius[k] = one_in(random, 3) ? fabs(f->a[k].value * random_unit(random)) / 2 : 0;
        vc_builder_add_interval(builder, 0, k ? VC_CONSTANT_COLUMN : 0, f->a[k], f->radius[k]);
    }
    choose_point(random, pool, 1, &s.witness);
    if (one_in(random, 2)) {
        s.witness.point.value[0] = (target.value - f->a[2].value) / f->a[0].value;
    }
    s.witness.role[0] = VC_MOVES;
    s.witness.held = VC_NEW(vc_held, s.witness.held_count = 1);
    assert_int_equal(vc_builder_finish(builder, &s.model, NULL), VC_OK);
    mpq_t bound;
    mpq_init(bound);
    assert_int_equal(vc_prove(s.model, VC_GOAL_UPPER, false, &s.witness, NULL, bound, NULL), VC_OK);
    assert_int_equal(vc_check_witness(s.model, VC_GOAL_UPPER, false, &s.witness, bound, NULL),
                     VC_OK);
    span x =
        span_divide(span_subtract(span_around(target, 0), coefficient(f, 2)), coefficient(f, 0));
    span move = span_multiply(span_subtract(x, unknown_at(&s, 0, 0)),
                              span_at(ldexp(1, -s.witness.scale[0])));
    assert_true(span_is_within(span_add(move, move), span_of(span_at(0)->lower, s.witness.radius)));
    mpq_neg(bound, move->lower);
    mpq_srcptr farthest = mpq_cmp(bound, move->upper) > 0 ? bound : move->upper;
    span shorter = span_multiply(span_of(farthest, NULL), span_around(vc_number_of(1), 0x1p-400));
    mpq_set(s.witness.radius, shorter->lower);
    bool moves = mpq_sgn(farthest) > 0;
    assert_int_equal(vc_check_witness(s.model, VC_GOAL_UPPER, false, &s.witness, bound, NULL),
                     moves ? VC_UNPROVEN : VC_OK);
    mpq_clear(bound);
    vc_witness_clear(&s.witness);
    vc_model_free(s.model);
}

/* A held row is its target, which need not be a double. The other has a product that underflows. */
static void check_targets_and_underflow(test_random *random) {
    sample s = {0};
    vc_builder *builder = vc_builder_new();
    vc_number target = random_fraction(random, vc_builder_pool(builder), 2);
    vc_builder_box(builder, VC_VARIABLES, 2, vc_number_of(-9), vc_number_of(9));
    vc_builder_box(builder, VC_ROWS, 2, target, target);
    s.of[1].q[1] = vc_number_of(0x1p990);
    vc_builder_quadratic(builder, 1, 1, 0, s.of[1].q[1]);
    vc_witness_init(&s.witness);
    assert_int_equal(vc_point_init(&s.witness.point, 2, false), VC_OK);
    s.witness.role = VC_NEW(unsigned char, 2);
    s.witness.held = VC_NEW(vc_held, s.witness.held_count = 1);
    span x[2];
    for (int j = 0; j < 2; j++) {
        x[j] = span_at(s.witness.point.value[j] = random_unit(random) * 0x1p-535);
    }
    assert_int_equal(vc_builder_finish(builder, &s.model, NULL), VC_OK);
    enclose(random, VC_GOAL_UPPER, &s);
    expect_enclosed(span_around(target, 0), vc_proof_images(&s.proof), 0);
    expect_enclosed(evaluate(&s.of[1], x), vc_proof_images(&s.proof), 1);
    sample_clear(&s);
}

GUARDED_TEST(targets_and_tiny_products_are_enclosed, check_targets_and_underflow, 2)
GUARDED_TEST(rows_and_objectives_are_enclosed, check_primal, 200)
GUARDED_TEST(reduced_costs_and_lower_bounds_are_enclosed, check_dual, 100)
GUARDED_TEST(the_radius_covers_the_move, check_radius, 60)

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(targets_and_tiny_products_are_enclosed),
        cmocka_unit_test(rows_and_objectives_are_enclosed),
        cmocka_unit_test(reduced_costs_and_lower_bounds_are_enclosed),
        cmocka_unit_test(the_radius_covers_the_move)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
