/* The report for people: first what is proven, then what is not. */
#include "report/describe_verdict.h"
#include "report/report.h"
#include "report/snap.h"
#include "report/tolerance.h"

enum { MOST_SHOWN = 8 };

static const char *const meanings[] = {
    [VC_UNKNOWN] = "no bound on the optimal value is proven",
    [VC_OPTIMAL] = "the optimal value is enclosed to the digits asked for",
    [VC_BOUNDED] = "the optimal value is enclosed, but to fewer digits than asked for",
    [VC_PARTIAL] = "one bound on the optimal value holds",
    [VC_INFEASIBLE] = "no point satisfies the constraints",
    [VC_UNBOUNDED] = "there are feasible points, and no finite optimum",
    [VC_DUAL_INFEASIBLE] = "an improving ray exists, so the problem is unbounded or infeasible"};

static void print_between(const char *before, const char *text, const char *after, FILE *out) {
    fputs(before, out);
    vc_print_safely(out, text);
    fputs(after, out);
}

static void print_lines(const char *before, const json_t *object, const char *key, size_t first,
                        FILE *out) {
    const json_t *list = json_object_get(object, key);
    for (size_t k = first; k < json_array_size(list); k++) {
        print_between(before, json_string_value(json_array_get(list, k)), "\n", out);
    }
}

static void print_proven(const vc_statement *proven, const json_t *object, FILE *out) {
    vc_status status = proven->conclusion.status;
    fprintf(out, "%s%s", status == VC_UNKNOWN ? "" : "Proven ", vc_status_name(status));
    vc_print_limits(proven, out);
    fprintf(out, "%s: %s\n", proven->conditional ? " under the assumptions" : "",
            proven->conclusion.contradictory
                ? "the bounds cross, so an assumption is false, or there is a duality gap"
                : meanings[status]);
    for (int up = 0; up < 2 && status != VC_INFEASIBLE && status != VC_UNBOUNDED; up++) {
        const char *side = up ? "upper" : "lower";
        const char *reason = vc_json_string_at(json_object_get(object, "missing"), side);
        const char *scope = proven->of_dual[up] ? " (on the optimal value of the dual)\n" : "\n";
        fprintf(out, "  %s bound  ", side);
        print_between(reason ? "none (" : "", reason ? reason : proven->text[up],
                      reason ? ")\n" : scope, out);
    }
    if (proven->exact) {
        fprintf(out, "  exactly      %s\n", proven->exact);
    } else if (proven->polynomial) {
        fputs("  exactly      the root of ", out);
        vc_root_print_polynomial(&proven->conclusion.root, out);
        fputs(" between these bounds\n", out);
    } else if (isfinite(proven->conclusion.gap)) {
        fprintf(out, "  gap          %s\n",
                vc_double_decimal(proven->conclusion.gap, 2, true).text);
    }
    print_lines("  assuming     ", object, "assumptions", 0, out);
}

/* Which problem it is about. A warning has the sentence of its choice. */
static void print_scope(const vc_model *model, const json_t *object, FILE *out) {
    if (vc_has_integers(model)) {
        fputs(vc_model_enforces_integers(model)
                  ? "  Integrality marks are enforced.\n"
                  : "  This is about the relaxation: integrality marks are not enforced.\n",
              out);
    }
    if (model->formula_count > 0) {
        fputs("  This holds with the true values of the irrational constants.\n", out);
    } else if (vc_model_is_family(model)) {
        fputs("  This holds for every problem within the data's intervals.\n", out);
    }
    for (vc_choice choice = 0; choice < VC_CHOICE_COUNT; choice++) {
        if (vc_reading_has(model->reading, choice) && !vc_choice_warning(choice)) {
            fprintf(out, "  %s\n", vc_choice_sentence(choice));
        }
    }
    print_lines("  ", object, "warnings", 0, out);
}

static void print_curvature(const vc_point *point, const json_t *nonconvex, FILE *out) {
    const json_t *direction = json_object_get(nonconvex, "direction");
    if (json_array_size(direction) == 0) {
        return;
    }
    print_between("\nNot convex: ", vc_json_string_at(nonconvex, "name"),
                  " curves the wrong way along", out);
    for (size_t k = 0; k < json_array_size(direction) && k < MOST_SHOWN; k++) {
        const json_t *entry = json_array_get(direction, k);
        print_between("\n  ", vc_json_string_at(entry, "name"), " = ", out);
        fprintf(out, "%.6g", point->value[json_integer_value(json_object_get(entry, "index"))]);
    }
    fputs("\n  (the JSON has the whole direction, exactly)\n", out);
}

vc_code vc_print_report(FILE *out, const void *described, vc_error *error) {
    (void)error;
    const vc_result *result = ((const vc_described *)described)->result;
    const json_t *object = ((const vc_described *)described)->object;
    vc_print_verdicts(object, out);
    vc_print_doubt(result, object, out);
    print_proven(&result->proven.statement, object, out);
    vc_print_tolerant_scope(result, out);
    print_scope(result->findings.model, object, out);
    vc_print_snapped(object, out);
    print_curvature(&result->findings.curvature, json_object_get(object, "nonconvex"), out);
    if (vc_result_status(result) != VC_OPTIMAL && isfinite(result->estimate)) {
        fprintf(out, "\nEstimate, not proven: %.12g\n", result->estimate);
    }
    if (result->details_text && result->details_text[0]) {
        fprintf(out, "\n%s", result->details_text);
    }
    fprintf(out, "\nWork: read %.2f s, solve %.2f s, verify %.2f s\n", result->read_seconds,
            result->solve_seconds, result->verify_seconds);
    /* The notes begin with the warnings. */
    print_lines("  ", object, "notes", json_array_size(json_object_get(object, "warnings")), out);
    return VC_OK;
}
