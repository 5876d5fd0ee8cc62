#include "faces/transfer.h"

#include "findings/precision.h"

#include <string.h>

enum { ROUGH_DIGITS = 7 };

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

vc_code vc_offer_lifted(const vc_chain *chain, vc_findings *findings, const vc_effort *effort,
                        vc_goal goal, const vc_point *point) {
    vc_claim *claim = vc_claim_new(goal);
    vc_space_id space = vc_goal_is_primal(goal) ? VC_VARIABLES : VC_ROWS;
    vc_code code =
        claim ? vc_chain_lift(chain, space, point, 0, &claim->witness.point) : VC_NO_MEMORY;
    if (code != VC_OK) {
        vc_claim_free(claim);
        return code;
    }
    return vc_findings_offer(findings, effort, claim);
}

vc_code vc_offer_contradiction(const vc_chain *chain, vc_findings *findings,
                               const vc_effort *effort) {
    vc_claim *claim = vc_claim_new(VC_GOAL_INFEASIBLE);
    if (!claim || vc_point_init(&claim->witness.point, 0, false) != VC_OK) {
        vc_claim_free(claim);
        return VC_NO_MEMORY;
    }
    return offer_through(chain, findings, effort, claim);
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

/* Bounds this close leave no gap of duality to be closed by a further face. */
static bool is_nearly_settled(const vc_findings *findings, const vc_effort *effort) {
    vc_effort rough = *effort;
    rough.digits = ROUGH_DIGITS;
    return vc_findings_has_both_bounds(findings) && vc_findings_settled(findings, &rough);
}

/* Searches the reduced model, and offers what is then proven there. */
static vc_code search_and_offer(const vc_chain *chain, vc_findings *reduced, vc_findings *findings,
                                const vc_effort *effort, vc_search_method *search) {
    vc_code code = search(reduced, effort, NULL);
    code = code == VC_NO_MEMORY ? code : VC_UNPROVEN;
    code = vc_join(code, offer_best(chain, reduced, findings, effort, VC_GOAL_INFEASIBLE));
    code = vc_join(code, offer_best(chain, reduced, findings, effort, VC_GOAL_UPPER));
    return vc_join(code, offer_best(chain, reduced, findings, effort, VC_GOAL_LOWER));
}

/* More precision is wasted on a model that a deeper search may reduce further. So it is spent only
 * on one that is `final`, or that has shown an interior on both sides by yielding both bounds. The
 * bounds from doubles are offered at once, as a stop may leave no time for dearer ones. */
static vc_code search_in_stages(const vc_chain *chain, vc_findings *reduced, vc_findings *findings,
                                const vc_effort *effort, bool final, vc_search_method *search) {
    vc_code code = VC_UNPROVEN;
    if (!final || effort->digits > vc_reachable_digits(53)) {
        vc_effort doubles = *effort;
        doubles.max_bits = 53;
        code = search_and_offer(chain, reduced, findings, &doubles, search);
        if ((code != VC_OK && code != VC_UNPROVEN) || effort->max_bits == 53 ||
            !(final || vc_findings_has_both_bounds(reduced)) ||
            vc_findings_settled(reduced, effort)) {
            return code;
        }
    }
    return vc_join(code, search_and_offer(chain, reduced, findings, effort, search));
}

vc_code vc_search_chain(const vc_chain *chain, vc_findings *findings, const vc_effort *effort,
                        bool final, vc_search_method *search) {
    vc_findings reduced;
    VC_TRY(vc_findings_init(&reduced, chain->model, NULL, 0));
    vc_code code = search_in_stages(chain, &reduced, findings, effort, final, search);
    copy_log(&reduced, findings);
    if (code == VC_OK) {
        findings->exhausted =
            is_nearly_settled(&reduced, effort) && is_nearly_settled(findings, effort);
        code = adopt_estimate(chain, &reduced, findings);
    }
    vc_findings_clear(&reduced);
    return code;
}
