#include "facial/facial.h"

#include "facial/auxiliary.h"
#include "facial/find.h"
#include "search/search.h"

#include <math.h>
#include <string.h>

enum { MOST_REDUCTIONS = 200, MOST_AUXILIARY_BITS = 1024, ROUGH_DIGITS = 7 };

static bool has_cone(const vc_space *space) {
    return space->block_count > 1 || (space->size > 0 && space->blocks[0].kind != VC_SET_BOX);
}

static vc_auxiliary_search auxiliary_search(const vc_effort *effort, vc_facial_depth depth) {
    double precise_budget = effort->max_bits > 106 ? INFINITY : 1e10;
    return (vc_auxiliary_search){
        .max_bits = effort->max_bits > 0 ? effort->max_bits : MOST_AUXILIARY_BITS,
        .iteration_budget = depth == VC_FACIAL_PRECISE ? precise_budget : 1e9};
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

vc_code vc_reduce_side(vc_chain *chain, const vc_effort *effort, vc_facial_depth depth,
                       vc_side side, bool *has_room, vc_point *ray) {
    vc_auxiliary_search search = auxiliary_search(effort, depth);
    bool applies = side == VC_SIDE_PRIMAL || chain->model->quadratic_count == 0;
    vc_code code = applies ? VC_OK : VC_UNPROVEN;
    while (code == VC_OK && !search.ray.value && !vc_chain_is_contradiction(chain) &&
           chain->reductions[side] < MOST_REDUCTIONS) {
        code = vc_should_stop(effort) ? VC_STOPPED : vc_reduce_evidently(chain, effort, side);
        if (code == VC_UNPROVEN && depth != VC_FACIAL_EVIDENT) {
            code = reduce_by_auxiliaries(chain, effort, depth, side, &search);
        }
    }
    *has_room = search.has_room;
    *ray = search.ray;
    return code == VC_UNPROVEN ? VC_OK : code;
}

/* Offers a claim about the reduced model as one about the origin, and takes it from the caller. */
static vc_code offer_through(const vc_chain *chain, vc_findings *findings, const vc_effort *effort,
                             vc_claim *claim) {
    vc_code code = vc_claim_prepend(claim, claim->goal, chain->steps, chain->count);
    if (code != VC_OK) {
        vc_claim_free(claim);
        return code;
    }
    return vc_findings_offer(findings, effort, claim);
}

static vc_code offer_contradiction(const vc_chain *chain, vc_findings *findings,
                                   const vc_effort *effort) {
    vc_claim *claim = vc_claim_new(VC_GOAL_INFEASIBLE);
    if (!claim || vc_point_init(&claim->witness.point, 0, false) != VC_OK) {
        vc_claim_free(claim);
        return VC_NO_MEMORY;
    }
    return offer_through(chain, findings, effort, claim);
}

/* An exact ray needs no recipe: every entry of its witness stays. */
static vc_code offer_ray(const vc_chain *chain, vc_findings *findings, const vc_effort *effort,
                         const vc_point *ray) {
    vc_claim *claim = vc_claim_new(VC_GOAL_RAY);
    vc_code code =
        claim ? vc_chain_lift(chain, VC_VARIABLES, ray, 0, &claim->witness.point) : VC_NO_MEMORY;
    if (code != VC_OK) {
        vc_claim_free(claim);
        return code;
    }
    return vc_findings_offer(findings, effort, claim);
}

/* A `recede` step makes rays that the origin lacks, and an evident one may hide those it has. */
static vc_code prove_ray(const vc_chain *chain, vc_findings *findings, const vc_effort *effort,
                         vc_facial_depth depth, const vc_point *ray) {
    vc_code code = offer_ray(chain, findings, effort, ray);
    if (code != VC_UNPROVEN || chain->reductions[VC_SIDE_DUAL] == 0) {
        return code;
    }
    vc_chain fresh = vc_chain_start(chain->origin);
    vc_auxiliary_search search = auxiliary_search(effort, depth);
    code = reduce_by_auxiliaries(&fresh, effort, depth, VC_SIDE_DUAL, &search);
    if (code == VC_OK) {
        code = search.ray.value ? offer_ray(&fresh, findings, effort, &search.ray) : VC_UNPROVEN;
    }
    vc_point_clear(&search.ray);
    vc_chain_clear(&fresh);
    return code;
}

/* Joins the outcomes of two offers: a failure of the machine, then a win, then VC_UNPROVEN. */
static vc_code join(vc_code first, vc_code second) {
    if (first != VC_OK && first != VC_UNPROVEN) {
        return first;
    }
    return second == VC_UNPROVEN ? first : second;
}

static vc_code offer_best(const vc_chain *chain, const vc_findings *reduced, vc_findings *findings,
                          const vc_effort *effort, vc_goal goal) {
    const vc_claim *best = vc_ledger_best(reduced->ledger, goal);
    const vc_claim *held = vc_ledger_best(findings->ledger, goal);
    if (!best) {
        return VC_UNPROVEN;
    }
    int order = held ? mpq_cmp(best->bound, held->bound) : 0;
    if (held && (goal == VC_GOAL_UPPER ? order >= 0 : order <= 0)) {
        return VC_UNPROVEN;
    }
    vc_claim *claim = NULL;
    VC_TRY(vc_claim_copy(best, &claim));
    claim->strict = false;
    return offer_through(chain, findings, effort, claim);
}

static vc_code lift_estimate(const vc_chain *chain, vc_space_id space, const vc_point *point,
                             int bits, vc_point *out) {
    if (!point->value) {
        return VC_OK;
    }
    return vc_chain_lift(chain, space, point, bits / 2 - 4, out);
}

/* The reduced model's estimate is the better one: the origin's may not even have its value. */
static vc_code adopt_estimate(const vc_chain *chain, const vc_findings *reduced,
                              vc_findings *findings) {
    const vc_pair *estimate = &reduced->estimate;
    if (!estimate->x.value || !estimate->y.value) {
        return VC_OK;
    }
    int bits = reduced->summary.progress.bits;
    vc_pair lifted = {0};
    vc_code code = lift_estimate(chain, VC_VARIABLES, &estimate->x, bits, &lifted.x);
    if (code == VC_OK) {
        code = lift_estimate(chain, VC_ROWS, &estimate->y, bits, &lifted.y);
    }
    if (code != VC_OK) {
        vc_pair_clear(&lifted);
        return code == VC_NO_MEMORY ? code : VC_OK;
    }
    vc_pair_clear(&findings->estimate);
    findings->estimate = lifted;
    findings->summary = reduced->summary;
    return VC_OK;
}

static void copy_log(const vc_findings *reduced, vc_findings *findings) {
    for (const char *line = reduced->log; line && *line;) {
        size_t length = strcspn(line, "\n");
        vc_findings_note(findings, "On the faces: %.*s", (int)length, line);
        line += length + (line[length] == '\n');
    }
}

static bool has_both_bounds(const vc_findings *findings) {
    return vc_ledger_best(findings->ledger, VC_GOAL_UPPER) &&
           vc_ledger_best(findings->ledger, VC_GOAL_LOWER);
}

/* More precision is wasted on a model that a deeper search may reduce further. So it is spent only
 * on one that is `final`, or that has shown an interior on both sides by yielding both bounds. */
static vc_code search_model(vc_findings *reduced, const vc_effort *effort, bool final) {
    if (!final) {
        vc_effort doubles = *effort;
        doubles.max_bits = 53;
        VC_TRY(vc_search_directly(reduced, &doubles, NULL));
        if (effort->max_bits == 53 || !has_both_bounds(reduced)) {
            return VC_OK;
        }
    }
    return vc_findings_settled(reduced, effort) ? VC_OK : vc_search_directly(reduced, effort, NULL);
}

/* Bounds this close leave no gap of duality to be closed by a further face. */
static bool is_nearly_settled(const vc_findings *findings, const vc_effort *effort) {
    vc_effort rough = *effort;
    rough.digits = ROUGH_DIGITS;
    return has_both_bounds(findings) && vc_findings_settled(findings, &rough);
}

vc_code vc_search_chain(const vc_chain *chain, vc_findings *findings, const vc_effort *effort,
                        bool final) {
    vc_findings reduced;
    VC_TRY(vc_findings_init(&reduced, chain->model, NULL, 0));
    vc_code code = search_model(&reduced, effort, final);
    copy_log(&reduced, findings);
    code = code == VC_NO_MEMORY ? code : VC_UNPROVEN;
    code = join(code, offer_best(chain, &reduced, findings, effort, VC_GOAL_INFEASIBLE));
    code = join(code, offer_best(chain, &reduced, findings, effort, VC_GOAL_UPPER));
    code = join(code, offer_best(chain, &reduced, findings, effort, VC_GOAL_LOWER));
    if (code == VC_OK) {
        findings->exhausted =
            is_nearly_settled(&reduced, effort) && is_nearly_settled(findings, effort);
        code = adopt_estimate(chain, &reduced, findings);
    }
    vc_findings_clear(&reduced);
    return code;
}

/* A bound that was proven with no steps suggests an interior, and saves the side's auxiliary
 * problem until the last depth. */
static vc_code reduce_as_needed(vc_chain *chain, const vc_findings *findings,
                                const vc_effort *effort, vc_facial_depth depth, vc_side side,
                                bool *has_room, vc_point *ray) {
    const vc_claim *bound =
        vc_ledger_best(findings->ledger, side == VC_SIDE_PRIMAL ? VC_GOAL_UPPER : VC_GOAL_LOWER);
    bool presumed = depth == VC_FACIAL_DOUBLE && bound && bound->step_count == 0;
    VC_TRY(
        vc_reduce_side(chain, effort, presumed ? VC_FACIAL_EVIDENT : depth, side, has_room, ray));
    *has_room = *has_room || presumed;
    return VC_OK;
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
                                 vc_facial_depth depth) {
    bool has_room[2] = {false, false};
    vc_point ray = {0};
    VC_TRY(reduce_as_needed(chain, findings, effort, depth, VC_SIDE_PRIMAL, &has_room[0], &ray));
    if (vc_chain_is_contradiction(chain)) {
        vc_findings_note(findings, "Facial reduction reached a contradiction at step %d.",
                         chain->reductions[VC_SIDE_PRIMAL]);
        return offer_contradiction(chain, findings, effort);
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
    return join(code, vc_search_chain(chain, findings, effort, final));
}

vc_code vc_search_on_faces(vc_findings *findings, const vc_effort *effort, vc_facial_depth depth) {
    const vc_model *model = findings->model;
    if (!effort->reductions || vc_model_is_family(model) ||
        !(has_cone(&model->variables) || has_cone(&model->rows))) {
        return VC_UNPROVEN;
    }
    /* A lower bound's witness does not depend on the margins, so one search serves both. */
    vc_chain chain = vc_chain_start(model);
    chain.with_margins = true;
    vc_code code = reduce_and_search(&chain, findings, effort, depth);
    vc_chain_clear(&chain);
    return code;
}
