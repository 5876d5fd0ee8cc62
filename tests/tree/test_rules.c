/* Each rule, on trees written by hand: at the edge of what it proves, and just past it. */
#include "check/check.h"
#include "derive/narrow.h"
#include "formats/read.h"
#include "model/builder.h"
#include "support/testing.h"
#include "tree/searching.h"
#include "vericone/check.h"

#include <math.h>
#include <string.h>

/* Row 0 is 2x - 2y >= 1 and row 1 is 2x + 2z <= 7. The cutoff is row 2. */
#define ROWS " st 2 x - 2 y >= 1\n 2 x + 2 z <= 7\n bounds\n 0.5 <= x <= 9\n y <= 9\n"
static const char integral[] = "min 3 x + 0 y + 0 z\n" ROWS "general x y\nend\n";
static const char mixed[] = "min 3 x + 0 y + z\n" ROWS "general x y\nend\n";
/* Minimise -x - y over the integers with |(x, y)| <= 3/2. The cutoff is row 3. */
static const char disc[] = "VER\n3\nOBJSENSE\nMIN\nVAR\n2 1\nF 2\nINT\n2\n0\n1\nCON\n3 1\nQ 3\n"
                           "OBJACOORD\n2\n0 -1\n1 -1\nACOORD\n2\n1 0 1\n2 1 1\nBCOORD\n1\n0 1.5\n";

static bool proves(const char *problem, const char *claims) {
    vc_model *written = NULL;
    vc_error error = {""};
    const char *name = problem == disc ? "p.cbf" : "p.lp";
    if (vc_model_parse(name, problem, strlen(problem), &written, &error) != VC_OK) {
        fail_msg("%s", error.message);
    }
    vc_model *model = tree_enforce(written);
    vc_claim *empty = vc_claim_new(VC_GOAL_INFEASIBLE);
    char *header = tree_certificate(model, empty);
    char text[1024];
    snprintf(text, sizeof text, "%.*s %s end", (int)(strstr(header, "claim") - header), header,
             claims);
    bool accepted = tree_is_accepted(written, text, &error);
    free(header);
    vc_claim_free(empty);
    vc_model_free(model);
    vc_model_free(written);
    return accepted;
}

#define LOWER(bound, tree) "claim lower " bound " tree " tree " done"
/* These records, in a tree that holds without them. */
#define DEDUCES(records) proves(mixed, LOWER("3", records " l 1 2 1"))

static void a_leaf_reaches_its_bound_and_no_further(void **state) {
    (void)state;
    assert_true(proves(mixed, LOWER("3", "l 1 2 1")));
    assert_false(proves(mixed, LOWER("3001/1000", "l 1 2 1")));
    assert_false(proves(mixed, "claim infeasible tree l 1 2 1 done"));
    assert_false(proves(mixed, LOWER("3", "l 0")));
    static const char capped[] = "min -x\n st x >= 0\n bounds\n x <= 2.5\n general x\nend\n";
    assert_true(proves(capped, LOWER("-2", "l 1 1 1")));
    assert_false(proves(capped, LOWER("-1", "l 1 1 1")));
    assert_false(proves(mixed, LOWER("3", "l 1 2 -1")));
    assert_false(proves(mixed, LOWER("3", "l 1 2 1/2")));
    /* A multiplier on an end that row 0 lacks, and a reduced cost on one that z lacks. */
    assert_false(proves(mixed, "claim infeasible tree l 2 0 1 0 -1 done"));
    assert_false(proves("min -z\n st x + z >= 0\n general x\nend\n", LOWER("-1", "l 1 1 1")));
}

static void the_step_counts_only_for_integers(void **state) {
    (void)state;
    static const char rounds[] = "min 3 x\n st 2 x >= 3\n general x\nend\n";
    assert_true(proves(rounds, LOWER("6", "l 2 0 3 1 2")));
    assert_false(proves(rounds, LOWER("6001/1000", "l 2 0 3 1 2")));
    static const char real[] = "min 3 x\n st 2 x + 0 y >= 3\n general y\nend\n";
    assert_true(proves(real, LOWER("9/2", "l 2 0 3 1 2")));
    assert_false(proves(real, LOWER("5", "l 2 0 3 1 2")));
    /* The sharpened cutoff is no longer strict: x = 1 has the objective 3. */
    assert_false(proves(integral, LOWER("4", "l 1 2 1")));
#define AT_LEAST_3 "model 1 0 1 0 claim lower 3 point doubles 2 2*0 radius 0"
    assert_true(proves(integral, LOWER("3", AT_LEAST_3)));
    assert_false(proves(integral, LOWER("4", AT_LEAST_3)));
}

static void new_ends_must_follow(void **state) {
    (void)state;
    assert_true(DEDUCES("e 1 1 -1 2 1 3 5 5/2"));
    assert_false(DEDUCES("e 1 1 -1 1 1 2"));
    assert_false(DEDUCES("e 1 1 -1 1 5 2499/1000"));
    assert_false(DEDUCES("e 1 1 -1 1 5 2"));
    assert_false(DEDUCES("e 1 1 -1 1 1 7/2"));
    assert_false(DEDUCES("e 1 1 -1 1 0 5"));
    assert_false(DEDUCES("e 1 1 -1 1 3 0"));
    /* 2x <= 6 allows x = 3; and with z unbounded, x + z >= 1 says nothing about x. */
    static const char edge[] = "min 0 x\n st 2 x <= 6\n x + z >= 1\n general x\nend\n";
    assert_true(proves(edge, LOWER("0", "e 1 0 -1 1 1 3 l 1 2 1")));
    assert_false(proves(edge, LOWER("0", "e 1 0 -1 1 1 2 l 1 2 1")));
    assert_false(proves(edge, LOWER("0", "e 1 1 1 1 0 1 l 1 2 1")));
}

static void a_split_covers_the_integers(void **state) {
    (void)state;
    assert_true(DEDUCES("s 0 0 l 0"));
    assert_false(DEDUCES("s 0 1 l 0"));
    assert_false(DEDUCES("s 0 1/2 l 0"));
    assert_false(DEDUCES("s 2 -1 l 0"));
    assert_true(proves(mixed, LOWER("3", "s 0 9 l 1 2 1 l 0")));
    assert_false(proves(mixed, LOWER("3", "s 0 8 l 1 2 1 l 0")));
    /* The second side is missing, or takes the first side's ends. */
    assert_false(proves(mixed, LOWER("3", "s 0 0 l 0")));
    assert_false(proves(mixed, LOWER("3", "s 0 0 l 0 l 0")));
    assert_false(DEDUCES("l 1 2 1"));
}

static void a_cut_holds_after_its_denial_is_refuted(void **state) {
    (void)state;
    assert_true(DEDUCES("cut 2 0 1 1 -1 1 l 2 0 1 3 2"));
    assert_false(DEDUCES("cut 2 0 1 1 -1 1001/1000 l 2 0 1 3 2"));
    assert_true(DEDUCES("cut 2 0 -1 2 -1 -7/2 l 2 1 -1 2 2"));
    assert_false(DEDUCES("cut 2 0 -1 2 -1 -3 l 2 1 -1 2 2"));
    assert_false(DEDUCES("cut 2 1 -1 0 1 1 l 2 0 1 3 2"));
    /* The cut and its denial are never in scope together, and a cut stays in its subtree. */
    assert_false(proves(mixed, "claim infeasible tree cut 1 0 1 1 l 1 3 1 l 1 3 1 done"));
    assert_false(DEDUCES("cut 1 0 1 5 l 2 3 1 1 1"));
    assert_true(DEDUCES("s 0 0 cut 1 0 1 10 l 0 l 1 3 1"));
    assert_false(proves(mixed, "claim infeasible tree s 0 0 cut 1 0 1 10 l 0 l 0 l 1 3 1 done"));
}

#define LEAF_CLAIM(bound) "claim lower " bound " point rationals 3 3/2 -1 -1 radius 0"

static void cones_give_rows_and_leaves(void **state) {
    (void)state;
    assert_true(proves(disc, LOWER("-2", "cone rows 3 0 3/2 1 -1 2 -1 l 2 3 1 1 1")));
    assert_false(proves(disc, LOWER("-2", "cone rows 3 0 7/5 1 -1 2 -1 l 2 3 1 1 1")));
    assert_false(proves(disc, LOWER("-2", "cone variables 2 0 -1 1 -1 l 2 3 1 1 1")));
    assert_false(proves(disc, LOWER("-2", "l 3 1 -1 1 -1 1 1")));
    assert_true(proves(disc, LOWER("-2", "model 0 0 " LEAF_CLAIM("-9/4"))));
    assert_false(proves(disc, LOWER("-1", "model 0 0 " LEAF_CLAIM("-9/4"))));
    assert_false(proves(disc, LOWER("-1", "model 0 0 " LEAF_CLAIM("-1"))));
    assert_false(proves(disc, LOWER("0", "model 2 1 0 3 0 0 claim lower 0 point doubles 3 3*0 "
                                         "radius 0")));
    assert_false(proves(disc, LOWER("0", "model 0 0 claim upper 0 point doubles 2 2*0 radius 0")));
}

static void quadratics_are_no_rows(void **state) {
    (void)state;
    static const char row[] = "min x\n st x + [ x ^ 2 + z ^ 2 ] >= 5\n general x\nend\n";
    static const char objective[] = "min x + [ -2 x ^ 2 ] / 2\n st x <= 5\n general x\nend\n";
    assert_false(proves(row, LOWER("5", "l 2 0 1 1 1")));
    assert_true(proves(row, LOWER("0", "l 1 1 1")));
    assert_false(proves(objective, LOWER("0", "l 1 1 1")));
}

static void points_and_rays_must_be_integral(void **state) {
    (void)state;
    assert_true(proves(mixed, "claim upper 4 point rationals 3 1 0 1/2 radius 0"));
    assert_false(proves(mixed, "claim upper 4 point rationals 3 1/2 0 0 radius 0"));
    assert_false(proves(mixed, "claim upper 4 point rationals 3 1 0 0 roles 2 0 0 radius 0"));
    assert_true(proves(mixed, "claim upper 3 step fix 1 1 0 1 point rationals 3 1 0 0 radius 0"));
    assert_false(
        proves(mixed, "claim upper 3 step fix 1 1 0 1 point rationals 3 1/2 0 0 radius 0"));
    assert_false(
        proves(mixed, "claim upper 3 step fix 1 1 0 1/2 point rationals 3 1/2 0 0 radius 0"));
    assert_false(
        proves(mixed, "claim upper 3 step fix 1 1 1 -1 point rationals 3 0 -1 0 radius 0"));
    assert_false(proves(mixed, "claim upper 3 step drop 0 point rationals 3 1/2 0 0 radius 0"));
    assert_false(proves(mixed, "claim upper 3 tree l 1 2 1 done"));
    static const char open[] = "min -x\n st 2 x - 3 y = 0\n general x y\nend\n";
    assert_true(proves(open, "claim ray point rationals 2 1 2/3 radius 0"));
    /* x moves from 0 to 3/2, and an infinite end is no value. */
#define MOVED(roles) "claim upper 9 point rationals 2 0 1 roles " roles " held 1 0 0 0 radius 2"
    static const char loose[] = "min -x\n st 2 x - 3 y = 0\n bounds\n -4 <= x\n general x y\nend\n";
    static const char half[] = "min -x\n st 2 x - 3 y = 0\n bounds\n -4 <= x\n general y\nend\n";
    assert_true(proves(half, MOVED("1 0")));
    assert_false(proves(loose, MOVED("1 0")));
    assert_false(proves(loose, MOVED("3 0")));
}

/* By claims, and by a point that is just outside the dual cone. */
static void a_search_proves_a_conic_optimum(void **state) {
    (void)state;
    vc_model *written = NULL;
    assert_int_equal(vc_model_parse("p.cbf", disc, strlen(disc), &written, NULL), VC_OK);
    vc_model *model = tree_enforce(written);
    for (int by_support = 0; by_support < 2; by_support++) {
        vc_tree *tree = NULL;
        vc_cursor *cursor = NULL;
        vc_claim *claim = NULL;
        assert_int_equal(vc_tree_new(model, &tree, NULL), VC_OK);
        assert_int_equal(vc_cursor_new(tree, &cursor), VC_OK);
        if (by_support) {
            vc_entries z = {3, (int[]){0, 1, 2}, (double[]){sqrt(2) - 1e-15, -1, -1}};
            vc_cut cut;
            assert_int_equal(vc_cursor_support(cursor, true, z, &cut), VC_OK);
            vc_entries y = {1, &cut.row, &(double){1}};
            assert_int_equal(vc_cursor_bound(cursor, y, &(double){0}), VC_OK);
        } else {
            tree_search(model, cursor, vc_tree_root(tree), &(int){20});
        }
        assert_int_equal(vc_tree_claim(tree, &claim), VC_OK);
        assert_true(mpq_cmp_si(claim->bound, -2, 1) == 0);
        assert_int_equal(vc_check_claim(NULL, model, NULL, claim, NULL), VC_OK);
        assert_int_equal(vc_check_claim(NULL, written, NULL, claim, NULL), VC_UNPROVEN);
        vc_claim_free(claim);
        vc_cursor_free(cursor);
        vc_tree_free(tree);
    }
    vc_model_free(model);
    vc_model_free(written);
}

static void a_tree_proves_only_a_plain_bound(void **state) {
    (void)state;
    /* No integer lies from 1/4 to 3/4, and one from 1/4 to 5/4. */
    static const char none[] = "min x\n st x >= 0\n bounds\n 0.25 <= x <= 0.75\n general x\nend\n";
    static const char one[] = "min x\n st x >= 0\n bounds\n 0.25 <= x <= 1.25\n general x\nend\n";
    assert_true(proves(none, "claim infeasible tree l 0 done"));
    assert_false(proves(one, "claim infeasible tree l 0 done"));
    static const char *const others[] = {"upper 0",           "ray",
                                         "lower 0 strict",    "lower 0 assumed",
                                         "lower 0 value v 0", "lower 0 subject dual 0",
                                         "lower 0 with w 0",  "lower 0 step dual 0"};
    for (size_t k = 0; k < sizeof others / sizeof *others; k++) {
        char text[64];
        snprintf(text, sizeof text, "claim %s tree l 0 done", others[k]);
        assert_false(proves(none, text));
    }
}

static void interval_data_has_no_tree(void **state) {
    (void)state;
    for (int wide = 0; wide < 2; wide++) {
        vc_builder *builder = vc_builder_new();
        vc_builder_box(builder, VC_VARIABLES, 1, vc_number_of(1), vc_number_of(2));
        vc_builder_integer(builder, 0);
        vc_builder_add_interval(builder, VC_OBJECTIVE_ROW, 0, vc_number_of(1), wide * 0.5);
        vc_model *written = NULL;
        assert_int_equal(vc_builder_finish(builder, &written, NULL), VC_OK);
        vc_model *model = tree_enforce(written);
        vc_claim *claim = vc_claim_new(VC_GOAL_LOWER);
        mpq_set_ui(claim->bound, 1, 1);
        claim->tree = strdup("l 1 0 1 done");
        assert_int_equal(vc_check_claim(NULL, model, NULL, claim, NULL),
                         wide ? VC_UNPROVEN : VC_OK);
        vc_claim_free(claim);
        vc_model_free(model);
        vc_model_free(written);
    }
}

/* An assumed upper bound is that of the dual, and a subject has other coordinates. */
static void only_a_point_of_the_problem_obeys_its_marks(void **state) {
    (void)state;
    vc_model model = {0};
    vc_claim claim = {.goal = VC_GOAL_UPPER};
    assert_true(vc_claim_obeys_marks(&model, &claim));
    assert_false(vc_claim_obeys_marks(&model, &(vc_claim){.goal = VC_GOAL_LOWER}));
    claim.assumed = true;
    assert_false(vc_claim_obeys_marks(&model, &claim));
    claim = (vc_claim){.goal = VC_GOAL_UPPER, .subject.name = "dual"};
    assert_false(vc_claim_obeys_marks(&model, &claim));
}

static void the_stored_samples_hold(void **state) {
    (void)state;
    static const char *const samples[][3] = {{"tree.lp", "tree", "exactly 13/2."},
                                             {"tree-disc.cbf", "tree-disc", "exactly -2."},
                                             {"parabola.lp", "parabola-epigraph", "exactly -1."}};
    for (size_t k = 0; k < sizeof samples / sizeof *samples; k++) {
        char path[1024];
        vc_problem *problem = NULL;
        vc_theorem *theorem = NULL;
        snprintf(path, sizeof path, VC_TEST_DATA "/certificates/%s", samples[k][0]);
        assert_int_equal(vc_problem_read(path, &problem, NULL), VC_OK);
        snprintf(path, sizeof path, VC_TEST_DATA "/certificates/%s-version-2.cert", samples[k][1]);
        assert_int_equal(vc_check(problem, path, 9, &theorem, NULL), VC_OK);
        assert_non_null(strstr(vc_theorem_text(theorem), samples[k][2]));
        vc_theorem_free(theorem);
        vc_problem_free(problem);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_leaf_reaches_its_bound_and_no_further),
        cmocka_unit_test(the_step_counts_only_for_integers),
        cmocka_unit_test(new_ends_must_follow),
        cmocka_unit_test(a_split_covers_the_integers),
        cmocka_unit_test(a_cut_holds_after_its_denial_is_refuted),
        cmocka_unit_test(cones_give_rows_and_leaves),
        cmocka_unit_test(quadratics_are_no_rows),
        cmocka_unit_test(points_and_rays_must_be_integral),
        cmocka_unit_test(a_tree_proves_only_a_plain_bound),
        cmocka_unit_test(interval_data_has_no_tree),
        cmocka_unit_test(only_a_point_of_the_problem_obeys_its_marks),
        cmocka_unit_test(the_stored_samples_hold),
        cmocka_unit_test(a_search_proves_a_conic_optimum),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
