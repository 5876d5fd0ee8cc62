/* A node of two variables, a row and a cut, against exact intervals. With so few terms, one missing
 * error or one rounding the wrong way shows. */
#include "fast/node/workspace.h"
#include "interval/environments.h"
#include "support/exact.h"

typedef struct {
    test_random *random;
    vc_model *model;
    vc_workspace work;
    span a[2][2], c[2], x[2], constant;
    span row[2]; /* the values that Ax may take, in the row and in the cut */
    double y[2];
} sample;

static bool one_in(const sample *s, int count) {
    return random_between(s->random, 1, count) == 1;
}

static vc_number sparse_number(const sample *s, vc_pool *pool) {
    return one_in(s, 3) ? vc_number_of(0) : random_number(s->random, pool, 2);
}

static vc_box random_box(const sample *s, vc_pool *pool) {
    vc_number ends[] = {sparse_number(s, pool), sparse_number(s, pool)};
    int least = vc_number_compare(ends[0], ends[1]) > 0;
    return (vc_box){ends[least], ends[1 - least]};
}

static span add_entry(const sample *s, vc_builder *builder, int row, int column, bool nonzero) {
    vc_pool *pool = vc_builder_pool(builder);
    vc_number value = nonzero ? random_number(s->random, pool, 2) : sparse_number(s, pool);
    bool uncertain = one_in(s, 5) && (row != VC_OBJECTIVE_ROW || column != VC_CONSTANT_COLUMN);
    double radius = uncertain ? fabs(value.value * random_unit(s->random)) / 2 : 0;
    vc_builder_add_interval(builder, row, column, value, radius);
    return span_around(value, radius);
}

static void add_cut(sample *s) {
    vc_pool pool = {0};
    vc_cut_term *terms = vc_workspace_reserve_cut(&s->work, 2);
    for (int j = 0; j < 2; j++) {
        terms[j] = (vc_cut_term){j, sparse_number(s, &pool)};
        s->a[1][j] = span_around(terms[j].value, 0);
    }
    vc_box box = random_box(s, &pool);
    s->row[1] = span_between(box.lower, box.upper);
    vc_workspace_add_cut(&s->work, 2, pool, box);
}

/* With `open`, the first variable is free. */
static void sample_init(sample *s, test_random *random, bool open) {
    *s = (sample){.random = random};
    vc_builder *builder = vc_builder_new();
    vc_box box = random_box(s, vc_builder_pool(builder));
    vc_builder_box(builder, VC_ROWS, 1, box.lower, box.upper);
    s->row[0] = span_subtract(span_between(box.lower, box.upper),
                              add_entry(s, builder, 0, VC_CONSTANT_COLUMN, false));
    s->constant = add_entry(s, builder, VC_OBJECTIVE_ROW, VC_CONSTANT_COLUMN, false);
    for (int j = 0; j < 2; j++) {
        box = random_box(s, vc_builder_pool(builder));
        s->x[j] = span_between(box.lower, box.upper);
        box = open && j == 0 ? (vc_box){vc_number_of(-INFINITY), vc_number_of(INFINITY)} : box;
        vc_builder_box(builder, VC_VARIABLES, 1, box.lower, box.upper);
        s->a[0][j] = add_entry(s, builder, 0, j, open && j == 0);
        s->c[j] = add_entry(s, builder, VC_OBJECTIVE_ROW, j, false);
        s->y[j] = one_in(s, 2) ? 0 : random_double(random, 2);
    }
    assert_int_equal(vc_builder_finish(builder, &s->model, NULL), VC_OK);
    assert_int_equal(vc_workspace_init(&s->work, s->model), VC_OK);
    add_cut(s);
}

static void sample_clear(sample *s) {
    vc_workspace_clear(&s->work);
    vc_model_free(s->model);
}

static void expect_within(span exact, vc_span found) {
    assert_true(exact_compare(found.lower, exact->lower) <= 0);
    assert_true(exact_compare(found.upper, exact->upper) >= 0);
}

/* Checks the reduced costs of y, and returns the range of its bound. */
static span expect_reduced(const sample *s, span y[2]) {
    span total = s->constant;
    for (int j = 0; j < 2; j++) {
        span d = span_subtract(
            s->c[j], span_add(span_multiply(s->a[0][j], y[0]), span_multiply(s->a[1][j], y[1])));
        expect_within(d, s->work.reduced[j]);
        total =
            span_add(total, span_add(span_multiply(d, s->x[j]), span_multiply(y[j], s->row[j])));
    }
    return total;
}

/* No point that the proof allows to improve on the incumbent may be cut off. */
static void expect_tightened(sample *s) {
    double incumbent = s->work.bound + fabs(random_double(s->random, 3));
    span gap = span_subtract(span_at(incumbent), span_at(s->work.bound));
    vc_workspace_tighten(&s->work, incumbent, 0, NULL);
    for (int j = 0; j < 2; j++) {
        vc_span d = s->work.reduced[j];
        vc_box box = s->work.spaces[VC_VARIABLES].lines[j].box;
        span now = span_between(box.lower, box.upper);
        assert_true(span_is_within(now, s->x[j]));
        if (!mpq_equal(now->upper, s->x[j]->upper)) {
            assert_true(d.lower > 0);
            assert_true(mpq_cmp(span_add(s->x[j], span_divide(gap, span_at(d.lower)))->lower,
                                now->upper) <= 0);
        }
        if (!mpq_equal(now->lower, s->x[j]->lower)) {
            assert_true(d.upper < 0);
            assert_true(mpq_cmp(span_add(s->x[j], span_divide(gap, span_at(d.upper)))->upper,
                                now->lower) >= 0);
        }
    }
}

static void check_bound(test_random *random) {
    sample s;
    sample_init(&s, random, false);
    for (int j = 0; j < 2; j++) {
        expect_within(s.row[j], s.work.spaces[VC_ROWS].spans[j]);
        expect_within(s.x[j], s.work.spaces[VC_VARIABLES].spans[j]);
        expect_within(s.x[j], vc_workspace_ends(&s.work, VC_VARIABLES, j));
    }
    assert_true(vc_workspace_bound(&s.work, s.y, NULL));
    span total = expect_reduced(&s, (span[]){span_at(s.y[0]), span_at(s.y[1])});
    assert_true(exact_compare(s.work.bound, total->lower) <= 0);
    expect_tightened(&s);
    sample_clear(&s);
}

static void check_implied(test_random *random) {
    sample s;
    sample_init(&s, random, true);
    s.x[0] = span_divide(span_subtract(s.row[0], span_multiply(s.a[0][1], s.x[1])), s.a[0][0]);
    expect_within(s.x[0], s.work.implied[0]);
    assert_true(vc_workspace_bound(&s.work, s.y, NULL));
    span total = expect_reduced(&s, (span[]){span_at(s.y[0]), span_at(s.y[1])});
    assert_true(exact_compare(s.work.bound, total->lower) <= 0);
    sample_clear(&s);
}

/* A claim whose multipliers are rational, or move to put a reduced cost on 0. */
static void check_adopted(test_random *random) {
    sample s;
    sample_init(&s, random, false);
    vc_model *snapshot = NULL;
    vc_ledger *ledger = NULL;
    assert_int_equal(vc_workspace_snapshot(&s.work, &snapshot, NULL), VC_OK);
    assert_int_equal(vc_ledger_new(snapshot, NULL, 0, &ledger), VC_OK);
    vc_claim *claim = vc_claim_new(VC_GOAL_LOWER);
    vc_witness *witness = &claim->witness;
    assert_int_equal(vc_point_init(&witness->point, 2, true), VC_OK);
    witness->role = VC_NEW(unsigned char, 2);
    witness->held = VC_NEW(vc_held, 1);
    int moving = random_between(random, 0, 1);
    witness->role[moving] = VC_MOVES;
    witness->scale = VC_NEW(int16_t, 2);
    witness->scale[moving] = one_in(&s, 4) ? 1200 : 0;
    witness->held_count = mpq_sgn(s.a[moving][0]->lower) != 0 && one_in(&s, 2);
    for (int i = 0; i < 2; i++) {
        vc_number_to_mpq(sparse_number(&s, &s.work.pool), witness->point.exact[i]);
    }
    assert_int_equal(vc_ledger_offer(ledger, claim, NULL, NULL), VC_OK);
    assert_true(vc_workspace_adopt(&s.work, ledger) && s.work.has_reduced);
    assert_true(exact_compare(s.work.bound, claim->bound) <= 0);
    mpq_t reach;
    mpq_init(reach);
    mpq_mul_2exp(reach, witness->radius, (mp_bitcnt_t)witness->scale[moving]);
    span y[2];
    for (int i = 0; i < 2; i++) {
        y[i] = span_of(witness->point.exact[i], i == moving ? reach : NULL);
    }
    expect_reduced(&s, y);
    mpq_clear(reach);
    vc_ledger_free(ledger);
    vc_model_free(snapshot);
    sample_clear(&s);
}

/* The row is a x0 + x1 + x2 <= 0, and each variable has only a lower end, or x0 none. */
static void check_long_row(test_random *random) {
    double lower[3] = {random_double(random, 9), random_double(random, 9),
                       random_double(random, 30)};
    int variant = random_between(random, 0, 3);
    double a = variant == 3 ? -1 : 1;
    lower[0] = variant == 0 ? -lower[1] : -INFINITY;
    lower[2] = variant < 2 ? lower[2] : -lower[1];
    vc_builder *builder = vc_builder_new();
    vc_builder_box(builder, VC_ROWS, 1, vc_number_of(-INFINITY), vc_number_of(0));
    for (int j = 0; j < 3; j++) {
        vc_builder_box(builder, VC_VARIABLES, 1, vc_number_of(lower[j]), vc_number_of(INFINITY));
        vc_builder_add_interval(builder, 0, j, vc_number_of(j == 0 ? a : 1),
                                j == 0 && variant >= 2);
    }
    sample s;
    assert_int_equal(vc_builder_finish(builder, &s.model, NULL), VC_OK);
    assert_int_equal(vc_workspace_init(&s.work, s.model), VC_OK);
    vc_span found = s.work.implied[0];
    if (variant >= 2) { /* a may be 0 */
        assert_true(found.lower == -INFINITY && found.upper == INFINITY);
    } else {
        assert_true(isfinite(found.upper));
        assert_true(exact_compare(-found.upper,
                                  span_add(span_at(lower[1]), span_at(lower[2]))->lower) <= 0);
    }
    sample_clear(&s);
}

GUARDED_TEST(sums_of_ends_are_rounded_down, check_long_row, 10)
GUARDED_TEST(bounds_and_tightened_ends_hold_exactly, check_bound, 200)
GUARDED_TEST(implied_ends_hold_exactly, check_implied, 200)
GUARDED_TEST(adopted_claims_hold_exactly, check_adopted, 100)

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(sums_of_ends_are_rounded_down),
                                       cmocka_unit_test(bounds_and_tightened_ends_hold_exactly),
                                       cmocka_unit_test(implied_ends_hold_exactly),
                                       cmocka_unit_test(adopted_claims_hold_exactly)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
