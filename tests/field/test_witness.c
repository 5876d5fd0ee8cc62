/* Explicit witnesses: each true claim is accepted, and each forgery breaks one condition alone. */
#include "model/digest.h"
#include "public/handles.h"
#include "support/testing.h"
#include "vericone/vericone.h"

#include <string.h>

typedef struct {
    const char *name, *text;
} problem;

static char theorem[2000];

static bool accepts(problem given, const char *claims) {
    vc_problem *parsed = NULL;
    assert_int_equal(
        vc_problem_parse_as(given.name, given.text, strlen(given.text), NULL, &parsed, NULL),
        VC_OK);
    char digest[65];
    vc_model_full_digest(parsed->model, parsed->model->reading, digest);
    char text[4000];
    snprintf(text, sizeof text, "vericone-certificate 2 problem %s %s end\n", digest, claims);
    vc_theorem *proven = NULL;
    vc_error error;
    vc_code code = vc_check_text(parsed, text, strlen(text), NULL, &proven, &error);
    snprintf(theorem, sizeof theorem, "%s",
             code == VC_OK ? vc_theorem_text(proven) : error.message);
    vc_theorem_free(proven);
    vc_problem_free(parsed);
    return code == VC_OK;
}

#define ACCEPTS(given, claims)                                                                     \
    if (!accepts(given, claims))                                                                   \
    fail_msg("refused: %s", theorem)
#define REFUSES(given, claims, reason)                                                             \
    if (accepts(given, claims) || !strstr(theorem, reason))                                        \
    fail_msg("not refused for \"%s\": %s", reason, theorem)

#define NO_POINT " point rationals 0 radius 0 "
#define ROOT2 " 2  2 0 -2 2 1  2 0 141421/100000 1 141422/100000 "
#define FIELD " with field" ROOT2
#define RATIONALS " with field 2  1 1 1  0 "
#define VALUE " value root 2  2 0 -2 2 1  2 0 14142/10000 1 14143/10000 "

/* Minimise x subject to [x 2; 2 2x] >= 0. */
static const problem matrix = {"m.dat-s", "1\n1\n2\n1\n0 1 1 2 -2\n1 1 1 1 1\n1 1 2 2 2\n"};
#define POINT FIELD "with entries 2 0 1 0 1  with range 3  1 0 1  0  1 0 1" NO_POINT
#define MULTIPLIERS                                                                                \
    FIELD "with entries 2  2 0 1/2 2 1/4  1 1 -1/2  with range 3  1 0 1  0  1 0 -1/2" NO_POINT
#define UPPER "claim upper 14143/10000" VALUE POINT
#define LOWER "claim lower 14142/10000" VALUE MULTIPLIERS

static void a_matrix_needs_its_range_and_a_definite_core(void **state) {
    (void)state;
    ACCEPTS(matrix, "claim upper 14143/10000" POINT);
    REFUSES(matrix, "claim upper 1414213/1000000" POINT, "tighter");
    ACCEPTS(matrix, "claim lower 14142/10000" MULTIPLIERS);
    REFUSES(matrix, "claim lower 1414214/1000000" MULTIPLIERS, "tighter");
    /* x = 1: the first row is right, and the last diagonal entry is not. */
    REFUSES(matrix,
            "claim upper 1" RATIONALS "with entries 1 1 0 1 with range 2  1 0 1  1 0 2" NO_POINT,
            "its cone");
    /* The last diagonal entry is V times the entry above it, which is not V times the core. */
    REFUSES(matrix,
            "claim upper 1" RATIONALS "with entries 1 1 0 1 with range 2  1 0 1  1 0 1" NO_POINT,
            "its cone");
    REFUSES(matrix,
            "claim upper 1" RATIONALS "with entries 1 1 0 1 with range 2  2 0 1 1 1  0" NO_POINT,
            "its cone");
    REFUSES(matrix, "claim upper 1" RATIONALS "with entries 1 1 0 1 with range 2 0 0" NO_POINT,
            "its cone");
    REFUSES(matrix, "claim upper 1" RATIONALS "with entries 1 1 0 1" NO_POINT, "its cone");
    /* The conjugate solves every equation. */
    REFUSES(matrix,
            "claim upper 0" FIELD
            "with entries 2 0 1 0 -1  with range 3  1 0 1  0  1 0 -1" NO_POINT,
            "its cone");
    /* A singular core is never proven definite. */
    REFUSES(matrix,
            "claim upper 2" FIELD "with entries 2 0 1 0 1  with range 3  2 0 1 1 1  0 0" NO_POINT,
            "its cone");
    /* Twice the multipliers leave a reduced cost on a free variable. */
    REFUSES(matrix,
            "claim lower 2" FIELD
            "with entries 2  2 0 1 2 1/2  1 1 -1  with range 3  1 0 1  0  1 0 -1/2" NO_POINT,
            "infinite bound");
}

static void the_generator_must_exist_and_be_alone(void **state) {
    (void)state;
    const char *fields[] = {"2 0 2 2 1  2 0 1 1 2", "2 0 -2 2 1  2 0 3/2 1 2",
                            "2 0 -2 2 1  2 0 2 1 1", "2 1 -2 3 1  2 0 -2 1 2"};
    for (size_t k = 0; k < sizeof fields / sizeof *fields; k++) {
        char claim[300];
        snprintf(claim, sizeof claim, "claim upper 9 with field 2 %s with entries 2 0 0" NO_POINT,
                 fields[k]);
        REFUSES(matrix, claim, "isolate");
    }
    REFUSES(matrix, "claim upper 9 with field 2 2 0 1 2 0 0 with entries 2 0 0" NO_POINT,
            "leading");
    REFUSES(matrix, "claim upper 9 with field 2 2 0 1 65 1 0 with entries 2 0 0" NO_POINT,
            "degree");
    REFUSES(matrix, "claim upper 9" FIELD "with entries 1 0" NO_POINT, "argument per power");
    REFUSES(matrix, "claim upper 9" FIELD "with entries 2 0 1 1 1" NO_POINT, "indices");
    /* The same number, from a polynomial that is not monic: alpha = 1 / sqrt 2. */
    ACCEPTS(matrix, "claim upper 3/2 with field 2  2 0 -1 2 2  2 0 707/1000 1 708/1000 "
                    "with entries 2 0 1 0 2  with range 3  1 0 1  0  1 0 2" NO_POINT);
}

static void only_one_number_from_both_sides_is_the_optimum(void **state) {
    (void)state;
    ACCEPTS(matrix, UPPER LOWER);
    assert_non_null(strstr(theorem, "exactly the only root of x^2 - 2 between 1.4142 and 1.4143."));
    ACCEPTS(matrix, UPPER "claim lower 14142/10000" MULTIPLIERS);
    assert_null(strstr(theorem, "exactly"));
    ACCEPTS(matrix, "assume primal variables entry 0 5 " UPPER "claim lower 14142/10000" MULTIPLIERS
                    "claim lower 14142/10000 assumed" VALUE MULTIPLIERS);
    assert_null(strstr(theorem, "exactly"));
    /* x = 1.41425, with the same interval; then roots of (x^2 - 2)(x - 2) in different intervals.
     */
    ACCEPTS(matrix, LOWER "claim upper 14143/10000 value root 2  2 0 -5657 1 4000  2 0 14142/10000 "
                          "1 14143/10000" RATIONALS
                          "with entries 1 1 0 5657/4000 with range 2  2 0 1 1 1  0" NO_POINT);
    assert_null(strstr(theorem, "exactly"));
#define CUBIC " value root 2  4 0 4 1 -2 2 -2 3 1 "
    ACCEPTS(matrix, "claim lower 14142/10000" CUBIC "2 0 14142/10000 1 14143/10000" MULTIPLIERS
                    "claim upper 2" CUBIC "2 0 2 1 2" RATIONALS
                    "with entries 1 1 0 2 with range 2  2 0 1 1 1  0" NO_POINT);
    assert_null(strstr(theorem, "exactly"));
}

static void a_value_is_never_taken_on_trust(void **state) {
    (void)state;
    REFUSES(matrix, "claim upper 2 value root 2  2 0 -3 2 1  2 0 1 1 2" POINT,
            "the value that is claimed");
    REFUSES(matrix, "claim upper -1 value root 2  2 0 -2 2 1  2 0 -2 1 -1" POINT,
            "the value that is claimed");
    REFUSES(matrix, "claim lower 2" CUBIC "2 0 2 1 2" MULTIPLIERS, "the value that is claimed");
    REFUSES(matrix, "claim upper 14142/10000" VALUE POINT, "tighter");
    REFUSES(matrix, "claim upper 2" VALUE "point rationals 1 2 radius 0", "value");
    REFUSES(matrix, "claim upper 2 strict" POINT, "strict");
    REFUSES(matrix,
            "claim upper 2" FIELD
            "with entries 2 0 1 0 1 with range 3 1 0 1 0 1 0 1 point rationals 1 2 radius 0",
            "second point");
    REFUSES(
        matrix,
        "claim upper 2" FIELD
        "with entries 2 0 1 0 1 with range 3 1 0 1 0 1 0 1 point rationals 0 held 1 0 0 0 radius 0",
        "second point");
    REFUSES(matrix, "family matrix absolute 0x1p-1 offsets none objective none claim upper 2" POINT,
            "interval data");
}

static void a_value_changes_sign_behind_the_dual(void **state) {
    (void)state;
#define DUAL_POINT                                                                                 \
    " step dual 0" FIELD                                                                           \
    "with entries 2  2 0 1/2 2 1/4  1 1 -1/4  with range 3  1 0 1  0  1 0 -1/2" NO_POINT
    ACCEPTS(matrix, UPPER "claim lower 14142/10000" VALUE DUAL_POINT);
    assert_non_null(strstr(theorem, "only root of x^2 - 2"));
    REFUSES(matrix, "claim lower 1414214/1000000" DUAL_POINT, "tighter");
}

static void lorentz_cones_are_decided_exactly(void **state) {
    (void)state;
    const problem cone = {"c.cbf", "VER\n3\nOBJSENSE\nMIN\nVAR\n3 1\nQ 3\n"};
    ACCEPTS(cone, "claim upper 0" FIELD "with entries 2  2 1 1 2 1  1 0 1" NO_POINT);
    REFUSES(cone, "claim upper 0" FIELD "with entries 2  2 1 1 2 1  1 0 -1" NO_POINT, "its cone");
    REFUSES(cone, "claim upper 0" FIELD "with entries 2  2 1 1 2 11/10  1 0 1" NO_POINT,
            "its cone");
    /* Too near for the interval of alpha to decide. */
    REFUSES(cone, "claim upper 0" FIELD "with entries 2  1 0 1414213/1000000  1 1 1" NO_POINT,
            "its cone");
    REFUSES(cone, "claim upper 0" FIELD "with entries 2  1 0 -1414214/1000000  1 0 1" NO_POINT,
            "its cone");
    const problem rotated = {"r.cbf", "VER\n3\nOBJSENSE\nMIN\nVAR\n3 1\nQR 3\n"};
    ACCEPTS(rotated, "claim upper 0" FIELD "with entries 2  2 0 1 1 1  1 2 1" NO_POINT);
    REFUSES(rotated, "claim upper 0" FIELD "with entries 2  2 0 1 1 9/10  1 2 1" NO_POINT,
            "its cone");
    REFUSES(rotated, "claim upper 0" RATIONALS "with entries 1 1 1 -1" NO_POINT, "its cone");
    REFUSES(rotated, "claim upper 0" RATIONALS "with entries 1 1 0 -1" NO_POINT, "its cone");
    const problem curved = {"e.cbf", "VER\n3\nOBJSENSE\nMIN\nVAR\n3 1\nEXP 3\n"};
    REFUSES(curved, "claim upper 0" RATIONALS "with entries 1 2 0 1 2 1" NO_POINT, "its cone");
}

static void quadratics_enter_rows_and_bounds(void **state) {
    (void)state;
    const problem disc = {"d.lp", "min\n -x\nst\n c: [ x^2 ] <= 2\nbounds\n x free\nend\n"};
    ACCEPTS(disc, "claim upper -1414/1000" FIELD "with entries 2 0 1 0 1" NO_POINT);
    REFUSES(disc, "claim upper -1" RATIONALS "with entries 1 1 0 3/2" NO_POINT,
            "within its bounds");
#define TANGENT FIELD "with entries 2 0 2 0 -1/4 1 1" NO_POINT
    ACCEPTS(disc, "claim lower -1415/1000" TANGENT);
    REFUSES(disc, "claim lower -1414/1000" TANGENT, "tighter");
    const problem outside = {"o.lp", "min\n x\nst\n c: [ x^2 ] >= 2\nbounds\n x free\nend\n"};
    REFUSES(outside, "claim lower 1" FIELD "with entries 2 0 2 0 1/4 1 1" NO_POINT, "convex");
    const problem pair = {"p.lp", "min\n 0 x\nst\n c: [ -1 x^2 ] = -2\nbounds\n x free\nend\n"};
    ACCEPTS(pair, "claim lower -3" FIELD "with entries 2 0 1 0 1" NO_POINT);
    REFUSES(pair, "claim lower -3" FIELD "with entries 2 1 0 -1414214/1000000 1 0 1" NO_POINT,
            "convex");
    const problem saddle = {"s.lp", "min\n [ 2 x * y ] / 2\nst\nbounds\n x free\n y free\nend\n"};
    REFUSES(saddle, "claim lower 0" RATIONALS "with entries 1 0" NO_POINT, "convex");
    const problem bowl = {
        "b.lp",
        "min\n -3 x - 3 y + [ 2 x^2 + 2 x * y + 2 y^2 ] / 2\nst\nbounds\n x free\n y free\nend\n"};
#define BOTTOM RATIONALS "with entries 1 2 0 1 1 1" NO_POINT
    ACCEPTS(bowl, "claim upper -3" BOTTOM "claim lower -3" BOTTOM);
    REFUSES(bowl, "claim upper -301/100" BOTTOM, "tighter");
    REFUSES(bowl, "claim lower -299/100" BOTTOM, "tighter");
    REFUSES(bowl, "claim ray" BOTTOM, "curve");
}

static void rays_and_farkas_vectors_need_their_sign(void **state) {
    (void)state;
    const problem open = {"u.lp", "min\n -x\nst\n c: x - y <= 5\nend\n"};
    ACCEPTS(open, "claim ray" FIELD "with entries 2 0 2 0 1 1 1" NO_POINT);
    REFUSES(open, "claim ray" FIELD "with entries 2 0 1 0 1" NO_POINT, "within its bounds");
    REFUSES(open, "claim ray" FIELD "with entries 2 0 1 1 1" NO_POINT, "improve");
    REFUSES(open, "claim upper 0" RATIONALS "with entries 1 1 1 -1" NO_POINT, "within its bounds");
    REFUSES(open, "claim upper 0" FIELD "with entries 2 1 1 -1414214/1000000 1 1 1" NO_POINT,
            "within its bounds");
    const problem empty = {"i.lp", "min\n x + 7\nst\n c: x >= 2\nbounds\n x <= 1\nend\n"};
    ACCEPTS(empty, "claim infeasible" FIELD "with entries 2 0 1 0 1" NO_POINT);
    REFUSES(empty, "claim infeasible" RATIONALS "with entries 1 0" NO_POINT, "positive");
    REFUSES(empty, "claim infeasible" FIELD "with entries 2 0 1 0 -1" NO_POINT, "infinite bound");
    REFUSES(empty, "claim infeasible" FIELD "with entries 2 1 0 -1414214/1000000 1 0 1" NO_POINT,
            "infinite bound");
    REFUSES(empty, "claim infeasible" VALUE FIELD "with entries 2 0 1 0 1" NO_POINT, "value");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_matrix_needs_its_range_and_a_definite_core),
        cmocka_unit_test(the_generator_must_exist_and_be_alone),
        cmocka_unit_test(only_one_number_from_both_sides_is_the_optimum),
        cmocka_unit_test(a_value_is_never_taken_on_trust),
        cmocka_unit_test(a_value_changes_sign_behind_the_dual),
        cmocka_unit_test(lorentz_cones_are_decided_exactly),
        cmocka_unit_test(quadratics_enter_rows_and_bounds),
        cmocka_unit_test(rays_and_farkas_vectors_need_their_sign),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
