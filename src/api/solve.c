/* The jobs that solve and classify a problem. */
#include "api/integer.h"
#include "commands/classify/hooks.h"
#include "drs/drs.h"
#include "report/report.h"
#include "search/assumed.h"
#include "search/search.h"
#include "witness/mend.h"

static void gather(const vc_job *job, vc_facts *facts) {
    vc_facts_gather(job->findings->model, vc_ledger_certificate(job->findings->ledger), facts);
}

static vc_code classify(const vc_job *job, vc_error *error) {
    const vc_model *model = job->findings->model;
    if (vc_model_is_family(model)) {
        return vc_fail(error, VC_UNSUPPORTED, "a problem with %s cannot be classified",
                       vc_family_noun(model));
    }
    vc_diagnosis diagnosis;
    vc_code code = vc_diagnose(job->findings, job->effort, job->options->method == VC_METHOD_DRS,
                               &diagnosis, error);
    vc_facts facts;
    gather(job, &facts);
    json_t *details = job->result->details;
    code = code == VC_OK ? vc_diagnosis_json(model, &facts, &diagnosis, details) : code;
    code = code == VC_OK ? vc_nearness_json(job->findings, &facts, details) : code;
    if (code == VC_OK) {
        vc_diagnosis_report(&facts, &diagnosis, details, job->text);
    }
    vc_facts_clear(&facts);
    vc_diagnosis_clear(&diagnosis);
    return code;
}

vc_code vc_classify(const vc_problem *problem, const vc_options *options, vc_result **out,
                    vc_error *error) {
    return vc_run_doubting(problem, options, classify, out, error);
}

/* Adds the norm bounds that explain a solve with no verdict. */
static vc_code finish_unsettled(const vc_job *job) {
    VC_TRY(vc_explain_unsettled(job->findings, job->effort, job->options->method == VC_METHOD_DRS));
    if (!vc_certificate_has_subjects(vc_ledger_certificate(job->findings->ledger))) {
        return VC_OK;
    }
    vc_facts facts;
    gather(job, &facts);
    vc_code code = VC_OK;
    if (vc_facts_norm(&facts, VC_SYSTEM_PROBLEM) || vc_facts_norm(&facts, VC_SYSTEM_DUAL) ||
        vc_facts_norm(&facts, VC_SYSTEM_PAIR)) {
        fputs("Also proven:\n", job->text);
        if (facts.of[VC_SYSTEM_PROBLEM].feasible) {
            fputs("  The problem is feasible.\n", job->text);
        }
        vc_facts_describe_norms(&facts, "  ", job->text);
        code = vc_norm_bounds_json(&facts, job->result->details);
    }
    vc_facts_clear(&facts);
    return code;
}

static vc_code search_by_splitting(const vc_job *job, vc_error *error) {
    vc_findings *findings = job->findings;
    vc_code code = vc_search_drs(findings, job->effort, error);
    VC_TRY(code == VC_STOPPED ? VC_OK : code);
    VC_TRY(vc_mend_estimate(findings, job->effort));
    return vc_prove_assumed(findings, job->effort, &findings->estimate, false, error);
}

static vc_code search(const vc_job *job, vc_error *error) {
    if (job->options->method == VC_METHOD_DRS) {
        return job->options->exact ? vc_fail(error, VC_UNSUPPORTED,
                                             "an exact optimum needs the interior-point method")
                                   : search_by_splitting(job, error);
    }
    if (!job->options->exact) {
        return vc_search_with(job->findings, job->effort, vc_examine_descent, error);
    }
    const vc_model *model = job->findings->model;
    if (vc_model_is_family(model)) {
        return vc_fail(error, VC_UNSUPPORTED, "an exact optimum needs exact data");
    }
    VC_TRY(vc_search_with(job->findings, job->effort, vc_examine_descent, error));
    return vc_prove_exact_optimum(job->findings, job->effort, error);
}

static vc_code solve(const vc_job *job, vc_error *error) {
    if (vc_needs_integer_search(job->findings->model)) {
        return vc_solve_integers(job, error);
    }
    vc_code code = search(job, error);
    return code == VC_OK || code == VC_STOPPED ? finish_unsettled(job) : code;
}

vc_code vc_solve(const vc_problem *problem, const vc_options *options, vc_result **out,
                 vc_error *error) {
    return vc_run_doubting(problem, options, solve, out, error);
}

unsigned vc_result_likely_case(const vc_result *result) {
    const char *letter = json_string_value(json_object_get(result->details, "likely"));
    return letter ? 1U << (letter[0] - 'a') : 0;
}

int64_t vc_result_conflict(const vc_result *result, vc_space_kind space, int64_t *indices,
                           int64_t capacity) {
    const json_t *list = json_object_get(json_object_get(result->details, "conflict"),
                                         space == VC_SPACE_ROWS ? "rows" : "variables");
    int64_t count = (int64_t)json_array_size(list);
    for (int64_t k = 0; k < count && k < capacity; k++) {
        indices[k] = json_integer_value(json_object_get(json_array_get(list, (size_t)k), "index"));
    }
    return count;
}
