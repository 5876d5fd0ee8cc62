/* The job that classifies a problem. */
#include "api/job.h"
#include "report/diagnosis_text.h"

#include "commands/classify/hooks.h"
#include "derive/subjects/derive.h"

static void gather(const vc_job *job, vc_facts *facts) {
    vc_facts_gather(job->findings->model, vc_ledger_certificate(job->findings->ledger), facts);
}

static vc_code classify(const vc_job *job, vc_error *error) {
    const vc_model *model = job->findings->model;
    if (vc_model_is_family(model)) {
        return vc_fail(error, VC_UNSUPPORTED, "a problem with interval data cannot be classified");
    }
    vc_diagnosis diagnosis;
    vc_code code = vc_diagnose(job->findings, job->effort, job->options->method == VC_METHOD_DRS,
                               &diagnosis, error);
    vc_facts facts;
    gather(job, &facts);
    json_t *details = job->result->details;
    code = code == VC_OK ? vc_diagnosis_json(model, &facts, &diagnosis, details) : code;
    code = code == VC_OK ? vc_diagnosis_report(&facts, &diagnosis, details, job->text) : code;
    vc_facts_clear(&facts);
    vc_diagnosis_clear(&diagnosis);
    return code;
}

vc_code vc_classify(const vc_problem *problem, const vc_options *options, vc_result **out,
                    vc_error *error) {
    return vc_run_job(problem, options, classify, NULL, out, error);
}

vc_code vc_finish_unsettled(const vc_job *job) {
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
        code = vc_facts_describe_norms(&facts, "  ", job->text);
        code = code == VC_OK ? vc_norm_bounds_json(&facts, job->result->details) : code;
    }
    vc_facts_clear(&facts);
    return code;
}
