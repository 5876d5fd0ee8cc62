/* Small models whose answers are known exactly, and the ledger's rules. */
#include "check/check.h"
#include "fast/proof/ledger.h"
#include "model/builder.h"
#include "support/testing.h"

#include <math.h>
#include <string.h>

#define TEXTS(...) ((const char *const[]){__VA_ARGS__, NULL})

static const vc_proof_effort effort = {.max_bits = 256};

static vc_number number(vc_builder *builder, const char *text) {
    vc_number out = vc_number_of(text[0] == '-' ? -INFINITY : INFINITY);
    if (!strstr(text, "inf")) {
        assert_int_equal(vc_number_from_text(vc_builder_pool(builder), text, strlen(text), &out),
                         VC_OK);
    }
    return out;
}

static int add_boxes(vc_builder *builder, vc_space_id space, const char *const *ends) {
    int count = 0;
    for (; ends && ends[0]; ends += 2, count++) {
        vc_builder_box(builder, space, 1, number(builder, ends[0]), number(builder, ends[1]));
    }
    return count;
}

/* The boxes are pairs of ends. The entries are those of c, then of each row of A. */
static vc_builder *linear(const char *const *variables, const char *const *rows,
                          const char *const *entries) {
    vc_builder *builder = vc_builder_new();
    int columns = add_boxes(builder, VC_VARIABLES, variables);
    add_boxes(builder, VC_ROWS, rows);
    for (int k = 0; columns > 0 && entries[k]; k++) {
        vc_builder_add(builder, k / columns - 1, k % columns, number(builder, entries[k]));
    }
    return builder;
}

static vc_model *finish(vc_builder *builder) {
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    return model;
}

/* Each letter is an unknown that stays, moves, or is at its lower or upper end. */
static vc_claim *claim_of(vc_goal goal, const char *roles, const double *values, int held_count) {
    static const char letters[] = "smlu";
    vc_claim *claim = vc_claim_new(goal);
    vc_witness *witness = &claim->witness;
    int size = (int)strlen(roles);
    assert_int_equal(vc_point_init(&witness->point, size, false), VC_OK);
    witness->role = VC_NEW(unsigned char, size);
    for (int k = 0; k < size; k++) {
        witness->role[k] = (unsigned char)(strchr(letters, roles[k]) - letters);
        witness->point.value[k] = values ? values[k] : 0;
    }
    witness->held = VC_NEW(vc_held, held_count);
    for (; witness->held_count < held_count; witness->held_count++) {
        witness->held[witness->held_count].image = witness->held_count;
    }
    return claim;
}

static vc_dependency *multiple_of(int index, int other, const char *factor) {
    vc_dependency *dependency = VC_NEW(vc_dependency, 1);
    mpq_t value;
    mpq_init(value);
    mpq_set_str(value, factor, 10);
    dependency->index = index;
    assert_int_equal(vc_combination_append(&dependency->combination, other, value), VC_OK);
    mpq_clear(value);
    return dependency;
}

/* Takes the claim. The checker must confirm a proof, and `bound` must be its bound, unless NULL. */
static void expect(const vc_model *model, vc_claim *claim, unsigned obstacle_kind,
                   const char *bound) {
    vc_ledger *ledger = NULL;
    vc_obstacle obstacle;
    assert_int_equal(vc_ledger_new(model, NULL, 0, &ledger), VC_OK);
    vc_code code = vc_ledger_offer(ledger, claim, &effort, &obstacle);
    assert_int_equal(obstacle.kind, obstacle_kind);
    assert_int_equal(code, obstacle_kind == VC_OBSTACLE_NONE ? VC_OK : VC_UNPROVEN);
    if (code == VC_OK) {
        char text[256];
        gmp_snprintf(text, sizeof text, "%Qd", claim->bound);
        assert_string_equal(text, bound ? bound : text);
        assert_int_equal(vc_check_certificate(model, vc_ledger_certificate(ledger), NULL), VC_OK);
    } else {
        assert_int_equal(vc_ledger_certificate(ledger)->claim_count, 0);
        vc_claim_free(claim);
    }
    vc_ledger_free(ledger);
}

static vc_claim *exactly(vc_claim *claim) {
    assert_int_equal(vc_point_make_exact(&claim->witness.point), VC_OK);
    return claim;
}

static vc_claim *strictly(vc_claim *claim) {
    claim->strict = true;
    return claim;
}

static void decimal_ends_are_met_exactly(void **state) {
    (void)state;
    vc_model *model = finish(
        linear(TEXTS("0.1", "1", "-inf", "0.2"), TEXTS("0.3", "0.3"), TEXTS("1", "3", "1", "1")));
    expect(model, exactly(claim_of(VC_GOAL_UPPER, "lu", NULL, 0)), VC_OBSTACLE_NONE, "7/10");
    expect(model, claim_of(VC_GOAL_UPPER, "lu", NULL, 1), VC_OBSTACLE_NONE, NULL);
    expect(model, claim_of(VC_GOAL_UPPER, "ss", (double[]){0.1, 0.2}, 0), VC_OBSTACLE_SET, NULL);
    expect(model, strictly(claim_of(VC_GOAL_UPPER, "lu", NULL, 0)), VC_OBSTACLE_SET, NULL);
    expect(model, strictly(claim_of(VC_GOAL_UPPER, "mm", (double[]){0.5, -0.2}, 1)),
           VC_OBSTACLE_NONE, NULL);
    expect(model, exactly(claim_of(VC_GOAL_LOWER, "s", (double[]){3}, 0)), VC_OBSTACLE_NONE,
           "-11/10");
    expect(model, claim_of(VC_GOAL_LOWER, "s", (double[]){3 - 0x1p-51}, 0), VC_OBSTACLE_SET, NULL);
    vc_model_free(model);
}

static void malformed_witnesses_are_refused(void **state) {
    (void)state;
    vc_model *model =
        finish(linear(TEXTS("-inf", "1"), TEXTS("0", "inf", "0", "inf"), TEXTS("1", "1", "1")));
    vc_claim *claims[] = {claim_of(VC_GOAL_UPPER, "m", NULL, 2),
                          claim_of(VC_GOAL_UPPER, "m", NULL, 1),
                          claim_of(VC_GOAL_UPPER, "m", NULL, 1),
                          claim_of(VC_GOAL_UPPER, "m", NULL, 3),
                          claim_of(VC_GOAL_UPPER, "l", NULL, 0),
                          claim_of(VC_GOAL_UPPER, "ss", NULL, 0),
                          claim_of(VC_GOAL_UPPER, "s", (double[]){NAN}, 0),
                          claim_of(VC_GOAL_RAY, "u", NULL, 0),
                          claim_of(VC_GOAL_LOWER, "sl", NULL, 0),
                          strictly(claim_of(VC_GOAL_LOWER, "ss", NULL, 0))};
    claims[0]->witness.held[1].image = 0;
    claims[1]->witness.held[0].at_upper = true;
    claims[2]->witness.implied = multiple_of(1, 1, "1");
    claims[2]->witness.implied_count = 1;
    for (size_t k = 0; k < sizeof claims / sizeof(vc_claim *); k++) {
        expect(model, claims[k], VC_OBSTACLE_WITNESS, NULL);
    }
    vc_model_free(model);
}

static void dependent_rows_must_be_implied(void **state) {
    (void)state;
    const char *const sides[] = {"0.3", "0.3", "0.30000000000000000000000001"};
    const char *const factors[] = {"3/10", "1/3", "3/10"};
    const unsigned outcomes[] = {VC_OBSTACLE_NONE, VC_OBSTACLE_WITNESS, VC_OBSTACLE_SET};
    for (int k = 0; k < 3; k++) {
        vc_model *model =
            finish(linear(TEXTS("0", "1", "0", "1"), TEXTS("1", "1", sides[k], sides[k]),
                          TEXTS("1", "0", "1", "2", "0.3", "0.6")));
        const double point[] = {0.4, 0.31};
        vc_claim *claim = claim_of(VC_GOAL_UPPER, "mm", point, 1);
        claim->witness.implied = multiple_of(1, 0, factors[k]);
        claim->witness.implied_count = 1;
        expect(model, claim, outcomes[k], NULL);
        expect(model, claim_of(VC_GOAL_UPPER, "mm", point, 2), VC_OBSTACLE_EQUATIONS, NULL);
        vc_model_free(model);
    }
}

static void an_empty_box_is_infeasible_and_recedes_by_its_ends(void **state) {
    (void)state;
    vc_model *model =
        finish(linear(TEXTS("0.1", "0.09999999999999999999", "0", "inf"), NULL, TEXTS("-1", "-1")));
    expect(model, claim_of(VC_GOAL_UPPER, "ll", NULL, 0), VC_OBSTACLE_SET, NULL);
    expect(model, claim_of(VC_GOAL_UPPER, "ul", NULL, 0), VC_OBSTACLE_SET, NULL);
    expect(model, vc_claim_new(VC_GOAL_INFEASIBLE), VC_OBSTACLE_NONE, NULL);
    expect(model, claim_of(VC_GOAL_RAY, "ss", (double[]){0, 1}, 0), VC_OBSTACLE_NONE, NULL);
    expect(model, claim_of(VC_GOAL_RAY, "ss", (double[]){1, 0}, 0), VC_OBSTACLE_SET, NULL);
    expect(model, claim_of(VC_GOAL_RAY, "ss", NULL, 0), VC_OBSTACLE_SIGN, NULL);
    vc_model_free(model);
}

static void a_farkas_bound_must_be_positive(void **state) {
    (void)state;
    const char *const sides[] = {"0.1", "0.1000000000000000000000000000000000000000001"};
    for (int k = 0; k < 2; k++) {
        vc_model *model =
            finish(linear(TEXTS("0", "1"), TEXTS(sides[k], "inf"), TEXTS("0", "0.1")));
        expect(model, claim_of(VC_GOAL_INFEASIBLE, "s", (double[]){1}, 0),
               k ? VC_OBSTACLE_NONE : VC_OBSTACLE_SIGN, NULL);
        vc_model_free(model);
    }
}

static void values_may_leave_the_range_of_doubles(void **state) {
    (void)state;
    vc_model *model =
        finish(linear(TEXTS("-inf", "inf"), TEXTS("1e-300", "inf"), TEXTS("1e300", "1e-300")));
    expect(model, claim_of(VC_GOAL_UPPER, "s", (double[]){1e300}, 0), VC_OBSTACLE_NONE, NULL);
    expect(model, claim_of(VC_GOAL_UPPER, "s", (double[]){1e-300}, 0), VC_OBSTACLE_SET, NULL);
    expect(model, claim_of(VC_GOAL_LOWER, "s", (double[]){1e300}, 0), VC_OBSTACLE_SET, NULL);
    vc_claim *claim = exactly(claim_of(VC_GOAL_LOWER, "m", NULL, 1));
    mpz_ptr multiplier = mpq_numref(claim->witness.point.exact[0]);
    mpz_ui_pow_ui(multiplier, 10, 600);
    mpz_add_ui(multiplier, multiplier, 1);
    expect(model, claim, VC_OBSTACLE_NONE, NULL);
    vc_model_free(model);
}

/* The objective's matrix is (0.1, 0.3; 0.3, corner), which is never diagonally dominant. */
static void convexity_needs_true_evidence(void **state) {
    (void)state;
    const struct {
        const char *corner;
        int kept, dependent;
        bool holds;
    } cases[] = {{"0.9", 1, 1, true},  {"0.9", 1, 0, false},
                 {"0.9", 2, 0, false}, {"0.8", 1, 1, false},
                 {"0.8", 2, 0, false}, {"1", 2, 0, true},
                 {"1", 0, 0, false},   {"0.9000000000000000000000001", 2, 0, true}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        vc_builder *builder = linear(TEXTS("-1", "1", "-1", "1"), NULL, TEXTS("0", "0"));
        vc_builder_quadratic(builder, VC_OBJECTIVE_ROW, 0, 0, number(builder, "0.1"));
        vc_builder_quadratic(builder, VC_OBJECTIVE_ROW, 1, 0, number(builder, "0.3"));
        vc_builder_quadratic(builder, VC_OBJECTIVE_ROW, 1, 1, number(builder, cases[k].corner));
        vc_model *model = finish(builder);
        vc_claim *claim = claim_of(VC_GOAL_LOWER, "ss", NULL, 0);
        vc_convexity *evidence = claim->witness.convexity = VC_NEW(vc_convexity, 1);
        claim->witness.convexity_count = 1;
        if (cases[k].kept > 0) {
            *evidence = (vc_convexity){cases[k].kept, VC_NEW(int, 2), cases[k].dependent,
                                       cases[k].dependent ? multiple_of(1, 0, "3") : NULL};
            evidence->kept[1] = 1;
        }
        expect(model, claim, cases[k].holds ? VC_OBSTACLE_NONE : VC_OBSTACLE_CONVEXITY, "0");
        vc_model_free(model);
    }
}

static void a_quadratic_row_gives_bounds_only_on_its_convex_side(void **state) {
    (void)state;
    vc_builder *builder = linear(TEXTS("-2", "2"), TEXTS("0.5", "0.5"), TEXTS("1"));
    vc_builder_quadratic(builder, 0, 0, 0, vc_number_of(1));
    vc_model *model = finish(builder);
    expect(model, claim_of(VC_GOAL_LOWER, "ss", (double[]){-1, -1}, 0), VC_OBSTACLE_NONE, "-1");
    expect(model, claim_of(VC_GOAL_LOWER, "ss", (double[]){1, 1}, 0), VC_OBSTACLE_CONVEXITY, NULL);
    expect(model, claim_of(VC_GOAL_LOWER, "ms", (double[]){-1, -1}, 1), VC_OBSTACLE_WITNESS, NULL);
    expect(model, claim_of(VC_GOAL_UPPER, "s", (double[]){-1}, 0), VC_OBSTACLE_NONE, "-1");
    expect(model, claim_of(VC_GOAL_UPPER, "m", (double[]){-1}, 1), VC_OBSTACLE_WITNESS, NULL);
    vc_model_free(model);
}

static void a_family_must_exclude_singular_members(void **state) {
    (void)state;
    for (int k = 0; k < 2; k++) {
        vc_builder *builder = linear(TEXTS("-inf", "inf"), TEXTS("1", "1"), TEXTS("1"));
        vc_builder_add_interval(builder, 0, 0, vc_number_of(1), k ? 1 : 0.5);
        vc_model *model = finish(builder);
        expect(model, claim_of(VC_GOAL_UPPER, "m", (double[]){1}, 1),
               k ? VC_OBSTACLE_EQUATIONS : VC_OBSTACLE_NONE, NULL);
        expect(model, claim_of(VC_GOAL_UPPER, "s", (double[]){1}, 0), VC_OBSTACLE_SET, NULL);
        vc_model_free(model);
    }
}

static void the_ledger_keeps_the_best_of_each_kind(void **state) {
    (void)state;
    vc_model *model = finish(linear(TEXTS("-9", "9"), TEXTS("0", "inf"), TEXTS("1", "1")));
    vc_claim *claims[] = {claim_of(VC_GOAL_UPPER, "s", (double[]){3}, 0),
                          claim_of(VC_GOAL_UPPER, "s", (double[]){2}, 0),
                          claim_of(VC_GOAL_UPPER, "s", (double[]){4}, 0),
                          strictly(claim_of(VC_GOAL_UPPER, "s", (double[]){1}, 0)),
                          claim_of(VC_GOAL_LOWER, "s", (double[]){0}, 0),
                          claim_of(VC_GOAL_LOWER, "s", (double[]){1}, 0),
                          claim_of(VC_GOAL_LOWER, "s", (double[]){2}, 0)};
    vc_ledger *ledger = NULL;
    assert_int_equal(vc_ledger_new(model, NULL, 0, &ledger), VC_OK);
    for (size_t k = 0; k < sizeof claims / sizeof(vc_claim *); k++) {
        assert_int_equal(vc_ledger_offer(ledger, claims[k], &effort, NULL), VC_OK);
    }
    assert_int_equal(vc_ledger_certificate(ledger)->claim_count, 3);
    assert_int_equal(mpq_cmp_si(vc_ledger_best(ledger, VC_GOAL_UPPER)->bound, 1, 1), 0);
    assert_int_equal(mpq_cmp_si(vc_ledger_best(ledger, VC_GOAL_LOWER)->bound, 0, 1), 0);
    assert_null(vc_ledger_best(ledger, VC_GOAL_RAY));
    vc_ledger_free(ledger);
    vc_model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(decimal_ends_are_met_exactly),
        cmocka_unit_test(malformed_witnesses_are_refused),
        cmocka_unit_test(dependent_rows_must_be_implied),
        cmocka_unit_test(an_empty_box_is_infeasible_and_recedes_by_its_ends),
        cmocka_unit_test(a_farkas_bound_must_be_positive),
        cmocka_unit_test(values_may_leave_the_range_of_doubles),
        cmocka_unit_test(convexity_needs_true_evidence),
        cmocka_unit_test(a_quadratic_row_gives_bounds_only_on_its_convex_side),
        cmocka_unit_test(a_family_must_exclude_singular_members),
        cmocka_unit_test(the_ledger_keeps_the_best_of_each_kind)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
