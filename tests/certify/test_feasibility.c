/* The verdict on a point itself: boxes, quadratic rows, integers and every cone. */
#include "fast/verdict/point.h"
#include "model/builder.h"
#include "support/testing.h"

#include <math.h>
#include <string.h>

/* A guess is not trusted, so a poor one must do no harm. */
static vc_code guess_ones(void *context, int order, const double *packed, double *v) {
    (void)context, (void)packed;
    for (int k = 0; k < order; k++) {
        v[k] = 1;
    }
    return VC_OK;
}

static const vc_point_means means = {{.max_bits = 512}, guess_ones};

static vc_model *finish(vc_builder *builder) {
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    return model;
}

/* The letters of the verdicts as written and within 1e-6, and F for a flaw. */
static vc_point_judgement judge(const vc_model *model, double *x, vc_assertion said, char out[4]) {
    vc_point_judgement found;
    vc_point point = {model->variables.size, x, NULL};
    assert_int_equal(vc_judge_point(model, &point, &said, 1e-6, &means, &found), VC_OK);
    snprintf(out, 4, "%c%c%s", ".CR"[found.written.verdict], ".CR"[found.within.verdict],
             found.flaw.message[0] ? "F" : "");
    free(found.objective);
    return found;
}

/* Maximise x + 3 for the integer x in [0.5, 7], with -1 <= 2 x - y <= 1 and y^2 <= 169. */
static void boxes_integers_and_the_objective(void **state) {
    (void)state;
    static const struct {
        double x, y, value;
        bool integer;
        const char *verdicts, *reason;
    } rows[] = {{1.5, 3, 4.5, false, "CC", "is feasible"},
                {1.5, 3, NAN, true, "RRF", "x0 = 1.5, which is no integer"},
                {2, 5, 5, true, "CC", "integral and feasible"},
                {2, 5 + 4e-14, 5, true, "RC", "integral and feasible"},
                {2, 5 + 8e-6, 5, true, "RC", ""},
                {2, 5 + 1e-5, 5, true, "RR", "row 0 by 1e-05"},
                {2, 3 - 1e-5, 5, true, "RR", "row 0 by 1e-05"},
                {2 + 0x1p-51, 4, 5, true, "RC", ""},
                {2 - 9e-6, 4, NAN, true, "RC", ""},
                {2 - 15e-6, 4, NAN, true, "RR", "no integer"},
                {2 + 3e-5, 4, NAN, true, "RRF", "no integer"},
                {2, 5.008, 5, true, "RR", "row 0 by 0.008"},
                {2, 5.01, 5, true, "RRF", "row 0 by 0.01"},
                {702, 3, NAN, false, "RRF", "row 0 by 1400"},
                {0, 0, 3, true, "RRF", "a bound of x0 by 0.5"},
                {7, 13, 10, true, "CC", ""},
                {7, 13 + 1e-9, 10, true, "RC", ""},
                {7, 14, 10, true, "RRF", "row 1 by 27"},
                {2, 4, 5 + 4e-6, true, "CC", ""},
                {2, 4, 5 + 6e-6, true, "RR", "the objective 5, not"},
                {2, 4, -5, true, "RR", "the objective 5, not"},
                {2, NAN, 5, true, "RR", "not finite"}};
    vc_builder *builder = vc_builder_new();
    vc_builder_box(builder, VC_VARIABLES, 1, vc_number_of(0.5), vc_number_of(7));
    vc_builder_box(builder, VC_VARIABLES, 1, vc_number_of(-INFINITY), vc_number_of(INFINITY));
    vc_builder_box(builder, VC_ROWS, 1, vc_number_of(-1), vc_number_of(1));
    vc_builder_box(builder, VC_ROWS, 1, vc_number_of(-INFINITY), vc_number_of(169));
    vc_builder_add(builder, 0, 0, vc_number_of(2));
    vc_builder_add(builder, 0, 1, vc_number_of(-1));
    vc_builder_quadratic(builder, 1, 1, 1, vc_number_of(2));
    vc_builder_add(builder, VC_OBJECTIVE_ROW, 0, vc_number_of(1));
    vc_builder_add(builder, VC_OBJECTIVE_ROW, VC_CONSTANT_COLUMN, vc_number_of(3));
    vc_builder_integer(builder, 0);
    vc_builder_maximise(builder, true);
    vc_model *model = finish(builder);
    for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
        char letters[4];
        vc_assertion said = {.value = rows[k].value, .about_integers = rows[k].integer};
        vc_point_judgement found = judge(model, (double[]){rows[k].x, rows[k].y}, said, letters);
        if (strcmp(letters, rows[k].verdicts) != 0 ||
            !strstr(found.within.reason.message, rows[k].reason)) {
            fail_msg("row %zu: %s, %s", k, letters, found.within.reason.message);
        }
    }
    vc_model_free(model);
}

/* Three coordinates. A power cone has the weights 1 and 2. */
static vc_model *cone_of(vc_set_kind kind, vc_space_id space) {
    vc_builder *builder = vc_builder_new();
    vc_number weights[] = {vc_number_of(1), vc_number_of(2)};
    bool is_power = kind == VC_SET_POWER || kind == VC_SET_DUAL_POWER;
    vc_builder_box(builder, VC_ROWS, 1, vc_number_of(-1), vc_number_of(1));
    vc_builder_cone(builder, space, kind, kind == VC_SET_SEMIDEFINITE ? 2 : 3, is_power ? 2 : 0,
                    is_power ? weights : NULL);
    for (int k = 0; space == VC_ROWS && k < 3; k++) {
        vc_builder_box(builder, VC_VARIABLES, 1, vc_number_of(-INFINITY), vc_number_of(INFINITY));
        vc_builder_add(builder, 1 + k, k, vc_number_of(1));
    }
    return finish(builder);
}

/* Exact for small integers, as e^(p/q) is then either 1 or far from a fraction. */
static bool is_inside(vc_set_kind kind, double a, double b, double c) {
    switch (kind) {
    case VC_SET_SECOND_ORDER:
        return a >= 0 && a * a >= b * b + c * c;
    case VC_SET_ROTATED:
        return a >= 0 && b >= 0 && 2 * a * b >= c * c;
    case VC_SET_SEMIDEFINITE:
        return a >= 0 && c >= 0 && a * c >= b * b;
    case VC_SET_EXPONENTIAL:
        return b > 0 ? a >= b * exp(c / b) : b == 0 && a >= 0 && c <= 0;
    case VC_SET_DUAL_EXPONENTIAL:
        return c < 0 ? a >= -c * exp(b / c - 1) : c == 0 && a >= 0 && b >= 0;
    default:
        return a >= 0 && b >= 0 &&
               (kind == VC_SET_POWER ? 4 : 27) * a * b * b >= 4 * fabs(c * c * c);
    }
}

static void small_integers_are_decided_in_every_cone(void **state) {
    (void)state;
    for (vc_set_kind kind = VC_SET_SECOND_ORDER; kind <= VC_SET_DUAL_POWER; kind++) {
        vc_model *model = cone_of(kind, kind % 2 ? VC_ROWS : VC_VARIABLES);
        for (int n = 0; n < 7 * 7 * 7; n++) {
            int digits[] = {n % 7, n / 7 % 7, n / 49};
            double x[] = {digits[0] - 2, digits[1] - 3, digits[2] - 3};
            char letters[4];
            judge(model, x, (vc_assertion){.value = NAN}, letters);
            if (strncmp(letters, is_inside(kind, x[0], x[1], x[2]) ? "CC" : "RR", 2) != 0) {
                fail_msg("kind %d at (%g, %g, %g): %s", kind, x[0], x[1], x[2], letters);
            }
        }
        vc_model_free(model);
    }
}

static void the_last_bit_counts_as_written_only(void **state) {
    (void)state;
    static const struct {
        vc_set_kind kind;
        double x[3]; /* inside, by less than a bit of the first */
    } rows[] = {{VC_SET_SECOND_ORDER, {5, 3, 4}},
                {VC_SET_ROTATED, {2, 1, 2}},
                {VC_SET_SEMIDEFINITE, {4, 6, 9}},
                {VC_SET_EXPONENTIAL, {0x1.5bf0a8b14576ap1, 1, 1}},
                {VC_SET_DUAL_EXPONENTIAL, {0x1.5bf0a8b14576ap1, -2, -1}},
                {VC_SET_POWER, {8, 1, 2}},
                {VC_SET_DUAL_POWER, {1, 2, 3}}};
    static const double shares[] = {0, 0x1p-53, 1e-7, 1e-4, 0.1};
    static const char *const verdicts[] = {"CC", "RC", "RC", "RR", "RRF"};
    for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
        vc_model *model = cone_of(rows[k].kind, k % 2 ? VC_VARIABLES : VC_ROWS);
        for (int n = 0; n < 5; n++) {
            char letters[4];
            double x[] = {rows[k].x[0] * (1 - shares[n]), rows[k].x[1], rows[k].x[2]};
            judge(model, x, (vc_assertion){.value = NAN}, letters);
            if (strcmp(letters, verdicts[n]) != 0) {
                fail_msg("kind %d, less by %g: %s", rows[k].kind, shares[n], letters);
            }
        }
        vc_model_free(model);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(boxes_integers_and_the_objective),
                                       cmocka_unit_test(small_integers_are_decided_in_every_cone),
                                       cmocka_unit_test(the_last_bit_counts_as_written_only)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
