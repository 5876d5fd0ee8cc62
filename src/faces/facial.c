#include "faces/facial.h"

#include "faces/auxiliary.h"
#include "faces/budgets.h"
#include "faces/find.h"

#include <math.h>

static vc_auxiliary_search auxiliary_search(const vc_effort *effort, vc_facial_depth depth) {
    double precise_budget = effort->max_bits > 106 ? INFINITY : PRECISE_DEPTH_FLOPS;
    return (vc_auxiliary_search){
        .max_bits = effort->max_bits > 0 ? effort->max_bits : MOST_AUXILIARY_BITS,
        .iteration_budget = depth == VC_FACIAL_PRECISE ? precise_budget : DOUBLE_DEPTH_FLOPS};
}

static vc_code reduce_by_auxiliaries(vc_chain *chain, const vc_effort *effort,
                                     vc_facial_depth depth, vc_side side,
                                     vc_auxiliary_search *search) {
    /* Dependent items would be directions of the auxiliary problem that change nothing. */
    if (chain->reductions[side] == 0) {
        VC_TRY(vc_chain_remove_dependents(chain, effort, side));
    }
    search->flat = true;
    vc_code code = vc_reduce_by_auxiliary(chain, effort, side, search);
    if (code != VC_UNPROVEN || depth != VC_FACIAL_PRECISE || !vc_has_curved_cone(chain->model)) {
        return code;
    }
    search->flat = false;
    search->has_room = false;
    return vc_reduce_by_auxiliary(chain, effort, side, search);
}

static vc_code reduce_fully(vc_chain *chain, const vc_effort *effort, vc_facial_depth depth,
                            vc_side side, vc_auxiliary_search *search) {
    bool applies = side == VC_SIDE_PRIMAL || chain->model->quadratic_count == 0;
    vc_code code = applies ? VC_OK : VC_UNPROVEN;
    vc_stop stop = vc_effort_stop(effort);
    chain->stop = &stop;
    while (code == VC_OK && !search->ray.value && !vc_chain_is_contradiction(chain) &&
           chain->reductions[side] < MOST_REDUCTIONS) {
        code = vc_should_stop(effort) ? VC_STOPPED : vc_reduce_evidently(chain, effort, side);
        if (code == VC_UNPROVEN && depth != VC_FACIAL_EVIDENT) {
            code = reduce_by_auxiliaries(chain, effort, depth, side, search);
        }
    }
    chain->stop = NULL;
    return code == VC_UNPROVEN ? VC_OK : code;
}

vc_code vc_reduce_side(vc_chain *chain, const vc_effort *effort, vc_facial_depth depth,
                       vc_side side, bool *has_room, vc_point *ray) {
    vc_auxiliary_search search = auxiliary_search(effort, depth);
    vc_code code = reduce_fully(chain, effort, depth, side, &search);
    *has_room = search.has_room;
    *ray = search.ray;
    return code;
}

vc_code vc_reduce_to_subface(vc_chain *chain, const vc_effort *effort, double height,
                             bool *has_room) {
    vc_auxiliary_search search = auxiliary_search(effort, VC_FACIAL_PRECISE);
    search.height = height;
    vc_code code = reduce_fully(chain, effort, VC_FACIAL_PRECISE, VC_SIDE_PRIMAL, &search);
    *has_room = search.has_room;
    return code;
}

/* A `recede` step makes rays that the origin lacks, and an evident one may hide those it has. */
static vc_code prove_ray(const vc_chain *chain, vc_findings *findings, const vc_effort *effort,
                         vc_facial_depth depth, const vc_point *ray) {
    vc_code code = vc_offer_lifted_ray(chain, findings, effort, ray);
    if (code != VC_UNPROVEN || chain->reductions[VC_SIDE_DUAL] == 0) {
        return code;
    }
    vc_chain fresh = vc_chain_start(chain->origin);
    vc_auxiliary_search search = auxiliary_search(effort, depth);
    code = reduce_by_auxiliaries(&fresh, effort, depth, VC_SIDE_DUAL, &search);
    if (code == VC_OK) {
        code = search.ray.value ? vc_offer_lifted_ray(&fresh, findings, effort, &search.ray)
                                : VC_UNPROVEN;
    }
    vc_point_clear(&search.ray);
    vc_chain_clear(&fresh);
    return code;
}

/* A bound that was proven with no steps suggests an interior, and saves the side's auxiliary
 * problem until the last depth. */
static vc_code reduce_as_needed(vc_chain *chain, vc_findings *findings, const vc_effort *effort,
                                vc_facial_depth depth, vc_side side, bool *has_room,
                                vc_point *ray) {
    const vc_claim *bound =
        vc_ledger_best(findings->ledger, side == VC_SIDE_PRIMAL ? VC_GOAL_UPPER : VC_GOAL_LOWER);
    bool presumed = depth == VC_FACIAL_DOUBLE && bound && bound->step_count == 0;
    vc_auxiliary_search search = auxiliary_search(effort, depth);
    vc_code code = reduce_fully(chain, effort, presumed ? VC_FACIAL_EVIDENT : depth, side, &search);
    *has_room = search.has_room || presumed;
    *ray = search.ray;
    findings->faces[side] = search.has_room              ? VC_FACE_NONE
                            : search.is_irrational       ? VC_FACE_IRRATIONAL
                            : depth == VC_FACIAL_PRECISE ? VC_FACE_UNCLEAR
                                                         : findings->faces[side];
    return code;
}

static void note_reductions(const vc_chain *chain, vc_findings *findings, vc_facial_depth depth,
                            const bool *has_room) {
    static const char *const names[] = {[VC_SIDE_PRIMAL] = "primal", [VC_SIDE_DUAL] = "dual"};
    for (vc_side side = VC_SIDE_PRIMAL; side <= VC_SIDE_DUAL; side++) {
        int count = chain->reductions[side];
        if (count > 0) {
            vc_findings_note(findings, "Facial reduction took %d step%s on the %s side.", count,
                             count > 1 ? "s" : "", names[side]);
        }
        if (depth == VC_FACIAL_PRECISE && !has_room[side]) {
            vc_findings_note(findings,
                             "Facial reduction found neither an interior nor a further face on "
                             "the %s side.",
                             names[side]);
        }
    }
}

static vc_code reduce_and_search(vc_chain *chain, vc_findings *findings, const vc_effort *effort,
                                 vc_facial_depth depth, vc_search_method *search) {
    bool has_room[2] = {false, false};
    vc_point ray = {0};
    VC_TRY(reduce_as_needed(chain, findings, effort, depth, VC_SIDE_PRIMAL, &has_room[0], &ray));
    if (vc_chain_is_contradiction(chain)) {
        vc_findings_note(findings, "Facial reduction reached a contradiction at step %d.",
                         chain->reductions[VC_SIDE_PRIMAL]);
        vc_claim *claim = vc_claim_new(VC_GOAL_INFEASIBLE);
        vc_code code = claim ? vc_point_init(&claim->witness.point, 0, false) : VC_NO_MEMORY;
        code =
            code == VC_OK ? vc_claim_prepend(claim, claim->goal, chain->steps, chain->count) : code;
        return vc_findings_offer_if(code, findings, effort, claim);
    }
    VC_TRY(reduce_as_needed(chain, findings, effort, depth, VC_SIDE_DUAL, &has_room[1], &ray));
    vc_code code = VC_UNPROVEN;
    if (ray.value) {
        code = prove_ray(chain, findings, effort, depth, &ray);
        has_room[VC_SIDE_DUAL] = true;
    }
    vc_point_clear(&ray);
    note_reductions(chain, findings, depth, has_room);
    if (code != VC_UNPROVEN ||
        chain->reductions[VC_SIDE_PRIMAL] + chain->reductions[VC_SIDE_DUAL] == 0) {
        return code;
    }
    bool final = depth == VC_FACIAL_PRECISE || (has_room[0] && has_room[1]);
    return vc_search_chain(chain, findings, effort, final, search);
}

vc_code vc_search_on_faces(vc_findings *findings, const vc_effort *effort, vc_facial_depth depth,
                           vc_search_method *search) {
    const vc_model *model = findings->model;
    if (!effort->reductions || vc_model_is_family(model) ||
        (vc_space_has_boxes_only(&model->variables) && vc_space_has_boxes_only(&model->rows))) {
        return VC_UNPROVEN;
    }
    /* A lower bound's witness does not depend on the margins, so one search serves both. */
    vc_chain chain = vc_chain_start(model);
    chain.with_margins = true;
    vc_code code = reduce_and_search(&chain, findings, effort, depth, search);
    vc_chain_clear(&chain);
    return code;
}

/* At least the sum of the cubes of the ranks. */
static double epigraph_work(const vc_model *model) {
    double work = 0;
    for (int k = 0; k < model->quadratic_count; k++) {
        const vc_quadratic *q = &model->quadratics[k];
        int diagonal = 0;
        for (int t = 0; t < q->count; t++) {
            diagonal += q->first[t] == q->second[t];
        }
        work += pow(diagonal, 3);
    }
    return work;
}

vc_code vc_search_epigraphs(vc_findings *findings, const vc_effort *effort,
                            vc_search_method *search) {
    const vc_model *model = findings->model;
    if (!effort->reductions || model->quadratic_count == 0 ||
        epigraph_work(model) > MOST_EPIGRAPH_WORK) {
        return VC_UNPROVEN;
    }
    vc_chain chain = vc_chain_start(model);
    vc_code code = vc_chain_push(&chain, &(vc_operation){.name = "epigraph"});
    if (code == VC_OK) {
        vc_findings_note(findings, "The quadratics were replaced by semidefinite blocks.");
        code = vc_search_chain(&chain, findings, effort, true, search);
    }
    vc_chain_clear(&chain);
    return code;
}
