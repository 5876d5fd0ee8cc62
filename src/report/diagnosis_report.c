/* The diagnosis for a modeller: proof first, then evidence. */
#include "report/report.h"

enum { MOST_NAMES = 8 };

/* With the values under `key`, unless that is NULL. */
static void print_list(const char *title, const json_t *list, const char *key, FILE *out) {
    size_t count = json_array_size(list);
    if (count == 0) {
        return;
    }
    fputs(title, out);
    for (size_t k = 0; k < count && k < MOST_NAMES; k++) {
        const json_t *entry = json_array_get(list, k);
        fputs(key ? "\n      " : k == 0 ? " " : ", ", out);
        vc_print_safely(out, vc_json_string_at(entry, "name"));
        if (key) {
            fprintf(out, "  %+.6g", json_number_value(json_object_get(entry, key)));
        }
    }
    if (count > MOST_NAMES) {
        fprintf(out, "%sand %zu lesser ones", key ? "\n      " : ", ", count - MOST_NAMES);
    }
    fputc('\n', out);
}

static void print_repair(const json_t *repair, FILE *out) {
    if (!json_is_object(repair)) {
        return;
    }
    fprintf(out, "    The change has a norm of about %.6g.\n",
            json_number_value(json_object_get(repair, "norm")));
    print_list("    Added to the right-hand side, rounded:",
               json_object_get(repair, "right_hand_side"), "change", out);
    print_list("    Added to the objective, rounded:", json_object_get(repair, "objective"),
               "change", out);
}

static void print_flowchart(const vc_drs_evidence *evidence, FILE *out) {
    static const char *const tests[VC_TEST_COUNT] = {
        "without the objective", "without the right-hand side", "on the whole problem"};
    fprintf(out, "  In %d iterations, Douglas-Rachford splitting\n", evidence->iterations);
    for (int test = 0; test < VC_TEST_COUNT && evidence->trends[test] != VC_TREND_UNTESTED;
         test++) {
        fprintf(out, "    %s %s\n", vc_trend_name(evidence->trends[test]), tests[test]);
    }
}

static void print_evidence(const vc_facts *facts, const vc_diagnosis *diagnosis,
                           const json_t *conflict, FILE *out) {
    const json_t *rows = json_object_get(conflict, "rows");
    const json_t *variables = json_object_get(conflict, "variables");
    bool is_open = diagnosis->likely != 0 && diagnosis->likely != facts->cases;
    if (!is_open && diagnosis->evidence.cases == 0 &&
        json_array_size(rows) + json_array_size(variables) == 0) {
        return;
    }
    fputs("\nEvidence, not proven:\n", out);
    if (is_open) {
        char letter = vc_case_letter(diagnosis->likely);
        fprintf(out, "  Likely case (%c): %s.\n", letter, vc_case_meaning(letter - 'a'));
    }
    if (diagnosis->evidence.cases != 0) {
        print_flowchart(&diagnosis->evidence, out);
    }
    print_list("  Rows in conflict:", rows, NULL, out);
    print_list(vc_facts_within(facts, VC_CASES_UNBOUNDED)
                   ? "  Variables that run away:"
                   : "  Variables whose bounds or cones take part:",
               variables, NULL, out);
}

static void print_nearness(const json_t *near, FILE *out) {
    double distance = json_number_value(json_object_get(near, "distance"));
    if (json_is_true(json_object_get(near, "proven"))) {
        fprintf(out, "  It is well-posed only just: it is %s from another case.\n",
                vc_double_decimal(distance, 2, true).text);
    } else if (near) {
        fprintf(out,
                "  By estimate it is well-posed only just: the proof has a margin of about %.0e "
                "to another case.\n",
                distance > 0 ? distance : 1e-16);
    }
}

void vc_diagnosis_report(const vc_facts *facts, const vc_diagnosis *diagnosis, const json_t *object,
                         FILE *out) {
    fputs("Diagnosis, proven:\n", out);
    if (facts->cases == VC_CASES_ALL) {
        fputs("  No case is ruled out.\n", out);
    }
    vc_facts_describe(facts, "  ", out);
    print_repair(json_object_get(object, "repair"), out);
    print_nearness(json_object_get(object, "near_another_case"), out);
    print_evidence(facts, diagnosis, json_object_get(object, "conflict"), out);
}
