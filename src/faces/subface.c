#include "faces/subface.h"

#include "derive/steps/step.h"
#include "faces/budgets.h"
#include "faces/facial.h"

#include <string.h>

static vc_code restore_goal(const vc_derived *derived, vc_claim *claim) {
    claim->goal = *(const vc_goal *)derived->context;
    mpq_neg(claim->bound, claim->bound);
    return VC_OK;
}

vc_code vc_search_system(vc_findings *findings, const vc_effort *effort, vc_goal goal,
                         vc_search_method *method) {
    static const struct {
        vc_operation step;
        const char *label;
    } systems[] = {[VC_GOAL_LOWER] = {{.name = "dual"}, "For the dual: "},
                   [VC_GOAL_INFEASIBLE] = {{.name = "farkas"}, "For a Farkas certificate: "},
                   [VC_GOAL_RAY] = {{.name = "ray"}, "For a ray: "}};
    if (goal == VC_GOAL_UPPER) {
        return method(findings, effort, NULL);
    }
    vc_model *system = NULL;
    VC_TRY(vc_step_apply(findings->model, &systems[goal].step, &(vc_goal){goal}, &(bool){false},
                         &system, NULL));
    vc_effort quiet = *effort;
    quiet.report = NULL;
    vc_derived derived = {findings,
                          effort,
                          .step_count = 1,
                          .steps = &systems[goal].step,
                          .restate = restore_goal,
                          .context = &goal,
                          .label = systems[goal].label};
    vc_code code = vc_derived_open(&derived, system);
    code = code == VC_OK ? vc_derived_search(&derived, method, &quiet, 1U << VC_GOAL_UPPER) : code;
    vc_derived_close(&derived);
    vc_model_free(system);
    return code;
}

static vc_code search_chain(const vc_chain *chain, vc_findings *findings, const vc_effort *effort,
                            vc_search_method *search) {
    vc_findings_note(findings, "The points were confined to a rational part of their face.");
    vc_derived derived = {findings, effort, .steps = chain->steps, .step_count = chain->count,
                          .label = "On that part: "};
    vc_code code = vc_derived_open(&derived, chain->model);
    code = code == VC_OK ? vc_derived_search(&derived, search, effort, 1U << VC_GOAL_UPPER) : code;
    vc_derived_close(&derived);
    return code;
}

static bool may_lose_points(const vc_chain *chain) {
    for (int k = 0; k < chain->count; k++) {
        if (strcmp(chain->steps[k].name, "restrict") == 0) {
            return true;
        }
    }
    return false;
}

/* `*may_retry` tells whether longer vectors might span a face that does hold a point. */
static vc_code search_at_height(vc_findings *findings, const vc_effort *effort, double height,
                                vc_search_method *search, bool *may_retry) {
    vc_chain chain = vc_chain_start(findings->model);
    chain.with_margins = true;
    bool has_room = false;
    vc_code code = vc_reduce_to_subface(&chain, effort, height, &has_room);
    *may_retry = may_lose_points(&chain);
    if (code == VC_OK) {
        code =
            has_room && chain.reductions[VC_SIDE_PRIMAL] > 0 && !vc_chain_is_contradiction(&chain)
                ? search_chain(&chain, findings, effort, search)
                : VC_UNPROVEN;
    }
    vc_chain_clear(&chain);
    return code;
}

vc_code vc_search_subface(vc_findings *findings, const vc_effort *effort,
                          vc_search_method *search) {
    bool may_retry = false;
    vc_code code = search_at_height(findings, effort, LOW_HEIGHT, search, &may_retry);
    return code == VC_UNPROVEN && may_retry
               ? search_at_height(findings, effort, GREAT_HEIGHT, search, &may_retry)
               : code;
}
