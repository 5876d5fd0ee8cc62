#include "findings/findings.h"

#include "findings/budgets.h"
#include "theorem/conclusion.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

vc_code vc_findings_init(vc_findings *findings, const vc_model *model,
                         const vc_assumption *assumptions, int assumption_count) {
    *findings = (vc_findings){.model = model,
                              .summary = {.outcome = VC_IPM_STOPPED, .log10_error = INFINITY}};
    return vc_ledger_new(model, assumptions, assumption_count, &findings->ledger);
}

void vc_findings_clear(vc_findings *findings) {
    vc_ledger_free(findings->ledger);
    vc_pair_clear(&findings->estimate);
    vc_convexities_free(findings->convexity, findings->convexity_count);
    vc_point_clear(&findings->curvature);
    free(findings->log);
    *findings = (vc_findings){0};
}

static void copy_entries(const vc_point *from, vc_point *to, int offset) {
    for (int k = 0; k < from->size; k++) {
        to->value[offset + k] = from->value[k];
        if (to->exact) {
            vc_point_get(from, k, to->exact[offset + k]);
        }
    }
}

vc_code vc_pair_unknowns(const vc_model *model, const vc_pair *pair, vc_goal goal, vc_point *out) {
    *out = (vc_point){0};
    const vc_point *own = vc_goal_is_primal(goal) ? &pair->x : &pair->y;
    if (!own->value) {
        return VC_UNPROVEN;
    }
    if (vc_goal_is_primal(goal) || model->quadratic_count == 0) {
        return vc_point_copy(own, out);
    }
    if (!pair->x.value) {
        return VC_UNPROVEN;
    }
    VC_TRY(vc_point_init(out, vc_unknown_count(model, goal), pair->x.exact || pair->y.exact));
    copy_entries(&pair->y, out, 0);
    copy_entries(&pair->x, out, pair->y.size);
    return VC_OK;
}

void vc_findings_estimate(vc_findings *findings, vc_pair *points, const vc_ipm_summary *summary) {
    const vc_ipm_summary *held = &findings->summary;
    bool overrules = summary->progress.bits >= held->progress.bits &&
                     summary->outcome != VC_IPM_STOPPED &&
                     (vc_suggests_ray(summary) || vc_suggests_ray(held));
    if (held->progress.bits == 0 || overrules || summary->log10_error <= held->log10_error) {
        vc_pair_clear(&findings->estimate);
        findings->estimate = *points;
        findings->summary = *summary;
        *points = (vc_pair){0};
    }
    vc_pair_clear(points);
}

bool vc_findings_reach(const vc_findings *findings, int digits) {
    vc_conclusion conclusion;
    vc_code code =
        vc_conclude(findings->model, vc_ledger_certificate(findings->ledger), digits, &conclusion);
    vc_status status = conclusion.status;
    vc_conclusion_clear(&conclusion);
    return code == VC_OK &&
           (status == VC_OPTIMAL || status == VC_INFEASIBLE || status == VC_UNBOUNDED);
}

/* Infinite where the bound is absent or there is no estimate. */
static double distance_from_estimate(const vc_findings *findings, vc_goal goal) {
    const vc_claim *claim = vc_ledger_best(findings->ledger, goal);
    const vc_progress *progress = &findings->summary.progress;
    double estimate = progress->primal_objective / 2 + progress->dual_objective / 2;
    if (!claim || progress->bits == 0 || !isfinite(estimate)) {
        return INFINITY;
    }
    return fabs(mpq_get_d(claim->bound) - estimate) / fmax(1, fabs(estimate));
}

bool vc_findings_lack(const vc_findings *findings, const vc_effort *effort, vc_goal goal) {
    if (!vc_ledger_best(findings->ledger, goal)) {
        return true;
    }
    if (vc_findings_settled(findings, effort)) {
        return false;
    }
    return effort->digits > ESTIMATE_DIGITS ||
           distance_from_estimate(findings, goal) > 0.45 * pow(10, -effort->digits);
}

void vc_curvature_name(const vc_findings *findings, char *out, size_t size) {
    if (findings->curvature_row == VC_OBJECTIVE_ROW) {
        snprintf(out, size, "the objective");
    } else {
        vc_model_name(findings->model, true, findings->curvature_row, out, size);
    }
}

/* The log is no part of a proof, so a note is dropped when memory is short. */
void vc_findings_note(vc_findings *findings, const char *format, ...) {
    char line[400];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line - 1, format, arguments);
    va_end(arguments);
    size_t length = strcspn(line, "\n");
    memcpy(line + length, "\n", 2);
    if (findings->log && strstr(findings->log, line)) {
        return;
    }
    size_t used = findings->log ? strlen(findings->log) : 0;
    char *log = realloc(findings->log, used + length + 2);
    if (log) {
        memcpy(log + used, line, length + 2);
        findings->log = log;
    }
}

bool vc_needs_interior(const vc_model *model, const vc_effort *effort) {
    return !vc_space_has_boxes_only(&model->variables) || !vc_space_has_boxes_only(&model->rows) ||
           vc_model_has_quadratic_rows(model) || vc_model_is_family(model) || !effort->reductions;
}
