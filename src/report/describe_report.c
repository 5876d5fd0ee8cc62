/* The report for people: first what is proven, then what is not. */
#include "derive/assume/assume.h"
#include "report/describe.h"
#include "vericone/certify.h"

#include <math.h>
#include <string.h>

bool vc_has_integers(const vc_model *model) {
    for (int j = 0; model->integer && j < model->variables.size; j++) {
        if (model->integer[j]) {
            return true;
        }
    }
    return false;
}

bool vc_rests_on(const vc_result *result, const vc_assumption *assumption, vc_error *text) {
    const vc_conclusion *conclusion = &result->conclusion;
    bool gives_upper = assumption->dual != result->findings.model->maximise;
    vc_assumption_describe(result->findings.model, assumption, text->message, sizeof text->message);
    if (assumption->dual) {
        /* By itself, it bounds only the optimal value of the dual. */
        vc_explain(text, "%s, and there is no duality gap", text->message);
    }
    return gives_upper ? conclusion->upper.assumed : conclusion->lower.assumed;
}

static bool has_verdict(vc_status status) {
    return status == VC_OPTIMAL || status == VC_INFEASIBLE || status == VC_UNBOUNDED;
}

const char *vc_missing_reason(const vc_result *result, bool upper, vc_error *buffer) {
    const vc_end *end = upper ? &result->conclusion.upper : &result->conclusion.lower;
    if (!end->infinite || has_verdict(result->conclusion.status)) {
        return NULL;
    }
    bool primal = upper != result->findings.model->maximise;
    const vc_findings *findings = &result->findings;
    const vc_obstacle *obstacle = &findings->obstacles[primal ? VC_GOAL_UPPER : VC_GOAL_LOWER];
    vc_ipm_outcome outcome = findings->summary.outcome;
    const char *cause = obstacle->reason.message;
    if (!primal && result->conclusion.status == VC_DUAL_INFEASIBLE) {
        return "none exists unless the problem is infeasible, since there is an improving ray";
    }
    if (outcome == VC_IPM_PRIMAL_INFEASIBLE || outcome == VC_IPM_DUAL_INFEASIBLE) {
        cause = outcome == VC_IPM_PRIMAL_INFEASIBLE ? "by estimate, the problem is infeasible"
                                                    : "by estimate, the dual is infeasible";
    } else if (obstacle->kind == VC_OBSTACLE_NONE) {
        cause = result->stopped ? "the run was stopped first" : "there was none to try";
    }
    vc_explain(buffer, "no %sfeasible point gave one: %.900s", primal ? "" : "dual ", cause);
    return buffer->message;
}

const char *vc_advice(const vc_result *result) {
    if (has_verdict(result->conclusion.status)) {
        return NULL;
    }
    if (result->stopped) {
        return "The run was stopped early; more time may prove more.";
    }
    if (result->verdict != VC_UNDECIDED) {
        return "The bounds are as tight as these points allow; solve may narrow them.";
    }
    if (result->findings.nonconvex) {
        return "No bound that needs convexity is claimed.";
    }
    if (vc_model_is_family(result->findings.model)) {
        return "The bounds cover the whole family; smaller radii would narrow them.";
    }
    return "More precision (--max-bits) or a priori bounds may prove more; classify may say why "
           "the problem is hard.";
}

static const char *meaning(vc_status status) {
    switch (status) {
    case VC_OPTIMAL:
        return "the optimal value is enclosed to the digits asked for";
    case VC_BOUNDED:
        return "the optimal value is enclosed, but to fewer digits than asked for";
    case VC_PARTIAL:
        return "one bound on the optimal value holds";
    case VC_INFEASIBLE:
        return "no point satisfies the constraints";
    case VC_UNBOUNDED:
        return "there are feasible points, and no finite optimum";
    case VC_DUAL_INFEASIBLE:
        return "an improving ray exists, so the problem is unbounded or infeasible";
    default:
        return "no bound on the optimal value is proven";
    }
}

static void print_end(const vc_result *result, bool upper, FILE *out) {
    vc_error buffer;
    const char *reason = vc_missing_reason(result, upper, &buffer);
    fprintf(out, "  %s bound  ", upper ? "upper" : "lower");
    if (reason) {
        fputs("none (", out);
        vc_print_safely(out, reason);
        fputs(")\n", out);
    } else {
        fprintf(out, "%s\n", upper ? result->upper_text : result->lower_text);
    }
}

static void print_scope(const vc_result *result, FILE *out) {
    const vc_model *model = result->findings.model;
    const vc_certificate *certificate = vc_ledger_certificate(result->findings.ledger);
    for (int k = 0; k < certificate->assumption_count; k++) {
        vc_error text;
        if (vc_rests_on(result, &certificate->assumptions[k], &text)) {
            fputs("  assuming     ", out);
            vc_print_safely(out, text.message);
            fputc('\n', out);
        }
    }
    if (vc_has_integers(model)) {
        fputs("  This is about the relaxation: integrality marks are not enforced.\n", out);
    }
    if (vc_model_is_family(model)) {
        fputs("  This holds for every problem within the data's intervals.\n", out);
    }
}

static void print_curvature(const vc_findings *findings, FILE *out) {
    enum { MOST_SHOWN = 8 };
    const vc_point *point = &findings->curvature;
    char name[256];
    vc_curvature_name(findings, name, sizeof name);
    fputs("\nNot convex: ", out);
    vc_print_safely(out, name);
    fputs(" curves the wrong way along", out);
    for (int j = 0, shown = 0; j < point->size && shown <= MOST_SHOWN; j++) {
        if (point->value[j] != 0 && shown++ < MOST_SHOWN) {
            vc_model_name(findings->model, false, j, name, sizeof name);
            fputs("\n  ", out);
            vc_print_safely(out, name);
            fprintf(out, " = %.6g", point->value[j]);
        }
    }
    fputs("\n  (the JSON has the whole direction, exactly)\n", out);
}

static void print_work(const vc_result *result, FILE *out) {
    fprintf(out, "\nWork: read %.2f s, solve %.2f s, verify %.2f s\n", result->read_seconds,
            result->solve_seconds, result->verify_seconds);
    for (const char *line = result->findings.log; line && *line; line = strchr(line, '\n') + 1) {
        vc_error text;
        vc_explain(&text, "  %.*s", (int)strcspn(line, "\n"), line);
        vc_print_safely(out, text.message);
        fputc('\n', out);
    }
    if (vc_advice(result)) {
        fprintf(out, "  %s\n", vc_advice(result));
    }
}

vc_code vc_describe_report(vc_result *result) {
    size_t length = 0;
    FILE *out = open_memstream(&result->report, &length);
    if (!out) {
        return VC_NO_MEMORY;
    }
    vc_status status = result->conclusion.status;
    fprintf(out, "%s%s: %s\n", status == VC_UNKNOWN ? "" : "Proven ", vc_status_name(status),
            meaning(status));
    if (status != VC_INFEASIBLE && status != VC_UNBOUNDED) {
        print_end(result, false, out);
        print_end(result, true, out);
    }
    if (result->exact_value) {
        fprintf(out, "  exactly      %s\n", result->exact_value);
    } else if (isfinite(result->conclusion.gap)) {
        fprintf(out, "  gap          %.1e\n", result->conclusion.gap);
    }
    print_scope(result, out);
    if (result->findings.curvature.value) {
        print_curvature(&result->findings, out);
    }
    if (status != VC_OPTIMAL && isfinite(result->estimate)) {
        fprintf(out, "\nEstimate, not proven: %.12g\n", result->estimate);
    }
    if (result->details_text && result->details_text[0]) {
        fprintf(out, "\n%s", result->details_text);
    }
    print_work(result, out);
    return vc_close_text(out);
}
