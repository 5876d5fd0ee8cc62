/* Vericone's own solution file. docs/reference/cli.md describes it. Version 2 adds fields and the
 * factors of matrices, and is written only where there are any. */
#include "report/exact_point.h"
#include "report/report.h"

#include <mpfr.h>

static void print_decimal(mpq_srcptr exact, int digits, FILE *out) {
    mpfr_t value;
    mpfr_init2(value, 4 * (mpfr_prec_t)digits);
    mpfr_set_q(value, exact, MPFR_RNDN);
    mpfr_fprintf(out, " %.*Rg", digits, value);
    mpfr_clear(value);
}

/* A text, or each text of an array, after a space. Commas part the arrays of an array. */
static void print_texts(const json_t *texts, FILE *out) {
    if (json_is_string(texts)) {
        fprintf(out, " %s", json_string_value(texts));
    }
    for (size_t k = 0; k < json_array_size(texts); k++) {
        fputs(k > 0 && json_is_array(json_array_get(texts, k)) ? "," : "", out);
        print_texts(json_array_get(texts, k), out);
    }
}

/* `exact` is NULL, or the entry in the JSON of the exact point. */
static void print_entry(const vc_result *result, const vc_point *point, int k, const json_t *exact,
                        FILE *out) {
    fprintf(out, "%d", k);
    if (json_is_string(exact)) {
        print_texts(exact, out);
    } else if (!point->exact) {
        fprintf(out, " %.17g", point->value[k]);
    } else {
        print_decimal(point->exact[k], 2 * vc_printed_digits(result->digits), out);
    }
    if (json_is_array(exact)) {
        fputs(" =", out);
        print_texts(exact, out);
    }
    fputc('\n', out);
}

static void print_factors(const json_t *matrix, FILE *out) {
    const json_t *diagonal = json_object_get(matrix, "diagonal");
    fprintf(out, "matrix %s %d %d %zu\n", vc_json_string_at(matrix, "space"),
            (int)json_integer_value(json_object_get(matrix, "start")),
            (int)json_integer_value(json_object_get(matrix, "order")), json_array_size(diagonal));
    for (size_t k = 0; k < json_array_size(diagonal); k++) {
        fputs("pivot", out);
        print_texts(json_array_get(diagonal, k), out);
        fputs("\ncolumn", out);
        print_texts(json_array_get(json_object_get(matrix, "columns"), k), out);
        fputc('\n', out);
    }
}

typedef struct {
    const char *name;
    vc_goal goal;
    const vc_point *point;
    json_t *exact; /* NULL, or the JSON of the exact point, which `point` is then near */
} section;

static bool needs_version_2(const section *s) {
    return json_is_object(json_object_get(s->exact, "field")) ||
           json_array_size(json_object_get(s->exact, "matrices")) > 0;
}

static void print_section(const vc_result *result, const section *s, FILE *out) {
    const vc_point *point = s->point;
    if (!point->value) {
        return;
    }
    fprintf(out, "%s %d\n", s->name, point->size);
    const json_t *field = json_object_get(s->exact, "field");
    if (json_is_object(field)) {
        fprintf(out, "field %s %s", vc_json_string_at(field, "lower"),
                vc_json_string_at(field, "upper"));
        print_texts(json_object_get(field, "polynomial"), out);
        fputc('\n', out);
    }
    const json_t *values = json_object_get(s->exact, "values");
    for (int k = 0; k < point->size; k++) {
        if (point->exact ? mpq_sgn(point->exact[k]) != 0 : point->value[k] != 0) {
            print_entry(result, point, k, json_array_get(values, (size_t)k), out);
        }
    }
    const json_t *matrices = json_object_get(s->exact, "matrices");
    for (size_t k = 0; k < json_array_size(matrices); k++) {
        print_factors(json_array_get(matrices, k), out);
    }
}

/* Replaces the result's point by `estimate` where the user has asked for an exact one, and the
 * proof states it. */
static vc_code find_exact(const vc_result *result, section *s, vc_point *estimate) {
    bool is_optimal = vc_result_exact_value(result) || result->proven.statement.polynomial;
    if (!result->exact || (vc_goal_is_bound(s->goal) && !is_optimal)) {
        return VC_OK;
    }
    vc_code code = vc_exact_point_estimate(result, s->goal, estimate);
    code = code == VC_OK ? vc_exact_point_json(result, s->goal, &s->exact, NULL) : code;
    s->point = code == VC_OK ? estimate : s->point;
    return vc_tolerate(code);
}

static vc_code print_solution(FILE *out, const void *context, vc_error *error) {
    const vc_result *result = context;
    vc_status status = vc_result_status(result);
    if (status == VC_INFEASIBLE && isfinite(result->proven.statement.size)) {
        status = VC_UNKNOWN; /* the file is about the problem as written, which has no size */
    }
    char digest[65];
    if (vc_model_digest(vc_model_as_written(result->findings.model), digest) != VC_OK) {
        return vc_fail(error, VC_NO_MEMORY, "out of memory");
    }
    bool ray = status == VC_UNBOUNDED || status == VC_DUAL_INFEASIBLE;
    bool farkas = status == VC_INFEASIBLE;
    section sections[] = {
        {ray ? "ray" : "x", ray ? VC_GOAL_RAY : VC_GOAL_UPPER, .point = &result->points.x},
        {farkas ? "farkas" : "y", farkas ? VC_GOAL_INFEASIBLE : VC_GOAL_LOWER,
         .point = &result->points.y}};
    vc_pair estimates = {0};
    vc_code code = find_exact(result, &sections[0], &estimates.x);
    code = code == VC_OK ? find_exact(result, &sections[1], &estimates.y) : code;
    fprintf(out, "vericone-solution %d\nproblem %s\nstatus %s\n",
            1 + (needs_version_2(&sections[0]) || needs_version_2(&sections[1])), digest,
            vc_status_name(status));
    if (isfinite(result->estimate)) {
        fprintf(out, "estimate %.17g\n", result->estimate);
    }
    for (int k = 0; k < 2; k++) {
        print_section(result, &sections[k], out);
        json_decref(sections[k].exact);
    }
    fputs("end\n", out);
    vc_pair_clear(&estimates);
    return code == VC_OK ? code : vc_fail(error, code, "out of memory");
}

vc_code vc_result_write_solution(const vc_result *result, const char *path, vc_error *error) {
    return vc_print_to_file(path, print_solution, result, error);
}

vc_code vc_result_solution(const vc_result *result, char **out, vc_error *error) {
    return vc_print_to_text(out, print_solution, result, error);
}
