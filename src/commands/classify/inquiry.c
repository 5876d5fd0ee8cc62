#include "commands/classify/inquiry.h"

#include "cones/cone.h"
#include "derive/subjects/derive.h"
#include "drs/drs.h"

#include <math.h>
#include <string.h>

void vc_inquiry_init(vc_findings *findings, const vc_effort *effort, bool low_memory,
                     vc_inquiry *out) {
    *out = (vc_inquiry){.findings = findings, .effort = *effort, .low_memory = low_memory};
    out->effort.digits = VC_QUESTION_DIGITS;
    out->effort.report = NULL; /* the iterates of another problem would mislead */
    vc_facts_gather(findings->model, vc_ledger_certificate(findings->ledger), &out->facts);
}

void vc_inquiry_clear(vc_inquiry *inquiry) {
    vc_facts_clear(&inquiry->facts);
    vc_operation_clear(&inquiry->reduction);
}

void vc_inquiry_refresh(vc_inquiry *inquiry) {
    vc_findings *findings = inquiry->findings;
    vc_facts_clear(&inquiry->facts);
    vc_facts_gather(findings->model, vc_ledger_certificate(findings->ledger), &inquiry->facts);
    /* A report must not repeat an estimate that proof has refuted. */
    vc_ipm_outcome *outcome = &findings->summary.outcome;
    if ((*outcome == VC_IPM_PRIMAL_INFEASIBLE && inquiry->facts.of[VC_SYSTEM_PROBLEM].feasible) ||
        (*outcome == VC_IPM_DUAL_INFEASIBLE && inquiry->facts.of[VC_SYSTEM_DUAL].feasible)) {
        *outcome = VC_IPM_LARGE_SOLUTIONS;
    }
}

vc_effort vc_effort_share(const vc_effort *effort, double share) {
    vc_effort part = *effort;
    part.deadline = fmin(effort->deadline, vc_now() + share * (effort->deadline - vc_now()));
    return part;
}

static vc_code name_subject(vc_subject subject, const vc_operation *arguments, vc_operation *out) {
    VC_TRY(vc_subject_operation(subject, out));
    if (!arguments) {
        return VC_OK;
    }
    vc_operation named = *arguments;
    memcpy(named.name, out->name, sizeof named.name);
    vc_operation_clear(out);
    return vc_operation_copy(&named, out);
}

vc_code vc_trial_open(vc_inquiry *inquiry, vc_subject subject, const vc_operation *arguments,
                      vc_trial *out) {
    *out = (vc_trial){.inquiry = inquiry,
                      .effort = vc_effort_share(&inquiry->effort, VC_QUESTION_SHARE)};
    VC_TRY(vc_should_stop(&inquiry->effort) ? VC_UNPROVEN : VC_OK);
    VC_TRY(name_subject(subject, arguments, &out->subject));
    vc_code code = vc_derive(inquiry->findings->model, &out->subject, &out->model, NULL);
    VC_TRY(code == VC_OK || code == VC_NO_MEMORY ? code : VC_UNPROVEN);
    out->derived = (vc_derived){
        .origin = inquiry->findings, .effort = &inquiry->effort, .subject = &out->subject};
    return vc_derived_open(&out->derived, out->model);
}

vc_code vc_trial_finish(vc_trial *trial, vc_code code, unsigned goals) {
    for (vc_goal goal = VC_GOAL_UPPER; code == VC_OK && goal <= VC_GOAL_RAY; goal++) {
        if (goals & 1U << goal && vc_trial_best(trial, goal)) {
            code = vc_tolerate(vc_derived_carry(&trial->derived, goal));
            vc_inquiry_refresh(trial->inquiry);
        }
    }
    vc_derived_close(&trial->derived);
    vc_model_free(trial->model);
    vc_operation_clear(&trial->subject);
    return vc_tolerate(code);
}

static int64_t matrix_entries(const vc_space *space) {
    int64_t count = 0;
    for (int n = 0; n < space->block_count; n++) {
        const vc_block *b = &space->blocks[n];
        count +=
            vc_family_of(b->kind) == VC_FAMILY_MATRIX && b->order > VC_SMALL_ORDER ? b->size : 0;
    }
    return count;
}

/* Of the dense system that large matrices cause, on the better side. */
static int64_t schur_order(const vc_model *model) {
    int64_t order =
        model->variables.size < model->rows.size ? model->variables.size : model->rows.size;
    int64_t entries = matrix_entries(&model->variables) + matrix_entries(&model->rows);
    return order < entries ? order : entries;
}

vc_code vc_trial_search(vc_trial *trial, vc_search_method *search) {
    const vc_inquiry *inquiry = trial->inquiry;
    int64_t affordable = VC_CHEAP_SCHUR_ORDER + schur_order(inquiry->findings->model) * 3 / 2;
    if (!inquiry->low_memory && schur_order(trial->model) <= affordable) {
        return vc_tolerate(search(&trial->derived.findings, &trial->effort, NULL));
    }
    vc_effort rough = trial->effort;
    rough.digits = VC_SPLITTING_DIGITS;
    return vc_tolerate(
        vc_search_drs_within(&trial->derived.findings, &rough, VC_SPLITTING_ITERATIONS, NULL));
}

/* Solutions lie on the boundary, and an irrational face leaves no room for a strict point. */
static bool lacks_interior(const vc_findings *findings, vc_system system, vc_question question) {
    if (question == VC_ASK_INTERIOR || question == VC_ASK_CONE_INTERIOR) {
        return system <= VC_SYSTEM_DUAL &&
               findings->faces[system == VC_SYSTEM_DUAL] == VC_FACE_IRRATIONAL;
    }
    return system == VC_SYSTEM_PAIR || system == VC_SYSTEM_REDUCED_PAIR || question == VC_ASK_LEVEL;
}

vc_code vc_ask(vc_inquiry *inquiry, vc_system system, vc_question question,
               const vc_operation *arguments) {
    if (inquiry->asked[system][question]) {
        return VC_OK;
    }
    inquiry->asked[system][question] = true;
    vc_trial trial;
    vc_code code = vc_trial_open(inquiry, (vc_subject){system, question}, arguments, &trial);
    bool is_sharp = lacks_interior(inquiry->findings, system, question);
    code = code == VC_OK
               ? vc_trial_search(&trial, is_sharp ? vc_search_without_interior : vc_search)
               : code;
    return vc_trial_finish(&trial, code, VC_CARRY_FEASIBILITY);
}
